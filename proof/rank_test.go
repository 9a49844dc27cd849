package proof_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

func expectKernel(t *testing.T, a *rational.Matrix, o proof.Options, want *rational.Matrix) {
	t.Helper()
	o.Claim = "kernel"
	s, err := proof.Check(t.Context(), mustMake(t, a, o), proof.CheckOptions{MinSecurity: o.Security})
	if err != nil {
		t.Fatalf("modulo %v: %v", o.Modulus, err)
	}
	if s.Basis.Digest() != want.Digest() {
		t.Errorf("modulo %v: a wrong basis, of %d vectors; want %d", o.Modulus, s.Basis.Cols(), want.Cols())
	}
}

// A low security level keeps the challenges narrow, and also makes unlucky ones common.
func TestRanksAndKernelsAgainstPlainElimination(t *testing.T) {
	matrices := testmat.Assorted()
	for seed := range uint64(4) {
		n := 5 + 6*int(seed)
		for name, a := range map[string]*rational.Matrix{
			"tall":           testmat.Rectangular(2*n, n, 3, seed),
			"wide":           testmat.Rectangular(n, 2*n+3, 4, seed),
			"empty columns":  testmat.Rectangular(n, 4*n, 2, seed),
			"repeated lines": testmat.WithCopies(testmat.Sparse(n, 5, seed), n, 7, seed),
		} {
			matrices = append(matrices, testmat.Named{Name: fmt.Sprint(name, n), A: a})
		}
	}
	matrices = append(matrices, testmat.Named{Name: "torsion", A: testmat.Chessboard(3, 4, 2)})
	for i, m := range matrices {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			for j, p := range append([]*big.Int{nil, []*big.Int{m127, p255, m521}[i%3]}, wordPrimes...) {
				if testing.Short() && (i+j)%2 == 1 {
					continue
				}
				o := proof.Options{Claim: "rank", Scheme: "span", Modulus: p, Security: []int{128, 1, 9}[(i+j)%3]}
				if o.Validate(public(m.A)) != nil {
					continue // the prime divides a denominator
				}
				want := testmat.Kernel(m.A, p)
				expectValue(t, m.A, o, rats(big.NewInt(int64(m.A.Cols()-want.Cols()))))
				expectKernel(t, m.A, o, want)
			}
		})
	}
}

// The complex of a 5 x 5 board has the torsion Z/3, so one rank drops modulo 3 (Shareshian and Wachs).
func TestTorsionShowsInTheRank(t *testing.T) {
	a := testmat.Chessboard(5, 5, 3)
	for p, want := range map[*big.Int]int64{nil: 424, big.NewInt(2): 424, big.NewInt(3): 423} {
		for _, scheme := range []string{"auto", "span", "elimination"} {
			expectValue(t, a, proof.Options{Claim: "rank", Scheme: scheme, Modulus: p}, rats(big.NewInt(want)))
		}
	}
}

func TestAutoChoosesBetweenEliminationAndSpan(t *testing.T) {
	blocks := testmat.Repeated(testmat.FromRows([]int64{1, 2, 3}, []int64{4, 5, 6}, []int64{7, 8, 9}), 10000)
	for a, want := range map[*rational.Matrix]string{testmat.Chessboard(6, 6, 3): "span", blocks: "elimination", testmat.Sparse(5000, 3, 1): "elimination"} {
		_, s, err := proof.Make(t.Context(), public(a), proof.Options{Claim: "rank", Modulus: big.NewInt(42013)})
		if err != nil || s.Scheme != want {
			t.Errorf("got %v, %v; want the scheme %s", s, err, want)
		}
	}
}

func TestNoRankIsRefusedForItsFill(t *testing.T) {
	a := testmat.WithCopies(testmat.Sparse(400, 12, 1), 5, 9, 1)
	expectValue(t, a, proof.Options{Claim: "rank", Modulus: m61, Memory: 1 << 16}, rats(big.NewInt(400)))
}

func TestAHugeKernelIsRefusedWithItsSize(t *testing.T) {
	vast, _ := entries.NewBuilder(2e9, 2e9).Build()
	_, _, err := proof.Make(t.Context(), public(vast), proof.Options{Claim: "kernel"})
	if _, limit := errors.AsType[*proof.LimitError](err); !limit || !strings.Contains(err.Error(), "2000000000 vectors") {
		t.Errorf("got %v", err)
	}
}
