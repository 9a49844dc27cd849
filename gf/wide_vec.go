package gf

import (
	"wproof/internal/base/word"
)

func (f *wide[E]) AddVec(z, x, y []E) {
	for i := range z {
		f.add(&z[i], &x[i], &y[i])
	}
}

func (f *wide[E]) SubVec(z, x, y []E) {
	for i := range z {
		f.sub(&z[i], &x[i], &y[i])
	}
}

func (f *wide[E]) MulVec(z, x, y []E) {
	if f.fast != nil && f.fast.Mul(word.View[uint64](z), word.View[uint64](x), word.View[uint64](y), 1, false) {
		return
	}
	for i := range z {
		f.mul(&z[i], &x[i], &y[i])
	}
}

func (f *wide[E]) Scale(z, x []E, a E) {
	if f.fast != nil && f.fast.Mul(word.View[uint64](z), word.View[uint64](x), limbs(&a), 0, false) {
		return
	}
	for i := range z {
		f.mul(&z[i], &x[i], &a)
	}
}

func (f *wide[E]) Axpy(z, x []E, a E) {
	if f.fast != nil && f.fast.Mul(word.View[uint64](z), word.View[uint64](x), limbs(&a), 0, true) {
		return
	}
	var t E
	for i := range z {
		f.mul(&t, &x[i], &a)
		f.add(&z[i], &z[i], &t)
	}
}

func (f *wide[E]) Dot(x, y []E) (z E) {
	if len(x) > 0 {
		f.addDot(&z, x, 1, y, 1, len(x))
	}
	return z
}

// wideStretch is the number of terms that addDot takes at a time. It passes
// over them once for each pair of limbs, so they should stay in the cache.
const wideStretch = 128

// addDot adds the products x[i*xs] y[i*ys], for i < count, to z. It sums each
// pair of limbs over the terms, and reduces only at the end.
func (f *wide[E]) addDot(z *E, x []E, xs int, y []E, ys, count int) {
	var t E
	if count <= 3 {
		for i := range count {
			f.mul(&t, &x[i*xs], &y[i*ys])
			f.add(z, z, &t)
		}
		return
	}
	var sum [2*word.MaxLimbs + 1]uint64
	n, size := f.m.N, word.Size[E]()
	for at := 0; at < count; at += wideStretch {
		xl, yl, terms := word.View[uint64](x[at*xs:]), word.View[uint64](y[at*ys:]), min(wideStretch, count-at)
		if f.fast != nil && f.fast.AddDot(sum[:], xl, xs, yl, ys, terms) {
			continue
		}
		var column word.Sum
		for k := range 2*n + 1 {
			column = column.Add(sum[k], 1)
			for i := max(0, k-n+1); i <= min(k, n-1); i++ {
				column = column.AddStrided(xl[i:], xs*size, yl[k-i:], ys*size, terms)
			}
			sum[k], column = column.Lo, word.Sum{Lo: column.Hi, Hi: column.Top}
		}
	}
	f.m.Redc(limbs(&t), sum[:2*n+1])
	f.add(z, z, &t)
}

func (f *wide[E]) MulAdd(c, a, b Block[E])  { productByDots(c, viewOf(a), b, f.addDot) }
func (f *wide[E]) TMulAdd(c, a, b Block[E]) { productByDots(c, transposed(a), b, f.addDot) }
