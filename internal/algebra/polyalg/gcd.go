package polyalg

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/poly"
)

// euclidLength is the length up to which Euclid's algorithm beats an order basis.
const euclidLength = 384

// GCD returns the monic greatest common divisor of a and b, or zero if both are.
func GCD[E gf.Elem](f gf.Field[E], a, b []E) []E {
	if a, b = poly.Trim(a), poly.Trim(b); len(a) < len(b) {
		a, b = b, a
	}
	if len(b) == 0 {
		return poly.Monic(f, a)
	}
	a, b = slices.Clone(b), Mod(f, a, b)
	if len(b) > euclidLength {
		g, _ := DivMod(f, a, poly.Generator(f, expansion(f, b, a)))
		return poly.Monic(f, g)
	}
	if len(b) > 0 {
		a, b = b, Mod(f, a, b)
	}
	return poly.Monic(f, poly.Euclid(f, a, b))
}

// expansion returns the first 2 deg a terms s of b/a = sum s[i] x^(-1-i), for
// deg b < deg a. Their minimal polynomial is a/gcd(a, b).
func expansion[E gf.Elem](f gf.Field[E], b, a []E) []E {
	d := len(a) - 1
	return quotient(newRing(f, 1), poly.Reversed(b, d), poly.Reversed(a, d+1), 2*d)
}

// LCM returns the monic least common multiple of a and b, or zero if either is.
func LCM[E gf.Elem](f gf.Field[E], a, b []E) []E {
	q, _ := DivMod(f, a, GCD(f, a, b))
	return poly.Monic(f, poly.Mul(f, q, b))
}

// InvMod returns the inverse of a modulo m. It returns zero if there is none,
// or if m is constant.
func InvMod[E gf.Elem](f gf.Field[E], a, m []E) []E {
	if m = poly.Trim(m); len(m) < 2 {
		return nil
	}
	den, phi, _ := Rational(f, expansion(f, Mod(f, a, m), m))
	if len(den) != len(m) {
		return nil
	}
	return poly.Scaled(f, phi, f.Inv(m[len(m)-1]))
}

// Rational returns H = poly.Generator(s) and the Bezout cofactors of the fraction
// h/H = sum s[i] x^(-1-i) + ..., which is in lowest terms: phi h + psi H = 1,
// with deg phi < deg H, and deg psi < deg h or psi constant.
//
// One order basis gives all three, as one half-gcd would: reversed, its rows
// are (H, h) and a pair (F, e) for which H e - F h is a nonzero constant.
func Rational[E gf.Elem](f gf.Field[E], s []E) (H, phi, psi []E) {
	return rational(f, s, 1)
}

// Rational is the function of that name, on the generator's threads.
func (b *BlockGen[E]) Rational(s []E) (H, phi, psi []E) { return rational(b.Field, s, b.threads) }

func rational[E gf.Elem](f gf.Field[E], s []E, threads int) (H, phi, psi []E) {
	p, degrees, relation := poly.ScalarBasis(onThreads(threads), f, s)
	row := func(i int) (den, num []E) {
		d := degrees[i]
		return poly.Trim(poly.Reversed(entry(p, i, 0), d+1)), poly.Trim(poly.Reversed(entry(p, i, 1), d))
	}
	H, h := row(relation)
	other, e := row(1 - relation)
	q, other := DivMod(f, other, H)
	e = poly.Sub(f, e, poly.Mul(f, q, h))
	atZero := func(a []E) E { return poly.Resized(a, 1)[0] }
	det := f.Sub(f.Mul(H[0], atZero(e)), f.Mul(atZero(other), atZero(h)))
	unit := f.Mul(f.Inv(det), H[len(H)-1])
	return poly.Monic(f, H), poly.Scaled(f, other, f.Neg(unit)), poly.Scaled(f, e, unit)
}
