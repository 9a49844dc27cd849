// Package smooth recovers a long integer that is a product of a few known primes from
// very few residues.
//
// Modulo a prime q, the integer's discrete logarithm is a linear form in its exponents.
// That is easy to take if q-1 has only small factors, by Pohlig and Hellman's method. Each
// q then gives 60 bits about the exponents, which need only about ten each, and a
// lattice reduction finds them.
package smooth

import (
	"context"
	"io"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/integer/lattice"
)

// A Prime has 61 or 62 bits, and is one more than twice a product of distinct short primes.
type Prime struct {
	Q     uint64
	parts []uint64
}

// NewPrime draws a Prime.
func NewPrime(random io.Reader) Prime {
	for {
		var p Prime
		half := uint64(1)
		for len(p.parts) < 6 { // each is below 1400, so twice their product is below 2^64
			if part := 800 + seeded.Uint64(random)%600; word.IsPrime(part) && !slices.Contains(p.parts, part) {
				p.parts, half = append(p.parts, part), half*part
			}
		}
		if p.Q = 2*half + 1; p.Q > 1<<60 && p.Q < 1<<62 && word.IsPrime(p.Q) {
			return p
		}
	}
}

// logarithms returns the discrete logarithms of nonzero residues, to some base and modulo
// (Q-1)/2. That leaves out their signs.
func (p Prime) logarithms(residues []uint64) []uint64 {
	m, half, logs := word.New(p.Q), p.Q/2, make([]uint64, len(residues))
	for _, part := range p.parts {
		// These powers form a group of order part, which any element but 1 generates.
		exponent, root := (p.Q-1)/part, uint64(1)
		for x := uint64(2); root == 1; x++ {
			root = m.Pow(x, exponent)
		}
		powers := []uint64{1}
		for range part - 1 {
			powers = append(powers, m.Mul(powers[len(powers)-1], root))
		}
		for i, x := range residues {
			logs[i] = (logs[i] + uint64(slices.Index(powers, m.Pow(x, exponent)))*(half/part)) % half
		}
	}
	return logs
}

// A Product is an unknown integer whose prime factors are all in a list.
type Product struct {
	primes    []uint64
	relations *lattice.Relations // among the exponents, and a 1 for the integer itself
}

// NewProduct returns a product of some of those short primes.
func NewProduct(primes []uint64) *Product {
	// Larger primes tend to have smaller exponents.
	var weights []int64
	for _, p := range primes {
		weights = append(weights, int64(min(p, 32)))
	}
	return &Product{primes, lattice.NewRelations(append(weights, 256))}
}

// Residues returns how many residues should do, if the exponents are up to a few thousand.
func (p *Product) Residues() int { return len(p.primes)/5 + 2 }

// Learn takes the integer's residue modulo q. It returns the guesses at its magnitude that
// fit all residues so far and have at most about so many bits. The caller must test them.
func (p *Product) Learn(ctx context.Context, q Prime, residue uint64, bits int) ([]*big.Int, error) {
	if residue == 0 {
		return nil, nil
	}
	m := word.New(q.Q)
	if err := p.relations.Require(ctx, q.logarithms(append(slices.Clone(p.primes), m.Inv(residue))), q.Q/2); err != nil {
		return nil, ctx.Err() // a residue that the lattice cannot take is only lost
	}
	var guesses []*big.Int
	for _, v := range p.relations.Vectors() {
		if x := p.power(v, bits); x != nil {
			guesses = append(guesses, x)
		}
	}
	return guesses, nil
}

// power returns the integer that a relation stands for, or nil if it stands for none within the bits.
func (p *Product) power(relation []*big.Int, bits int) *big.Int {
	sign, left := relation[len(p.primes)], big.NewInt(int64(bits))
	if sign.BitLen() != 1 {
		return nil
	}
	var powers []*big.Int
	for j, prime := range p.primes {
		base, exponent := new(big.Int).SetUint64(prime), relation[j].Mul(relation[j], sign)
		if left.Sub(left, new(big.Int).Mul(exponent, big.NewInt(int64(base.BitLen()-1)))); exponent.Sign() < 0 || left.Sign() < 0 {
			return nil
		}
		powers = append(powers, base.Exp(base, exponent, nil))
	}
	return factor.IntProduct(powers)
}
