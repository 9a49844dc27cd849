// Package poly is arithmetic on polynomials and polynomial matrices over any
// field of package gf, as far as the checker needs it. Package polyalg, in the
// engine, builds the prover's algorithms on it.
//
// A polynomial is a slice of coefficients from degree 0. Arguments may have
// leading zeros and are never modified. Results are trimmed, so zero is the
// empty slice, and share no memory with the arguments unless that is stated.
// No result depends on the CPU or on the number of threads.
//
// Two algorithms take quasi-linear time: products (product.go, with package ntt),
// and order bases (basis.go), which give the generator of a sequence. Over GF(2),
// binary.go does some of the work on packed bits.
package poly

import (
	"slices"

	"wproof/gf"
)

// Trim returns a without its leading zeros, in the same memory.
//
//go:noinline // for a quicker build
func Trim[E gf.Elem](a []E) []E {
	var zero E
	for len(a) > 0 && a[len(a)-1] == zero {
		a = a[:len(a)-1]
	}
	return a
}

// Resized returns a copy of a, cut or padded with zeros to n coefficients.
//
//go:noinline // for a quicker build
func Resized[E gf.Elem](a []E, n int) []E {
	z := make([]E, n)
	copy(z, a)
	return z
}

// Reversed returns x^(n-1) a(1/x), for len(a) <= n.
//
//go:noinline // for a quicker build
func Reversed[E gf.Elem](a []E, n int) []E {
	z := Resized(a, n)
	slices.Reverse(z)
	return z
}

// Scaled returns c a.
func Scaled[E gf.Elem](f gf.Field[E], a []E, c E) []E {
	z := make([]E, len(a))
	f.Scale(z, a, c)
	return Trim(z)
}

// Sub returns a - b.
func Sub[E gf.Elem](f gf.Field[E], a, b []E) []E {
	z := Resized(a, max(len(a), len(b)))
	f.SubVec(z[:len(b)], z[:len(b)], b)
	return Trim(z)
}

// Mul returns a b.
func Mul[E gf.Elem](f gf.Field[E], a, b []E) []E {
	return Trim(newRing(f).Mul(Scalar(Trim(a)), Scalar(Trim(b))).Data)
}

// Eval returns a(x).
func Eval[E gf.Elem](f gf.Field[E], a []E, x E) E {
	if len(a) > 256 {
		a = Mod(f, a, []E{f.Neg(x), f.One()})
	}
	var y E
	for _, c := range slices.Backward(a) {
		y = f.Add(f.Mul(y, x), c)
	}
	return y
}

// Monic returns a over its leading coefficient, and zero for zero.
func Monic[E gf.Elem](f gf.Field[E], a []E) []E {
	if a = Trim(a); len(a) == 0 {
		return nil
	}
	return Scaled(f, a, f.Inv(a[len(a)-1]))
}
