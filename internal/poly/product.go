package poly

import (
	"math/bits"

	"wproof/gf"
)

// ring multiplies polynomial matrices over one field.
type ring[E gf.Elem] struct {
	f gf.Field[E]
}

func newRing[E gf.Elem](f gf.Field[E]) *ring[E] { return &ring[E]{f: f} }

// ceilPow2 returns the least power of two that is at least n.
func ceilPow2(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// mul returns a b, untrimmed.
func (r *ring[E]) mul(a, b Matrix[E]) Matrix[E] {
	if a.Len() == 0 || b.Len() == 0 {
		return Matrix[E]{Rows: a.Rows, Cols: b.Cols}
	}
	return r.middle(a, b, 0, a.Len()+b.Len()-1)
}

// middle returns the coefficients from..to-1 of a b.
func (r *ring[E]) middle(a, b Matrix[E], from, to int) Matrix[E] {
	z := NewMatrix[E](a.Rows, b.Cols, to-from)
	r.schoolbook(z, a, b, from)
	return z
}

// schoolbook adds to z the coefficients of a b from x^from on.
func (r *ring[E]) schoolbook(z, a, b Matrix[E], from int) {
	to := from + z.Len()
	scalars := a.Rows == 1 && a.Cols == 1 && b.Cols == 1
	if scalars && a.Len() > b.Len() {
		a, b = b, a
	}
	for i := range a.Len() {
		lo, hi := max(from-i, 0), min(to-i, b.Len())
		if scalars && lo < hi {
			r.f.Axpy(z.Data[i+lo-from:i+hi-from], b.Data[lo:hi], a.Data[i])
			continue
		}
		for j := lo; j < hi; j++ {
			r.f.MulAdd(z.Coeff(i+j-from), a.Coeff(i), b.Coeff(j))
		}
	}
}
