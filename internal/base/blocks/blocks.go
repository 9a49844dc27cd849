// Package blocks cuts blocks of field elements into parts, and puts them together.
package blocks

import (
	"wproof/gf"
)

// View returns the block whose rows are the first elements of data.
func View[E gf.Elem](data []E, rows, cols int) gf.Block[E] {
	return gf.Block[E]{Rows: rows, Cols: cols, Data: data[:rows*cols]}
}

// Column views a vector as a block of one column.
func Column[E gf.Elem](x []E) gf.Block[E] { return View(x, len(x), 1) }

// Rows views rows from to to-1 of b.
//
//go:noinline // for a quicker build
func Rows[E gf.Elem](b gf.Block[E], from, to int) gf.Block[E] {
	return View(b.Data[from*b.Cols:], to-from, b.Cols)
}

// Slice views items from to to-1 of a stack of items that have height rows each.
// Terms S[i] and the rows R[i] of a challenge are kept in such stacks.
func Slice[E gf.Elem](stack gf.Block[E], height, from, to int) gf.Block[E] {
	return Rows(stack, from*height, to*height)
}

// Gather sets row i of dst to row places[i] of src, and returns dst.
//
//go:noinline // for a quicker build
func Gather[E gf.Elem](dst, src gf.Block[E], places []uint32) gf.Block[E] {
	for i, from := range places {
		copy(dst.Row(i), src.Row(int(from)))
	}
	return dst
}

// Scatter sets row places[i] of dst to row i of src, and returns dst.
//
//go:noinline // for a quicker build
func Scatter[E gf.Elem](dst, src gf.Block[E], places []uint32) gf.Block[E] {
	for i, to := range places {
		copy(dst.Row(int(to)), src.Row(i))
	}
	return dst
}

// Leading returns the place of the first nonzero element, or -1.
//
//go:noinline // for a quicker build
func Leading[E gf.Elem](x []E) int {
	var zero E
	for j := range x {
		if x[j] != zero {
			return j
		}
	}
	return -1
}
