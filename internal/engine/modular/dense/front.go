// Package dense is blocked Gaussian elimination on a dense matrix of any shape
// and rank. Nearly all of its work is in package matmul's product.
//
// The matrix may be a front, in the sense of Duff and Reid's multifrontal
// method: only some of its rows and columns are ready to hold a pivot, and
// what is left of the others is handed on.
package dense

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/blocks"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/product/csr"
)

// A Front is a dense part of a larger matrix.
type Front[E gf.Elem] struct {
	Rows, Cols           []uint32 // their names in the larger matrix
	ReadyRows, ReadyCols int      // this many of each, the first, may hold pivots
	Data                 []E      // row-major

	// Packed says that the field is GF(2), and that each row of Data is whole words of
	// bits. All rows and columns must then be ready.
	Packed bool
}

// Row returns the entries of row i, which must not be modified.
func (a *Front[E]) Row(i int) []E {
	n := len(a.Cols)
	if a.Packed {
		return unpack(nil, a.Data[i*bitvec.Words(n):], 1, n)
	}
	return a.Data[i*n:][:n]
}

// An Eliminator holds the scratch space that one goroutine reuses from front
// to front.
type Eliminator[E gf.Elem] struct {
	f gf.Field[E]

	// The panel being built. Row t of w is a combination of the rows
	// pivotRows[:k], with -1 in column pivotCols[t] and 0 in the other pivot columns.
	w                    []E
	cols, ready          int
	pivotRows, pivotCols []int
	d, inverse           []E

	gathered []E
	runs     []span
	panel    Panel[E]
}

// A span is a range of columns.
type span struct{ from, to int }

// NewEliminator returns an Eliminator over f.
func NewEliminator[E gf.Elem](f gf.Field[E]) *Eliminator[E] { return &Eliminator[E]{f: f} }

// Eliminate takes pivots until the ready rows are zero in the ready columns.
// Each ready row in turn takes the first ready column in which it is nonzero,
// so the pivots are the rank profile, whatever the panel width or thread count.
//
// It leaves in a the Schur complement, in its original order, less any ready
// rows and columns that are zero. The panel given to emit is valid only during
// the call.
func (e *Eliminator[E]) Eliminate(ctx context.Context, a *Front[E], emit func(*Panel[E]) error) error {
	if a.Packed {
		return e.eliminateBits(ctx, a, emit)
	}
	stuck := 0 // the first rows, known to be zero in the ready columns
	for a.ReadyCols > 0 && stuck < a.ReadyRows {
		tried, err := e.choose(ctx, a, stuck)
		if err != nil {
			return err
		}
		k := len(e.pivotRows)
		if k == 0 {
			break
		}
		stuck = tried - k - e.split(a, stuck)
		if err := e.update(ctx, a); err != nil {
			return err
		}
		if err := emit(&e.panel); err != nil {
			return err
		}
	}
	e.trim(a)
	return nil
}

// split moves the chosen pivots' rows and columns out of a, into the panel, and
// closes the gaps. It also drops, and counts, the stuck rows that are zero.
func (e *Eliminator[E]) split(a *Front[E], stuck int) (dropped int) {
	k, m, n := len(e.pivotRows), len(a.Rows), len(a.Cols)
	e.skip(e.pivotCols, n)
	p := &e.panel
	p.D, p.inverse, p.Packed = e.d, e.inverse, false
	p.Rows, p.Cols = p.Rows[:0], p.Cols[:0]
	p.pivot, p.lower, p.upper = csr.Resize(p.pivot, k*k), csr.Resize(p.lower, (m-k)*k), csr.Resize(p.upper, k*(n-k))
	for t, i := range e.pivotRows {
		p.Rows, p.Cols = append(p.Rows, a.Rows[i]), append(p.Cols, a.Cols[e.pivotCols[t]])
		csr.Gather(p.pivot[t*k:], a.Data[i*n:], e.pivotCols)
		squeeze(p.upper[t*(n-k):], e.w[t*n:], e.runs)
	}

	next, kept := 0, 0
	for i := range m {
		row := a.Data[i*n:][:n]
		switch {
		case next < k && e.pivotRows[next] == i:
			next++
		case i < stuck && blocks.Leading(row) < 0:
			dropped++
		default:
			csr.Gather(p.lower[kept*k:], row, e.pivotCols)
			squeeze(a.Data[kept*(n-k):], row, e.runs)
			a.Rows[kept] = a.Rows[i]
			kept++
		}
	}
	squeeze(a.Cols, a.Cols, e.runs)
	a.Rows, a.Cols, a.Data = a.Rows[:kept], a.Cols[:n-k], a.Data[:kept*(n-k)]
	a.ReadyRows, a.ReadyCols = a.ReadyRows-k-dropped, a.ReadyCols-k
	p.Rows, p.Cols, p.lower = append(p.Rows, a.Rows...), append(p.Cols, a.Cols...), p.lower[:kept*k]
	return dropped
}

// update turns what split left in a into the Schur complement of the panel.
func (e *Eliminator[E]) update(ctx context.Context, a *Front[E]) error {
	m, k, n := len(a.Rows), len(e.panel.D), len(a.Cols)
	return matmul.MulAdd(ctx, e.f, blocks.View(a.Data, m, n), blocks.View(e.panel.lower, m, k), blocks.View(e.panel.upper, k, n))
}

// trim drops the ready rows and columns that are zero, as nothing more will be
// added to them.
func (e *Eliminator[E]) trim(a *Front[E]) {
	if a.ReadyRows == 0 && a.ReadyCols == 0 {
		return
	}
	var zero E
	m, n := len(a.Rows), len(a.Cols)
	var empty []int
	for j := range a.ReadyCols {
		i := a.ReadyRows // the ready rows are zero here
		for i < m && a.Data[i*n+j] == zero {
			i++
		}
		if i == m {
			empty = append(empty, j)
		}
	}
	e.skip(empty, n)
	width, kept := n-len(empty), 0
	for i := range m {
		if row := a.Data[i*n:][:n]; i >= a.ReadyRows || blocks.Leading(row[a.ReadyCols:]) >= 0 {
			squeeze(a.Data[kept*width:], row, e.runs)
			a.Rows[kept] = a.Rows[i]
			kept++
		}
	}
	squeeze(a.Cols, a.Cols, e.runs)
	a.Rows, a.Cols, a.Data = a.Rows[:kept], a.Cols[:width], a.Data[:kept*width]
	a.ReadyRows, a.ReadyCols = a.ReadyRows-(m-kept), a.ReadyCols-len(empty)
}

// skip sets e.runs to the n columns without the given ones.
func (e *Eliminator[E]) skip(cols []int, n int) {
	if !slices.IsSorted(cols) {
		cols = slices.Clone(cols)
		slices.Sort(cols)
	}
	e.runs = e.runs[:0]
	from := 0
	for _, j := range cols {
		if from < j {
			e.runs = append(e.runs, span{from, j})
		}
		from = j + 1
	}
	e.runs = append(e.runs, span{from, n})
}

// squeeze copies the runs of src to dst, end to end. They may overlap if dst
// does not start after src.
func squeeze[T any](dst, src []T, runs []span) {
	for _, r := range runs {
		dst = dst[copy(dst, src[r.from:r.to]):]
	}
}
