package elim

import (
	"context"
	"errors"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
)

var errFault = errors.New("the factors of an elimination do not multiply back to the matrix, which points to faulty memory")

// check returns errFault unless A = L D U + S, where S is all that has not been
// eliminated yet. It compares the two sides between random vectors, after
// Freivalds, in one pass over the factors.
func (e *elimination[E]) check(ctx context.Context) error {
	const bits = 24 // a fault is missed about once in 2^bits
	ctx = run.Silent(context.WithoutCancel(ctx))
	f, a, ops := e.a.F, e.a, newKernels(e.a.F)
	width := 1 + bits/max(f.Bits()-2, 1)
	left, right := seeded.Block(f, "left", 1, a.Rows, width), seeded.Block(f, "right", 1, a.Cols, width)

	want, got, row := make([]E, width), make([]E, width), make([]E, width)
	addRow := func(sum []E, i uint32, idx []uint32, val []E) {
		ops.combine(row, idx, val, right.Data)
		f.MulVec(row, row, left.Row(int(i)))
		f.AddVec(sum, sum, row)
	}
	for i := range a.Rows {
		idx, val := a.Row(i)
		addRow(want, uint32(i), idx, val)
	}

	if e.tree == nil {
		for i := range a.Rows {
			idx, val := e.rest.Line(i)
			addRow(got, uint32(i), idx, val)
		}
	}
	for v := range e.fronts {
		front := &e.fronts[v]
		for at := e.own.Ptr[v]; front.stage == waiting && at < e.own.Ptr[v+1]; at++ {
			addRow(got, e.ownRows[at], e.own.Idx[at:at+1], e.own.Val[at:at+1])
		}
		for t, i := range front.Rows {
			addRow(got, i, front.Cols, front.Row(t))
		}
	}

	x := e.pivots()
	err := x.Sweep(ctx, left, right, func(k int, xs, zs []E) {
		f.AddVec(xs, xs, right.Row(int(x.Cols[k])))
		f.AddVec(zs, zs, left.Row(int(x.Rows[k])))
		f.MulVec(xs, xs, zs)
		f.Axpy(got, xs, x.D[k])
	})
	if err == nil && !slices.Equal(got, want) {
		return errFault
	}
	return err
}
