// Package factor splits monic polynomials over a finite field into factors, and
// multiplies lists of factors together again.
package factor

import (
	"math/big"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/poly"
	"wproof/internal/base/word"
)

// Quotient returns a/b, without the remainder.
func Quotient[E gf.Elem](f gf.Field[E], a, b []E) []E {
	q, _ := polyalg.DivMod(f, a, b)
	return q
}

// Product multiplies a list of polynomials.
func Product[E gf.Elem](f gf.Field[E], factors [][]E) []E {
	return Tree(factors, []E{f.One()}, func(x, y []E) []E { return poly.Mul(f, x, y) })
}

// Raise returns a^e.
func Raise[E gf.Elem](f gf.Field[E], a []E, e int) []E {
	return word.Power([]E{f.One()}, a, big.NewInt(int64(e)), func(x, y []E) []E { return poly.Mul(f, x, y) })
}

// Radical returns the product of the distinct irreducible factors of a.
func Radical[E gf.Elem](f gf.Field[E], a []E) []E {
	rest := polyalg.GCD(f, a, polyalg.Derivative(f, a))
	simple := Quotient(f, a, rest) // the factors whose exponents p does not divide
	for common := polyalg.GCD(f, rest, simple); len(common) > 1; common = polyalg.GCD(f, rest, poly.Mul(f, common, common)) {
		rest = Quotient(f, rest, common)
	}
	if len(rest) == 1 {
		return simple
	}
	// The rest is a p-th power.
	var root []E
	p, inverse := int(f.Char().Int64()), new(big.Int).Quo(f.Order(), f.Char())
	for i := 0; i < len(rest); i += p {
		root = append(root, word.Power(f.One(), rest[i], inverse, f.Mul))
	}
	return poly.Mul(f, simple, Radical(f, root))
}

// Squarefree writes a as a product of powers of coprime squarefree
// polynomials, by Yun's algorithm. Each exponent is found modulo the characteristic, so
// unless that exceeds the degree, a may be a p-th power times the product.
func Squarefree[E gf.Elem](f gf.Field[E], a []E) (parts []Power[E]) {
	d := polyalg.Derivative(f, a)
	for exponent := 0; len(a) > 1; exponent++ {
		g := polyalg.GCD(f, a, d)
		if exponent > 0 && len(g) > 1 {
			parts = append(parts, Power[E]{g, exponent})
		}
		a = Quotient(f, a, g)
		d = poly.Sub(f, Quotient(f, d, g), polyalg.Derivative(f, a))
	}
	return parts
}

// Tree multiplies a list in a balanced tree, which suits fast multiplication.
func Tree[T any](factors []T, one T, mul func(x, y T) T) T {
	switch half := len(factors) / 2; len(factors) {
	case 0:
		return one
	case 1:
		return factors[0]
	default:
		return mul(Tree(factors[:half], one, mul), Tree(factors[half:], one, mul))
	}
}

// IntProduct multiplies a list of integers. The result may be one of them.
func IntProduct(factors []*big.Int) *big.Int {
	return Tree(factors, big.NewInt(1), func(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) })
}

// A Power is a monic polynomial and an exponent.
type Power[T any] struct {
	Base     []T
	Exponent int
}
