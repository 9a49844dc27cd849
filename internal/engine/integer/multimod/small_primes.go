package multimod

import (
	"context"
	"slices"
	"sync/atomic"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/kernel/lanedet"
	"wproof/internal/engine/modular/elim"
)

// A Determinant is that of an integer matrix, which has been eliminated modulo one large prime.
type Determinant struct {
	Matrix  *rational.Matrix
	Image   *sparse.Matrix[uint64] // modulo that prime
	Factors *elim.Factors[uint64]  // of Image
	Seed    uint64
	Memory  int64 // the budget in bytes, or 0 for none
}

// Cheapest is given the problem of finding d modulo large primes. It returns the same
// modulo batches of small ones if that is cheaper, and otherwise large.
//
// The choice does not depend on the CPU or the threads, so a saved run resumes anywhere.
func (d Determinant) Cheapest(ctx context.Context, large crt.Problem) (crt.Problem, error) {
	n, bound := d.Matrix.Rows(), large.Bound(1)
	if len(d.Factors.D) < n || n > lanedet.MaxOrder || bound > crt.SmallPrimesReach || bound < cost.SmallPrimesFrom {
		return large, nil
	}
	m := lanedet.New(d.Matrix)
	primes, batch := crt.NewSmallPrimes(d.Seed, m.Batch()), float64(m.Batch())
	limit := min(large.Cost*primes.DrawBits()/large.Primes.DrawBits(), cost.LongestDraw) / batch
	s := &smallPrimes{general: large.Image}
	offer := func(rows, cols []uint32) {
		if p := m.Plan(rows, cols, limit); p != nil {
			if shared, each := p.Bytes(); d.Memory == 0 || shared+each <= float64(d.Memory) {
				s.plans, limit = slices.Insert(s.plans, 0, p), p.Cost()
			}
		}
	}
	// No leading minor is zero with the pivots that the first prime took.
	if offer(d.Factors.Rows, d.Factors.Cols); s.plans == nil {
		return large, nil
	}
	// With others on the diagonal, that is likely if those were on the diagonal too.
	nonzeros := d.Matrix.Nonzeros()
	if slices.Equal(d.Factors.Rows, d.Factors.Cols) && nonzeros/n < n/cost.MeshRowShare &&
		limit*float64(bound/crt.SmallPrimeBits) > cost.DissectionFrom*float64(nonzeros) {
		order, err := elim.DissectedOrder(ctx, d.Image, 8*limit/cost.LaneProduct)
		if err != nil {
			return large, err
		}
		if order != nil {
			offer(order, order)
		}
	}

	// Fewer batches than threads run at once if memory is short. The units stay the same.
	shared, each := s.plans[0].Bytes()
	width := run.Threads(ctx)
	for ; width > 0; width-- {
		bytes := shared + cost.Mul(float64(width), each)
		if (d.Memory == 0 || bytes <= float64(d.Memory)) && run.Reserve(ctx, "the primes in progress", bytes) == nil {
			break
		}
	}
	s.room = make(chan struct{}, width)
	small := large
	small.Primes, small.Images, small.Cost = primes, s.images, batch*limit
	return small, nil
}

// smallPrimes finds a determinant modulo batches of small primes.
type smallPrimes struct {
	plans   []*lanedet.Plan // the cheapest first; the last is known to suit the matrix
	unfit   atomic.Bool     // the first has failed for a whole batch
	room    chan struct{}   // holds a token for each batch in memory
	general func(ctx context.Context, p uint64) (*crt.Image, error)
}

// images sets aside the primes that a pivot vanishes at, unless they are more than half.
// They then get an elimination that chooses its own pivots.
func (s *smallPrimes) images(ctx context.Context, primes []uint64) ([]*crt.Image, error) {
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
			images[i], err = s.general(ctx, primes[i])
		}
	}
	return images, err
}

// dets returns the residues, with 0 for those that it could not find.
func (s *smallPrimes) dets(ctx context.Context, primes []uint64) ([]uint64, error) {
	if cap(s.room) == 0 {
		return make([]uint64, len(primes)), nil
	}
	select {
	case s.room <- struct{}{}:
		defer func() { <-s.room }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if len(s.plans) > 1 && !s.unfit.Load() {
		if dets, err := s.plans[0].Dets(ctx, primes); err != nil || slices.Max(dets) != 0 {
			return dets, err
		}
		s.unfit.Store(len(primes) > 1)
	}
	return s.plans[len(s.plans)-1].Dets(ctx, primes)
}
