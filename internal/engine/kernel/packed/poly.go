// Package packed is the part of block Wiedemann over GF(2) that works on whole
// words: sparse products with 64 columns, the generator of a sequence of 64x64
// blocks, and the polynomials that follow from it.
package packed

//go:generate go run -C ../../../_asm ./packed

import (
	"slices"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/cpu"
)

// coefficients returns those of p, one in each word, up to the last nonzero one.
func coefficients(p bitvec.Vec) []uint64 {
	c := make([]uint64, p.Degree()+1)
	p.Get(c, 0)
	return c
}

// addMul adds a x to the first len(x) words of z, and returns the next word of the product.
func addMul(z, x []uint64, a uint64) (carry uint64) {
	z = z[:len(x)]
	done := 0
	if cpu.AVX2 && len(x) >= 2 {
		carry, done = addMulX(&z[0], &x[0], a, len(x)/2), len(x)&^1
	}
	for i := done; i < len(x); i++ {
		hi, lo := bitvec.MulWords(x[i], a)
		z[i], carry = z[i]^lo^carry, hi
	}
	return carry
}

func bit(p bitvec.Vec, i int) uint64 { return p[i/64] >> (i & 63) & 1 }

// reversed returns the first count coefficients, last first.
func reversed(p bitvec.Vec, count int) bitvec.Vec {
	z := make(bitvec.Vec, bitvec.Words(count))
	for i := range min(count, 64*len(p)) {
		z[(count-1-i)/64] |= bit(p, i) << ((count - 1 - i) & 63)
	}
	return z
}

// addProduct adds a b to p, and drops the words that p has no room for.
func addProduct(p, a, b bitvec.Vec) {
	for i, w := range a[:min(len(a), len(p))] {
		if w == 0 {
			continue
		}
		if carry := addMul(p[i:], b[:min(len(b), len(p)-i)], w); i+len(b) < len(p) {
			p[i+len(b)] ^= carry
		}
	}
}

// window returns the 64 coefficients from degree at on.
func window(p bitvec.Vec, at int) (w uint64) {
	if i := at / 64; i+1 < len(p) {
		return p[i]>>(at&63) | p[i+1]<<1<<(63-at&63)
	} else if i < len(p) {
		return p[i] >> (at & 63)
	}
	return 0
}

// A divisor divides by a polynomial of positive degree, a word of the quotient at a time.
type divisor struct {
	m      bitvec.Vec // of an even number of words, which suits the kernel
	degree int
	ratio  [2]uint64 // x^(degree+63) / m, and zero
}

func newDivisor(m bitvec.Vec) *divisor {
	d := &divisor{degree: m.Degree()}
	d.m = make(bitvec.Vec, (bitvec.Words(d.degree+1)+1)&^1)
	copy(d.m, m)
	power := make(bitvec.Vec, len(d.m)+1)
	power[(d.degree+63)/64] = 1 << ((d.degree + 63) % 64)
	power.Reduce(m, d.ratio[:])
	return d
}

// divide replaces p by its remainder, and stores the quotient in q unless that is nil.
func (d *divisor) divide(p, q bitvec.Vec) {
	for i := bitvec.Words(max(p.Degree()-d.degree+1, 0)) - 1; i >= 0; i-- {
		var t [2]uint64
		addMul(t[:], d.ratio[:], window(p, d.degree+64*i))
		digit := t[1]<<1 | t[0]>>63
		addProduct(p[i:], bitvec.Vec{digit}, d.m)
		if q != nil {
			q[i] = digit
		}
	}
}

// inverse returns 1/a modulo the divisor, or nil, by Euclid's algorithm.
func (d *divisor) inverse(a bitvec.Vec) bitvec.Vec {
	size := len(d.m)
	r0, r1, t0, t1 := slices.Clone(d.m), slices.Clone(a), make(bitvec.Vec, size), make(bitvec.Vec, size)
	q := make(bitvec.Vec, size)
	for t1[0] = 1; r1.Degree() > 0; r0, r1, t0, t1 = r1, r0, t1, t0 {
		clear(q)
		r0.Reduce(r1, q)
		addProduct(t0, q, t1)
	}
	if r1.Degree() < 0 {
		return nil
	}
	return t1[:bitvec.Words(t1.Degree()+1)]
}
