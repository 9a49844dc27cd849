// Package krylov is Wiedemann's method and Coppersmith's block form of it:
// Krylov sequences, and the determinants, kernel vectors and minimal polynomials
// that follow from them, each with the witness that a proof needs.
//
// Every result is defined in terms of one scalar sequence uᵀBⁱv. Blocks only
// find it sooner, so no result depends on their size, the threads or the CPU.
package krylov

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/seeded"
	"wproof/internal/sparse"
)

// An Operator is the square matrix B = Γ·A, or its transpose.
type Operator[E gf.Elem] struct {
	A          *sparse.Matrix[E]
	Gamma      *seeded.Gamma[E] // nil for the identity
	Transposed bool
}

// circuit returns B as a product of sparse factors, one for each layer of Γ.
func (b Operator[E]) circuit(ctx context.Context) *circuit[E] {
	c := &circuit[E]{f: b.A.F, n: b.A.Rows, factors: []*sparse.Matrix[E]{b.A}}
	if b.Gamma != nil {
		for _, layer := range b.Gamma.Layers {
			c.factors = append(c.factors, layerMatrix(ctx, c.f, layer))
		}
	}
	if b.Transposed {
		return c.adjoint()
	}
	return c
}

// rows builds a sparse matrix from the top down.
type rows[E gf.Elem] struct {
	ptr []int
	idx []uint32
	val []E
}

func newRows[E gf.Elem](count, entries int) *rows[E] {
	return &rows[E]{make([]int, 1, count+1), make([]uint32, 0, entries), make([]E, 0, entries)}
}

// put appends an entry to the current row, unless it is zero.
func (r *rows[E]) put(j int, x E) {
	var zero E
	if x != zero {
		r.idx, r.val = append(r.idx, uint32(j)), append(r.val, x)
	}
}

func (r *rows[E]) endRow() { r.ptr = append(r.ptr, len(r.idx)) }

func (r *rows[E]) matrix(ctx context.Context, f gf.Field[E], cols int) *sparse.Matrix[E] {
	return sparse.New(ctx, f, len(r.ptr)-1, cols, r.ptr, r.idx, r.val)
}

// layerMatrix writes out one layer of Γ.
func layerMatrix[E gf.Elem](ctx context.Context, f gf.Field[E], layer seeded.Layer[E]) *sparse.Matrix[E] {
	n, minusOne := len(layer.Tau), f.Neg(f.One())
	r := newRows[E](n, 2*n)
	for i, x := range layer.Tau {
		j, k, y := i, i+1, minusOne
		if k == n {
			k, y = 0, layer.Sigma
		}
		if layer.Perm != nil {
			j, k = int(layer.Perm[j]), int(layer.Perm[k])
		}
		switch {
		case j < k:
			r.put(j, x)
			r.put(k, y)
		case j > k:
			r.put(k, y)
			r.put(j, x)
		default:
			r.put(j, f.Add(x, y))
		}
		r.endRow()
	}
	return r.matrix(ctx, f, n)
}

// sparseOf returns a block as a sparse matrix.
func sparseOf[E gf.Elem](ctx context.Context, f gf.Field[E], b gf.Block[E]) *sparse.Matrix[E] {
	r := newRows[E](b.Rows, len(b.Data))
	for i := range b.Rows {
		for j, x := range b.Row(i) {
			r.put(j, x)
		}
		r.endRow()
	}
	return r.matrix(ctx, f, b.Cols)
}

// dealt returns s columns that sum to x: entry i goes to column i mod s.
func dealt[E gf.Elem](ctx context.Context, f gf.Field[E], x []E, s int) *sparse.Matrix[E] {
	r := newRows[E](len(x), len(x))
	for i := range x {
		r.put(i%s, x[i])
		r.endRow()
	}
	return r.matrix(ctx, f, s)
}

func column[E gf.Elem](x []E) gf.Block[E] { return gf.Block[E]{Rows: len(x), Cols: 1, Data: x} }

// columns returns columns from to to-1 of b, in b's memory if that is all of them.
func columns[E gf.Elem](b gf.Block[E], from, to int) gf.Block[E] {
	if to-from == b.Cols {
		return b
	}
	z := gf.NewBlock[E](b.Rows, to-from)
	for i := range b.Rows {
		copy(z.Row(i), b.Row(i)[from:])
	}
	return z
}

// setColumns copies src into dst, from the given column on.
func setColumns[E gf.Elem](dst gf.Block[E], from int, src gf.Block[E]) {
	for i := range src.Rows {
		copy(dst.Row(i)[from:], src.Row(i))
	}
}

// rowRange returns rows from to to-1 of b, in b's memory.
func rowRange[E gf.Elem](b gf.Block[E], from, to int) gf.Block[E] {
	return gf.Block[E]{Rows: to - from, Cols: b.Cols, Data: b.Data[from*b.Cols : to*b.Cols]}
}

// leading returns the place of the first nonzero element, or -1.
func leading[E gf.Elem](x []E) int {
	var zero E
	return slices.IndexFunc(x, func(a E) bool { return a != zero })
}

func ones[E gf.Elem](f gf.Field[E], n int) []E { return slices.Repeat([]E{f.One()}, n) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
