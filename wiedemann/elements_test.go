package wiedemann_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/element"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/wiedemann"
)

func TestElementsOfExtensions(t *testing.T) {
	for _, e := range testmat.Extensions()[:3] {
		f, _ := gf.NewExtension(e.P, e.Polynomial)
		for _, pattern := range []int{1, 2} {
			a := e.Fill(testmat.Repeated(testmat.Singular(12, 4, 1), pattern), 1)
			if pattern == 1 {
				a = e.Fill(testmat.Sparse(20, 5, 1), 1)
			}
			s := wiedemann.ForElements(f, (*matrix.Matrix)(a), wiedemann.Options{})
			det, errDet := s.Det(t.Context())
			rank, errRank := s.Rank(t.Context())
			chi, errChi := s.CharPoly(t.Context())
			if err := errors.Join(errDet, errRank, errChi); err != nil {
				t.Fatal(err)
			}
			same := func(x uint64, y *big.Int) bool { return element.NumberOf(f, x).Cmp(y) == 0 }
			if !same(det, e.Value("det", a)[0]) || int64(rank) != e.Value("rank", a)[0].Int64() || !slices.EqualFunc(chi, e.Value("charpoly", a), same) {
				t.Errorf("over GF(%v): the determinant %d, the rank %d, and %v", f.Order(), det, rank, chi)
			}
		}
		if _, err := wiedemann.ForElements(f, (*matrix.Matrix)(testmat.Scalar(2, 256)), wiedemann.Options{}).Det(t.Context()); err == nil {
			t.Errorf("256 passes for an element of GF(%v)", f.Order())
		}
	}
}
