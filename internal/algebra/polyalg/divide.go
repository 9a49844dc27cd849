package polyalg

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/word"
)

// DivMod returns q and r with a = q b + r and deg r < deg b. Division by zero
// gives q = 0 and r = a.
func DivMod[E gf.Elem](f gf.Field[E], a, b []E) (q, r []E) {
	a, b = poly.Trim(a), poly.Trim(b)
	if len(b) == 0 || len(a) < len(b) {
		return nil, slices.Clone(a)
	}
	n, d := len(a)-len(b)+1, len(b)-1
	if f.Kind() == gf.Binary && min(n, d) <= 2048 {
		q, r := divideBinary(cast[[]uint64](a), cast[[]uint64](b))
		return cast[[]E](q), cast[[]E](r)
	}
	if n <= 32 || n*d <= 1<<16 && n <= 1024 {
		q = make([]E, n)
		return q, poly.LongDivide(f, q, slices.Clone(a), b)
	}
	ring := newRing(f, 1)
	q = quotient(ring, poly.Reversed(a[d:], n), poly.Reversed(b, d+1), n)
	slices.Reverse(q)
	return q, poly.Sub(f, a[:d], ring.Middle(poly.Scalar(q), poly.Scalar(b), 0, d).Data)
}

// residues multiplies modulo one polynomial many times, by Barrett's method
// when that is long.
type residues[E gf.Elem] struct {
	f       gf.Field[E]
	ring    *poly.Ring[E]
	m       []E            // monic, of degree d >= 1
	inverse poly.Matrix[E] // x^(2d) div m; empty when m is short
}

func newResidues[E gf.Elem](f gf.Field[E], m []E) *residues[E] {
	r := &residues[E]{f: f, ring: newRing(f, 1), m: poly.Monic(f, m)}
	if n := len(r.m); n > 48 {
		r.inverse = poly.Scalar(poly.Reversed(invert(r.ring, poly.Scalar(poly.Reversed(r.m, n)), n).Data, n))
	}
	return r
}

// mulMod returns a b mod m, for reduced a and b.
func (r *residues[E]) mulMod(a, b []E) []E {
	c, d := r.ring.Mul(poly.Scalar(a), poly.Scalar(b)).Data, len(r.m)-1
	if r.inverse.Len() == 0 || len(c) <= d+16 {
		return poly.LongDivide(r.f, nil, c, r.m)
	}
	q := r.ring.Middle(poly.Scalar(c[d:]), r.inverse, d, len(c))
	r.f.SubVec(c[:d], c[:d], r.ring.Middle(q, poly.Scalar(r.m), 0, d).Data)
	return poly.Trim(c[:d])
}

// MulMod returns the product modulo m of two polynomials that are reduced. The degree of m is at least 1.
func MulMod[E gf.Elem](f gf.Field[E], m []E) func(a, b []E) []E { return newResidues(f, m).mulMod }

// Mod returns the remainder of DivMod.
func Mod[E gf.Elem](f gf.Field[E], a, m []E) []E {
	if len(m) <= 257 && len(a) >= 240+16*len(m) { // where poly.Mod takes dot products
		return poly.Mod(f, a, m)
	}
	_, r := DivMod(f, a, m)
	return r
}

// PowMod returns a^e mod m, for e >= 0. It returns zero if m is constant.
func PowMod[E gf.Elem](f gf.Field[E], a []E, e *big.Int, m []E) []E {
	if m = poly.Trim(m); len(m) < 2 {
		return nil
	}
	return word.Power([]E{f.One()}, Mod(f, a, m), e, newResidues(f, m).mulMod)
}
