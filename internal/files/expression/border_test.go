package expression_test

import (
	"math"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
)

func TestABorderKeepsTheDeterminant(t *testing.T) {
	bordered := 0
	for seed := range uint64(400) {
		n := 1 + int(seed%6)
		f := testmat.RandomFormula(n, n, 1+int(seed%4), seed%2 == 0, seed)
		m, err := matrix.Read(t.Context(), strings.NewReader(f.File()), matrix.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if b := expression.Bordered((*rational.Matrix)(m), math.Inf(1)); b != nil {
			if bordered++; b.Kind() != rational.Entries || testmat.Det(b).Cmp(testmat.Det(f.Written())) != 0 {
				t.Errorf("seed %d: the determinant is %v, not %v", seed, testmat.Det(b), testmat.Det(f.Written()))
			}
		}
	}
	if bordered < 40 {
		t.Errorf("only %d expressions had a term of low rank", bordered)
	}
}
