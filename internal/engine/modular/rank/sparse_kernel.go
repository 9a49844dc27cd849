package rank

import (
	"context"
	"math"
	"slices"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/product/csr"
)

// SparseKernel finds the reduced basis of the kernel of each connected block in which that is
// cheap, and holds at most so many entries. It returns the vectors, each with its last entry
// first, and the union of the other blocks.
//
// A vector of the reduced basis says how a column depends on those to its left. So the columns
// are eliminated in their own order, each against the earlier ones, as Gilbert and Peierls do.
func SparseKernel[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], most float64) (vectors csr.Lines[E], rest blockform.Block, err error) {
	meter := run.Phase(ctx, "eliminating the columns", int64(a.Cols))
	defer meter.Done()
	rows := csr.Of(a)
	e := &columnElimination[E]{
		f: a.F, rows: rows.Pattern, columns: csr.Of(a.T()), vectors: csr.New[E](0, 0), lower: csr.New[E](0, 0), upper: csr.New[E](0, 0),
		pivotOf: slices.Repeat([]uint32{noPivot}, a.Rows), sum: make([]E, a.Rows), queued: make([]bool, a.Rows),
	}
	for _, b := range blockform.Connected(rows.Pattern, a.Cols, blockform.Whole(a.Rows, a.Cols)) {
		entries, before := 0, e.vectors.Count()
		for _, i := range b.Rows {
			entries += len(rows.At(int(i)))
		}
		truncate(&e.lower, 0)
		truncate(&e.upper, 0)
		e.pivots, e.work = e.pivots[:0], 0
		allowed := cost.SparseKernelWork(len(b.Rows), len(b.Cols), entries, a.Cols)
		for _, j := range b.Cols {
			if err := ctx.Err(); err != nil {
				return vectors, rest, err
			}
			if takeColumn(e, j); float64(e.work) > allowed || float64(len(e.vectors.Idx)+len(e.lower.Idx)+len(e.upper.Idx)) > most {
				truncate(&e.vectors, before)
				rest.Rows, rest.Cols = append(rest.Rows, b.Rows...), append(rest.Cols, b.Cols...)
				break
			}
		}
		meter.Add(int64(len(b.Cols)))
	}
	slices.Sort(rest.Rows)
	slices.Sort(rest.Cols)
	return e.vectors, rest, nil
}

const noPivot = math.MaxUint32

// A columnElimination holds the factors of one block's independent columns so far.
type columnElimination[E gf.Elem] struct {
	f       gf.Field[E]
	rows    csr.Pattern
	columns csr.Lines[E]
	vectors csr.Lines[E]

	pivots       []columnPivot[E]
	pivotOf      []uint32     // of each row
	lower, upper csr.Lines[E] // by pivot, and indexed by row: the rest of its column over minus the pivot

	// The column in hand. Its rows wait in a heap, each with its turn in the high half of a word.
	sum    []E
	queued []bool
	heap   wordHeap
	work   int
}

type columnPivot[E gf.Elem] struct {
	col   uint32
	scale E // minus its inverse
}

// takeColumn makes column j a pivot, or finds the vector that ends in it.
func takeColumn[E gf.Elem](e *columnElimination[E], j uint32) {
	var zero E
	f := e.f
	// add adds a multiple of a line. With flip set, later pivots come first.
	add := func(idx []uint32, val []E, factor E, flip uint32) {
		for t, i := range idx {
			if e.sum[i] = f.Add(e.sum[i], f.Mul(factor, val[t])); !e.queued[i] {
				e.queued[i] = true
				e.heap.push(uint64(e.pivotOf[i]^flip)<<32 | uint64(i))
			}
		}
		e.work += len(idx)
	}
	next := func() (i uint32, x E) {
		i = uint32(e.heap.pop())
		x, e.sum[i], e.queued[i] = e.sum[i], zero, false
		return i, x
	}

	// The open lines of the factors gather the column's entries in the pivots' rows, and in the others.
	above, below := len(e.upper.Idx), len(e.lower.Idx)
	idx, val := e.columns.Line(int(j))
	for add(idx, val, f.One(), 0); len(e.heap) > 0; {
		if i, x := next(); e.pivotOf[i] == noPivot {
			e.lower.Put(int(i), x)
		} else if e.upper.Put(int(i), x); x != zero {
			idx, val := e.lower.Line(int(e.pivotOf[i]))
			add(idx, val, x, 0)
		}
	}

	if last := len(e.lower.Idx) - 1; last >= below {
		best := last // the shortest row spreads the least fill
		for t := below; t < last; t++ {
			if len(e.rows.At(int(e.lower.Idx[t]))) < len(e.rows.At(int(e.lower.Idx[best]))) {
				best = t
			}
		}
		scale := f.Neg(f.Inv(e.lower.Val[best]))
		e.pivotOf[e.lower.Idx[best]], e.pivots = uint32(len(e.pivots)), append(e.pivots, columnPivot[E]{j, scale})
		e.lower.Idx[best], e.lower.Val[best] = e.lower.Idx[last], e.lower.Val[last]
		e.lower.Idx, e.lower.Val = e.lower.Idx[:last], e.lower.Val[:last]
		f.Scale(e.lower.Val[below:], e.lower.Val[below:], scale)
		f.Scale(e.upper.Val[above:], e.upper.Val[above:], scale)
		e.lower.End()
		e.upper.End()
		return
	}

	add(e.upper.Idx[above:], e.upper.Val[above:], f.One(), noPivot)
	truncate(&e.upper, len(e.pivots))
	for e.vectors.Put(int(j), f.One()); len(e.heap) > 0; {
		if i, x := next(); x != zero {
			k := e.pivotOf[i]
			e.vectors.Put(int(e.pivots[k].col), f.Mul(x, e.pivots[k].scale))
			idx, val := e.upper.Line(int(k))
			add(idx, val, x, noPivot)
		}
	}
	e.vectors.End()
}

// truncate keeps the first so many lines.
func truncate[E gf.Elem](l *csr.Lines[E], count int) {
	l.Ptr, l.Idx, l.Val = l.Ptr[:count+1], l.Idx[:l.Ptr[count]], l.Val[:l.Ptr[count]]
}

// A wordHeap yields its least word first. Package container/heap would allocate for each.
type wordHeap []uint64

func (h *wordHeap) push(x uint64) {
	*h = append(*h, x)
	h.rise(len(*h)-1, x)
}

func (h *wordHeap) rise(at int, x uint64) {
	s := *h
	for ; at > 0 && s[(at-1)/2] > x; at = (at - 1) / 2 {
		s[at] = s[(at-1)/2]
	}
	s[at] = x
}

// pop moves the hole at the top down to a leaf, and lets the last word rise from there.
func (h *wordHeap) pop() uint64 {
	s, last, at := *h, len(*h)-1, 0
	least := s[0]
	for child := 1; child < last; at, child = child, 2*child+1 {
		if child+1 < last && s[child+1] < s[child] {
			child++
		}
		s[at] = s[child]
	}
	h.rise(at, s[last])
	*h = s[:last]
	return least
}
