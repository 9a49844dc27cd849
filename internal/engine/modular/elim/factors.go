package elim

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/dense"
	"wproof/internal/product/csr"
)

// Factors is a decomposition A = L D U + S, where L and U are triangular with
// unit diagonals in the order of the pivots, and S, the Schur complement, is
// zero in the pivots' rows and columns. It is safe for concurrent use.
type Factors[E gf.Elem] struct {
	Rows, Cols []uint32 // where the pivots are, in order
	D          []E      // their values, none zero

	// Core is S on the other rows and columns, in their original order. It is
	// nil if S is zero or empty: the rank of A is then len(D).
	Core operator.Operator[E]

	a       *sparse.Matrix[E]
	singles singles[E]
	panels  []*dense.Panel[E]
	plan    *Plan

	compile sync.Once
	solver  *solver[E]
}

// pivots returns the factors as far as they go, with no core or plan.
func (e *elimination[E]) pivots() *Factors[E] {
	s, more := e.singles, 0
	x := &Factors[E]{a: e.a, singles: s}
	for v := range e.fronts {
		for i := range e.fronts[v].panels {
			p := &e.fronts[v].panels[i]
			x.panels, more = append(x.panels, p), more+len(p.D)
		}
	}
	x.Rows, x.Cols = slices.Grow(slices.Clip(s.rows), more), slices.Grow(slices.Clip(s.cols), more)
	x.D = slices.Grow(slices.Clip(s.d), more)
	for _, p := range x.panels {
		k := len(p.D)
		x.Rows, x.Cols, x.D = append(x.Rows, p.Rows[:k]...), append(x.Cols, p.Cols[:k]...), append(x.D, p.D...)
	}
	return x
}

// factors returns the result of an elimination that has ended.
func (e *elimination[E]) factors(ctx context.Context) *Factors[E] {
	x := e.pivots()
	if x.plan = e.plan(); e.tree == nil {
		x.setCore(ctx, e.rest)
	}
	return x
}

// setCore sets Core from the Schur complement, given by the rows of A.
func (x *Factors[E]) setCore(ctx context.Context, rest csr.Lines[E]) {
	if len(x.D) == 0 && x.a.Nonzeros() > 0 {
		x.Core = x.a
		return
	}
	rows, cols := sparse.Others(x.Rows, x.a.Rows), sparse.Others(x.Cols, x.a.Cols)
	place := csr.Places(cols, x.a.Cols)
	core := csr.New[E](len(rows), len(rest.Idx))
	for _, i := range rows {
		idx, val := rest.Line(int(i))
		for t, j := range idx {
			core.Put(int(place[j]), val[t])
		}
		core.End()
	}
	if len(core.Idx) > 0 {
		byColumn := core.Transposed(len(cols))
		x.Core = csr.Matrix(ctx, x.a.F, byColumn.Transposed(len(rows)), len(cols))
	}
}

// Plan returns the choices that led to x, for a matrix with the same pattern
// over another field. It does not keep the values of x alive.
func (x *Factors[E]) Plan() *Plan { return x.plan }

// Det returns the pivots' share in the determinant of a square A: it is
// Det() * det Core, or just Det() if there is no core.
func (x *Factors[E]) Det() E {
	var zero E
	f, n := x.a.F, x.a.Rows
	if n != x.a.Cols || x.Core == nil && len(x.D) < n {
		return zero
	}
	// The pivots move to the front, and the other rows and columns keep their order.
	sign := func(first []uint32) int { return blockform.Sign(slices.Concat(first, sparse.Others(first, n))) }
	det := f.One()
	for _, d := range x.D {
		det = f.Mul(det, d)
	}
	if sign(x.Rows) != sign(x.Cols) {
		det = f.Neg(det)
	}
	return det
}

// Sweep visits the pivots from last to first. The blocks left and right have
// the same width, a row for each row and each column of A, and values where
// that holds no pivot. For pivot k, round gets (row k of U) right as x, and
// (column k of L)^T left as z, both without the diagonal. It may modify but not
// keep these, and must fill in left.Row(Rows[k]) and right.Row(Cols[k]).
func (x *Factors[E]) Sweep(ctx context.Context, left, right gf.Block[E], round func(k int, x, z []E)) error {
	f, s, k := x.a.F, &x.singles, len(x.D)
	meter := run.Phase(ctx, "proving the pivots", int64(k))
	defer meter.Done()

	var sweeper dense.Sweeper[E]
	inPanel := func(t int, x, z []E) { round(k+t, x, z) }
	for end := len(x.panels); end > 0; {
		// The rounds come one after another, but the threads can prepare many panels for them.
		from := end
		for size := 0; from > 0 && size < 1<<20; size += len(x.panels[from].D) * len(x.panels[from].D) {
			from--
		}
		panels, triangles := x.panels[from:end], make([][]E, end-from)
		err := run.Parallel(ctx, len(panels), func(_ context.Context, i int) error {
			triangles[i] = panels[i].Triangles(f)
			return nil
		})
		for i, p := range slices.Backward(panels) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			k -= len(p.D)
			sweeper.Sweep(f, p, triangles[i], left, right, inPanel)
			meter.Add(int64(len(p.D)))
		}
		end = from
	}

	const batch = 256 // pivots between looks at ctx
	ops := newKernels(f)
	xs, zs, zeros := make([]E, left.Cols), make([]E, left.Cols), make([]E, left.Cols)
	for k--; k >= 0; k-- {
		if k%batch == batch-1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			meter.Add(batch)
		}
		idx, val := s.upper.Line(k)
		ops.combine(xs, idx, val, right.Data)
		f.SubVec(xs, zeros, xs)
		idx, val = s.lower.Line(k)
		ops.combine(zs, idx, val, left.Data)
		f.Scale(zs, zs, s.inverse[k])
		round(k, xs, zs)
	}
	return nil
}

// Lift extends a kernel vector of S, given on the columns without a pivot, to
// one of A. If Core is nil, any vector is in that kernel.
func (x *Factors[E]) Lift(core []E) []E {
	f, v := x.a.F, make([]E, x.a.Cols)
	for t, j := range sparse.Others(x.Cols, x.a.Cols) {
		v[j] = core[t]
	}
	var outer []E
	for _, p := range slices.Backward(x.panels) {
		_, w := p.Blocks()
		outer = csr.Gather(outer, v, p.Cols[w.Rows:])
		for t, j := range p.Cols[:w.Rows] {
			v[j] = f.Dot(w.Row(t), outer)
		}
	}
	ops := newKernels(f)
	for k, j := range slices.Backward(x.singles.cols) {
		idx, val := x.singles.upper.Line(k)
		ops.combine(v[j:j+1], idx, val, v)
	}
	return v
}
