package blockform

import (
	"wproof/internal/base/sparse"
	"wproof/internal/product/csr"
)

// Whole returns the block of all the rows and columns of a matrix.
func Whole(rows, cols int) Block {
	return Block{sparse.Others[uint32](nil, rows), sparse.Others[uint32](nil, cols)}
}

// Connected splits a submatrix into the finest blocks that no entry joins. The matrix has that
// many columns. The blocks need not be square, and an empty row or column is one by itself.
func Connected(p csr.Pattern, cols int, within Block) []Block {
	// The columns are numbered first, and then the rows. Each points toward the least of its block.
	parent := make([]int, cols+p.Count())
	for v := range parent {
		parent[v] = -1
	}
	for _, j := range within.Cols {
		parent[j] = int(j)
	}
	root := func(v int) int {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	for _, i := range within.Rows {
		own := cols + int(i)
		parent[own] = own
		for _, j := range p.At(int(i)) {
			if parent[j] >= 0 {
				other := root(int(j))
				parent[max(own, other)], own = min(own, other), min(own, other)
			}
		}
	}
	var blocks []Block
	place := make([]int, len(parent))
	blockOf := func(v int) *Block {
		if root(v) == v {
			place[v], blocks = len(blocks), append(blocks, Block{})
		}
		return &blocks[place[root(v)]]
	}
	for _, j := range within.Cols {
		b := blockOf(int(j))
		b.Cols = append(b.Cols, j)
	}
	for _, i := range within.Rows {
		b := blockOf(cols + int(i))
		b.Rows = append(b.Rows, i)
	}
	return blocks
}
