package submatrix

import (
	"math/big"
)

// MakeIntegerSymmetrically multiplies each entry (i, j) of a symmetric b by left[i]·right[j], which
// leaves it symmetric and makes it an integer. No entry may join two of the given blocks of indices.
//
// Each block takes the common denominator of all its entries on one side, or that of each row
// on both sides, whichever makes its determinant shorter.
func (b *Submatrix) MakeIntegerSymmetrically(blocks [][]uint32) (left, right []*big.Int) {
	left, right = b.denominators(b.Row), make([]*big.Int, b.Order)
	for _, block := range blocks {
		one, all, bits := big.NewInt(1), big.NewInt(1), 0
		for _, i := range block {
			right[i], bits = left[i], bits+2*left[i].BitLen()
		}
		for t := 0; t < len(block) && len(block)*all.BitLen() <= bits; t++ {
			LCM(all, left[block[t]])
		}
		if len(block)*all.BitLen() <= bits {
			for _, i := range block {
				left[i], right[i] = all, one
			}
		}
	}
	var t big.Int
	for k := range b.den {
		b.Num[k].Mul(&b.Num[k], t.Quo(left[b.Row[k]], &b.den[k])).Mul(&b.Num[k], right[b.Col[k]])
	}
	b.den = nil
	return left, right
}

// RowBits returns an upper bound on the logarithm to base 2 of the length of each row of an
// integer block, and 0 for an empty row.
func (b *Submatrix) RowBits() []float64 { return b.logNorms(b.Row) }
