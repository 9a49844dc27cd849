package prove

import (
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
	"wproof/proof/internal/protocol"
)

// overRationals finds an exact value, and proves its images modulo primes.
func overRationals(d *dialogue, part protocol.Part) sender {
	s, a := d.s, part.A
	ctx := resume.Scope(d.ctx, "value") // the same for each attempt, which builds on the last
	switch s.Claim {
	case claim.Det:
		s.Numbers = []*big.Rat{new(big.Rat)}
		if part.Singular {
			return func() { d.atChallengePrimes(part, func(*prover[uint64], image) {}) }
		}
		s.Numbers[0] = must(d.plan.Det(ctx))
		return func() {
			d.atChallengePrimesTogether(part, func(p *prover[uint64], at image) sender { return p.knownDet(at.A, at.Value[0]) })
		}

	case claim.CharPoly:
		padding := s.Rows - a.Rows()
		h := must(d.plan.CharPoly(ctx))
		s.Numbers = slices.Concat(slices.Repeat([]*big.Rat{new(big.Rat)}, padding), h)
		return func() {
			d.atChallengePrimesTogether(part, func(p *prover[uint64], at image) sender { return p.knownCharPoly(at.A, at.Value[padding:]) })
		}

	case claim.MinPoly:
		s.Numbers = must(d.plan.MinPoly(ctx))
		return func() {
			p, at := d.choosePrime(part)
			d.word("prime", p.F.Char().Uint64())
			p.nothingSmaller(at.A, at.Value)()
			if s.Rows > 0 {
				d.atChallengePrimes(part, func(p *prover[uint64], at image) { p.annihilates(at.A, at.Value) })
			}
		}

	case claim.Signature:
		return d.signature(ctx, part)

	case claim.Smith:
		return d.smithForm(ctx, a)

	case claim.Solve:
		return d.exactSolve(ctx, part)

	case claim.Kernel:
		return d.exactKernelBasis(ctx, part)
	}
	return d.exactRank(part)
}

type image = protocol.Image[uint64]

// inPlannedForm returns an image whose operator is the written matrix, if the plan has written
// an expression out. A prime that suits the expression suits that too.
func (d *dialogue) inPlannedForm(at image) image {
	if _, entries := at.A.(*sparse.Matrix[uint64]); !entries && !d.plan.Matrix.IsExpression() {
		at.A = must(sparse.Reduce(d.ctx, at.A.Field(), d.plan.Matrix))
	}
	return at
}

// choosePrime returns a prime of 62 bits, which each attempt draws from its own seed.
func (d *dialogue) choosePrime(part protocol.Part) (*prover[uint64], image) {
	at := protocol.NextPrime(d.ctx, seeded.Stream("prime", d.Seed), part.A, d.s.Numbers)
	return newProver(d, at.A.Field()), d.inPlannedForm(at)
}

func (d *dialogue) atChallengePrimes(part protocol.Part, prove func(*prover[uint64], image)) {
	for at := range must(protocol.ChallengePrimes(d.ctx, d, d.s, part.A)) {
		prove(newProver(d, at.A.Field()), d.inPlannedForm(at))
	}
}

// atChallengePrimesTogether is atChallengePrimes for certificates whose work mostly needs no challenge.
func (d *dialogue) atChallengePrimesTogether(part protocol.Part, find func(*prover[uint64], image) sender) {
	d.together(cost.Size{Order: part.A.Rows(), Nonzeros: part.A.Nonzeros(), Bits: 64}, func(yield func(task) bool) {
		for at := range must(protocol.ChallengePrimes(d.ctx, d, d.s, part.A)) {
			if !yield(func(d *dialogue) sender { return find(newProver(d, at.A.Field()), d.inPlannedForm(at)) }) {
				return
			}
		}
	})
}
