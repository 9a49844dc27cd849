package route

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/smith"
	"wproof/internal/engine/route/explain"
	"wproof/internal/files/expression"
	"wproof/internal/job/resume"
	"wproof/internal/product/coprime"
)

// QuestionOfLargePrimes is how the record names the choice of a way to the generators at large primes.
const QuestionOfLargePrimes = "how to find the torsion at large primes"

// parts returns the torsion at the primes of n, which divides the minors so far. Some of those
// primes may also divide the hint, which then splits n for nothing.
func (s *smithPlan) parts(ctx context.Context, frame smith.Frame, bits int, n, hint *big.Int) ([]*smith.Part, error) {
	bases, rest := smith.SmallPrimes(n, cost.SmithTrialPrimes)
	var solved []*smith.Part
	if rest.BitLen() > 1 {
		var err error
		solved, err = resume.Gob[[]*smith.Part]().Once(ctx, "solved", func(ctx context.Context) ([]*smith.Part, error) { return s.trySolving(ctx, frame, rest) })
		if err != nil {
			return nil, err
		}
		rest = coprime.Without(rest, smith.Order(solved))
		bases = append(bases, coprime.Bases(rest, new(big.Int).GCD(nil, nil, rest, hint))...)
	}
	parts, err := s.Parts(ctx, frame, bits, bases)
	return append(parts, solved...), err
}

// trySolving looks for the torsion at the primes of a number by lifting, which takes a solution for each
// generator. Nobody knows how many those are, so it doubles its columns until they would cost more
// than an elimination modulo the primes that are left.
func (s *smithPlan) trySolving(ctx context.Context, frame smith.Frame, primes *big.Int) (parts []*smith.Part, err error) {
	m, b := s.out.Det, s.Core.A
	if m == nil {
		m = slices.MinFunc(s.out.Minors, func(x, y *Minor) int {
			return (x.Value.BitLen() - coprime.Without(x.Value, primes).BitLen()) - (y.Value.BitLen() - coprime.Without(y.Value, primes).BitLen())
		})
		b, _ = s.Bordered(m.Minor)
	}
	order := len(frame.Rows)
	column := cost.SmithSolving(b.Rows(), b.Nonzeros(), order, m.Value.BitLen())
	c := explain.Choice{Question: QuestionOfLargePrimes, About: fmt.Sprintf("a core of order %d, modulo %d bits", order, primes.BitLen()), Candidates: []explain.Candidate{
		{Name: "by elimination", Time: cost.SmithElimination(order, primes.BitLen())}, {Name: "by lifting", Time: cost.SmithFirstColumns * column},
	}}
	system := smith.System{Det: m.Value, Order: b.Rows(), Solve: s.solver(b)}
	if s.out.Det == nil {
		system.Minor = &m.Minor
	}
	for columns := cost.SmithFirstColumns; primes.BitLen() > 1; columns *= 2 {
		bytes := 4 * float64(columns) * float64(b.Rows()) * cost.SmithLongBytes(m.Value.BitLen()/2)
		if 2*float64(columns)*column > cost.SmithElimination(order, primes.BitLen()) || !s.plan.Fits(bytes) {
			break
		}
		c.Candidates[1].Time, c.Candidates[1].Bytes = float64(columns)*column, bytes
		more, err := s.Solved(resume.Scope(ctx, fmt.Sprint("columns-", columns)), system, frame, primes, columns)
		if err != nil {
			return nil, err
		}
		parts, primes = append(parts, more...), coprime.Without(primes, smith.Order(more))
	}
	if parts != nil {
		c.Taken = 1
	} else if c.Candidates[1].Bytes > 0 {
		c.Candidates[1].Time = explain.Endless
	}
	explain.Chose(ctx, c)
	return parts, nil
}

// solver returns a function that solves systems with a nonsingular matrix, or with its transpose.
func (s *smithPlan) solver(a *rational.Matrix) func(context.Context, bool, *rational.Matrix) (*rational.Matrix, *big.Int, error) {
	return func(ctx context.Context, transposed bool, v *rational.Matrix) (*rational.Matrix, *big.Int, error) {
		q := Question{Claim: claim.Solve, Security: s.plan.Security, A: a}
		if transposed {
			q.A, _ = expression.Transpose(a) // which fails only if a has no rows
			q.A = expression.WriteOut(q.A, math.Inf(1))
		}
		plan, err := New(ctx, q, s.plan.Options)
		if err != nil {
			return nil, nil, err
		}
		x, err := plan.Solve(resume.Scope(ctx, fmt.Sprint("transposed-", transposed)), nil, v)
		if x == nil {
			return nil, nil, cmp.Or(err, smith.ErrUnlucky)
		}
		return x.Numerators, x.Denominator, err
	}
}
