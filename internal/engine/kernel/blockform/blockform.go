// Package blockform finds the diagonal blocks of a square matrix's finest block
// triangular form. A determinant, or a characteristic polynomial, is the product
// of the blocks' own, and costs far more than linear time in a block's size.
package blockform

import (
	"context"
	"slices"

	"wproof/internal/product/csr"
)

const none = ^uint32(0)

// Components returns the blocks under one permutation of both rows and columns,
// each as its ascending indices. They are the strongly connected components of
// the matrix's graph, found by Tarjan's algorithm.
func Components(p csr.Pattern) [][]uint32 {
	n := p.Count()
	var (
		blocks     [][]uint32
		done       = make([]uint32, 0, n) // the blocks' memory
		open, path []uint32
		visit      = make([]uint32, n) // from 1; none once in a block
		low        = make([]uint32, n)
		next       = slices.Clone(p.Ptr)
		clock      uint32
	)
	enter := func(v uint32) {
		clock++
		visit[v], low[v] = clock, clock
		open, path = append(open, v), append(path, v)
	}
	for root := range n {
		if visit[root] == 0 {
			enter(uint32(root))
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] < p.Ptr[v+1] {
				w := p.Idx[next[v]]
				next[v]++
				if visit[w] == 0 {
					enter(w)
				} else {
					low[v] = min(low[v], visit[w])
				}
				continue
			}
			if path = path[:len(path)-1]; low[v] < visit[v] {
				parent := path[len(path)-1]
				low[parent] = min(low[parent], low[v])
				continue
			}
			first := len(done)
			for w := none; w != v; {
				w, open = open[len(open)-1], open[:len(open)-1]
				visit[w], done = none, append(done, w)
			}
			slices.Sort(done[first:])
			blocks = append(blocks, slices.Clip(done[first:]))
		}
	}
	return blocks
}

// A Block is a square submatrix, given by its ascending rows and columns.
type Block struct{ Rows, Cols []uint32 }

// Split returns the blocks under separate permutations of the rows and of the
// columns, as Dulmage and Mendelsohn define them, and the sign by which the
// determinant differs from the product of theirs. The sign is 0, and there are
// no blocks, if every matrix with this pattern is singular.
func Split(ctx context.Context, p csr.Pattern) (blocks []Block, sign int, err error) {
	colOf, rowOf, err := match(ctx, p)
	if err != nil || slices.Contains(colOf, none) {
		return nil, 0, err
	}
	matched := csr.Pattern{Ptr: p.Ptr, Idx: make([]uint32, len(p.Idx))}
	for k, j := range p.Idx {
		matched.Idx[k] = rowOf[j]
	}
	all := make([]uint32, 0, p.Count())
	for _, rows := range Components(matched) {
		first := len(all)
		for _, i := range rows {
			all = append(all, colOf[i])
		}
		cols := slices.Clip(all[first:])
		slices.Sort(cols)
		for t, i := range rows {
			colOf[i] = cols[t]
		}
		blocks = append(blocks, Block{rows, cols})
	}
	return blocks, Sign(colOf), nil
}

// Sign returns the sign of a permutation, and sorts it on the way.
func Sign(perm []uint32) int {
	sign := 1
	for i := range perm {
		for j := perm[i]; int(j) != i; j = perm[i] {
			perm[i], perm[j], sign = perm[j], j, -sign
		}
	}
	return sign
}
