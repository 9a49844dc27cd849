package route

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/determinant"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/integer/padic"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/job/resume"
)

// QuestionOfLifting is how the record names the choice of a lifting for an exact determinant.
const QuestionOfLifting = "whether to lift"

// divisor returns a divisor of the determinant, if a lifting finds one for much less than the
// primes of s that it may spare, and otherwise nil. It announces a long run.
func (b *blockDet) divisor(ctx context.Context, s *crt.Solver) (*big.Int, error) {
	total := float64(s.Left()) * s.Cost

	// Lifting is not shared among jobs, and may find only part of the determinant.
	allowed := total / float64(max(2, resume.Tasks(ctx)))
	dixon := b.priceDixon(allowed)
	c := explain.Choice{Question: QuestionOfLifting, Candidates: []explain.Candidate{
		{Name: "primes alone", Time: total}, {Name: "Dixon's lifting", Time: dixon.time, Bytes: dixon.bytes},
	}}
	if !b.singular() && !b.firstRoute {
		if d, err := b.liftNumerically(ctx, s, min(allowed, cost.BlockLiftingWorth*dixon.time), c); d != nil || err != nil || determinant.Settled(s) {
			return d, err
		}
	}
	if b.singular() || dixon.time > allowed {
		if dixon.time < total {
			c.Why = "a lifting may find only part of the value"
		}
		explain.Chose(ctx, c)
		b.forecast.expect(ctx, estimate{bits: b.bound, primes: total, prime: b.large.Cost})
		return nil, nil
	}
	c.Taken = 1
	explain.Chose(ctx, c)
	b.forecast.expect(ctx, estimate{bits: b.bound, prime: b.large.Cost, lifting: dixon.time * (1 + cost.PrimesBeforeLifting)})
	if err := b.takeFirstPrimes(ctx, s, dixon.time); err != nil || determinant.Settled(s) {
		return nil, err
	}
	b.forecast.tell(ctx, 1)
	data, err := resume.Once(ctx, "divisor", func(ctx context.Context) ([]byte, error) {
		d, err := b.liftByDixon(ctx, dixon)
		if err != nil {
			return nil, err
		}
		return d.Bytes(), nil
	})
	return new(big.Int).SetBytes(data), err
}

// takeFirstPrimes takes a few primes before a lifting of that cost, in case the determinant
// is zero or far below its bound. It stops if they settle it.
func (b *blockDet) takeFirstPrimes(ctx context.Context, s *crt.Solver, lifting float64) error {
	// One residue has been looked at if the first elimination was complete. But a cluster always
	// takes a first round, and the first route keeps its rounds.
	seen := 0
	if b.factors.Complete && !b.firstRoute && resume.Tasks(ctx) == 0 {
		seen = 1
	}
	for !determinant.Settled(s) && (s.Taken()+seen == 0 || float64(s.Taken()+seen)*s.Cost < lifting*cost.PrimesBeforeLifting) {
		if err := s.Take(ctx, max(s.Taken(), resume.Tasks(ctx), 1)); err != nil {
			return err
		}
	}
	return nil
}

// A dixonOffer is the price of lifting modulo the first prime.
type dixonOffer struct {
	steps       int
	time, bytes float64
}

// priceDixon prices the lifting. It needs a full elimination. If the first prime left a core,
// nobody knows the size of that, so the offer is a trial with the largest factors that would pay.
func (b *blockDet) priceDixon(allowed float64) dixonOffer {
	n, steps := float64(b.a.Rows()), padic.Steps(b.a, b.bound, crt.PrimeBits)
	time := func(entries float64) float64 {
		return cost.Lifting(b.a.Rows(), b.a.Nonzeros(), b.bound, steps, entries, b.factors.Complete)
	}
	entries := b.factors.Order.Entries()
	if !b.factors.Complete {
		for entries = n * n; entries > n && time(entries) > allowed; {
			entries *= 0.9
		}
	}
	// Elimination needs room for the matrix and its work, beside the factors.
	return dixonOffer{steps, time(entries), cost.PrimeBytes(0, b.a.Nonzeros(), entries)}
}

// liftByDixon returns a divisor of the determinant. It is 1 if the factors would pass the offer's memory.
func (b *blockDet) liftByDixon(ctx context.Context, offer dixonOffer) (_ *big.Int, err error) {
	x := b.factors
	if !x.Complete {
		budget := int64(min(offer.bytes, 1<<62))
		if b.Memory > 0 {
			budget = min(budget, b.Memory)
		}
		x, err = b.field.Factor(ctx, b.first, elim.Options{Mode: elim.Full, Memory: budget})
	}
	if x == nil || len(x.Rows) < b.a.Rows() {
		return big.NewInt(1), err
	}
	step := cost.Lifting(b.a.Rows(), b.a.Nonzeros(), b.bound, offer.steps, x.Order.Entries(), true) / float64(offer.steps)
	d, err := padic.BlockDivisor(ctx, b.a, b.prime, x.Solve, offer.steps, cost.LiftingColumns(step, run.Threads(ctx)), b.seed)
	if errors.Is(err, padic.ErrFault) {
		run.Notice(ctx, "%v; going on without lifting", err)
		return big.NewInt(1), nil
	}
	return d, err
}

// liftNumerically returns a divisor from lifting in floating point. It is nil if that would take
// more than the allowed time, if the matrix does not suit it, or if the first primes settle s.
// The choice holds the other candidates.
func (b *blockDet) liftNumerically(ctx context.Context, s *crt.Solver, allowed float64, c explain.Choice) (*big.Int, error) {
	l := &numeric.Lifter{
		A: b.a, Bound: b.bound, Seed: b.seed, Options: b.Options,
		Allowed: allowed, Bit: s.Cost / s.Primes.DrawBits(), Proof: cost.PrimesOfAProof * b.large.Cost,
	}
	if b.factors.Complete {
		l.Order = b.factors.Cols
	}
	// The plan depends on rounding, and the names of later units depend on the plan.
	plan, err := resume.Gob[numeric.Plan]().Once(ctx, "numeric-plan", func(ctx context.Context) (numeric.Plan, error) {
		offers, err := l.Offers(ctx)
		if len(offers) == 0 || err != nil {
			return numeric.Plan{}, err
		}
		var candidates []explain.Candidate
		for _, o := range offers {
			candidates = append(candidates, explain.Candidate{Name: o.Name, Time: o.Cost, Bytes: o.Bytes})
		}
		best := explain.Quickest(0, candidates...)
		c.Taken, c.Candidates = len(c.Candidates)+best, slices.Concat(c.Candidates, candidates)
		if offers[best].Cost > c.Candidates[1].Time {
			c.Why = "it finds several invariant factors, where Dixon's lifting finds one"
		}
		explain.Chose(ctx, c)
		return offers[best].Plan, nil
	})
	if err != nil || plan.Method == numeric.None {
		return nil, err
	}
	b.forecast.set(estimate{bits: plan.Bits, prime: b.large.Cost, lifting: plan.Cost})
	b.forecast.tell(ctx, plan.Pace)

	// An iteration has shown that the matrix is regular, and ends early if the determinant is short.
	if plan.Method.Direct() || resume.Tasks(ctx) > 0 {
		if err := b.takeFirstPrimes(ctx, s, plan.Cost); err != nil || determinant.Settled(s) {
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
		b.numeric = &result
	}
	return result.Divisor, err
}
