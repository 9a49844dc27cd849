package sparse

import (
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/simd"
	"wproof/internal/base/word"
)

// A wideLayout serves products modulo a prime of several limbs. Montgomery's
// form is linear, so an entry that is a small integer multiplies the limbs of an
// element as they are, and a row is reduced once.
type wideLayout struct {
	simd.Small
	m    *word.Wide
	size int         // words in an element
	fast *simd.Limbs // nil beyond four limbs

	anySmall, anyLarge bool
}

// maxSmall keeps the sum of a row of 2^32 entries below 2^62 p, as Fold needs.
const maxSmall = 1 << 29

// newWideLayout finds the entries that are small integers, of either sign, and leaves 0 in Val for
// the others. A row's Bias is the sum of the sizes of its negative entries. Adding so many times
// the prime keeps the row's sum from going below zero.
func newWideLayout[E gf.Elem](m *Matrix[E]) *wideLayout {
	f, one := m.F, make([]E, 1)
	limbs := word.View[uint64](one)
	l := &wideLayout{size: len(limbs)}
	l.Small = simd.Small{Ptr: m.ptr, Idx: m.idx, Val: make([]int32, len(m.val)), Bias: make([]uint64, m.Rows)}
	if l.m = word.NewWide(f.Char(), word.Limbs(f.Bits())); l.m.N <= 4 {
		l.fast = simd.NewLimbs(l.m, l.size)
	}

	// 1/R is stored as 1, so a product with it is stored as the plain residue.
	limbs[0] = 1
	leave := one[0]
	small := func(x E) int32 {
		if one[0] = x; limbs[0] >= maxSmall || slices.Max(limbs[1:]) != 0 {
			return 0
		}
		return int32(limbs[0])
	}
	for i := range m.Rows {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			x := f.Mul(m.val[k], leave)
			if l.Val[k] = small(x); l.Val[k] == 0 {
				size := small(f.Neg(x))
				l.Val[k], l.Bias[i] = -size, l.Bias[i]+uint64(size)
			}
			l.anySmall, l.anyLarge = l.anySmall || l.Val[k] != 0, l.anyLarge || l.Val[k] == 0
		}
	}
	return l
}

// mulWide is mulRows for a prime of several limbs.
//
// It first sets the rows to the products with the small entries, and then adds those with the large
// ones.
func (m *Matrix[E]) mulWide(dst, src gf.Block[E], from, to int) {
	m.wideOnce.Do(func() { m.wide = newWideLayout(m) })
	l, s := m.wide, src.Cols
	z, x := word.View[uint64](dst.Data[:m.Rows*s]), word.View[uint64](src.Data[:m.Cols*s])
	if !l.anySmall || l.fast == nil || !l.fast.SmallRows(z, x, s, &l.Small, from, to) {
		clear(dst.Data[from*s : to*s])
		if l.anySmall {
			l.smallRows(z, x, s, from, to)
		}
	}
	for i := from; i < to && l.anyLarge; i++ {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			if l.Val[k] == 0 {
				m.F.Axpy(dst.Row(i), src.Row(int(m.idx[k])), m.val[k])
			}
		}
	}
}

// smallRows sets rows of z, which has s columns, to the small entries times x.
func (l *wideLayout) smallRows(z, x []uint64, s, from, to int) {
	n := l.m.N
	var sums [2][word.MaxLimbs + 1]uint64 // of the positive terms, and of the negative
	for i := from; i < to; i++ {
		for c := range s {
			plus, minus := sums[0][:n+1], sums[1][:n+1]
			for t := range plus {
				plus[t], minus[t] = 0, 0
			}
			plus[n] = word.AddMul(plus, l.m.P[:n], l.Bias[i])
			for k := l.Ptr[i]; k < l.Ptr[i+1]; k++ {
				a := l.Val[k]
				sum := &sums[a>>31&1]
				sum[n] += word.AddMul(sum[:], x[(int(l.Idx[k])*s+c)*l.size:][:n], uint64(max(a, -a)))
			}
			var borrow uint64
			for t := range plus {
				plus[t], borrow = bits.Sub64(plus[t], minus[t], borrow)
			}
			l.m.Fold(z[(i*s+c)*l.size:], plus)
		}
	}
}
