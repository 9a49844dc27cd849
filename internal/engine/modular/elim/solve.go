package elim

import (
	"slices"

	"wproof/gf"
	"wproof/internal/product/csr"
)

// A solver is the factors of a nonsingular matrix, rearranged so that a solve is
// nothing but products with its blocks. Rows and columns are numbered by their pivots.
type solver[E gf.Elem] struct {
	f   gf.Field[E]
	ops kernels[E]

	// The single pivots: every row of -L, and their rows of -U.
	lower, upper csr.Lines[E]
	inverse      []E

	blocks []solveBlock[E]
}

// A solveBlock is a panel, in the notation of dense.Panel.
type solveBlock[E gf.Elem] struct {
	first      int
	rows, cols []uint32    // those of T
	inverse    gf.Block[E] // -P^-1
	r, w       gf.Block[E]
}

func newSolver[E gf.Elem](x *Factors[E]) *solver[E] {
	f, n, singles := x.a.F, len(x.D), &x.singles
	rowPlace, colPlace := csr.Places(x.Rows, n), csr.Places(x.Cols, n)
	s := &solver[E]{f: f, ops: newKernels(f), inverse: singles.inverse}

	lower := csr.From(csr.Pattern{Ptr: singles.lower.Ptr, Idx: csr.Gather(nil, rowPlace, singles.lower.Idx)}, slices.Clone(singles.lower.Val))
	for k, inverse := range singles.inverse {
		_, val := lower.Line(k)
		f.Scale(val, val, f.Neg(inverse))
	}
	s.lower = lower.Transposed(n)
	s.upper = csr.From(csr.Pattern{Ptr: singles.upper.Ptr, Idx: csr.Gather(nil, colPlace, singles.upper.Idx)}, singles.upper.Val)

	first := len(singles.d)
	for _, p := range x.panels {
		k := len(p.D)
		b := solveBlock[E]{first: first, inverse: p.Inverse(f)}
		b.rows, b.cols = csr.Gather(nil, rowPlace, p.Rows[k:]), csr.Gather(nil, colPlace, p.Cols[k:])
		b.r, b.w = p.Blocks()
		s.blocks = append(s.blocks, b)
		first += k
	}
	return s
}

// Solve solves A solution = b, for one column or for several that are held row by row.
// A must be square, with as many pivots as rows. The slices may be the same.
func (x *Factors[E]) Solve(solution, b []E) {
	x.compile.Do(func() { x.solver = newSolver(x) })
	width := len(b) / max(len(x.Rows), 1)
	y := gather(nil, b, x.Rows, width)
	x.solver.solve(y, width)
	for k, j := range x.Cols {
		copy(solution[int(j)*width:], y[k*width:][:width])
	}
}

// gather returns the listed rows of x, in dst if they fit.
func gather[E gf.Elem](dst, x []E, list []uint32, width int) []E {
	if width == 1 {
		return csr.Gather(dst, x, list)
	}
	dst = csr.Resize(dst, len(list)*width)
	for t, i := range list {
		copy(dst[t*width:], x[int(i)*width:][:width])
	}
	return dst
}

// times returns a·x, in dst if it fits.
func (s *solver[E]) times(dst []E, a gf.Block[E], x []E, width int) []E {
	dst = csr.Resize(dst, a.Rows*width)
	if width == 1 {
		for t := range dst {
			dst[t] = s.f.Dot(a.Row(t), x)
		}
		return dst
	}
	clear(dst)
	s.f.MulAdd(gf.Block[E]{Rows: a.Rows, Cols: width, Data: dst}, a, gf.Block[E]{Rows: a.Cols, Cols: width, Data: x})
	return dst
}

// solve replaces y, whose rows have that width, by the solution.
func (s *solver[E]) solve(y []E, width int) {
	f, sum := s.f, make([]E, width)
	rows := func(first, count int) []E { return y[first*width:][:count*width] }
	substitute := func(factor *csr.Lines[E], k int) {
		if idx, val := factor.Line(k); len(idx) > 0 {
			s.ops.combine(sum, idx, val, y)
			f.AddVec(rows(k, 1), rows(k, 1), sum)
		}
	}
	for k := range s.lower.Count() {
		substitute(&s.lower, k)
	}
	if singles := rows(0, len(s.inverse)); width == 1 {
		f.MulVec(singles, singles, s.inverse)
	} else {
		for k, inverse := range s.inverse {
			f.Scale(rows(k, 1), rows(k, 1), inverse)
		}
	}

	var inner, outer, update []E
	for _, b := range s.blocks {
		own := rows(b.first, b.w.Rows)
		inner = s.times(inner, b.inverse, own, width)
		update, outer = s.times(update, b.r, inner, width), gather(outer, y, b.rows, width)
		f.AddVec(outer, outer, update)
		for t, i := range b.rows {
			copy(rows(int(i), 1), outer[t*width:])
		}
		copy(own, inner)
	}
	for _, b := range slices.Backward(s.blocks) {
		own := rows(b.first, b.w.Rows)
		outer = gather(outer, y, b.cols, width)
		inner = s.times(inner, b.w, outer, width)
		f.SubVec(own, inner, own)
	}

	for k := len(s.inverse) - 1; k >= 0; k-- {
		substitute(&s.upper, k)
	}
}
