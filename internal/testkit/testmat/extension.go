package testmat

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
)

// An Extension is GF(P)[x] modulo a monic Polynomial, by the schoolbook and without package gf.
// Its elements are the integers whose digits in base P are their coefficients.
type Extension struct {
	P          uint64
	Polynomial []uint64
}

// Extensions lists even and odd fields, from the smallest to those that fill a word.
func Extensions() []Extension {
	return []Extension{
		{2, []uint64{1, 1, 1}}, {3, []uint64{2, 2, 1}}, {2, []uint64{1, 1, 0, 1, 1, 0, 0, 0, 1}}, {5, []uint64{3, 3, 0, 1}},
		{3, []uint64{2, 1, 0, 0, 2, 2, 2, 0, 0, 0, 1}}, {2, []uint64{1, 1, 0, 1}}, {1<<32 - 5, []uint64{1, 0, 1}},
		{2, slices.Concat([]uint64{1, 1, 0, 1, 1}, make([]uint64, 59), []uint64{1})},
	}
}

// Order returns the number of elements.
func (e Extension) Order() *big.Int {
	return new(big.Int).Exp(new(big.Int).SetUint64(e.P), big.NewInt(int64(len(e.Polynomial)-1)), nil)
}

// Fill returns a matrix with the pattern of a, and random nonzero elements. Equal entries stay equal.
func (e Extension) Fill(a *rational.Matrix, seed uint64) *rational.Matrix {
	units := new(big.Int).Sub(e.Order(), big.NewInt(1)).Uint64()
	return Map(a, func(_, _ int, v *big.Rat) *big.Rat {
		return new(big.Rat).SetUint64(1 + rand.New(rand.NewPCG(seed, uint64(v.Num().Int64()))).Uint64N(units))
	})
}

func (e Extension) addMul(z, x, y *big.Int) *big.Int {
	k, p := len(e.Polynomial)-1, e.P
	c := make([]uint64, 2*k)
	for i, a, s := 0, x.Uint64(), z.Uint64(); i < k; i, a, s = i+1, a/p, s/p {
		c[i] = (c[i] + s%p) % p
		for j, b := i, y.Uint64(); b != 0 && a%p != 0; j, b = j+1, b/p {
			c[j] = (c[j] + a%p*(b%p)) % p
		}
	}
	var n uint64
	for i := 2*k - 1; i >= 0; i-- {
		for j := 0; j < k && i >= k && c[i] != 0; j++ {
			c[i-k+j] = (c[i-k+j] + (p-c[i])*e.Polynomial[j]) % p
		}
		if i < k {
			n = n*p + c[i]
		}
	}
	return new(big.Int).SetUint64(n)
}

func (e Extension) field() field[*big.Int] {
	zero, inverses := new(big.Int), map[uint64]*big.Int{}
	return field[*big.Int]{
		from: (*big.Rat).Num, addMul: e.addMul,
		neg: func(x *big.Int) *big.Int { return e.addMul(zero, x, new(big.Int).SetUint64(e.P-1)) },
		inv: func(x *big.Int) *big.Int {
			if inverses[x.Uint64()] == nil {
				y, exponent := big.NewInt(1), new(big.Int).Sub(e.Order(), big.NewInt(2))
				for i := exponent.BitLen() - 1; i >= 0; i-- {
					if y = e.addMul(zero, y, y); exponent.Bit(i) == 1 {
						y = e.addMul(zero, y, x)
					}
				}
				inverses[x.Uint64()] = y
			}
			return inverses[x.Uint64()]
		},
	}
}

// Value returns the determinant, rank, minimal or characteristic polynomial that a claim names, or nil.
func (e Extension) Value(claim string, a *rational.Matrix) []*big.Int {
	switch f := e.field(); claim {
	case "det":
		return []*big.Int{det(f, a)}
	case "rank":
		return []*big.Int{big.NewInt(int64(rank(f, a)))}
	case "minpoly":
		return minPoly(f, a)
	case "charpoly":
		return charPoly(f, a)
	}
	return nil
}

// Mul returns a·b.
func (e Extension) Mul(a, b *rational.Matrix) *rational.Matrix {
	f, out := e.field(), entries.NewBuilder(a.Rows(), b.Cols())
	right := f.dense(b)
	for i, row := range f.dense(a) {
		sum := f.zeros(b.Cols())
		for k, x := range row {
			f.axpy(sum, right[k], x)
		}
		for j, x := range sum {
			out.AddRat(i, j, new(big.Rat).SetInt(x))
		}
	}
	return Build(out)
}

// Elements lists the entries of a row by row, with its zeros.
func (e Extension) Elements(a *rational.Matrix) []*big.Int {
	return slices.Concat(e.field().dense(a)...)
}
