package poly

import (
	"wproof/gf"
	"wproof/internal/base/ntt"
)

// A reusedFactor is a square matrix that is the left factor of one product and the right
// factor of another. If that pays, it is transformed only once.
type reusedFactor[E gf.Elem] struct {
	ring     *Ring[E]
	a        Matrix[E]
	n        int // 0 if there is no spectrum
	plan     *ntt.Plan
	spectrum ntt.Spectrum
}

// reuse prepares a for products with matrices about as long as itself.
func (r *Ring[E]) reuse(a Matrix[E]) *reusedFactor[E] {
	t, m, length := &reusedFactor[E]{ring: r, a: a}, a.Rows, a.Len()
	n, size := max(CeilPow2(2*length), ntt.MinPoints), r.Size(min(m*length, ntt.MaxTerms))
	if n <= size.MaxPoints() && n*m*m*size.Bytes() <= panelBytes &&
		size.Cost(n, 2*m*m, m*m*m) < r.schoolbookCost(a, a, float64(length)*float64(length), n) {
		t.n, t.plan = n, r.Plan(size, n)
		t.spectrum = t.plan.Transform(a.Window(0), m, m)
	}
	return t
}

// leftProduct returns the coefficients from..to-1 of a b, where to <= b.Len().
func (t *reusedFactor[E]) leftProduct(b Matrix[E], from, to int) Matrix[E] {
	if t.n == 0 || to-from > 4*t.n {
		return t.ring.Middle(t.a, b, from, to)
	}
	p, z := t.plan, t.ring.zeros(b.Rows, b.Cols, to-from)
	c := p.NewSpectrum(b.Rows, b.Cols)
	for w := (overlap{t.a.Len(), b.Len(), from, to}); w.from < to; {
		end, start := w.next(t.n)
		right := p.Scaled(b.Slice(start, end).Window(0), b.Rows, b.Cols)
		p.Mul(c, t.spectrum, right, false)
		p.Free(right)
		p.Inverse(z.Slice(w.from-from, end-from).Window(0), c, w.from-start)
		w.from = end
	}
	p.Free(c)
	return z
}

// rightProduct returns the first cols columns of b a.
func (t *reusedFactor[E]) rightProduct(b Matrix[E], cols int) Matrix[E] {
	length := t.a.Len() + b.Len() - 1
	switch {
	case cols < t.a.Cols:
		return t.ring.Mul(b, t.a.Corner(t.a.Rows, cols))
	case t.n == 0 || length > t.n || b.Len() == 0:
		return t.ring.Mul(b, t.a)
	}
	p, z := t.plan, t.ring.zeros(b.Rows, cols, length)
	left, c := p.Scaled(b.Window(0), b.Rows, b.Cols), p.NewSpectrum(b.Rows, cols)
	p.Mul(c, left, t.spectrum, false)
	p.Inverse(z.Window(0), c, 0)
	p.Free(left, c)
	return z
}

// release frees the spectrum.
func (t *reusedFactor[E]) release() {
	if t.n > 0 {
		t.plan.Free(t.spectrum)
	}
}
