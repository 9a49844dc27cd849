package sparse

import (
	"math/bits"
	"unsafe"

	"wproof/gf"
	"wproof/internal/word"
)

// A wideLayout serves products modulo a prime of several limbs. Montgomery's
// form is linear, so an entry that is a small integer multiplies the limbs of an
// element as they are, and a row is reduced once.
type wideLayout struct {
	m     *word.Wide
	small []int32  // each entry as an integer, or 0 if it is large
	bias  []uint64 // for each row, a multiple of p that keeps its sum positive
}

// maxSmall keeps the sum of a row of 2^32 entries below 2^62 p, as Fold needs.
const maxSmall = 1 << 29

// limbsOf views elements as the words that store them.
func limbsOf[E gf.Elem](x []E) []uint64 {
	var e E
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(e)/8))
}

func newWideLayout[E gf.Elem](m *Matrix[E]) *wideLayout {
	// One is stored as R, and so 1/R as 1. A product with that stores the residue.
	f, unit := m.F, make([]E, 1)
	limbsOf(unit)[0] = 1
	n := len(limbsOf(unit))
	if n > 4 {
		n = (f.Bits() + 63) / 64
	}
	l := &wideLayout{m: word.NewWide(f.Char(), n), small: make([]int32, len(m.val)), bias: make([]uint64, m.Rows)}
	value := func(x E) int32 {
		unit[0] = x
		for i, limb := range limbsOf(unit) {
			if limb >= maxSmall || i > 0 && limb != 0 {
				return 0
			}
		}
		return int32(limbsOf(unit)[0])
	}
	leave := unit[0]
	for i := range m.Rows {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			x := f.Mul(m.val[k], leave)
			if l.small[k] = value(x); l.small[k] == 0 {
				size := value(f.Neg(x))
				l.small[k], l.bias[i] = -size, l.bias[i]+uint64(size)
			}
		}
	}
	return l
}

// mulWide is mulRows for a prime of several limbs.
func (m *Matrix[E]) mulWide(dst, src gf.Block[E], from, to int) {
	m.wideOnce.Do(func() { m.wide = newWideLayout(m) })
	if two, ok := any(m).(*Matrix[[2]uint64]); ok {
		mulTwoLimbs(two, any(dst).(gf.Block[[2]uint64]), any(src).(gf.Block[[2]uint64]), from, to)
		return
	}
	p, s := m.wide.m, src.Cols
	x, z, product := limbsOf(src.Data), limbsOf(dst.Data), make([]E, s)
	n, size := p.N, len(limbsOf(make([]E, 1)))
	// Positive terms go to one sum of n+1 limbs and negative ones to another.
	sums := make([]uint64, 2*s*(n+1))
	for i := from; i < to; i++ {
		clear(sums)
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			j, a, sum := int(m.idx[k]), m.wide.small[k], sums
			row := x[j*s*size:]
			if a == 0 {
				m.F.Scale(product, src.Row(j), m.val[k])
				a, row = 1, limbsOf(product)
			} else if a < 0 {
				a, sum = -a, sums[s*(n+1):]
			}
			for c := range s {
				sum[c*(n+1)+n] += word.AddMul(sum[c*(n+1):], row[c*size:][:n], uint64(a))
			}
		}
		clear(dst.Row(i))
		for c := range s {
			plus, minus := sums[c*(n+1):][:n+1], sums[(s+c)*(n+1):][:n+1]
			plus[n] += word.AddMul(plus, p.P[:n], m.wide.bias[i])
			var borrow uint64
			for t := range plus {
				plus[t], borrow = bits.Sub64(plus[t], minus[t], borrow)
			}
			p.Fold(z[(i*s+c)*size:], plus)
		}
	}
}

// mulTwoLimbs is mulWide with a row's sum in registers.
func mulTwoLimbs(m *Matrix[[2]uint64], dst, src gf.Block[[2]uint64], from, to int) {
	p, s := m.wide.m, src.Cols
	for i := from; i < to; i++ {
		idx, val := m.Row(i)
		small, start := m.wide.small[m.ptr[i]:][:len(idx)], triple{}.add(p.P[0], p.P[1], int64(m.wide.bias[i]))
		for c := range s {
			sum, column := start, src.Data[c:]
			for k := 0; k < len(idx); k++ {
				var run int
				sum, run = addSmall(sum, column, s, idx[k:], small[k:])
				if k += run; k < len(idx) {
					x := &column[int(idx[k])*s]
					lo, hi := p.Mul2(x[0], x[1], val[k][0], val[k][1])
					sum = sum.add(lo, hi, 1)
				}
			}
			z := &dst.Data[i*s+c]
			z[0], z[1] = p.Fold2(sum.t0, sum.t1, sum.t2)
		}
	}
}

// addSmall adds terms up to the first large entry, and counts them.
func addSmall(sum triple, column [][2]uint64, stride int, idx []uint32, small []int32) (triple, int) {
	small = small[:len(idx)]
	for k, a := range small {
		if a == 0 {
			return sum, k
		}
		x := &column[int(idx[k])*stride]
		sum = sum.add(x[0], x[1], int64(a))
	}
	return sum, len(idx)
}

// A triple is a number modulo 2^192.
type triple struct{ t0, t1, t2 uint64 }

// add returns t + a x. Taken as unsigned, a negative a is 2^64 too large.
func (t triple) add(x0, x1 uint64, a int64) triple {
	h0, l0 := bits.Mul64(x0, uint64(a))
	h1, l1 := bits.Mul64(x1, uint64(a))
	h0, c := bits.Sub64(h0, x0&uint64(a>>63), 0)
	h1, _ = bits.Sub64(h1, x1&uint64(a>>63), c)
	t.t0, c = bits.Add64(t.t0, l0, 0)
	t.t1, c = bits.Add64(t.t1, h0, c)
	t.t2, _ = bits.Add64(t.t2, h1, c)
	t.t1, c = bits.Add64(t.t1, l1, 0)
	t.t2, _ = bits.Add64(t.t2, 0, c)
	return t
}
