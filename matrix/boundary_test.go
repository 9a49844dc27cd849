package matrix_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wproof/matrix"
)

// facesOf lists the sets of that size which lie in a facet, by trying every set of 9 vertices.
func facesOf(facets []uint, size int) (faces [][]int) {
	for set := range uint(1 << 9) {
		if bits.OnesCount(set) == size && slices.ContainsFunc(facets, func(facet uint) bool { return set&^facet == 0 }) {
			faces = append(faces, verticesOf(set))
		}
	}
	slices.SortFunc(faces, slices.Compare)
	return faces
}

// verticesOf spreads the vertices out, so that their order as numbers is not that as text.
func verticesOf(set uint) (vertices []int) {
	for ; set != 0; set &= set - 1 {
		vertices = append(vertices, 37*bits.TrailingZeros(set))
	}
	return vertices
}

func TestBoundaryAgainstItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		var facets []uint
		var lines []string
		for range 1 + r.IntN(8) {
			facets = append(facets, 1+r.UintN(1<<9-1))
			vertices := verticesOf(facets[len(facets)-1])
			r.Shuffle(len(vertices), func(i, j int) { vertices[i], vertices[j] = vertices[j], vertices[i] })
			lines = append(lines, strings.ReplaceAll(strings.Trim(fmt.Sprint(vertices), "[]"), " ", ", "))
		}
		for k := 1; k <= 9; k++ {
			rows, cols := facesOf(facets, k), facesOf(facets, k+1)
			b := matrix.NewBuilder(len(rows), len(cols))
			for j, face := range cols {
				for i, sign := 0, int64(1); i <= k; i, sign = i+1, -sign {
					row, _ := slices.BinarySearchFunc(rows, slices.Concat(face[:i], face[i+1:]), slices.Compare)
					b.AddInt(row, j, sign)
				}
			}
			want, err := b.Build()
			if err != nil {
				t.Fatal(err)
			}
			for _, text := range []string{strings.Join(lines, "\n"), "facets:=[[" + strings.Join(lines, "],\n[") + "]];"} {
				expectMatrix(t, strings.NewReader(text), matrix.ReadOptions{Boundary: k}, want)
			}
		}
	}
}
