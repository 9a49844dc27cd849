package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
)

// A family gives a matrix of about any order.
type family struct {
	name   string
	square bool
	of     func(n int) *rational.Matrix
}

var families = []family{
	{"tree", true, func(n int) *rational.Matrix { return testmat.Stacked(n, 1, 1) }},
	{"star", true, star},
	{"band", true, func(n int) *rational.Matrix { return expression.WriteOut(band(n), math.Inf(1)) }},
	{"mesh", true, func(n int) *rational.Matrix { return testmat.Grid(side(n)) }},
	{"planar", true, func(n int) *rational.Matrix { return testmat.Stacked(n, 3, 1) }},
	{"copies", true, func(n int) *rational.Matrix { return testmat.Repeated(testmat.Singular(4, 4, 1), n/4) }},
	{"expander", true, func(n int) *rational.Matrix { return testmat.Expander(n, 1) }},
	{"three-a-row", true, func(n int) *rational.Matrix { return testmat.Sparse(n, 3, 1) }},
	{"code", false, code},
	{"complex", false, complexOf},

	{"band.expr", true, band},
	{"mesh.expr", true, func(n int) *rational.Matrix {
		path := fmt.Sprintf("toeplitz(sparse(%d, 1, [[1, 1, 2], [2, 1, -1]]))", side(n))
		return parse("kron(%s, identity(%d)) + kron(identity(%[2]d), %[1]s)", path, side(n))
	}},
	{"copies.expr", true, func(n int) *rational.Matrix {
		return parse("kron(identity(%d), [[1, 2, 0], [3, 1, 1], [4, 3, 1]])", n/3)
	}},
	{"star.expr", true, func(n int) *rational.Matrix {
		return parse("2*identity(%d) + ones(%[1]d, 1)*sparse(1, %[1]d, [[1, 1, 1]]) + sparse(%[1]d, 1, [[1, 1, 1]])*ones(1, %[1]d)", n)
	}},
	{"ones.expr", true, func(n int) *rational.Matrix { return parse("ones(%d, %[1]d)", n) }},
	{"complete.expr", true, func(n int) *rational.Matrix { return parse("%d*identity(%d) - ones(%[2]d, %[2]d)", n+1, n) }},
}

func side(n int) int { return int(math.Sqrt(float64(n))) }

// parse reads one of the expressions above.
func parse(format string, args ...any) *rational.Matrix {
	a, err := matrix.Read(context.Background(), strings.NewReader(fmt.Sprintf(format, args...)), matrix.ReadOptions{Format: "expression"})
	if err != nil {
		panic(err)
	}
	return (*rational.Matrix)(a)
}

func band(n int) *rational.Matrix {
	return parse("toeplitz(sparse(%d, 1, [[1, 1, 7], [2, 1, -1], [3, 1, 2], [6, 1, 1]]))", n)
}

// star returns the adjacency matrix of a star.
func star(n int) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for i := 1; i < n; i++ {
		b.AddInt(0, i, 1)
		b.AddInt(i, 0, 1)
	}
	return testmat.Build(b)
}

// code returns the checks of a code of length n, with three ones in each column.
func code(n int) *rational.Matrix {
	r, b := rand.New(rand.NewPCG(1, 1)), entries.NewBuilder(n/2, n)
	for band := range 3 {
		for k, j := range r.Perm(n) {
			b.AddInt(band*(n/6)+k%(n/6), j, 1)
		}
	}
	return testmat.Build(b)
}

// complexOf returns the least boundary matrix in a series of chessboard complexes that has n rows.
func complexOf(n int) (a *rational.Matrix) {
	for _, c := range [][3]int{{3, 4, 2}, {4, 5, 2}, {5, 5, 2}, {5, 6, 3}, {6, 6, 3}, {6, 7, 4}, {7, 7, 4}} {
		if a = testmat.Chessboard(c[0], c[1], c[2]); a.Rows() >= n {
			break
		}
	}
	return a
}
