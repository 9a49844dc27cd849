package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/job/resume"
)

// beganInRelease reports whether the saved units are those of the first release, which
// had no lifting in floating point. Its first units were a round of primes. Later
// releases save the answer to this question before any of those.
func beganInRelease(ctx context.Context, s *crt.Solver) (bool, error) {
	if !resume.Saving(ctx) {
		return false, nil
	}
	return resume.Gob[bool]().Once(ctx, "began-in-release", func(context.Context) (bool, error) {
		if _, ok := resume.Unit(ctx, "divisor").Load(); ok {
			return true, nil
		}
		tasks := max(resume.Tasks(ctx), 1)
		for _, count := range slices.Compact([]int{tasks, min(tasks, max(s.Left(), 2))}) {
			round := resume.Scope(ctx, fmt.Sprintf("primes-1-%d-in-%d", count, count))
			for unit := range count {
				if _, ok := resume.Unit(round, strconv.Itoa(unit)).Load(); ok {
					return true, nil
				}
			}
		}
		return false, nil
	})
}

// liftNumerically returns a divisor from lifting in floating point. It is nil if that would take
// more than the allowed time, if the matrix does not suit it, or if the first primes settle s.
func (m *remaindering) liftNumerically(ctx context.Context, s *crt.Solver, allowed float64) (*big.Int, error) {
	l := &numeric.Lifter{
		A: m.a, Bound: m.bound, Seed: m.seed, Options: m.Options,
		Allowed: allowed, Bit: s.Cost / s.Primes.DrawBits(), Proof: cost.PrimesOfAProof * m.cost,
	}
	if m.complete() {
		l.Order = m.factors.Cols
	}
	// The plan depends on rounding, and the names of later units depend on the plan.
	plan, err := resume.Gob[numeric.Plan]().Once(ctx, "numeric-plan", func(ctx context.Context) (best numeric.Plan, err error) {
		offers, err := l.Offers(ctx)
		for _, o := range offers {
			if best.Method == numeric.None || o.Cost < best.Cost {
				best = o.Plan
			}
		}
		return best, err
	})
	if err != nil || plan.Method == numeric.None {
		return nil, err
	}
	m.forecast.set(estimate{bits: plan.Bits, prime: m.cost, lifting: plan.Cost})
	m.forecast.tell(ctx, plan.Pace)

	// An iteration has shown that the matrix is regular, and ends early if the determinant is short.
	if plan.Method.Direct() || resume.Tasks(ctx) > 0 {
		if err := m.takeFirstPrimes(ctx, s, plan.Cost); err != nil || settled(s) {
			return nil, err
		}
	}
	result, err := resume.Gob[numeric.Result]().Once(ctx, "numeric-divisor", func(ctx context.Context) (numeric.Result, error) {
		result, err := l.Lift(ctx, plan)
		if errors.Is(err, numeric.ErrUnsuited) {
			err = nil
		}
		return result, err
	})
	if err == nil && result.Divisor != nil {
		m.numeric = &result
	}
	return result.Divisor, err
}
