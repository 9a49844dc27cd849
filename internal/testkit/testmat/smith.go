package testmat

import (
	"math/big"

	"wproof/internal/base/rational"
)

// Smith returns the nonzero invariant factors, by Euclid's algorithm on rows and columns.
func Smith(a *rational.Matrix) (factors []*big.Int) {
	m := make([][]big.Int, a.Rows())
	for i := range m {
		m[i] = make([]big.Int, a.Cols())
	}
	rows, cols := a.Pattern()
	for k := range rows {
		m[rows[k]][cols[k]].Set(a.Rat(k).Num())
	}
	for {
		var pivot *big.Int
		var p, q int
		for i := range m {
			for j := range m[i] {
				if x := &m[i][j]; x.Sign() != 0 && (pivot == nil || x.CmpAbs(pivot) < 0) {
					pivot, p, q = x, i, j
				}
			}
		}
		if pivot == nil {
			break
		}
		alone := true
		for i := range m {
			if times := new(big.Int).Quo(&m[i][q], pivot); i != p {
				for j := range m[i] {
					m[i][j].Sub(&m[i][j], new(big.Int).Mul(times, &m[p][j]))
				}
				alone = alone && m[i][q].Sign() == 0
			}
		}
		for j := 0; j < len(m[p]) && alone; j++ {
			if j != q {
				alone = m[p][j].Rem(&m[p][j], pivot).Sign() == 0
			}
		}
		if alone {
			factors = append(factors, new(big.Int).Abs(pivot))
			pivot.SetInt64(0)
		}
	}
	return Chain(factors)
}

// Chain turns the orders of cyclic groups into the invariant factors of their sum.
func Chain(orders []*big.Int) []*big.Int {
	for i := range orders {
		for j := i + 1; j < len(orders); j++ {
			g := new(big.Int).GCD(nil, nil, orders[i], orders[j])
			orders[i], orders[j] = g, new(big.Int).Mul(orders[j], new(big.Int).Quo(orders[i], g))
		}
	}
	return orders
}
