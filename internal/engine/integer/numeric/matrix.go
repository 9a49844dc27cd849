package numeric

import (
	"context"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/quads"
	"wproof/internal/product/csr"
)

// The solvers work on blocks of width vectors, one in each lane of a register.
const width = quads.Width

type (
	lanes = quads.Row
	block = quads.Block
)

// A matrix is square. It may have no indices, as quads.Product allows.
type matrix struct{ csr.Lines[float64] }

func newMatrix(ptr []int, idx []uint32, val []float64) *matrix {
	return &matrix{csr.From(csr.Pattern{Ptr: ptr, Idx: idx}, val)}
}

// compact returns a without its indices, and with its zeros, if that is smaller.
func (a *matrix) compact() *matrix {
	n := a.Count()
	if 3*float64(len(a.Val)) < 2*float64(n)*float64(n) {
		return a
	}
	full := newMatrix(make([]int, n+1), nil, make([]float64, n*n))
	for i := range n {
		full.Ptr[i+1] = (i + 1) * n
		cols, values := a.Line(i)
		for k, j := range cols {
			full.Val[i*n+int(j)] = values[k]
		}
	}
	return full
}

// product sets the rows lo to hi of dst to those of a·x.
func (a *matrix) product(dst, x block, lo, hi int) { quads.Product(dst, &a.Lines, x, lo, hi) }

// A sums holds two inner products.
type sums [2]lanes

// sweep calls fn on ranges that cover the rows of a, and adds up what it returns. A range
// is short, so that several operations on it find it in the first cache. The threads
// share the ranges if a is large. A sweep is never cancelled.
func (a *matrix) sweep(ctx context.Context, fn func(lo, hi int) sums) sums {
	const rows = 128
	n, parts := a.Count(), max(min(run.Threads(ctx), len(a.Val)/cost.EntriesForAThread), 1)
	part := func(p int) (total sums) {
		for lo, end := p*n/parts, (p+1)*n/parts; lo < end; lo += rows {
			s := fn(lo, min(lo+rows, end))
			total = sums{quads.Plus(total[0], s[0]), quads.Plus(total[1], s[1])}
		}
		return total
	}
	if parts == 1 {
		return part(0)
	}
	all := make([]sums, parts)
	run.Each(ctx, parts, func(p int) {
		all[p] = part(p)
	})
	for _, s := range all[1:] {
		all[0] = sums{quads.Plus(all[0][0], s[0]), quads.Plus(all[0][1], s[1])}
	}
	return all[0]
}
