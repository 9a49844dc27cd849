package report

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"wproof/internal/testkit/testmat"
	"wproof/proof/verify"
)

func charPolyOf(factors ...[]*big.Int) *verify.Statement {
	s := &verify.Statement{Claim: verify.ClaimCharPoly}
	for _, c := range testmat.Product(factors...) {
		s.Value = append(s.Value, new(big.Rat).SetInt(c))
	}
	return s
}

func TestFactoringGetsWhatTheCheckLeaves(t *testing.T) {
	s := charPolyOf(testmat.Poly(-1, 1), testmat.Poly(-1, 1), testmat.Poly(0, 1), testmat.Poly(2, 0, 1))
	_, err := Factored(s, 4e9-10, 4e9, 0)
	if _, limit := errors.AsType[*verify.LimitError](err); !limit || !strings.Contains(err.Error(), "CheckOptions.MaxWork 2") {
		t.Errorf("got %v", err)
	}
	if got, err := Factored(s, 4e9-10, 4e9, 2); got != "(x - 1)^2*x*(x^2 + 2)" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestALongProductIsCutBetweenItsFactors(t *testing.T) {
	var factors [][]*big.Int
	for root := range int64(50) {
		factors = append(factors, testmat.Poly(root+1, 1))
	}
	if got, want := Short(charPolyOf(factors...), 26), "(x + 1)*(x + 2)*(x + 3)*... (degree 50)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
