// Package sparse holds sparse matrices over a finite field, and multiplies
// blocks of columns by them.
//
// The product here is the plain one that the checker relies on. The prover's
// vector kernels are elsewhere, and are tested against it.
package sparse

import (
	"context"
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/base/run"
)

// A Matrix is immutable and safe for concurrent use.
type Matrix[E gf.Elem] struct {
	F          gf.Field[E]
	Rows, Cols int

	ptr     []int // row i is entries ptr[i] to ptr[i+1]-1
	idx     []uint32
	val     []E
	threads int
	bits    bool // the entries are those of a matrix over GF(2)

	transposeOnce sync.Once
	transpose     *Matrix[E]

	wideOnce sync.Once
	wide     *wideLayout
}

// New returns the matrix whose row i has the values val[ptr[i]:ptr[i+1]] in the
// columns idx[ptr[i]:ptr[i+1]]. Columns must ascend, and values be nonzero. The
// matrix keeps the slices, and its products use as many threads as ctx allows.
func New[E gf.Elem](ctx context.Context, f gf.Field[E], rows, cols int, ptr []int, idx []uint32, val []E) *Matrix[E] {
	return &Matrix[E]{F: f, Rows: rows, Cols: cols, ptr: ptr, idx: idx, val: val, threads: run.Threads(ctx), bits: f.Kind() == gf.Binary}
}

// Extend returns m as a matrix over an extension of its prime field.
func Extend(ctx context.Context, m *Matrix[uint64], ext gf.Field[uint64]) *Matrix[uint64] {
	z := New(ctx, ext, m.Rows, m.Cols, m.ptr, m.idx, m.val)
	z.bits = m.bits
	return z
}

// Field, Shape and Cost make a Matrix an operator, with Mul and MulT.

func (m *Matrix[E]) Field() gf.Field[E]      { return m.F }
func (m *Matrix[E]) Shape() (rows, cols int) { return m.Rows, m.Cols }
func (m *Matrix[E]) Cost() float64           { return float64(len(m.idx) + max(m.Rows, m.Cols)) }

// Nonzeros returns the number of nonzero entries.
func (m *Matrix[E]) Nonzeros() int { return len(m.idx) }

// Row returns the columns and values of row i, which must not be modified.
func (m *Matrix[E]) Row(i int) (idx []uint32, val []E) {
	from, to := m.ptr[i], m.ptr[i+1]
	return m.idx[from:to:to], m.val[from:to:to]
}

// Arrays returns what New was given, which must not be modified.
func (m *Matrix[E]) Arrays() (ptr []int, idx []uint32, val []E) { return m.ptr, m.idx, m.val }

// T returns the transpose. It is built once.
func (m *Matrix[E]) T() *Matrix[E] {
	m.transposeOnce.Do(func() {
		if m.transpose == nil {
			m.transpose = m.transposed()
		}
	})
	return m.transpose
}

// transposed is a counting sort of the entries by column. It takes the rows in order, so each row
// of the result ascends too.
func (m *Matrix[E]) transposed() *Matrix[E] {
	t := &Matrix[E]{
		F: m.F, Rows: m.Cols, Cols: m.Rows, threads: m.threads, bits: m.bits, transpose: m,
		ptr: make([]int, m.Cols+1), idx: make([]uint32, len(m.idx)), val: make([]E, len(m.idx)),
	}
	for _, j := range m.idx {
		t.ptr[j+1]++
	}
	for j := range m.Cols {
		t.ptr[j+1] += t.ptr[j]
	}
	next := slices.Clone(t.ptr)
	for i := range m.Rows {
		idx, val := m.Row(i)
		for k, j := range idx {
			t.idx[next[j]], t.val[next[j]] = uint32(i), val[k]
			next[j]++
		}
	}
	return t
}

// Others returns, in order, the indices below n that are not in the list, whose
// members must be below n.
func Others[I int | uint32](list []I, n int) []I {
	listed := make([]bool, n)
	for _, i := range list {
		listed[i] = true
	}
	others := make([]I, 0, n)
	for i := range listed {
		if !listed[i] {
			others = append(others, I(i))
		}
	}
	return others
}
