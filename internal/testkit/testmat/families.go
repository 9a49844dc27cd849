// Package testmat supplies tests with seeded matrices whose answers are known,
// and with slow references in math/big that share no code with what they test.
//
// Polynomials list their coefficients from degree 0. Misuse panics.
package testmat

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
)

func source(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x746573746d6174)) }

// Build returns the matrix of a builder that was used rightly.
func Build(b *entries.Builder) *rational.Matrix {
	m, err := b.Build()
	if err != nil {
		panic(err)
	}
	return m
}

// small returns one of ±1..±9.
func small(r *rand.Rand) int64 { return (1 + r.Int64N(9)) * (1 - 2*r.Int64N(2)) }

// FromRows returns the matrix with the given rows.
func FromRows(rows ...[]int64) *rational.Matrix {
	cols := 0
	if len(rows) > 0 {
		cols = len(rows[0])
	}
	b := entries.NewBuilder(len(rows), cols)
	for i, row := range rows {
		for j, v := range row {
			b.AddInt(i, j, v)
		}
	}
	return Build(b)
}

// Map returns the matrix that has fn(i, j, v) wherever a has a nonzero entry v.
// The function may change v and return it.
func Map(a *rational.Matrix, fn func(i, j int, v *big.Rat) *big.Rat) *rational.Matrix {
	b := entries.NewBuilder(a.Rows(), a.Cols())
	rows, cols := a.Pattern()
	for k := range rows {
		i, j := int(rows[k]), int(cols[k])
		b.AddRat(i, j, fn(i, j, a.Rat(k)))
	}
	return Build(b)
}

// Zero returns the zero matrix of order n.
func Zero(n int) *rational.Matrix { return Scalar(n, 0) }

// Scalar returns c times the identity of order n.
func Scalar(n int, c int64) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for i := range n {
		b.AddInt(i, i, c)
	}
	return Build(b)
}

// Permutation returns a random permutation matrix.
func Permutation(n int, seed uint64) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for i, j := range source(seed).Perm(n) {
		b.AddInt(i, j, 1)
	}
	return Build(b)
}

// Sparse returns a random matrix with perRow entries from ±1..±9 in each row.
// One of them lies on a permutation, so the matrix is usually nonsingular,
// except modulo 2, 3, 5 and 7.
func Sparse(n, perRow int, seed uint64) *rational.Matrix { return Rectangular(n, n, perRow, seed) }

// Rectangular is Sparse for any shape with at least one column.
func Rectangular(rows, cols, perRow int, seed uint64) *rational.Matrix {
	r, b := source(seed), entries.NewBuilder(rows, cols)
	for i, first := range r.Perm(max(rows, cols))[:rows] {
		taken := []int{first % cols}
		for len(taken) < min(perRow, cols) {
			if j := r.IntN(cols); !slices.Contains(taken, j) {
				taken = append(taken, j)
			}
		}
		for _, j := range taken {
			b.AddInt(i, j, small(r))
		}
	}
	return Build(b)
}

// Wide is Sparse with entries of either sign and of exactly the given bit length.
func Wide(n, perRow, bits int, seed uint64) *rational.Matrix {
	r := source(^seed)
	return Map(Sparse(n, perRow, seed), func(_, _ int, v *big.Rat) *big.Rat {
		x := big.NewInt(1)
		for range bits - 1 {
			x.SetBit(x.Lsh(x, 1), 0, r.UintN(2))
		}
		return v.SetInt(x.Mul(x, big.NewInt(int64(v.Sign()))))
	})
}

// Fractions is Sparse with each entry divided by one of 1..12.
func Fractions(n, perRow int, seed uint64) *rational.Matrix {
	r := source(^seed)
	return Map(Sparse(n, perRow, seed), func(_, _ int, v *big.Rat) *big.Rat {
		return v.Mul(v, big.NewRat(1, 1+r.Int64N(12)))
	})
}

// Singular is Sparse, for n ≥ 2, with the last row replaced by a combination of
// up to three others.
func Singular(n, perRow int, seed uint64) *rational.Matrix {
	a, r, b := Sparse(n, perRow, seed), source(^seed), entries.NewBuilder(n, n)
	weight := make([]int64, n)
	for range 3 {
		weight[r.IntN(n-1)] = small(r)
	}
	rows, cols := a.Pattern()
	for k, i := range rows {
		if v, _ := a.Small(k); int(i) < n-1 {
			b.AddInt(int(i), int(cols[k]), v)
			b.AddInt(n-1, int(cols[k]), v*weight[i])
		}
	}
	return Build(b)
}

// Grid returns the Laplacian of the side×side grid graph without its last row
// and column. Its determinant counts the graph's spanning trees.
func Grid(side int) *rational.Matrix {
	var edges [][2]int
	for v := range side * side {
		if v%side != side-1 {
			edges = append(edges, [2]int{v, v + 1})
		}
		if v+side < side*side {
			edges = append(edges, [2]int{v, v + side})
		}
	}
	return reducedLaplacian(side*side-1, edges)
}

// Expander returns the Laplacian of two random cycles through n+1 vertices,
// without its last row and column.
func Expander(n int, seed uint64) *rational.Matrix {
	r := source(seed)
	return Cycles(r.Perm(n+1), r.Perm(n+1))
}

// Cycles is Expander for given cycles through all the vertices.
func Cycles(cycles ...[]int) *rational.Matrix {
	var edges [][2]int
	for _, cycle := range cycles {
		for i, v := range cycle {
			edges = append(edges, [2]int{v, cycle[(i+1)%len(cycle)]})
		}
	}
	return reducedLaplacian(len(cycles[0])-1, edges)
}

func reducedLaplacian(n int, edges [][2]int) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for _, e := range edges {
		for side, u := range e {
			if u == n {
				continue
			}
			b.AddInt(u, u, 1)
			if v := e[1-side]; v < n {
				b.AddInt(u, v, -1)
			}
		}
	}
	return Build(b)
}

// Stacked returns the Laplacian, less a first clique, of a random graph in which each of n more
// vertices joins all of an earlier clique of k. For k = 1 that is a tree, and for k = 3 it is planar.
func Stacked(n, k int, seed uint64) *rational.Matrix {
	r, b := rand.New(rand.NewPCG(seed, 0)), entries.NewBuilder(n, n)
	cliques := [][]int{slices.Repeat([]int{-1}, k)}
	for v := range n {
		at := r.IntN(len(cliques))
		clique := cliques[at]
		if k > 1 { // a face takes only one vertex
			cliques[at], cliques = cliques[len(cliques)-1], cliques[:len(cliques)-1]
		}
		for i, u := range clique {
			if b.AddInt(v, v, 1); u >= 0 {
				b.AddInt(u, u, 1)
				b.AddInt(u, v, -1)
				b.AddInt(v, u, -1)
			}
			cliques = append(cliques, slices.Replace(slices.Clone(clique), i, i+1, v))
		}
	}
	return Build(b)
}

// Trefethen returns the matrix with the primes on its diagonal and a 1 wherever
// |i-j| is a power of two.
func Trefethen(n int) *rational.Matrix {
	b, p := entries.NewBuilder(n, n), int64(1)
	for i := range n {
		for p++; !big.NewInt(p).ProbablyPrime(0); {
			p++
		}
		b.AddInt(i, i, p)
		for step := 1; i+step < n; step *= 2 {
			b.AddInt(i, i+step, 1)
			b.AddInt(i+step, i, 1)
		}
	}
	return Build(b)
}

// Hypercube returns the adjacency matrix of the d-cube, of order 2^d. It has
// the eigenvalue d-2k with multiplicity d choose k, for k = 0..d.
func Hypercube(d int) *rational.Matrix {
	b := entries.NewBuilder(1<<d, 1<<d)
	for v := range 1 << d {
		for bit := range d {
			b.AddInt(v, v^1<<bit, 1)
		}
	}
	return Build(b)
}

// A Named is a matrix with a name for a subtest.
type Named struct {
	Name string
	A    *rational.Matrix
}

// Assorted returns square integer matrices of order 0 to 36 that between them
// have most of the shapes that break algorithms. The references are quick on them.
func Assorted() []Named {
	x, xPlus1, quadratic := Poly(0, 1), Poly(1, 1), Poly(1, 1, 1)
	return []Named{
		{"empty", Zero(0)},
		{"order-1", Scalar(1, -7)},
		{"zero-1", Zero(1)},
		{"zero", Zero(6)},
		{"identity", Scalar(9, 1)},
		{"scalar", Scalar(12, -5)},
		{"swap", FromRows([]int64{0, 1}, []int64{1, 0})},
		{"permutation", Permutation(24, 1)},
		{"shift", Nilpotent(1, 11).A},
		{"nilpotent", Nilpotent(2, 1, 1, 2, 4, 7).A},
		{"equal-blocks", WithFactors(3, slices.Repeat([][]*big.Int{quadratic}, 9)...).A},
		{"derogatory", WithFactors(4, xPlus1, Product(x, xPlus1), Product(x, xPlus1, xPlus1, quadratic),
			Product(x, x, xPlus1, xPlus1, quadratic, quadratic, Poly(-2, 0, 0, 1))).A},
		{"singular", Singular(20, 3, 5)},
		{"sparse3", Sparse(36, 3, 6)},
		{"sparse10", Sparse(25, 10, 7)},
		{"wide", Wide(8, 3, 150, 8)},
		{"grid", Grid(5)},
		{"hypercube", Hypercube(4)},
		{"trefethen", Trefethen(20)},
	}
}
