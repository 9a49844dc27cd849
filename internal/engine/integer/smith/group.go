package smith

import (
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/word"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
	"wproof/internal/product/coprime"
	"wproof/internal/product/csr"
)

// SmallPrimes returns the primes below a limit that divide n, and what is left of |n| without them.
func SmallPrimes(n *big.Int, limit uint64) (primes []*big.Int, rest *big.Int) {
	rest = new(big.Int).Abs(n)
	var remainder big.Int
	for p := uint64(2); p < limit && rest.Cmp(one) > 0; p++ {
		if !word.IsPrime(p) {
			continue
		}
		if prime := new(big.Int).SetUint64(p); remainder.Rem(rest, prime).Sign() == 0 {
			primes, rest = append(primes, prime), coprime.Without(rest, prime)
		}
	}
	return primes, rest
}

// A Group is a sum of cyclic groups, each of whose orders divides the next.
type Group struct {
	Orders []*big.Int
	X, Y   *rational.Matrix // row j of each belongs to the j-th
}

// Join returns the sum of parts with coprime bases. Its last order is the product of theirs, and so on down.
func (f *Finder) Join(parts []*Part) (Group, error) {
	k := 0
	for _, p := range parts {
		k = max(k, len(p.Powers))
	}
	g := Group{Orders: make([]*big.Int, k)}
	for j := range g.Orders {
		g.Orders[j] = big.NewInt(1)
		for _, p := range parts {
			if own := j - k + len(p.Powers); own >= 0 {
				g.Orders[j].Mul(g.Orders[j], p.power(p.Powers[own]))
			}
		}
	}
	var err error
	if g.X, err = join(parts, g.Orders, f.Core.A.Cols(), false); err == nil {
		g.Y, err = join(parts, g.Orders, f.Core.A.Rows(), true)
	}
	return g, err
}

// join adds up the parts' generators of length n. Each is multiplied by the orders of the others.
// On the left it is also divided by those modulo its own, so that the pairing stays 1.
func join(parts []*Part, orders []*big.Int, n int, left bool) (*rational.Matrix, error) {
	vectors, patterns := make([]*rational.Matrix, len(parts)), make([]csr.Pattern, len(parts))
	for t, p := range parts {
		data := p.X
		if left {
			data = p.Y
		}
		var err error
		if vectors[t], err = rational.Decode(data); err != nil {
			return nil, resume.ErrMalformed
		}
		patterns[t] = csr.PatternOf(vectors[t])
	}
	b, sum := entries.NewBuilder(len(orders), n), make([]big.Int, n)
	var term, den big.Int
	for j, m := range orders {
		var used []uint32
		for t, p := range parts {
			own := j - len(orders) + len(p.Powers)
			if own < 0 {
				continue
			}
			order := p.power(p.Powers[own])
			weight := new(big.Int).Quo(m, order)
			if left {
				weight.Mul(weight, new(big.Int).ModInverse(weight, order))
			}
			for k, i := range patterns[t].At(own) {
				if sum[i].Sign() == 0 { // the terms are positive
					used = append(used, i)
				}
				vectors[t].Fraction(patterns[t].Ptr[own]+k, &term, &den)
				sum[i].Add(&sum[i], den.Mul(&term, weight))
			}
		}
		slices.Sort(used)
		for _, i := range used {
			addResidue(b, j, int(i), &sum[i], m)
			sum[i].SetInt64(0)
		}
	}
	return built(b), nil
}
