package poly

import (
	"context"

	"wproof/gf"
	"wproof/internal/run"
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
	*ring[E]
	ctx     context.Context
	meter   *run.Meter
	s1, s2  int
	leaf    int   // the most terms that are taken one at a time
	degrees []int // of the rows so far
	others  []int // the rows that were no pivots in the latest step, by degree
	scratch [2][]E
}

func newOrderBasis[E gf.Elem](ctx context.Context, r *ring[E], meter *run.Meter, s1, s2 int) *orderBasis[E] {
	o := &orderBasis[E]{ring: r, ctx: ctx, meter: meter, s1: s1, s2: s2, degrees: make([]int, s1+s2)}
	for i := range s2 {
		o.others = append(o.others, i)
	}
	for i := range s1 {
		o.degrees[s2+i] = 1
	}
	// k terms usually give degree k s1/(s1+s2). Keep that just below a power
	// of two, so that no transform is much longer than its product.
	length := 16
	if s1+s2 <= 4 {
		length = 64
	}
	for length > 2 && length*(s1+s2) > 160*s1 {
		length /= 2
	}
	o.leaf = (length - 1) * (s1 + s2) / s1
	return o
}

// residual returns S above -I: the matrix that rows of the module annihilate.
func (o *orderBasis[E]) residual(terms []E) Matrix[E] {
	s := Matrix[E]{o.s1, o.s2, terms}
	e := NewMatrix[E](o.s1+o.s2, o.s1, s.Len())
	for k := range s.Len() {
		to := e.Coeff(k).Data
		for i := range o.s1 {
			for j, x := range terms[(k*o.s1+i)*o.s2:][:o.s2] {
				to[j*o.s1+i] = x
			}
			if k == 0 {
				to[(o.s2+i)*o.s1+i] = o.f.Neg(o.f.One())
			}
		}
	}
	return e
}

// solve advances by the terms of the residual e, and returns the first cols
// columns of the matrix by which that multiplies the basis from the left. With
// last set, it returns only the rows o.others.
func (o *orderBasis[E]) solve(e Matrix[E], cols int, last bool) (Matrix[E], error) {
	if err := o.ctx.Err(); err != nil {
		return Matrix[E]{}, err
	}
	n := e.Len()
	if n <= o.leaf {
		o.meter.Add(int64(n))
		return o.steps(e, cols, last), nil
	}
	half := o.leaf * ceilPow2((n+o.leaf-1)/o.leaf) / 2
	first, err := o.solve(e.slice(0, half), e.Rows, false)
	if err != nil {
		return first, err
	}
	second, err := o.solve(o.middle(first, e, half, n), e.Rows, last)
	if err != nil {
		return second, err
	}
	if cols < first.Cols {
		first = first.corner(first.Rows, cols)
	}
	return o.mul(second, first).trimmed(), nil
}
