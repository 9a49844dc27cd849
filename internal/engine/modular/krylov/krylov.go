// Package krylov is Wiedemann's method and Coppersmith's block form of it:
// Krylov sequences, and the determinants, kernel vectors and minimal polynomials
// that follow from them, each with the witness that a proof needs.
//
// Every result is defined in terms of one scalar sequence uᵀBⁱv. Blocks only
// find it sooner, so no result depends on their size, the threads or the CPU.
//
// From the bottom up, the parts are:
//
//   - A system is B with its projections, and an engine lays it out for a kernel:
//     vector lanes, packed bits, or the tables of a small field.
//   - An iteration takes steps of a system, on threads or on a cluster. In a work
//     directory it is checked for faults (probe.go) and saved (saved.go).
//   - A blockSequence holds the terms Uᵀ·Bⁱ·V, and extends them until they determine
//     a generator. horner.go and checkpoints.go turn a polynomial into a vector.
//   - certify.go and minpoly.go try seeds until a sequence gives the answer. Over
//     GF(2), gf2.go chooses the seeds, and the other gf2 files pack 64 columns in a word.
package krylov

import (
	"context"
	"fmt"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/product/csr"
)

// Options change how a result is found. The zero value suits most callers.
type Options struct {
	// Block fixes the columns of U and of V, in place of the fastest choice.
	Block [2]int
	// Seed moves every random choice, so that a caller
	// who has found the result wrong can get another. Zero is the usual choice.
	Seed uint64
	// Early makes a determinant look for a generator of low degree first, as a minimal
	// polynomial does. That is quick on a matrix of low rank, and costs a little on others.
	Early bool

	// Memory bounds the bytes that the blocks' size may cost, by making them smaller,
	// down to single vectors. It never changes a result. Zero allows a modest share
	// for each thread.
	Memory int64
}

// systemOf returns the system of a square operator, with no U and no V.
func systemOf[E gf.Elem](ctx context.Context, b operator.Operator[E]) *system[E] {
	return &system[E]{f: b.Field(), n: operator.Rows(b), factors: explicit.Factors(ctx, b)}
}

// splitColumns returns s columns that sum to x: entry i goes to column i mod s.
func splitColumns[E gf.Elem](ctx context.Context, f gf.Field[E], x []E, s int) *sparse.Matrix[E] {
	r := csr.New[E](len(x), len(x))
	for i := range x {
		r.Put(i%s, x[i])
		r.End()
	}
	return csr.Matrix(ctx, f, r, s)
}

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

func ones[E gf.Elem](f gf.Field[E], n int) []E { return slices.Repeat([]E{f.One()}, n) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// checkShapes checks that a is square, and that blocks with any columns have its order.
func checkShapes[E gf.Elem](a operator.Operator[E], given ...gf.Block[E]) error {
	n, cols := a.Shape()
	for _, b := range given {
		if b.Cols < 0 || b.Cols > 0 && b.Rows != n || len(b.Data) != b.Rows*b.Cols {
			return fmt.Errorf("a %dx%d block of %d elements does not fit a matrix of order %d", b.Rows, b.Cols, len(b.Data), n)
		}
	}
	return Square(n, cols)
}

// Square returns an error unless a matrix of that shape is square.
func Square(rows, cols int) error {
	if rows != cols {
		return fmt.Errorf("the matrix is %dx%d, not square", rows, cols)
	}
	return nil
}
