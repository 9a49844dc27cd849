package etree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/product/csr"
)

func TestTreeIsThatOfAPlainElimination(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 40; n++ {
		lower, filled := csr.NewPattern(n, 0), slices.Collect(slices.Chunk(make([]bool, n*n), n))
		for i := range n {
			for range r.IntN(3) {
				j := r.IntN(n)
				lower.Idx, filled[i][j] = append(lower.Idx, uint32(j)), j < i
			}
			lower.End()
		}
		tree, entries := New(lower, math.Inf(1), math.Inf(1)), 0.0
		for k := range n {
			want := Node{Pivots: 1, Parent: None}
			for i := n - 1; i > k; i-- {
				if filled[i][k] {
					want.Outer, want.Parent = want.Outer+1, int32(i)
					for j := k + 1; j < i; j++ {
						filled[i][j] = filled[i][j] || filled[j][k]
					}
				}
			}
			if entries += float64(want.Outer); tree.Nodes[k] != want {
				t.Fatalf("order %d, pivot %d: got %v, want %v", n, k, tree.Nodes[k], want)
			}
		}
		if tree.Entries != entries || New(lower, entries-1, math.Inf(1)) != nil {
			t.Errorf("order %d: counted %v entries of %v, or went past the limit", n, tree.Entries, entries)
		}
	}
}

func TestFronts(t *testing.T) {
	// Node 4 has the children 0 and 3, and below 3 is a path. Only node 1 gains by joining its parent.
	nodes := []Node{{1, 1, 4}, {1, 3, 2}, {1, 2, 3}, {1, 1, 4}, {1, 0, None}}
	price := func(pivots, outer int32) float64 {
		if pivots == 1 || pivots == 2 && outer == 2 {
			return 1
		}
		return 100
	}
	for largestFirst, want := range map[bool][]int32{false: {0, 1, 1, 2, 3}, true: {2, 0, 0, 1, 3}} {
		fronts, home := Fronts(slices.Clone(nodes), price, largestFirst)
		if !slices.Equal(home, want) || fronts[home[1]] != (Front{Node{2, 2, home[3]}, home[1]}) || fronts[3].First != 0 {
			t.Errorf("largest first %v: got %v and homes %v", largestFirst, fronts, home)
		}
	}
}
