package check

import (
	"math/big"

	"wproof/internal/base/claim"
	"wproof/proof/internal/protocol"
)

// overRationals checks an exact claim by its images modulo primes. Section 10.
//
// A rank or a degree can only drop modulo a prime. So one prime of the prover's
// choice shows the lower bound, and the challenge primes only the upper one.
//
// A false claim leaves some nonzero integer of bounded size, which few primes of 62 bits divide. At
// any other prime, its image is a false claim in a field.
func overRationals(d *dialogue, part protocol.Part) {
	s, held := d.s, d.held
	chosen := func() (*checker[uint64], protocol.Image[uint64]) {
		return reduce[uint64](d, new(big.Int).SetUint64(d.word("prime")), part.A)
	}
	var atPrime func(c *checker[uint64], image protocol.Image[uint64])
	switch s.Claim {
	case claim.Det:
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.claimDet(part, image) }
	case claim.CharPoly:
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.charPoly(image.A, image.Value) }
	case claim.MinPoly:
		c, image := chosen()
		c.nothingSmaller(image.A, image.Value)
		if s.Rows == 0 {
			return
		}
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.annihilates(image.A, image.Value) }
	case claim.Rank:
		r := claimedRank(s)
		c, image := chosen()
		c.rankAtLeast(image.A, r)
		if r == min(part.A.Rows(), part.A.Cols()) {
			return
		}
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.rankAtMost(image.A, r) }
	case claim.Signature:
		signature(d, part.A)
		return
	case claim.Kernel:
		c, image := chosen()
		c.rankAtLeast(image.A, claimedRank(s))
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.inKernel(part, image) }
	case claim.Smith:
		s, atPrime = smithForm(d, part.A)
		held = d.held
	case claim.Solve:
		beforeSolving(d, part)
		atPrime = func(c *checker[uint64], image protocol.Image[uint64]) { c.solve(part, image) }
	default:
		panic("check: no exact rule for the claim " + s.Claim)
	}

	primes, err := protocol.ChallengePrimes(d.ctx, d.in, s, part.A)
	if err != nil {
		stopIf(Limit(err.Error()))
	}
	for image := range inRounds(d, protocol.PrimeCount(s, part.A), primes) {
		d.release(held)
		c := newChecker(d, image.A.Field())
		c.keepImage(part.A)
		atPrime(c.keepTables(image.A), image)
	}
}
