package elim

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/sparse"
	"wproof/internal/product/csr"
)

// A solver is the factors of a matrix, rearranged so that a solve is nothing but
// products with its blocks. Rows and columns are numbered by their pivots, and then the core's.
type solver[E gf.Elem] struct {
	f   gf.Field[E]
	ops kernels[E]

	rows, cols []uint32 // of the matrix, in that order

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
	f, n, singles := x.a.F, x.a.Rows, &x.singles
	s := &solver[E]{f: f, ops: newKernels(f), inverse: singles.inverse}
	s.rows, s.cols = slices.Concat(x.Rows, sparse.Others(x.Rows, n)), slices.Concat(x.Cols, sparse.Others(x.Cols, x.a.Cols))
	rowPlace, colPlace := csr.Places(s.rows, n), csr.Places(s.cols, x.a.Cols)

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
	n := len(x.Rows)
	copy(solution, x.SolveWith(blocks.View(b, n, len(b)/max(n, 1)), false, func(_, _ gf.Block[E]) {}).Data)
}

// SolveWith solves A·X = b, or Aᵀ·X = b, for a matrix of any shape. It carries b through the pivots,
// which leaves rest as the right side of the core or its transpose. core then sets free, which is
// zero, to the unknowns that have no pivot. If it solves the core, the result solves the whole.
func (x *Factors[E]) SolveWith(b gf.Block[E], transposed bool, core func(free, rest gf.Block[E])) gf.Block[E] {
	x.compile.Do(func() { x.solver = newSolver(x) })
	s, r, width := x.solver, len(x.D), b.Cols
	equations, unknowns, first, second := s.rows, s.cols, s.forward, s.backward
	if transposed {
		equations, unknowns, first, second = s.cols, s.rows, s.backwardT, s.forwardT
	}
	y, free := gather(nil, b.Data, equations, width), gf.NewBlock[E](len(unknowns)-r, width)
	first(y, width)
	core(free, blocks.View(y[r*width:], len(equations)-r, width))
	y = append(y[:r*width], free.Data...)
	second(y, width)
	return blocks.Scatter(gf.NewBlock[E](len(unknowns), width), blocks.View(y, len(unknowns), width), unknowns)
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

// substitute adds to row k of y the combination of its rows that line k of a factor gives.
func (s *solver[E]) substitute(y, sum []E, factor *csr.Lines[E], k int) {
	if idx, val := factor.Line(k); len(idx) > 0 {
		row := y[k*len(sum):][:len(sum)]
		s.ops.combine(sum, idx, val, y)
		s.f.AddVec(row, row, sum)
	}
}

// distribute is the transpose of substitute.
func (s *solver[E]) distribute(y []E, width int, factor *csr.Lines[E], k int) {
	idx, val := factor.Line(k)
	for t, i := range idx {
		s.f.Axpy(y[int(i)*width:][:width], y[k*width:][:width], val[t])
	}
}

// divide divides the rows of the single pivots by them.
func (s *solver[E]) divide(y []E, width int) {
	if singles := y[:len(s.inverse)*width]; width == 1 {
		s.f.MulVec(singles, singles, s.inverse)
		return
	}
	for k, inverse := range s.inverse {
		s.f.Scale(y[k*width:][:width], y[k*width:][:width], inverse)
	}
}

// scatter undoes gather.
func scatter[E gf.Elem](y, x []E, list []uint32, width int) {
	for t, i := range list {
		copy(y[int(i)*width:][:width], x[t*width:])
	}
}

// forward solves with L and D in place. The rows of y have that width.
func (s *solver[E]) forward(y []E, width int) {
	sum := make([]E, width)
	for k := range s.lower.Count() {
		s.substitute(y, sum, &s.lower, k)
	}
	s.divide(y, width)
	var inner, outer, update []E
	for _, b := range s.blocks {
		own := y[b.first*width:][:b.w.Rows*width]
		inner = s.times(inner, b.inverse, own, width)
		update, outer = s.times(update, b.r, inner, width), gather(outer, y, b.rows, width)
		s.f.AddVec(outer, outer, update)
		scatter(y, outer, b.rows, width)
		copy(own, inner)
	}
}

// backward solves with U.
func (s *solver[E]) backward(y []E, width int) {
	var inner, outer []E
	for _, b := range slices.Backward(s.blocks) {
		own := y[b.first*width:][:b.w.Rows*width]
		outer = gather(outer, y, b.cols, width)
		inner = s.times(inner, b.w, outer, width)
		s.f.SubVec(own, inner, own)
	}
	sum := make([]E, width)
	for k := len(s.inverse) - 1; k >= 0; k-- {
		s.substitute(y, sum, &s.upper, k)
	}
}

// backwardT takes the transposes of backward's steps, in reverse order.
func (s *solver[E]) backwardT(y []E, width int) {
	for k := range s.inverse {
		s.distribute(y, width, &s.upper, k)
	}
	var outer []E
	for _, b := range s.blocks {
		own := y[b.first*width:][:b.w.Rows*width]
		outer = gather(outer, y, b.cols, width)
		s.f.TMulAdd(blocks.View(outer, len(b.cols), width), b.w, blocks.View(own, b.w.Rows, width))
		scatter(y, outer, b.cols, width)
		s.f.Scale(own, own, s.f.Neg(s.f.One()))
	}
}

// forwardT does the same for forward.
func (s *solver[E]) forwardT(y []E, width int) {
	var outer []E
	for _, b := range slices.Backward(s.blocks) {
		own := blocks.View(y[b.first*width:][:b.w.Rows*width], b.w.Rows, width)
		inner := own.Clone()
		outer = gather(outer, y, b.rows, width)
		s.f.TMulAdd(inner, b.r, blocks.View(outer, len(b.rows), width))
		clear(own.Data)
		s.f.TMulAdd(own, b.inverse, inner)
	}
	s.divide(y, width)
	for k := s.lower.Count() - 1; k >= 0; k-- {
		s.distribute(y, width, &s.lower, k)
	}
}
