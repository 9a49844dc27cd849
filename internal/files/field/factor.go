package field

import (
	"math/big"
	"slices"

	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
)

// Root returns a root in f of a monic polynomial that has one there.
func Root(f Field, m []uint64) uint64 { return f.Neg(leastFactor(f, m)[0]) }

// leastFactor returns a monic irreducible factor of the least degree, by Cantor and Zassenhaus's
// algorithm. The engine factors long polynomials. This m is short, and the checker's page needs no engine.
func leastFactor(f Field, m []uint64) []uint64 {
	mul := func(a, b []uint64) []uint64 {
		c := make([]uint64, len(a)+len(b))
		for i, x := range a {
			f.Axpy(c[i:i+len(b)], b, x)
		}
		return poly.LongDivide(f, nil, c, m)
	}
	gcd := func(a []uint64) []uint64 { return poly.Monic(f, poly.Euclid(f, slices.Clone(m), a)) }
	one, x := []uint64{1}, []uint64{0, 1}

	// The irreducibles of a degree that divides d are the factors of x^(q^d) − x.
	d, frobenius, common := 0, x, one
	for ; len(common) == 1; d++ {
		frobenius = word.Power(one, frobenius, f.Order(), mul)
		common = gcd(poly.Sub(f, frobenius, x))
	}
	random, size := seeded.Stream("factor", 1), new(big.Int).Exp(f.Order(), big.NewInt(int64(d)), nil)
	for m = common; len(m) > d+1; {
		// A random polynomial is a square, or has the trace 0, modulo about half of the factors.
		r := make([]uint64, len(m)-1)
		seeded.Fill(f, r, random)
		test := r
		if size.Bit(0) == 1 {
			test = poly.Sub(f, word.Power(one, r, new(big.Int).Rsh(size, 1), mul), one)
		} else {
			for range size.BitLen() - 2 {
				test = poly.Sub(f, r, mul(test, test))
			}
		}
		if g := gcd(poly.Trim(test)); len(g) > 1 {
			m = g
		}
	}
	return m
}
