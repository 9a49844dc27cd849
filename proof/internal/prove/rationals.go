package prove

import (
	"cmp"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/exact"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
	"wproof/proof/internal/protocol"
)

// attempt returns the options of the methods that find a value. The scheme is not
// among them: it says how a value is proved, not how it is found.
func (d *dialogue) attempt() attempt.Options {
	return attempt.Options{Memory: d.Memory, Number: d.Attempt, Seed: d.Seed}
}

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
		value, plan, err := d.exactDet(ctx, a)
		if s.Numbers[0] = must(value, err); d.auto {
			d.plan = plan
		}
		return func() {
			d.atChallengePrimesTogether(part, func(p *prover[uint64], at image) sender { return p.knownDet(at.A, at.Value[0]) })
		}

	case claim.CharPoly:
		padding := s.Rows - a.Rows()
		h := must(exact.CharPoly(ctx, cmp.Or(d.written, a), d.attempt()))
		s.Numbers = slices.Concat(slices.Repeat([]*big.Rat{new(big.Rat)}, padding), h)
		return func() {
			d.atChallengePrimesTogether(part, func(p *prover[uint64], at image) sender { return p.knownCharPoly(at.A, at.Value[padding:]) })
		}

	case claim.MinPoly:
		s.Numbers = must(exact.MinPoly(ctx, cmp.Or(d.written, a), d.attempt()))
		return func() {
			p, at := d.choosePrime(part)
			d.word("prime", p.F.Char().Uint64())
			p.nothingSmaller(at.A, at.Value)()
			if s.Rows > 0 {
				d.atChallengePrimes(part, func(p *prover[uint64], at image) { p.annihilates(at.A, at.Value) })
			}
		}

	case claim.Kernel:
		return d.exactKernelBasis(ctx, part)
	}
	return d.exactRank(part)
}

type image = protocol.Image[uint64]

// choosePrime returns a prime of 62 bits, which each attempt draws from its own seed.
func (d *dialogue) choosePrime(part protocol.Part) (*prover[uint64], image) {
	at := protocol.NextPrime(d.ctx, seeded.Stream("prime", d.Seed), part.A, d.s.Numbers)
	return newProver(d, at.A.Field()), d.preferWritten(at)
}

func (d *dialogue) atChallengePrimes(part protocol.Part, prove func(*prover[uint64], image)) {
	for at := range must(protocol.ChallengePrimes(d.ctx, d, d.s, part.A)) {
		prove(newProver(d, at.A.Field()), d.preferWritten(at))
	}
}

// atChallengePrimesTogether is atChallengePrimes for certificates whose work mostly needs no challenge.
func (d *dialogue) atChallengePrimesTogether(part protocol.Part, find func(*prover[uint64], image) sender) {
	d.together(cost.Size{Order: part.A.Rows(), Nonzeros: part.A.Nonzeros(), Bits: 64}, func(yield func(task) bool) {
		for at := range must(protocol.ChallengePrimes(d.ctx, d, d.s, part.A)) {
			if !yield(func(d *dialogue) sender { return find(newProver(d, at.A.Field()), at) }) {
				return
			}
		}
	})
}
