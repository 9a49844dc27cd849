package exact

import (
	"context"
	"errors"
	"math/big"
	"time"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/charpoly"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/job/resume"
)

// A remaindering finds the determinant of an integer matrix from its residues.
type remaindering struct {
	attempt.Options
	a     *rational.Matrix
	bound int // bits
	seed  uint64

	// The first prime finds the order of the pivots for all.
	prime   uint64
	first   *sparse.Matrix[uint64]
	factors *elim.Factors[uint64]
	cost    float64 // nominal nanoseconds of a large prime

	released bool            // the run goes on from units of the first release, by that release's route
	numeric  *numeric.Result // of lifting in floating point, if that took place
	forecast forecast

	threads int
	room    chan struct{} // holds a token for each prime in memory
}

// fromResidues returns the determinant of an integer block, and uses the block up.
func fromResidues(ctx context.Context, b *submatrix.Submatrix, o attempt.Options, seed uint64) (*big.Int, *elim.Plan, error) {
	a, err := b.Matrix()
	if err != nil {
		return nil, nil, err
	}
	primes := crt.NewPrimes(seed)
	m := &remaindering{Options: o, a: a, bound: b.Hadamard(), seed: seed, prime: primes.Range(0, 1)[0]}
	b.Num, b.Row, b.Col = nil, nil, nil
	if err := m.start(ctx); err != nil {
		return nil, nil, err
	}
	if m.singular() && o.Number == 0 {
		return new(big.Int), m.factors.Plan(), nil
	}

	det, err := m.det(ctx, crt.Problem{Primes: primes, Image: m.image, Bound: m.length, Margin: crt.Margin(o.Number), Cost: m.cost})
	if err != nil {
		return nil, nil, err
	}
	// The plan is the first prime's, whatever route found the value, so it depends on the matrix and the options alone.
	return det, m.factors.Plan(), nil
}

// det finds the determinant, given the problem of recovering it from large primes.
func (m *remaindering) det(ctx context.Context, large crt.Problem) (_ *big.Int, err error) {
	if det := m.fromFirstPrime(ctx, large, big.NewInt(1)); det != nil {
		return det, nil
	}
	s := crt.New(large)
	if m.released, err = beganInRelease(ctx, s); err != nil {
		return nil, err
	}
	if !m.released {
		ctx = resume.Scope(ctx, "route-2") // so that no unit can be mistaken for the first release's
		if s, err = m.cheapest(ctx, large); err != nil {
			return nil, err
		}
	}
	divisor, err := m.divisor(ctx, s)
	if err != nil {
		return nil, err
	}
	if divisor != nil {
		if det := m.fromFirstPrime(ctx, large, divisor); det != nil {
			return det, nil
		}
		if err := m.startCofactor(ctx, s, divisor); err != nil {
			return nil, err
		}
	}
	return m.finish(ctx, s)
}

// fromFirstPrime returns the determinant if its residue modulo the first prime is at hand,
// and settles its quotient by the divisor. Otherwise it returns nil.
func (m *remaindering) fromFirstPrime(ctx context.Context, large crt.Problem, divisor *big.Int) *big.Int {
	s := crt.New(large)
	if s.Divide(divisor); !m.complete() || s.Take(resume.Unsaved(ctx), 1) != nil {
		return nil
	}
	if _, det, ok := s.Result(); ok {
		return det[0]
	}
	return nil
}

// cheapest returns a solver modulo small primes, if those cost less than the large ones.
func (m *remaindering) cheapest(ctx context.Context, large crt.Problem) (*crt.Solver, error) {
	meter := run.Phase(ctx, "planning the primes", 0)
	defer meter.Done()
	det := multimod.Determinant{Matrix: m.a, Image: m.first, Factors: m.factors, Seed: m.seed, Memory: m.Memory}
	p, err := det.Cheapest(ctx, large)
	if images := p.Images; images != nil {
		p.Images = func(ctx context.Context, primes []uint64) ([]*crt.Image, error) {
			defer m.forecast.timed(ctx, time.Now(), p.Cost)
			return images(ctx, primes)
		}
	}
	return crt.New(p), err
}

// finish takes primes until the rest of the determinant is settled.
func (m *remaindering) finish(ctx context.Context, s *crt.Solver) (*big.Int, error) {
	_, det, err := s.Finish(ctx)
	if errors.Is(err, crt.ErrInconsistent) && m.numeric != nil {
		run.Notice(ctx, "the lifting found a false divisor; going on without it")
		m.numeric = nil
		s.Divide(big.NewInt(1))
		_, det, err = s.Finish(ctx)
	}
	if err != nil {
		return nil, err
	}
	return det[0], nil
}

// start eliminates modulo the first prime.
func (m *remaindering) start(ctx context.Context) (err error) {
	if m.first, err = sparse.Reduce(ctx, crt.Field(m.prime), m.a); err != nil {
		return err
	}
	if m.factors, err = elim.Factor(ctx, m.first, elim.Options{Memory: m.Memory}); err != nil {
		return err
	}
	n, nonzeros, plan := m.a.Rows(), m.a.Nonzeros(), m.factors.Plan()
	m.cost = plan.Cost() + cost.Prime(n, nonzeros, m.bound)
	bytes := cost.PrimeBytes(n, nonzeros, plan.Entries())

	// Fewer primes than threads run at once if memory is short. The units stay the same.
	m.threads = run.Threads(ctx)
	width := m.threads
	for width > 1 && (!m.Fits(float64(width)*bytes) || run.Reserve(ctx, "the primes in progress", float64(width)*bytes) != nil) {
		width--
	}
	m.room = make(chan struct{}, width)
	return nil
}

// length returns the most bits in the determinant.
func (m *remaindering) length(int) int {
	if m.numeric != nil {
		return m.numeric.Bits
	}
	return m.bound
}

// complete reports whether the first prime left no core.
func (m *remaindering) complete() bool { return m.factors.Core == nil }

// singular reports whether the first prime's elimination shows a zero determinant.
func (m *remaindering) singular() bool { return m.complete() && m.factors.Det() == 0 }

// image returns the determinant modulo p.
func (m *remaindering) image(ctx context.Context, p uint64) (*crt.Image, error) {
	select {
	case m.room <- struct{}{}:
		defer func() { <-m.room }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	ctx = run.WithThreads(ctx, max(run.Threads(ctx), m.threads/cap(m.room)))

	x := m.factors
	if p != m.prime || !m.complete() {
		defer m.forecast.timed(ctx, time.Now(), m.cost)
	}
	if p != m.prime {
		a, err := sparse.Reduce(ctx, crt.Field(p), m.a)
		if err != nil {
			return nil, err
		}
		if x, err = elim.Factor(ctx, a, elim.Options{Memory: m.Memory, Plan: x.Plan(), PivotsOnly: true}); err != nil {
			return nil, err
		}
	}
	det, err := charpoly.Det(ctx, x, m.Options)
	return &crt.Image{Values: []uint64{det}}, err
}
