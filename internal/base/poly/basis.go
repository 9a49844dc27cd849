package poly

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/ntt"
)

// orderBasis finds the linear recurrences of a sequence of s1 x s2 blocks, by
// the PM-basis algorithm of Giorgi, Jeannerod and Villard.
//
// Let S(x) be the series of the L terms, transposed. The rows (g, r) of s2 + s1
// polynomials with g S = r mod x^L form a module. Give a row the degree
// max(deg g, 1 + deg r). An order basis is a basis of the module that is reduced
// for that degree: the degree of any combination sum c_j row_j is the greatest
// of deg c_j + degrees[j].
//
// The basis is built a term at a time. Each step multiplies s1 rows, the pivots,
// by x, and corrects the s2 others by pivots of no higher degree.
type orderBasis[E gf.Elem] struct {
	f       gf.Field[E]
	ring    *Ring[E]
	advance func(terms int) error // reports progress, and fails once cancelled
	s1, s2  int
	degrees []int // of the rows so far
	order   []int // see byDegree
	others  []int // the rows that were no pivots in the latest step, by degree
	leaf    int   // the most terms that are taken one at a time
	scratch [2][]E
}

// byDegree returns the rows by degree, and those of equal degree by number.
func (o *orderBasis[E]) byDegree() []int {
	m := len(o.order)
	slices.SortFunc(o.order, func(i, j int) int { return (o.degrees[i]-o.degrees[j])*m + i - j })
	return o.order
}

// newOrderBasis starts from the identity matrix, which is the order basis of no terms. Its first s2
// rows have g = e_i and degree 0. The others have r = e_i, and so degree 1.
func newOrderBasis[E gf.Elem](r *Ring[E], s1, s2 int, advance func(terms int) error) *orderBasis[E] {
	r.spare = new(ntt.Shelf[E])
	o := &orderBasis[E]{f: r.F, ring: r, advance: advance, s1: s1, s2: s2, degrees: make([]int, s1+s2)}
	for i := range s1 + s2 {
		if o.order = append(o.order, i); i < s2 {
			o.others = append(o.others, i)
		} else {
			o.degrees[i] = 1
		}
	}
	// k terms usually give degree k s1/(s1+s2). Keep that just below a power
	// of two, so that no transform is much longer than its product.
	length := leafLength(r.F, s1+s2)
	for limit := 10 * length; length > 2 && length*(s1+s2) > limit*s1; {
		length /= 2
	}
	o.leaf = (length - 1 - length/64) * (s1 + s2) / s1
	return o
}

// leafLength returns the length of a basis of so many rows at which single steps
// come to cost more than transforms.
func leafLength[E gf.Elem](f gf.Field[E], rows int) int {
	switch {
	case f.Kind() == gf.Binary && rows <= 4:
		return 1024
	case f.Kind() == gf.Binary:
		return 8192
	case rows <= 4:
		return 64
	}
	return 16
}

// start takes all the terms, and returns what solve would for the first cols >= s2
// columns.
//
// The residual depends on little but g, so the basis so far is kept in those
// columns only. That makes it cheaper to go in several stretches than in halves.
func (o *orderBasis[E]) start(terms []E, cols int, last bool) (Matrix[E], error) {
	s := Matrix[E]{o.s1, o.s2, terms}
	n, m := s.Len(), o.s1+o.s2
	if o.f.Kind() == gf.Binary && 0 < n && n <= o.leaf {
		return o.packedSteps(packTerms(cast[Matrix[uint64]](s), o.degrees, cols), n, cols, last)
	}
	stretches := 8
	if cols == m {
		stretches = 4
	}
	step := o.leaf * CeilPow2((n+stretches*o.leaf-1)/(stretches*o.leaf))
	s = transposed(s)
	basis, err := o.solve(o.residual(Matrix[E]{}, s, 0, min(step, n)), cols, last && n <= step)
	for done := step; done < n && err == nil; done += step {
		var next Matrix[E]
		e, old := o.residual(basis, s, done, min(done+step, n)), basis
		if next, err = o.solve(e, m, last && n <= done+step); err == nil {
			basis = o.ring.Mul(next, old).Trimmed()
		}
		o.ring.free(e, next, old)
	}
	return basis, err
}

// residual returns the coefficients from..to-1 of g S - r, for each row of the
// basis after from terms. At 0 that is the identity, and is not looked at.
func (o *orderBasis[E]) residual(basis, s Matrix[E], from, to int) (e Matrix[E]) {
	m := o.s1 + o.s2
	if from > 0 {
		if basis.Cols > o.s2 {
			basis = basis.Corner(m, o.s2)
		}
		e = o.ring.Middle(basis, s, from, to)
	} else {
		e = NewMatrix[E](m, o.s1, to)
		for k := range to {
			copy(e.Coeff(k).Data, s.Coeff(k).Data)
		}
	}
	// r reaches x^from only in a row that has been a pivot at every step.
	for i := 0; i < o.s1 && from < to; i++ {
		if o.degrees[o.s2+i] > from {
			e.Data[(o.s2+i)*o.s1+i] = o.f.Neg(o.f.One())
		}
	}
	return e
}

// solve advances by the terms of the residual e, and returns the first cols
// columns of the matrix by which that multiplies the basis from the left. With
// last set, it returns only the rows o.others.
//
// It divides and conquers. The matrix P1 for the first half of the terms clears that half of e. The
// matrix P2 for what P1·e leaves in the second half clears the rest. The result is P2·P1.
func (o *orderBasis[E]) solve(e Matrix[E], cols int, last bool) (Matrix[E], error) {
	if err := o.advance(0); err != nil {
		return Matrix[E]{}, err
	}
	n := e.Len()
	if o.f.Kind() == gf.Binary && n <= o.leaf {
		return o.packedSteps(packResidual(cast[Matrix[uint64]](e), o.degrees, cols), n, cols, last)
	}
	if n <= o.leaf && e.Rows == 2 {
		return o.scalarSteps(e, cols, last), o.advance(n)
	}
	if n <= o.leaf {
		return o.steps(e, cols, last), o.advance(n)
	}
	half := o.leaf * CeilPow2((n+o.leaf-1)/o.leaf) / 2
	first, err := o.solve(e.Slice(0, half), e.Rows, false)
	if err != nil {
		return first, err
	}
	factor := o.ring.reuse(first)
	defer factor.release()
	rest := factor.leftProduct(e, half, n)
	second, err := o.solve(rest, e.Rows, last)
	if o.ring.free(rest); err != nil {
		return second, err
	}
	defer o.ring.free(first, second)
	return factor.rightProduct(second, cols).Trimmed(), nil
}
