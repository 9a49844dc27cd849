package csr_test

import (
	"math/big"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/testmat"
)

func TestSymmetry(t *testing.T) {
	for _, c := range []struct {
		a    *rational.Matrix
		want bool
	}{
		{testmat.Trefethen(9), true},
		{testmat.Zero(3), true},
		{testmat.FromRows([]int64{1, 2}, []int64{3, 1}), false},
		{testmat.FromRows([]int64{1, 2}, []int64{0, 0}), false},
		{testmat.FromRows([]int64{0, 1, 0}, []int64{0, 0, 1}, []int64{1, 0, 0}), false},
	} {
		words := csr.From(csr.PatternOf(c.a), make([]int64, c.a.Nonzeros()))
		for k := range words.Val {
			words.Val[k], _ = c.a.Small(k)
		}
		inverses := testmat.Map(c.a, func(_, _ int, v *big.Rat) *big.Rat { return v.Inv(v) })
		if csr.Symmetric(words) != c.want || csr.SymmetricRational(c.a) != c.want || csr.SymmetricRational(inverses) != c.want {
			t.Errorf("%v: want %v", words, c.want)
		}
	}
}
