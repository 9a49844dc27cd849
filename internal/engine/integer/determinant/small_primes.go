package determinant

import (
	"context"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/kernel/lanedet"
	"wproof/internal/engine/modular/attempt"
)

// SmallPrimes finds a determinant modulo batches of small primes, one in each lane of a vector.
type SmallPrimes struct {
	large  crt.Problem
	matrix *lanedet.Matrix
	primes *crt.Primes
	limit  float64         // the time for one prime that a plan must beat
	plans  []*lanedet.Plan // the cheapest first; the last is known to suit the matrix

	unfit atomic.Bool         // the first plan has failed for a whole batch
	room  *semaphore.Weighted // for the batches in memory; nil if there is none
}

// NewSmallPrimes is given the problem of finding the determinant of an integer matrix modulo
// large primes. It returns nil if small ones cannot serve.
func NewSmallPrimes(a *rational.Matrix, large crt.Problem, seed uint64) *SmallPrimes {
	if a.Rows() > lanedet.MaxOrder || large.Bound(1) > crt.SmallPrimesReach {
		return nil
	}
	m := lanedet.New(a)
	s := &SmallPrimes{large: large, matrix: m, primes: crt.NewSmallPrimes(seed, m.Batch())}
	s.limit = min(large.Cost*s.primes.DrawBits()/large.Primes.DrawBits(), cost.LongestDraw) / float64(m.Batch())
	return s
}

// Offer prices an order of the pivots, and reports whether it fits in the budget and beats the
// large primes and the earlier orders. The first must have no leading minor that is zero.
func (s *SmallPrimes) Offer(rows, cols []uint32, o attempt.Options) bool {
	p := s.matrix.Plan(rows, cols, s.limit)
	if p == nil {
		return false
	}
	if shared, each := p.Bytes(); !o.Fits(shared + each) {
		return false
	}
	s.plans, s.limit = slices.Insert(s.plans, 0, p), p.Cost()
	return true
}

// Price returns the nominal time for one prime in the best order so far, and the memory for a batch.
func (s *SmallPrimes) Price() (ns, bytes float64) {
	shared, each := s.plans[0].Bytes()
	return s.limit, shared + each
}

// Problem returns the problem modulo the small primes. Fewer batches than threads run at
// once if memory is short.
func (s *SmallPrimes) Problem(ctx context.Context, o attempt.Options) crt.Problem {
	shared, each := s.plans[0].Bytes()
	if batches := o.AtOnce(ctx, shared, each); batches > 0 {
		s.room = semaphore.NewWeighted(int64(batches))
	}
	small := s.large
	small.Primes, small.Images, small.Cost = s.primes, s.images, float64(s.matrix.Batch())*s.limit
	return small
}

// images sets aside the primes that a pivot vanishes at, unless they are more than half.
// They then get an elimination that chooses its own pivots.
func (s *SmallPrimes) images(ctx context.Context, primes []uint64) ([]*crt.Image, error) {
	dets, err := s.dets(ctx, primes)
	if err != nil {
		return nil, err
	}
	images, missing := make([]*crt.Image, len(primes)), 0
	for i, det := range dets {
		if det == 0 {
			missing++
		} else {
			images[i] = &crt.Image{Values: []uint64{det}}
		}
	}
	for i := 0; 2*missing > len(primes) && i < len(primes) && err == nil; i++ {
		if images[i] == nil {
			images[i], err = s.large.Image(ctx, primes[i])
		}
	}
	return images, err
}

// dets returns the residues, with 0 for those that it could not find.
func (s *SmallPrimes) dets(ctx context.Context, primes []uint64) ([]uint64, error) {
	if s.room == nil {
		return make([]uint64, len(primes)), nil
	}
	if err := s.room.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer s.room.Release(1)
	if len(s.plans) > 1 && !s.unfit.Load() {
		if dets, err := s.plans[0].Dets(ctx, primes); err != nil || slices.Max(dets) != 0 {
			return dets, err
		}
		s.unfit.Store(len(primes) > 1)
	}
	return s.plans[len(s.plans)-1].Dets(ctx, primes)
}
