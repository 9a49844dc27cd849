// Command examples writes the matrices in this folder, when run in it.
package main

//go:generate go run .

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
)

func main() {
	for name, text := range files() {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

func files() map[string]string {
	edges, triangles := projectivePlane()
	return map[string]string{
		"rp2-edges.mtx": boundary(strings.Split("123456", ""), edges,
			"The boundary map from the edges to the vertices of the real projective plane, triangulated on six vertices."),
		"rp2-triangles.mtx": boundary(edges, triangles, "The boundary map from the triangles to the edges of rp2-edges.mtx."),
		"trefethen500.mtx": symmetric(testmat.Trefethen(500),
			"Trefethen's matrix of order 500: the primes on the diagonal, and 1 where |i - j| is a power of 2."),
		"petersen.mtx": symmetric(petersen(),
			"The adjacency matrix of the Petersen graph. Entry (i, j) of its k-th power counts the walks of length k from i to j."),
		"gram.mtx": symmetric(testmat.FromRows([]int64{2, -3, 1}, []int64{-3, 5, 0}, []int64{1, 0, 5}),
			"A Gram matrix of 2x^4 + 2x^3y - x^2y^2 + 5y^4, for the monomials x^2, y^2 and xy."),
		"vertex1.mtx": column("1 0 0 0 0 0 0 0 0 0", "The first vertex of petersen.mtx."),
		"ones.mtx":    column("1 1 1 1 1 1 1 1 1 1", "All vertices of petersen.mtx."),
		"grid-laplacian.mtx": symmetric(testmat.Grid(10),
			"The Laplacian of the 10 x 10 grid graph, less its last row and column. Its determinant counts the spanning trees."),
	}
}

// symmetric lists the lower triangle of a matrix.
func symmetric(a *rational.Matrix, comment string) string {
	var lines []string
	rows, cols := a.Pattern()
	for k, i := range rows {
		if cols[k] <= i {
			lines = append(lines, fmt.Sprintln(i+1, cols[k]+1, a.Rat(k).Num()))
		}
	}
	return fmt.Sprintf("%%%%MatrixMarket matrix coordinate integer symmetric\n%% %s\n%d %d %d\n%s", comment, a.Rows(), a.Cols(), len(lines), strings.Join(lines, ""))
}

func column(values, comment string) string {
	words := strings.Fields(values)
	return fmt.Sprintf("%%%%MatrixMarket matrix array integer general\n%% %s\n%d 1\n%s\n", comment, len(words), strings.Join(words, "\n"))
}

// petersen returns the lower triangle for a pentagon on 0..4, a pentagram on 5..9, and spokes between.
func petersen() *rational.Matrix {
	b := entries.NewBuilder(10, 10)
	for i := range 5 {
		for _, e := range [][2]int{{i, (i + 1) % 5}, {5 + i, 5 + (i+2)%5}, {i, 5 + i}} {
			b.AddInt(max(e[0], e[1]), min(e[0], e[1]), 1)
		}
	}
	return testmat.Build(b)
}

// projectivePlane returns faces as their vertices, in ascending order.
func projectivePlane() (edges, triangles []string) {
	for i := 1; i <= 6; i++ {
		for j := i + 1; j <= 6; j++ {
			edges = append(edges, fmt.Sprint(10*i+j))
		}
	}
	return edges, strings.Fields("123 134 145 156 126 235 346 245 356 246")
}

// boundary lists the map that sends each face, a column, to the alternating sum of its sides.
func boundary(sides, faces []string, comment string) string {
	var lines []string
	for j, face := range faces {
		for k := range face {
			lines = append(lines, fmt.Sprintln(slices.Index(sides, face[:k]+face[k+1:])+1, j+1, 1-2*(k%2)))
		}
	}
	return fmt.Sprintf("%%%%MatrixMarket matrix coordinate integer general\n%% %s\n%d %d %d\n%s", comment, len(sides), len(faces), len(lines), strings.Join(lines, ""))
}
