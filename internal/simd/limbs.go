package simd

import (
	"math/bits"

	"wproof/internal/cpu"
	"wproof/internal/word"
)

// Limbs is the kernels for Montgomery's form on two or four limbs. A slice
// holds the limbs of its elements one after another.
type Limbs struct {
	n int
	m [5]uint64 // the modulus, then -1/m modulo 2^64
}

// NewLimbs prepares the kernels for a modulus.
func NewLimbs(m *word.Wide) *Limbs {
	return &Limbs{m.N, [5]uint64{m.P[0], m.P[1], m.P[2], m.P[3], -word.Inverse64(m.P[0])}}
}

// Mul sets z[i] = x[i] y[i*step] / R, or adds that if add is set, and reports
// whether it did. The step counts elements.
func (f *Limbs) Mul(z, x, y []uint64, step int, add bool) bool {
	if !cpu.AVX2 || len(z) == 0 {
		return false
	}
	count := len(z) >> (f.n / 2)
	px, py := first(x, len(z)), first(y, ((count-1)*step+1)*f.n)
	switch {
	case f.n == 2 && add:
		axpyLimbs2(&f.m, &z[0], px, py, 16*step, count)
	case f.n == 2:
		mulLimbs2(&f.m, &z[0], px, py, 16*step, count)
	case add:
		axpyLimbs4(&f.m, &z[0], px, py, 32*step, count)
	default:
		mulLimbs4(&f.m, &z[0], px, py, 32*step, count)
	}
	return true
}

// AddDot adds the count > 0 products x[i*xs] y[i*ys] to the 2n+1 limbs of sum,
// with no reduction, and reports whether it did.
func (f *Limbs) AddDot(sum, x []uint64, xs int, y []uint64, ys, count int) bool {
	if !cpu.AVX2 {
		return false
	}
	n := f.n
	_, py := first(x, ((count-1)*xs+1)*n), first(y, ((count-1)*ys+1)*n)
	var part [6]uint64
	for i := range n {
		if n == 2 {
			dotLimbs2(&part, &x[i], 16*xs, py, 16*ys, count)
		} else {
			dotLimbs4(&part, &x[i], 32*xs, py, 32*ys, count)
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
