package dense

import (
	"context"

	"wproof/internal/base/blocks"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/product/csr"
)

// choose finds the next panel's pivots in the ready rows of a, from row next
// on, and returns the first row that it did not try. It leaves a as it is.
func (e *Eliminator[E]) choose(ctx context.Context, a *Front[E], next int) (int, error) {
	n := len(a.Cols)
	want := min(cost.PanelWidth(e.f.Kind(), n), a.ReadyCols, a.ReadyRows-next)
	e.cols, e.ready = n, a.ReadyCols
	e.w = csr.Resize(e.w, want*n)
	e.pivotRows, e.pivotCols, e.d, e.inverse = e.pivotRows[:0], e.pivotCols[:0], e.d[:0], e.inverse[:0]
	for k := 0; 2*k < want && next < a.ReadyRows; {
		count := min(want-k, a.ReadyRows-next)
		copy(e.w[k*n:], a.Data[next*n:(next+count)*n])
		k = e.extend(ctx, 0, k, count, next)
		next += count
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	return next, nil
}

// extend joins count new rows of w, starting at row mid, to the reduced rows
// from..mid, and returns the end of the reduced rows. The new rows stand for
// the front's from row source on, and are zero in the pivot columns before from.
func (e *Eliminator[E]) extend(ctx context.Context, from, mid, count, source int) int {
	e.clear(ctx, mid, mid+count, from, mid)
	end := e.reduce(ctx, mid, count, source)
	e.clear(ctx, from, mid, mid, end)
	return end
}

// reduce brings count rows of w, starting at row at, to reduced echelon form by
// halves, so that the work is in matrix products. Rows that get no pivot are
// overwritten. It returns the end of the others.
func (e *Eliminator[E]) reduce(ctx context.Context, at, count, source int) int {
	n := e.cols
	if count > 1 {
		half := count / 2
		mid := e.reduce(ctx, at, half, source)
		if mid < at+half {
			copy(e.w[mid*n:], e.w[(at+half)*n:(at+count)*n])
		}
		return e.extend(ctx, at, mid, count-half, source+half)
	}
	row := e.w[at*n:][:n]
	j := blocks.Leading(row[:e.ready])
	if j < 0 {
		return at
	}
	inverse := e.f.Inv(row[j])
	e.pivotRows, e.pivotCols = append(e.pivotRows, source), append(e.pivotCols, j)
	e.d, e.inverse = append(e.d, row[j]), append(e.inverse, inverse)
	e.f.Scale(row, row, e.f.Neg(inverse))
	return at + 1
}

// clear zeroes rows lo..hi of w in the pivot columns of the reduced rows from..to.
func (e *Eliminator[E]) clear(ctx context.Context, lo, hi, from, to int) {
	var zero E
	m, k, n := hi-lo, to-from, e.cols
	if m == 0 || k == 0 {
		return
	}
	if k <= 2 {
		for i := lo; i < hi; i++ {
			row := e.w[i*n:][:n]
			for t := from; t < to; t++ {
				if x := row[e.pivotCols[t]]; x != zero {
					e.f.Axpy(row, e.w[t*n:][:n], x)
				}
			}
		}
		return
	}
	e.gathered = csr.Resize(e.gathered, m*k)
	for i := range m {
		csr.Gather(e.gathered[i*k:], e.w[(lo+i)*n:], e.pivotCols[from:to])
	}
	// The only error is that of ctx, which choose reports.
	_ = matmul.MulAdd(ctx, e.f, blocks.View(e.w[lo*n:], m, n), blocks.View(e.gathered, m, k), blocks.View(e.w[from*n:], k, n))
}
