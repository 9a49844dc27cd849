package elim

import (
	"slices"

	"wproof/gf"
	"wproof/internal/product/csr"
)

// A solver is the factors of a nonsingular matrix, rearranged so that a solve is
// nothing but dot products. Rows and columns are numbered by their pivots.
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

// Solve solves A solution = b. A must be square, with as many pivots
// as rows. The slices may be the same.
func (x *Factors[E]) Solve(solution, b []E) {
	x.compile.Do(func() { x.solver = newSolver(x) })
	y := csr.Gather(nil, b, x.Rows)
	x.solver.solve(y)
	for k, j := range x.Cols {
		solution[j] = y[k]
	}
}

func (s *solver[E]) solve(y []E) {
	f, sum := s.f, make([]E, 1)
	for k := range y {
		if idx, val := s.lower.Line(k); len(idx) > 0 {
			s.ops.combine(sum, idx, val, y)
			y[k] = f.Add(y[k], sum[0])
		}
	}
	f.MulVec(y[:len(s.inverse)], y[:len(s.inverse)], s.inverse)

	var inner, outer []E
	for _, b := range s.blocks {
		own := y[b.first:][:b.w.Rows]
		inner = csr.Resize(inner, len(own))
		for t := range own {
			inner[t] = f.Dot(b.inverse.Row(t), own)
		}
		for t, i := range b.rows {
			y[i] = f.Add(y[i], f.Dot(b.r.Row(t), inner))
		}
		copy(own, inner)
	}
	for _, b := range slices.Backward(s.blocks) {
		outer = csr.Gather(outer, y, b.cols)
		for t := range b.w.Rows {
			y[b.first+t] = f.Sub(f.Dot(b.w.Row(t), outer), y[b.first+t])
		}
	}

	for k := len(s.inverse) - 1; k >= 0; k-- {
		if idx, val := s.upper.Line(k); len(idx) > 0 {
			s.ops.combine(sum, idx, val, y)
			y[k] = f.Add(y[k], sum[0])
		}
	}
}
