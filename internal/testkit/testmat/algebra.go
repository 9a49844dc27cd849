package testmat

import (
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
)

func eachEntry(a *rational.Matrix, visit func(i, j int, x *big.Rat)) {
	rows, cols := a.Pattern()
	for k := range rows {
		visit(int(rows[k]), int(cols[k]), a.Rat(k))
	}
}

// Transposed returns the transpose of a.
func Transposed(a *rational.Matrix) *rational.Matrix {
	t := entries.NewBuilder(a.Cols(), a.Rows())
	eachEntry(a, func(i, j int, x *big.Rat) { t.AddRat(j, i, x) })
	return Build(t)
}

// Beside returns the columns of a and then those of b.
func Beside(a, b *rational.Matrix) *rational.Matrix {
	both := entries.NewBuilder(a.Rows(), a.Cols()+b.Cols())
	eachEntry(a, both.AddRat)
	eachEntry(b, func(i, j int, x *big.Rat) { both.AddRat(i, a.Cols()+j, x) })
	return Build(both)
}

// Diagonal returns the matrix that has these blocks on its diagonal.
func Diagonal(blocks ...*rational.Matrix) *rational.Matrix {
	whole, rows, cols := entries.NewBuilder(0, 0), 0, 0
	for _, b := range blocks {
		whole.Grow(rows+b.Rows(), cols+b.Cols())
		eachEntry(b, func(i, j int, x *big.Rat) { whole.AddRat(rows+i, cols+j, x) })
		rows, cols = rows+b.Rows(), cols+b.Cols()
	}
	return Build(whole)
}

// Times returns a·b.
func Times(a, b *rational.Matrix) *rational.Matrix {
	product, rows := entries.NewBuilder(a.Rows(), b.Cols()), make([]map[int]*big.Rat, b.Rows())
	eachEntry(b, func(k, j int, y *big.Rat) {
		if rows[k] == nil {
			rows[k] = map[int]*big.Rat{}
		}
		rows[k][j] = y
	})
	eachEntry(a, func(i, k int, x *big.Rat) {
		for j, y := range rows[k] {
			product.AddRat(i, j, new(big.Rat).Mul(x, y))
		}
	})
	return Build(product)
}

// Laplacian returns a with the diagonal that makes each row sum to zero.
func Laplacian(a *rational.Matrix) *rational.Matrix {
	l := entries.NewBuilder(a.Rows(), a.Cols())
	eachEntry(a, func(i, j int, x *big.Rat) {
		l.AddRat(i, j, x)
		l.AddRat(i, i, new(big.Rat).Neg(x))
	})
	return Build(l)
}

// RankIn is RankMod, or Rank if p is nil.
func RankIn(a *rational.Matrix, p *big.Int) int {
	if p == nil {
		return Rank(a)
	}
	return RankMod(a, p)
}

// Reduced returns the residues of a modulo p, or a itself if p is nil.
func Reduced(a *rational.Matrix, p *big.Int) *rational.Matrix {
	if p == nil {
		return a
	}
	return Map(a, func(_, _ int, x *big.Rat) *big.Rat { return new(big.Rat).SetInt(Residue(x, p)) })
}

// Solution returns an X with a·X = v, modulo p unless that is nil, or nil if there is none. It is
// read off the vectors that end in v, in the kernel of a beside v.
func Solution(a, v *rational.Matrix, p *big.Int) *rational.Matrix {
	kernel := Kernel(Beside(a, v), p)
	first := a.Cols() - RankIn(a, p)
	if kernel.Cols() < first+v.Cols() {
		return nil
	}
	x := entries.NewBuilder(a.Cols(), v.Cols())
	eachEntry(kernel, func(i, j int, e *big.Rat) {
		if j >= first && i < a.Cols() {
			x.AddRat(i, j-first, e.Neg(e))
		}
	})
	return Reduced(Build(x), p)
}
