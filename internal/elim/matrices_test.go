package elim

import (
	"context"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/sparse"
)

// An integer matrix for tests: each row maps columns to values.
type integers struct {
	rows []map[int]int64
	cols int
}

func newIntegers(m, n int) integers {
	a := integers{make([]map[int]int64, m), n}
	for i := range a.rows {
		a.rows[i] = map[int]int64{}
	}
	return a
}

func over[E gf.Elem](f gf.Field[E], a integers) *sparse.Matrix[E] {
	var zero E
	l := newLines[E]()
	for _, row := range a.rows {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			if x := f.FromInt(row[j]); x != zero {
				l.add(uint32(j), x)
			}
		}
		l.end()
	}
	return sparse.New(context.Background(), f, len(a.rows), a.cols, l.ptr, l.idx, l.val)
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

func digit(r *rand.Rand) int64 { return (1 + r.Int64N(9)) * (1 - 2*r.Int64N(2)) }

// scattered has up to perRow entries in a row, one of them on a permutation.
func scattered(m, n, perRow int) integers {
	a, r := newIntegers(m, n), seed(m+n+perRow)
	for i, j := range r.Perm(m) {
		a.rows[i][j%n] = digit(r)
		for range perRow - 1 {
			a.rows[i][r.IntN(n)] = digit(r)
		}
	}
	return a
}

// laplacian leaves out the vertices from n on.
func laplacian(n int, edges [][2]int) integers {
	a := newIntegers(n, n)
	for _, e := range edges {
		for _, e := range [][2]int{e, {e[1], e[0]}} {
			if e[0] < n {
				if a.rows[e[0]][e[0]]++; e[1] < n {
					a.rows[e[0]][e[1]]--
				}
			}
		}
	}
	return a
}

func adjacency(n int, edges [][2]int) integers {
	a := newIntegers(n, n)
	for _, e := range edges {
		a.rows[e[0]][e[1]], a.rows[e[1]][e[0]] = 1, 1
	}
	return a
}

func gridEdges(side int) (edges [][2]int) {
	for v := range side * side {
		if v%side < side-1 {
			edges = append(edges, [2]int{v, v + 1})
		}
		if v+side < side*side {
			edges = append(edges, [2]int{v, v + side})
		}
	}
	return edges
}

func grid(side int) integers { return laplacian(side*side-1, gridEdges(side)) }

func expander(n int) integers {
	var edges [][2]int
	for k := range 2 {
		cycle := seed(n + k).Perm(n + 1)
		for i, v := range cycle {
			edges = append(edges, [2]int{v, cycle[(i+1)%len(cycle)]})
		}
	}
	return laplacian(n, edges)
}

// trefethen has ones where |i-j| is a power of two, and odd numbers on the diagonal.
func trefethen(n int) integers {
	a := newIntegers(n, n)
	for i := range n {
		a.rows[i][i] = int64(8*i + 3)
		for step := 1; i+step < n; step *= 2 {
			a.rows[i][i+step], a.rows[i+step][i] = 1, 1
		}
	}
	return a
}

// bordered adds full rows and columns at the start.
func bordered(a integers, width int) integers {
	r := seed(width)
	for i := range width {
		for j := range a.cols {
			a.rows[i][j], a.rows[j][i] = digit(r), digit(r)
		}
	}
	return a
}

func diagonal(n int) integers {
	a := newIntegers(n, n)
	for i, row := range a.rows {
		row[i] = int64(i + 1)
	}
	return a
}

// lopsided is the adjacency matrix of a bipartite graph with m and n vertices.
// A symmetric order delays most of its pivots.
func lopsided(m, n int) integers {
	var edges [][2]int
	r := seed(m)
	for i := range 3 * m {
		edges = append(edges, [2]int{i / 3, m + r.IntN(n)})
	}
	return adjacency(m+n, edges)
}

func product(a, b integers) integers {
	c := newIntegers(len(a.rows), b.cols)
	for i, row := range a.rows {
		for k, x := range row {
			for j, y := range b.rows[k] {
				c.rows[i][j] += x * y
			}
		}
	}
	return c
}
