package poly

import (
	"math/bits"
	"slices"

	"wproof/gf"
)

// Irreducible reports whether m has positive degree and no proper factor.
//
// The test is Ben-Or's, and exact: a reducible m has a factor of some degree
// i <= deg m / 2, which divides x^(q^i) - x. A random m usually has a small
// factor, so it is refused after a few steps.
func Irreducible[E gf.Elem](f gf.Field[E], m []E) bool {
	var zero E
	if m = trim(m); len(m) <= 2 || m[0] == zero {
		return len(m) == 2
	}
	q := f.Order()
	if words, ok := any(m).([]uint64); ok && q.IsUint64() && q.Uint64() == 2 {
		return irreducibleBinary(words)
	}
	r, x := newResidues(f, m), []E{zero, f.One()}
	power, product, last := x, []E{f.One()}, (len(m)-1)/2
	for i := 1; i <= last; i++ {
		power = r.pow(power, q)
		product = r.mulMod(product, Sub(f, power, x))
		// Large factors are rare, so later steps share a gcd.
		if i <= 6 || i%6 == 0 || i == last {
			if len(GCD(f, m, product)) != 1 {
				return false
			}
			product = []E{f.One()}
		}
	}
	return true
}

// irreducibleBinary is the same test over GF(2), on 64 coefficients a word,
// for deg m >= 2.
func irreducibleBinary(coefficients []uint64) bool {
	d := len(coefficients) - 1
	size := d/64 + 1
	m, power := make(binary, size), make(binary, 2*size)
	for i, c := range coefficients {
		m[i/64] |= c << (i % 64)
	}
	power[0] = 2
	for range d / 2 {
		power.square()
		power.reduce(m)
		a, b := slices.Clone(m), slices.Clone(power[:size])
		for b[0] ^= 2; b.degree() >= 0; a, b = b, a {
			a.reduce(b)
		}
		if a.degree() > 0 {
			return false
		}
	}
	return true
}

// binary is a polynomial over GF(2): bit i%64 of word i/64 belongs to x^i.
type binary []uint64

// degree returns -1 for zero.
func (a binary) degree() int {
	for i := len(a) - 1; i >= 0; i-- {
		if a[i] != 0 {
			return 64*i + bits.Len64(a[i]) - 1
		}
	}
	return -1
}

// square squares a, whose upper half is zero, by spreading its bits.
func (a binary) square() {
	spread := func(x uint64) uint64 {
		x = (x | x<<16) & 0x0000ffff0000ffff
		x = (x | x<<8) & 0x00ff00ff00ff00ff
		x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
		x = (x | x<<2) & 0x3333333333333333
		return (x | x<<1) & 0x5555555555555555
	}
	for i := len(a)/2 - 1; i >= 0; i-- {
		a[2*i], a[2*i+1] = spread(a[i]&(1<<32-1)), spread(a[i]>>32)
	}
}

// reduce replaces a by a mod m, for a nonzero m.
func (a binary) reduce(m binary) {
	d := m.degree()
	m = m[:d/64+1]
	for top := a.degree(); top >= d; top = a[:top/64+1].degree() {
		to, shift := a[(top-d)/64:], uint(top-d)%64
		var carry uint64
		for i, w := range m {
			to[i] ^= w<<shift | carry
			carry = w >> 1 >> (63 - shift)
		}
		if carry != 0 {
			to[len(m)] ^= carry
		}
	}
}
