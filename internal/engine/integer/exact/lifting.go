package exact

import (
	"context"
	"errors"
	"math/big"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/padic"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/job/resume"
)

// divisor returns a divisor of the determinant, if that is much cheaper than the primes
// of s that it may spare, and otherwise nil. It announces a long run.
func (m *remaindering) divisor(ctx context.Context, s *crt.Solver) (*big.Int, error) {
	primes, steps := s.Left(), padic.Steps(m.a, m.bound, crt.PrimeBits)
	total := float64(primes) * s.Cost

	// Lifting is not shared among jobs, and may find only part of the determinant.
	allowed := total / float64(max(2, resume.Tasks(ctx)))
	liftCost := func(entries float64) float64 {
		return cost.Lifting(m.a.Rows(), m.a.Nonzeros(), m.bound, steps, entries, m.complete())
	}
	n := float64(m.a.Rows())
	entries := n * n // the most that the factors may hold
	if m.complete() {
		entries = m.factors.Plan().Entries()
	}
	for !m.complete() && entries > n && liftCost(entries) > allowed {
		entries *= 0.9
	}
	lifting := liftCost(entries)
	if !m.singular() && !m.released {
		if d, err := m.liftNumerically(ctx, s, min(allowed, cost.BlockLiftingWorth*lifting)); d != nil || err != nil || settled(s) {
			return d, err
		}
	}
	if m.singular() || lifting > allowed {
		m.forecast.expect(ctx, estimate{bits: m.bound, primes: total, prime: m.cost})
		return nil, nil
	}
	m.forecast.expect(ctx, estimate{bits: m.bound, prime: m.cost, lifting: lifting * (1 + cost.PrimesBeforeLifting)})
	if err := m.takeFirstPrimes(ctx, s, lifting); err != nil || settled(s) {
		return nil, err
	}
	m.forecast.tell(ctx, 1)
	data, err := resume.Once(ctx, "divisor", func(ctx context.Context) ([]byte, error) {
		d, err := m.lift(ctx, steps, entries)
		if err != nil {
			return nil, err
		}
		return d.Bytes(), nil
	})
	if err != nil {
		return nil, err
	}
	return new(big.Int).SetBytes(data), nil
}

func settled(s *crt.Solver) bool {
	_, _, ok := s.Result()
	return ok
}

// takeFirstPrimes takes a few primes before a lifting of that cost, in case the determinant
// is zero or far below its bound. It stops if they settle it.
func (m *remaindering) takeFirstPrimes(ctx context.Context, s *crt.Solver, lifting float64) error {
	// One residue has been looked at if the first elimination was complete. But a cluster always
	// takes a first round, and a run of the first release keeps its rounds.
	seen := 0
	if m.complete() && !m.released && resume.Tasks(ctx) == 0 {
		seen = 1
	}
	for !settled(s) && (s.Taken()+seen == 0 || float64(s.Taken()+seen)*s.Cost < lifting*cost.PrimesBeforeLifting) {
		if err := s.Take(ctx, max(s.Taken(), resume.Tasks(ctx), 1)); err != nil {
			return err
		}
	}
	return nil
}

// lift returns a divisor of the determinant. It is 1 if the factors would hold
// more than the given number of elements.
func (m *remaindering) lift(ctx context.Context, steps int, entries float64) (_ *big.Int, err error) {
	x := m.factors
	if !m.complete() {
		// Elimination needs room for the matrix and its work, beside the factors.
		budget := int64(min(cost.PrimeBytes(0, m.a.Nonzeros(), entries), 1<<62))
		if m.Memory > 0 {
			budget = min(budget, m.Memory)
		}
		x, err = elim.Factor(ctx, m.first, elim.Options{Mode: elim.Full, Memory: budget})
		if tooLarge := new(*elim.MemoryError); errors.As(err, tooLarge) {
			return big.NewInt(1), nil
		} else if err != nil {
			return nil, err
		}
	}
	if len(x.D) < m.a.Rows() {
		return big.NewInt(1), nil
	}
	step := cost.Lifting(m.a.Rows(), m.a.Nonzeros(), m.bound, steps, x.Plan().Entries(), true) / float64(steps)
	d, err := padic.BlockDivisor(ctx, m.a, m.prime, x.Solve, steps, cost.LiftingColumns(step, run.Threads(ctx)), m.seed)
	if errors.Is(err, padic.ErrFault) {
		run.Notice(ctx, "%v; going on without lifting", err)
		return big.NewInt(1), nil
	}
	return d, err
}
