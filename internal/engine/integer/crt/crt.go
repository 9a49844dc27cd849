// Package crt recovers integers from their residues modulo many primes.
//
// It stops as soon as the integers are far shorter than the product of the
// primes, which a wrong value is only by a rare chance. The primes are units of
// package resume, so they are saved, and shared among threads or jobs. A residue
// that faulty hardware has changed is found and computed again.
package crt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
)

// ErrInconsistent says that the residues fit no integers within the bound, even
// with a few of them set aside.
var ErrInconsistent = errors.New("the residues contradict each other: the hardware may be faulty")

// An Image is the answer modulo one prime.
type Image struct {
	// Shape is whatever structure an unlucky prime may change, such as degrees.
	// Only images of one shape and length are combined, and the most frequent
	// shape is taken as the true one.
	Shape  []uint64
	Values []uint64
}

// A Problem says which integers to recover.
//
// A solver takes the primes in draws, and wherever it counts or prices primes, a draw
// stands for one. It is a single prime, or a batch of small ones.
type Problem struct {
	// Primes are the moduli, in order.
	Primes *Primes
	// Image computes the residues modulo p, or nil if p is of no use. It is
	// called from several goroutines at once.
	Image func(ctx context.Context, p uint64) (*Image, error)
	// Images, if set, stands in for Image. It is given the primes of a draw, or one of them.
	Images func(ctx context.Context, primes []uint64) ([]*Image, error)
	// Bound returns a number of bits that none of the integers exceeds, given
	// how many there are.
	Bound func(values int) int
	// Margin is how many bits longer than the integers the product of the primes
	// must be. A wrong early stop has a chance of about 2^-Margin.
	Margin int
	// Cost is the nominal nanoseconds of one draw. It sets how many primes are
	// saved together.
	Cost float64
	// Memory bounds the bytes of the residues and the integers, unless it is 0.
	Memory int64
}

// A Solver works through a Problem.
type Solver struct {
	Problem

	residues []residue // one for each prime taken so far
	groups   []*group
	divisor  *big.Int // nil for 1
}

// New returns a solver that has taken no prime yet.
func New(p Problem) *Solver { return &Solver{Problem: p} }

// Taken returns how many primes have been taken.
func (s *Solver) Taken() int { return len(s.residues) / s.Primes.batch }

// Divide says that d divides all the integers, so that the primes need only
// cover the quotients. A later call replaces the divisor.
func (s *Solver) Divide(d *big.Int) {
	s.divisor = d
	s.regroup()
}

// Left returns how many more primes the bound calls for. Fewer usually do.
func (s *Solver) Left() int {
	bits := s.Bound(1)
	if g := s.leader(); g != nil {
		bits = s.Bound(len(g.values)) - g.modulus.BitLen()
	}
	if s.divisor != nil {
		bits -= s.divisor.BitLen() - 1
	}
	return int(math.Ceil(float64(bits+s.Margin+1) / s.Primes.DrawBits()))
}

// Result returns the shape and the integers, and whether they are settled.
func (s *Solver) Result() (shape []uint64, values []*big.Int, ok bool) {
	g := s.leader()
	if g == nil || g.unsettled(s.Margin) != nil {
		return nil, nil, false
	}
	for i := range g.values {
		v := new(big.Int).Set(&g.values[i])
		if s.divisor != nil {
			v.Mul(v, s.divisor)
		}
		values = append(values, v)
	}
	return g.shape, values, true
}

// Finish takes primes until the integers are settled, and returns them. If there
// are several, a Take before it lets it report how much is left.
func (s *Solver) Finish(ctx context.Context) (shape []uint64, values []*big.Int, err error) {
	if shape, values, ok := s.Result(); ok {
		return shape, values, nil
	}
	meter := run.Phase(ctx, phase, int64(max(s.Left(), 1)))
	defer meter.Done()
	for {
		// Each fault takes two more primes to locate.
		if s.Left() < -2*maxFaults || len(s.residues) > 2*s.leaderSize()+maxUseless*s.Primes.batch {
			return nil, nil, ErrInconsistent
		}
		if err := s.reserve(ctx); err != nil {
			return nil, nil, err
		}
		if err := s.take(ctx, s.round(ctx), meter); err != nil {
			return nil, nil, err
		}
		if shape, values, ok := s.Result(); ok {
			return shape, values, nil
		}
	}
}

// reserve returns an error once the residues and the integers outgrow the memory.
func (s *Solver) reserve(ctx context.Context) error {
	g := s.leader()
	if g == nil {
		return nil
	}
	// A residue is a word in its image, and one in an integer that has room to grow.
	// The first MiB is allowed whatever the budget.
	words := int64(g.size) * int64(len(g.values))
	if s.Memory > 0 && 24*words > max(s.Memory, 1<<20) {
		return fmt.Errorf("the exact answer does not fit in the memory budget: it has %d numbers, and some pass %d digits",
			len(g.values), g.modulus.BitLen()*3/10)
	}
	return run.Reserve(ctx, "the exact answer", 16*float64(words))
}

// maxUseless is how far the primes outside the leading group may outnumber it.
const maxUseless = 64

// round returns how many primes to take before the next look at the result. A
// longer round may overshoot, but a round on a cluster waits in a queue.
func (s *Solver) round(ctx context.Context) int {
	taken, most := s.Taken(), max(s.Left(), -s.Left(), 2)
	switch tasks := resume.Tasks(ctx); {
	case tasks > 0:
		return min(max(tasks, taken), most)
	case resume.Saving(ctx):
		return min(max(taken/4, min(taken, 2), 1), most)
	default:
		// Nothing is named after these rounds, so they may follow the threads.
		threads := min(run.Threads(ctx), max(taken, 1))
		return min(threads*max(taken/16/threads, 1), most)
	}
}

const phase = "computing modulo primes"

// Take computes the images modulo the next count primes. A lone prime reports
// its own phases.
func (s *Solver) Take(ctx context.Context, count int) error {
	var meter *run.Meter
	if count > 1 {
		meter = run.Phase(ctx, phase, int64(count))
		defer meter.Done()
	}
	return s.take(ctx, count, meter)
}

func (s *Solver) take(ctx context.Context, count int, meter *run.Meter) error {
	first, batch := s.Taken(), s.Primes.batch
	if !s.Primes.has((first + count) * batch) {
		return ErrInconsistent
	}
	primes := s.Primes.Range(first*batch, count*batch)
	units := min(max(int(min(float64(count)*s.Cost/cost.PrimesUnit, 1e9)), resume.Tasks(ctx), 1), count)
	span := func(unit int) []uint64 { return primes[unit*count/units*batch : (unit+1)*count/units*batch] }

	// The name holds all that fixes a unit's primes.
	name := fmt.Sprintf("%s-%d-%d-in-%d", s.Primes.name, first+1, first+count, units)
	saved, err := resume.Spread(resume.Counting(ctx, meter, int64(count/units)), name, units,
		func(ctx context.Context, unit int) ([]byte, error) { return s.compute(ctx, span(unit), meter) })
	if err != nil {
		return err
	}
	for unit, data := range saved {
		for _, p := range span(unit) {
			if err := ctx.Err(); err != nil {
				return err
			}
			r := residue{prime: p}
			if r.image, data, err = decode(data); err != nil {
				return err
			}
			s.residues = append(s.residues, r)
			s.combine(r)
		}
	}
	return s.repair(ctx)
}

// compute returns the encoded images modulo some primes. Unless a prime is slow,
// it saves nothing of its own, and leaves progress to the meter.
func (s *Solver) compute(ctx context.Context, primes []uint64, meter *run.Meter) ([]byte, error) {
	if s.Cost < cost.SlowPrime {
		if ctx = resume.Unsaved(ctx); meter != nil {
			ctx = run.Silent(ctx)
		}
	}
	draws := slices.Collect(slices.Chunk(primes, s.Primes.batch))
	encoded := make([][]byte, len(draws))
	err := run.Parallel(ctx, len(draws), func(ctx context.Context, i int) error {
		images, err := s.images(resume.Scope(ctx, fmt.Sprintf("mod-%d", draws[i][0])), draws[i])
		if err != nil {
			return err
		}
		for _, image := range images {
			if image != nil {
				fault.Expose(ctx, "residue", image.Values)
			}
			encoded[i] = append(encoded[i], encode(image)...)
		}
		meter.Add(1)
		return nil
	})
	return slices.Concat(encoded...), err
}

func (p *Problem) images(ctx context.Context, draw []uint64) ([]*Image, error) {
	if p.Images != nil {
		return p.Images(ctx, draw)
	}
	image, err := p.Image(ctx, draw[0])
	return []*Image{image}, err
}
