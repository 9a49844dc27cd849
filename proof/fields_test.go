package proof_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

func fieldOf(e testmat.Extension) gf.Field[uint64] {
	f, err := gf.NewExtension(e.P, e.Polynomial)
	if err != nil {
		panic(err)
	}
	return f
}

func inEachExtension(t *testing.T, test func(t *testing.T, e testmat.Extension, small bool)) {
	for k, e := range testmat.Extensions() {
		t.Run(fmt.Sprintf("%d^%d", e.P, len(e.Polynomial)-1), func(t *testing.T) { test(t, e, k < 2) })
	}
}

// lowRank returns a product through so many inner columns.
func lowRank(e testmat.Extension, rows, inner, cols, perRow int) *rational.Matrix {
	return e.Mul(e.Fill(testmat.Rectangular(rows, inner, perRow, 1), 1), e.Fill(testmat.Rectangular(inner, cols, perRow, 2), 2))
}

func TestExtensionsAgreeWithElimination(t *testing.T) {
	inEachExtension(t, func(t *testing.T, e testmat.Extension, small bool) {
		matrices := []*rational.Matrix{e.Fill(testmat.Sparse(9, 4, 1), 1), e.Fill(testmat.Repeated(testmat.Sparse(3, 2, 2), 2), 2), lowRank(e, 7, 4, 7, 2)}
		if small {
			matrices = append(matrices, testmat.Zero(0), testmat.Zero(3), testmat.Scalar(1, 3))
		}
		for i, a := range matrices {
			for _, name := range []string{claim.Det, claim.Rank, claim.MinPoly, claim.CharPoly} {
				want := rats(e.Value(name, a)...)
				for k, scheme := range append([]string{"auto"}, claim.Named(name).Schemes...) {
					if small || name == claim.Rank || k%3 == i {
						expectValue(t, a, proof.Options{Claim: name, Scheme: scheme, Field: fieldOf(e)}, want)
					}
				}
			}
		}
	})
}

// These are large enough for Wiedemann's method, for compressions that mix, and for multiplicities by blocks.
func TestLargerMatricesOverExtensions(t *testing.T) {
	for _, e := range testmat.Extensions()[:3] {
		f, a, low := fieldOf(e), e.Fill(testmat.Sparse(150, 8, 3), 3), lowRank(e, 160, 110, 140, 4)
		det, rank := rats(e.Value(claim.Det, a)...), rats(e.Value(claim.Rank, low)...)
		for _, scheme := range []string{"compact", "hybrid"} {
			expectValue(t, a, proof.Options{Scheme: scheme, Field: f}, det)
		}
		for _, memory := range []int64{0, 1 << 14} {
			expectValue(t, low, proof.Options{Claim: claim.Rank, Scheme: "span", Field: f, Memory: memory}, rank)
		}
		twice := e.Fill(testmat.Repeated(testmat.Sparse(20, 4, 4), 2), 4)
		expectValue(t, twice, proof.Options{Claim: claim.CharPoly, Field: f}, rats(e.Value(claim.CharPoly, twice)...))
	}
}

func TestKernelsOverExtensions(t *testing.T) {
	inEachExtension(t, func(t *testing.T, e testmat.Extension, _ bool) {
		for _, a := range []*rational.Matrix{lowRank(e, 9, 6, 12, 3), e.Fill(testmat.Rectangular(4, 20, 2, 5), 5), e.Fill(testmat.Scalar(3, 1), 6)} {
			s, err := proof.Check(t.Context(), mustMake(t, a, proof.Options{Claim: claim.Kernel, Field: fieldOf(e)}), proof.CheckOptions{})
			if err != nil {
				t.Fatal(err)
			}
			basis, nullity := (*rational.Matrix)(s.Basis), int64(a.Cols())-e.Value(claim.Rank, a)[0].Int64()
			if int64(basis.Cols()) != nullity || e.Value(claim.Rank, basis)[0].Int64() != nullity || e.Mul(a, basis).Nonzeros() != 0 {
				t.Errorf("%d vectors are no basis of a kernel of dimension %d", basis.Cols(), nullity)
			}
		}
	})
}

func TestPowersAndSequencesOverExtensions(t *testing.T) {
	inEachExtension(t, func(t *testing.T, e testmat.Extension, small bool) {
		const count = 40
		a, v, ut := e.Fill(testmat.Sparse(6, 3, 1), 1), e.Fill(testmat.Rectangular(6, 2, 1, 2), 2), testmat.FromRows([]int64{1, 0, 3, 2, 0, 1})
		u := testmat.FromRows([]int64{1}, []int64{0}, []int64{3}, []int64{2}, []int64{0}, []int64{1})
		var terms []*big.Int
		power := v
		for range count {
			terms, power = append(terms, e.Elements(e.Mul(ut, power))...), e.Mul(a, power)
		}
		for k, scheme := range claim.Named(claim.Power).Schemes {
			if small || k%4 == 0 {
				o := proof.Options{Claim: claim.Power, Scheme: scheme, Field: fieldOf(e), Right: public(v), Exponent: count}
				expectValue(t, a, o, rats(e.Elements(power)...))
				o.Claim, o.Exponent, o.Terms, o.Left = claim.Sequence, 0, count, public(u)
				expectValue(t, a, o, rats(terms...))
			}
		}
	})
}

func TestSystemsOverExtensions(t *testing.T) {
	inEachExtension(t, func(t *testing.T, e testmat.Extension, _ bool) {
		rank := func(a *rational.Matrix) int { return int(e.Value(claim.Rank, a)[0].Int64()) }
		solve := func(a, v, u *rational.Matrix) *proof.Solution {
			s, err := proof.Check(t.Context(), mustMake(t, a, proof.Options{Claim: claim.Solve, Field: fieldOf(e), Right: public(v), Left: public(u)}), proof.CheckOptions{})
			if err != nil {
				t.Fatal(err)
			}
			return s.Solution
		}
		for _, a := range []*rational.Matrix{e.Fill(testmat.Rectangular(12, 7, 5, 1), 1), lowRank(e, 10, 5, 9, 3)} {
			x, z := e.Fill(testmat.Rectangular(a.Cols(), 2, 1, 2), 2), e.Fill(testmat.Rectangular(3, a.Rows(), 4, 3), 3)
			v, ut := e.Mul(a, x), e.Mul(z, a)
			if got := solve(a, v, nil); e.Mul(a, (*rational.Matrix)(got.Numerators)).Digest() != v.Digest() || got.Unique != (rank(a) == a.Cols()) {
				t.Errorf("got %+v for a matrix of rank %d", got, rank(a))
			}
			if solve(a, v, testmat.Transposed(ut)).Numerators.Digest() != e.Mul(ut, x).Digest() {
				t.Error("the part of the solution is wrong")
			}
			if solve(a, testmat.Scalar(a.Rows(), 3), nil) != nil {
				t.Error("a matrix of a low rank has an inverse")
			}
		}
	})
}

func TestAStatementNamesItsField(t *testing.T) {
	e, a := testmat.Extensions()[1], testmat.FromRows([]int64{1, 5}, []int64{8, 2})
	c, err := proof.Inspect(mustMake(t, a, proof.Options{Field: fieldOf(e)}), proof.CheckOptions{})
	// A program that knows only Modulus must not take this for a claim modulo 3.
	if err != nil || c.Version != proof.FieldVersion || c.Modulus.Int64() != 9 || !slices.Equal(c.Polynomial, e.Polynomial) {
		t.Errorf("got %+v, %v", c, err)
	}
	prime, _ := matrix.ParseField("3")
	if !slices.Equal(mustMake(t, a, proof.Options{Field: prime}), mustMake(t, a, proof.Options{Modulus: big.NewInt(3)})) {
		t.Error("a prime field gives another proof than its modulus does")
	}
}

func TestWhatLiesOutsideAnExtensionIsRefused(t *testing.T) {
	f, one := fieldOf(testmat.Extensions()[0]), testmat.Scalar(1, 1)
	for reason, c := range map[string]struct {
		a *rational.Matrix
		o proof.Options
	}{
		"row 2, column 1 is outside the field": {a: testmat.FromRows([]int64{3, 0}, []int64{4, 1})},
		"integers from 0 to 3":                 {a: testmat.Scalar(1, -1)},
		"give a list of entries":               {a: fromText("identity(3)")},
		"exclude each other":                   {one, proof.Options{Modulus: big.NewInt(2)}},
		"Options.Right: the entry":             {one, proof.Options{Claim: claim.Power, Right: public(testmat.Scalar(1, 4))}},
	} {
		c.o.Field = f
		err := c.o.Validate(public(c.a))
		if _, ok := errors.AsType[*proof.OptionError](err); !ok || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}
