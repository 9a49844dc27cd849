package word

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// MaxLimbs is the most words that a Wide modulus takes.
const MaxLimbs = 16

// Limbs returns the limbs on which package gf computes modulo a wide prime of so many bits,
// whatever array holds its elements. Two and four limbs have unrolled code, so three count as four.
func Limbs(bits int) int {
	if bits <= 256 {
		return max(Storage(bits), 2)
	}
	return (bits + 63) / 64
}

// Storage returns the words of the smallest type in gf.Elem that holds so many bits.
func Storage(bits int) int {
	switch {
	case bits <= 64:
		return 1
	case bits <= 128:
		return 2
	case bits <= 256:
		return 4
	}
	return MaxLimbs
}

// Wide is Montgomery arithmetic modulo an odd P on N limbs, least significant
// first, with R = 2^(64 N). Slices need at least N limbs; later ones are left
// alone. A result may be the same slice as an operand.
type Wide struct {
	N     int
	P     [MaxLimbs]uint64
	inv   uint64 // -1/P modulo 2^64
	low   uint   // the bit length of P, less 2
	ratio uint64 // floor(2^(low+65) / P)
}

// NewWide prepares arithmetic modulo an odd p >= 3 that fits in n limbs.
func NewWide(p *big.Int, n int) *Wide {
	m := &Wide{N: n, low: uint(p.BitLen() - 2)}
	SetLimbs(m.P[:n], p)
	m.inv = -Inverse64(m.P[0])
	ratio := new(big.Int).Lsh(big.NewInt(1), m.low+65)
	m.ratio = ratio.Quo(ratio, p).Uint64()
	return m
}

// SetLimbs writes |x|, which must fit, into at most MaxLimbs limbs.
func SetLimbs(z []uint64, x *big.Int) {
	var buf [8 * MaxLimbs]byte
	b := x.FillBytes(buf[:8*len(z)])
	for i := range z {
		z[i] = binary.BigEndian.Uint64(b[len(b)-8*i-8:])
	}
}

// FromLimbs reverses SetLimbs.
func FromLimbs(x []uint64) *big.Int {
	var buf [8 * MaxLimbs]byte
	b := buf[:8*len(x)]
	for i, limb := range x {
		binary.BigEndian.PutUint64(b[len(b)-8*i-8:], limb)
	}
	return new(big.Int).SetBytes(b)
}

// mac returns a*b + c + d, which cannot overflow two words.
func mac(a, b, c, d uint64) (hi, lo uint64) {
	hi, lo = bits.Mul64(a, b)
	lo, carry := bits.Add64(lo, c, 0)
	hi, _ = bits.Add64(hi, 0, carry)
	lo, carry = bits.Add64(lo, d, 0)
	hi, _ = bits.Add64(hi, 0, carry)
	return hi, lo
}

// AddMul adds a*x to the first len(x) limbs of z and returns the carry.
func AddMul(z, x []uint64, a uint64) (carry uint64) {
	z = z[:len(x)]
	for i, limb := range x {
		carry, z[i] = mac(limb, a, z[i], carry)
	}
	return carry
}

// Reduced reports whether x is below P.
func (m *Wide) Reduced(x []uint64) bool {
	for i := m.N - 1; i >= 0; i-- {
		if x[i] != m.P[i] {
			return x[i] < m.P[i]
		}
	}
	return false
}

// settle sets z to top*R + t, which is below 2P, modulo P.
func (m *Wide) settle(z, t []uint64, top uint64) {
	if top == 0 && m.Reduced(t) {
		copy(z[:m.N], t)
		return
	}
	var borrow uint64
	for i, p := range m.P[:m.N] {
		z[i], borrow = bits.Sub64(t[i], p, borrow)
	}
}

// Add sets z = x + y.
func (m *Wide) Add(z, x, y []uint64) {
	var carry uint64
	for i := range z[:m.N] {
		z[i], carry = bits.Add64(x[i], y[i], carry)
	}
	m.settle(z, z, carry)
}

// Sub sets z = x - y.
func (m *Wide) Sub(z, x, y []uint64) {
	var borrow, carry uint64
	for i := range z[:m.N] {
		z[i], borrow = bits.Sub64(x[i], y[i], borrow)
	}
	if borrow != 0 {
		for i, p := range m.P[:m.N] {
			z[i], carry = bits.Add64(z[i], p, carry)
		}
	}
}

// Mul sets z = x y / R. Only x need be reduced.
func (m *Wide) Mul(z, x, y []uint64) {
	var t [2*MaxLimbs + 1]uint64
	n := m.N
	for i, a := range y[:n] {
		t[i+n] = AddMul(t[i:], x[:n], a)
	}
	m.shiftOut(t[:2*n+1])
	m.settle(z, t[n:], t[2*n])
}

// shiftOut adds the multiple of P that clears the low N of t's 2N+1 limbs.
func (m *Wide) shiftOut(t []uint64) {
	var carry uint64
	n := m.N
	for i := range n {
		hi := AddMul(t[i:], m.P[:n], t[i]*m.inv)
		t[i+n], carry = bits.Add64(t[i+n], hi, carry)
	}
	t[2*n] += carry
}

// Redc sets z = t / R, where the 2N+1 limbs of t hold a sum of at most 2^61
// products. It overwrites t.
func (m *Wide) Redc(z, t []uint64) {
	m.shiftOut(t)
	m.Fold(z, t[m.N:])
}

// Reciprocal returns the constants with which Fold estimates a quotient.
func (m *Wide) Reciprocal() (low uint, ratio uint64) { return m.low, m.ratio }

// quotient returns floor(t/P) or one less, for t < 2^62 P, given the two limbs
// of t from bit m.low on. Each of its two truncations loses less than 1/2.
func (m *Wide) quotient(lo, hi uint64) uint64 {
	q, _ := bits.Mul64(lo>>(m.low&63)|hi<<1<<(^m.low&63), m.ratio)
	return q >> 1
}

// Fold sets z = t modulo P, where t < 2^62 P has N+1 limbs. Montgomery's form
// is linear, so this finishes a sum of small multiples of elements. It
// overwrites t.
func (m *Wide) Fold(z, t []uint64) {
	q := m.quotient(t[m.low/64], t[m.low/64+1])
	var owed, lo, borrow uint64
	for i, p := range m.P[:m.N] {
		owed, lo = mac(p, q, owed, 0)
		t[i], borrow = bits.Sub64(t[i], lo, 0)
		owed += borrow
	}
	m.settle(z, t, t[m.N]-owed)
}
