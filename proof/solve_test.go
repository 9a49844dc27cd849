package proof_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/explain"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

// expectSolution makes a proof about A·X = V, and compares what it says with plain elimination.
func expectSolution(t *testing.T, a, u, v *rational.Matrix, p *big.Int) {
	t.Helper()
	written := expression.WriteOut(a, 1e9)
	rank := testmat.RankIn(written, p)
	solvable := testmat.RankIn(testmat.Beside(written, v), p) == rank
	o := proof.Options{Claim: "solve", Modulus: p, Left: public(u), Right: public(v)}
	if u != nil && solvable && testmat.RankIn(testmat.Beside(testmat.Transposed(written), u), p) > rank {
		if _, _, err := proof.Make(t.Context(), public(a), o); !errors.As(err, new(*proof.OptionError)) || !strings.Contains(err.Error(), "not well defined") {
			t.Errorf("a value that depends on the solution: %v", err)
		}
		return
	}
	s, err := proof.Check(t.Context(), mustMake(t, a, o), proof.CheckOptions{})
	if err != nil || (s.Solution != nil) != solvable {
		t.Fatalf("solvable is %v, and the verdict is %+v, %v", solvable, s, err)
	}
	if !solvable {
		return
	}
	got := testmat.Map((*rational.Matrix)(s.Solution.Numerators), func(_, _ int, x *big.Rat) *big.Rat {
		return new(big.Rat).Quo(x, new(big.Rat).SetInt(s.Solution.Denominator))
	})
	want := v
	if u == nil {
		got = testmat.Times(written, got)
	} else {
		want = testmat.Times(testmat.Transposed(u), testmat.Solution(written, v, p))
	}
	if testmat.Reduced(got, p).Digest() != testmat.Reduced(want, p).Digest() {
		t.Error("the value is wrong")
	}
	if s.Solution.Unique != (u == nil && rank == a.Cols()) {
		t.Errorf("unique is %v at rank %d of %d", s.Solution.Unique, rank, a.Cols())
	}
}

// expectSolutions tries random sides, and sides in the image of a and of its transpose.
func expectSolutions(t *testing.T, a *rational.Matrix, p *big.Int, seed uint64) {
	t.Helper()
	written, k := expression.WriteOut(a, 1e9), 1+int(seed%2)*int(seed%7)
	random := func(rows int) *rational.Matrix { seed++; return testmat.Rectangular(rows, k, 1, seed) }
	u, v := testmat.Times(testmat.Transposed(written), random(a.Rows())), testmat.Times(written, random(a.Cols()))
	expectSolution(t, a, nil, random(a.Rows()), p)
	expectSolution(t, a, nil, v, p)
	expectSolution(t, a, u, v, p)
	expectSolution(t, a, random(a.Cols()), v, p)
	expectSolution(t, a, u, random(a.Rows()), p)
}

var everyField = []*big.Int{nil, big.NewInt(2), big.NewInt(3), big.NewInt(65521), m61, m127, m521}

func TestSolveAgreesWithElimination(t *testing.T) {
	r := rand.New(rand.NewPCG(25, 1))
	for seed := range uint64(70) {
		p, rows, cols := everyField[seed%7], 1+r.IntN(30), 1+r.IntN(30)
		var a *rational.Matrix
		switch seed / 7 {
		case 0:
			a = testmat.Zero(int(seed % 3))
		case 1, 2:
			a = testmat.Rectangular(rows, cols, 1+r.IntN(4), seed)
		case 3:
			a = testmat.Sparse(rows+13, 4, seed)
		case 4:
			a = testmat.WithCopies(testmat.Sparse(rows, 5, seed), r.IntN(4), r.IntN(4), seed)
		case 5:
			a = testmat.Repeated(testmat.Laplacian(testmat.Grid(2+r.IntN(3))), 2)
		case 6:
			a = testmat.Repeated(testmat.Sparse(2+r.IntN(14), 6, seed), 2)
		case 7:
			a = testmat.Map(testmat.Wide(14, 3, 90, seed), func(i, _ int, x *big.Rat) *big.Rat { return new(big.Rat).Mul(x, big.NewRat(1, int64(1+6*(i%2)))) })
		default:
			m, err := matrix.Read(t.Context(), strings.NewReader(testmat.RandomFormula(1+rows/3, 1+cols/3, 2, false, seed).Text), matrix.ReadOptions{Format: "expression"})
			if a = (*rational.Matrix)(m); err != nil {
				t.Fatal(err)
			}
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { expectSolutions(t, a, p, seed/7) })
	}
}

func TestSolveWithRationalSides(t *testing.T) {
	a, sides := testmat.Fractions(20, 4, 1), testmat.Times(testmat.Fractions(20, 2, 2), testmat.Rectangular(20, 2, 1, 3))
	expectSolution(t, a, nil, sides, nil)
	expectSolution(t, a, sides, sides, nil)
}

// A black box, and a matrix whose factors do not fit, leave the work to Wiedemann's method. The checker
// of Make vouches for the values here, and the routes must agree.
func TestSolveWithoutElimination(t *testing.T) {
	const n = 150
	var record explain.Record
	ctx := explain.With(t.Context(), &record)
	regular := testmat.Sparse(n, 12, 1)
	for name, a := range map[string]*rational.Matrix{
		"regular": regular, "singular": testmat.WithCopies(regular, 2, 2, 1), "wide": testmat.WithCopies(regular, 1, 9, 1),
		"laplacian": testmat.Laplacian(testmat.Expander(n, 1)), "definite": testmat.Trefethen(n),
	} {
		u, v := testmat.Rectangular(a.Rows(), 1, 1, 1), testmat.Times(a, testmat.Rectangular(a.Cols(), 1, 1, 2))
		u = testmat.Times(testmat.Transposed(a), u)
		for _, p := range everyField[:5] {
			for k, sides := range [][2]*rational.Matrix{{nil, v}, {u, v}, {nil, testmat.Rectangular(a.Rows(), 1, 1, 3)}} {
				if p == nil && k == 2 && name == "regular" {
					continue // hundreds of primes
				}
				var values [2]string
				for i, memory := range []int64{0, 200_000} {
					_, s, err := proof.Make(ctx, public(a), proof.Options{Claim: "solve", Modulus: p, Left: public(sides[0]), Right: public(sides[1]), Memory: memory})
					if _, refused := errors.AsType[*proof.LimitError](err); refused && p == nil && k == 2 {
						values[i] = values[0]
					} else if err != nil {
						t.Fatalf("%s mod %v, sides %d, memory %d: %v", name, p, k, memory, err)
					} else if x := s.Solution; x != nil && (x.Unique || k == 1) {
						values[i] = fmt.Sprint(x.Numerators.Digest(), x.Denominator)
					} else {
						values[i] = fmt.Sprint(x != nil)
					}
				}
				if values[0] != values[1] {
					t.Errorf("%s mod %v, sides %d: the routes disagree", name, p, k)
				}
			}
		}
	}
	taken := slices.Concat(record.Taken(route.QuestionOfSolving), record.Taken("how to solve what the pivots leave"))
	for _, way := range []string{"by primes", "Dixon's lifting", "Wiedemann's method", "by compressions to its rank"} {
		if !slices.Contains(taken, way) {
			t.Errorf("no system was solved %s, but only %q", way, slices.Compact(slices.Sorted(slices.Values(taken))))
		}
	}
}

// All edges of the d-cube are alike, so by Foster's theorem each has the resistance (vertices - 1)/edges.
func TestSolveAWholeLaplacianInFloatingPoint(t *testing.T) {
	const d, n = 12, 1 << 12
	a := testmat.Map(testmat.Laplacian(testmat.Hypercube(d)), func(_, _ int, x *big.Rat) *big.Rat { return new(big.Rat).Neg(x) })
	b := matrix.NewBuilder(n, 1)
	b.AddInt(0, 0, 1)
	b.AddInt(1, 0, -1)
	edge, _ := b.Build()
	var record explain.Record
	_, s, err := proof.Make(explain.With(t.Context(), &record), public(a), proof.Options{Claim: "solve", Left: edge, Right: edge})
	if err != nil {
		t.Fatal(err)
	}
	got := (*rational.Matrix)(s.Solution.Numerators).Rat(0)
	if want := big.NewRat(n-1, d*n/2); got.Quo(got, new(big.Rat).SetInt(s.Solution.Denominator)).Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
	if ways := record.Taken(route.QuestionOfSolving); !slices.Equal(ways, []string{"lifting by conjugate gradients"}) {
		t.Errorf("it was solved %q", ways)
	}
}

func TestSolveDoesNotDependOnThreads(t *testing.T) {
	a, v := testmat.Laplacian(testmat.Grid(12)), testmat.Times(testmat.Laplacian(testmat.Grid(12)), testmat.Rectangular(144, 1, 1, 1))
	for _, u := range []*rational.Matrix{nil, v} {
		o := proof.Options{Claim: "solve", Left: public(u), Right: public(v), Threads: 1}
		one := mustMake(t, a, o)
		if o.Threads = 4; !bytes.Equal(one, mustMake(t, a, o)) {
			t.Error("the proofs differ")
		}
	}
}

func TestAHugeSolutionIsRefusedButAShortOneIsNot(t *testing.T) {
	a, x := testmat.Trefethen(2000), testmat.Rectangular(2000, 1, 1, 1)
	o := proof.Options{Claim: "solve", Right: public(x), Memory: 30 << 20}
	_, _, err := proof.Make(t.Context(), public(a), o)
	if !errors.As(err, new(*proof.LimitError)) || !strings.Contains(err.Error(), "Options.Left") || !strings.Contains(err.Error(), "MB of digits") {
		t.Errorf("got %v", err)
	}
	o.Right = public(testmat.Times(a, x))
	if _, s, err := proof.Make(t.Context(), public(a), o); err != nil || s.Solution.Numerators.Digest() != x.Digest() {
		t.Errorf("a solution of integers: %v", err)
	}
}

func TestSparseAndLiftedKernels(t *testing.T) {
	cycles := testmat.Chessboard(7, 7, 1)
	if cycles.Rows() > cycles.Cols() {
		cycles = testmat.Transposed(cycles)
	}
	hard := testmat.WithCopies(testmat.Sparse(150, 30, 1), 0, 3, 1)
	long := testmat.Beside(testmat.Trefethen(30), testmat.Rectangular(30, 2, 1, 1))
	for name, c := range map[string]struct {
		a                *rational.Matrix
		fields           []*big.Int
		question, choice string
	}{
		"cycles": {cycles, everyField[:6], "how to find the kernel", "by sparse elimination"},
		"wide":   {testmat.Rectangular(40, 600, 30, 1), everyField[1:4], "", ""},
		"copies": {testmat.Repeated(testmat.WithCopies(testmat.Sparse(3, 3, 1), 1, 1, 1), 130), everyField[1:4], "how to find the kernel", "by sparse elimination"},
		"mixed":  {testmat.Diagonal(testmat.Rectangular(3, 4, 3, 1), hard, testmat.Rectangular(2, 400, 400, 1)), everyField[3:4], "", ""},
		"long":   {long, everyField[:1], route.QuestionOfExactKernel, "by lifting"},
		"tall":   {testmat.WithCopies(testmat.Repeated(long, 2), 5, 2, 1), everyField[:1], route.QuestionOfExactKernel, "by lifting"},
	} {
		for _, p := range c.fields {
			var record explain.Record
			_, s, err := proof.Make(explain.With(t.Context(), &record), public(c.a), proof.Options{Claim: "kernel", Modulus: p})
			if err != nil || s.Basis.Digest() != testmat.Kernel(c.a, p).Digest() {
				t.Fatalf("%s mod %v: the basis is wrong, or %v", name, p, err)
			}
			taken := c.question == ""
			for _, choice := range record.Choices() {
				taken = taken || choice.Question == c.question && choice.Name() == c.choice
			}
			if !taken {
				t.Errorf("%s mod %v was not found %s", name, p, c.choice)
			}
		}
	}
}
