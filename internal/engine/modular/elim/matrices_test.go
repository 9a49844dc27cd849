package elim

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
)

func over[E gf.Elem](f gf.Field[E], a *rational.Matrix) *sparse.Matrix[E] {
	m, err := sparse.Reduce(context.Background(), f, a)
	if err != nil {
		panic(err)
	}
	return m
}

func field[E gf.Elem](t testing.TB, p string) gf.Field[E] {
	t.Helper()
	n, _ := new(big.Int).SetString(p, 0)
	f, err := gf.New[E](n)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

const (
	p26 = "67108859"
	p61 = "0x1fffffffffffffff"
	p64 = "0xffffffffffffffc5"
)

func seed(n int) *rand.Rand { return rand.New(rand.NewPCG(uint64(n), 1)) }

// build returns the sum of the entries that fill adds.
func build(m, n int, fill func(add func(i, j int, v int64))) *rational.Matrix {
	b := entries.NewBuilder(m, n)
	fill(b.AddInt)
	a, err := b.Build()
	if err != nil {
		panic(err)
	}
	return a
}

func each(a *rational.Matrix, fn func(i, j int, v int64)) {
	rows, cols := a.Pattern()
	for k := range rows {
		v, _ := a.Small(k)
		fn(int(rows[k]), int(cols[k]), v)
	}
}

func scattered(m, n, perRow int) *rational.Matrix { return testmat.Rectangular(m, n, perRow, 1) }

// mesh is the adjacency matrix of the grid graph, or minus its Laplacian, which is singular.
func mesh(side int, laplacian bool) *rational.Matrix {
	return build(side*side, side*side, func(add func(i, j int, v int64)) {
		for v := range side * side {
			for _, w := range []int{v + 1, v + side} {
				if w >= side*side || w%side < v%side {
					continue
				}
				add(v, w, 1)
				if add(w, v, 1); laplacian {
					add(v, v, -1)
					add(w, w, -1)
				}
			}
		}
	})
}

// bordered adds to every entry of the first rows and columns.
func bordered(a *rational.Matrix, width int) *rational.Matrix {
	r := seed(width)
	return build(a.Rows(), a.Cols(), func(add func(i, j int, v int64)) {
		each(a, add)
		for i := range width {
			for j := range a.Cols() {
				add(i, j, 2+r.Int64N(9))
				add(j, i, 2+r.Int64N(9))
			}
		}
	})
}

// shuffled permutes the rows of a, which hides its symmetry, and keeps the first m.
func shuffled(a *rational.Matrix, m int) *rational.Matrix {
	perm := seed(m).Perm(a.Rows())
	return build(m, a.Cols(), func(add func(i, j int, v int64)) {
		each(a, func(i, j int, v int64) {
			if perm[i] < m {
				add(perm[i], j, v)
			}
		})
	})
}

// lopsided is the adjacency matrix of a bipartite graph with m and n vertices.
// A symmetric order delays most of its pivots.
func lopsided(m, n int) *rational.Matrix {
	return build(m+n, m+n, func(add func(i, j int, v int64)) {
		each(scattered(m, n, 3), func(i, j int, v int64) {
			add(i, m+j, v)
			add(m+j, i, v)
		})
	})
}

func product(a, b *rational.Matrix) *rational.Matrix {
	return build(a.Rows(), b.Cols(), func(add func(i, j int, v int64)) {
		each(a, func(i, k int, x int64) {
			each(b, func(l, j int, y int64) {
				if k == l {
					add(i, j, x*y)
				}
			})
		})
	})
}
