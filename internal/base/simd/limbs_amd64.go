//go:build !purego

package simd

import (
	"math/bits"

	"wproof/internal/base/cpu"
	"wproof/internal/base/word"
)

// Limbs is the kernels for Montgomery's form on two or four limbs. A slice
// holds its elements one after another, each with its limbs first.
type Limbs struct {
	n    int
	size int // the words of an element, at least n
	// m holds, from word 0, 4, 5, 9 and 12: the modulus; -1/m modulo 2^64; R - m;
	// the ratio of word.Wide.Fold, and the limb and bit where it reads; and zeros.
	m [16]uint64
}

// NewLimbs prepares the kernels for a modulus, and elements of so many words.
func NewLimbs(m *word.Wide, size int) *Limbs {
	f := &Limbs{n: m.N, size: size}
	for i, p := range m.P[:4] {
		f.m[i], f.m[5+i] = p, ^p
	}
	f.m[5]++ // the modulus is odd, so nothing carries
	low, ratio := m.Reciprocal()
	f.m[4], f.m[9], f.m[10], f.m[11] = -word.Inverse64(m.P[0]), ratio, uint64(low/64), uint64(low%64)
	return f
}

// Mul sets z[i] = x[i] y[i*step] / R, or adds that if add is set, and reports
// whether it did. The step counts elements.
func (f *Limbs) Mul(z, x, y []uint64, step int, add bool) bool {
	if !cpu.AVX2 || len(z) == 0 {
		return false
	}
	count, bytes := len(z)>>bits.TrailingZeros(uint(f.size)), 8*f.size // the size is a power of two
	px, py := first(x, len(z)), first(y, ((count-1)*step+1)*f.size)
	switch {
	case f.n == 2 && add:
		axpyLimbs2(&f.m, &z[0], px, py, bytes, bytes*step, count)
	case f.n == 2:
		mulLimbs2(&f.m, &z[0], px, py, bytes, bytes*step, count)
	case add:
		axpyLimbs4(&f.m, &z[0], px, py, bytes, bytes*step, count)
	default:
		mulLimbs4(&f.m, &z[0], px, py, bytes, bytes*step, count)
	}
	return true
}

// AddDot adds the count > 0 products x[i*xs] y[i*ys] to the 2n+1 limbs of sum,
// with no reduction, and reports whether it did.
func (f *Limbs) AddDot(sum, x []uint64, xs int, y []uint64, ys, count int) bool {
	if !cpu.AVX2 {
		return false
	}
	n, size := f.n, f.size
	_, py := first(x, ((count-1)*xs+1)*size), first(y, ((count-1)*ys+1)*size)
	var part [6]uint64
	for i := range n {
		if n == 2 {
			dotLimbs2(&part, &x[i], 8*size*xs, py, 8*size*ys, count)
		} else {
			dotLimbs4(&part, &x[i], 8*size*xs, py, 8*size*ys, count)
		}
		var carry uint64
		for j, limb := range part[:n+2] {
			sum[i+j], carry = bits.Add64(sum[i+j], limb, carry)
		}
		for j := i + n + 2; j <= 2*n; j++ {
			sum[j], carry = bits.Add64(sum[j], 0, carry)
		}
	}
	return true
}

// SmallRows sets rows from..to-1 of z to those of a x, and reports whether it
// did. The blocks have s columns, and x must have every row that a names. The
// sizes of the entries of a row must sum to less than 2^62.
func (f *Limbs) SmallRows(z, x []uint64, s int, a *Small, from, to int) bool {
	if !cpu.AVX2 || len(a.Idx) == 0 {
		return false
	}
	// The columns take turns on a few rows, whose operands stay in the cache.
	const batch = 32
	row := s * f.size
	for i := from; i < to; i += batch {
		count := min(batch, to-i)
		_, _ = a.Bias[i+count-1], z[:(i+count)*row]
		for c := 0; c < row; c += f.size {
			if out := &z[i*row+c]; f.n == 2 {
				smallRows2(&f.m, out, &x[c], 8*row, &a.Ptr[i], &a.Idx[0], &a.Val[0], &a.Bias[i], count)
			} else {
				smallRows4(&f.m, out, &x[c], 8*row, &a.Ptr[i], &a.Idx[0], &a.Val[0], &a.Bias[i], count)
			}
		}
	}
	return true
}
