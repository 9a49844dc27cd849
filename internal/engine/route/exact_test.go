package route

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/determinant"
	"wproof/internal/engine/integer/polynomial"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/internal/job/fault"
	"wproof/internal/job/phases"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func rats(c []*big.Int) []*big.Rat {
	out := make([]*big.Rat, len(c))
	for i, x := range c {
		out[i] = new(big.Rat).SetInt(x)
	}
	return out
}

func sameRats(t *testing.T, what string, got, want []*big.Rat) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 }) {
		t.Errorf("%s: got %.20v, want %.20v", what, got, want)
	}
}

func planFor(ctx context.Context, name string, a *rational.Matrix, o attempt.Options) *Plan {
	return must(New(ctx, Question{Claim: name, A: a}, o))
}

func exactDet(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]*big.Rat, error) {
	det, err := planFor(ctx, claim.Det, a, o).Det(ctx)
	return []*big.Rat{det}, err
}

func exactMinPoly(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]*big.Rat, error) {
	return planFor(ctx, claim.MinPoly, a, o).MinPoly(ctx)
}

func exactCharPoly(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]*big.Rat, error) {
	return planFor(ctx, claim.CharPoly, a, o).CharPoly(ctx)
}

// divided returns a with entry (i, j) divided by by(i, j).
func divided(a *rational.Matrix, by func(i, j int) int) *rational.Matrix {
	return testmat.Map(a, func(i, j int, v *big.Rat) *big.Rat { return v.Quo(v, big.NewRat(int64(by(i, j)), 1)) })
}

func TestExactDet(t *testing.T) {
	cases := append(testmat.Assorted(), []testmat.Named{
		{Name: "many-blocks", A: testmat.Sparse(60, 2, 1)},
		{Name: "fractions", A: testmat.Fractions(30, 5, 2)},
		{Name: "by-columns", A: divided(testmat.Sparse(30, 6, 3), func(_, j int) int { return 100 + j })},
		{Name: "hilbert", A: divided(testmat.Wide(16, 16, 1, 4), func(i, j int) int { return i + j + 1 })},
		{Name: "wide", A: testmat.Wide(16, 6, 200, 5)},
		{Name: "singular-block", A: testmat.Singular(30, 8, 6)},
	}...)
	for _, c := range cases {
		want := []*big.Rat{testmat.Det(c.A)}
		for _, o := range []attempt.Options{{}, {Memory: 1}, {Number: 1, Seed: 7}} {
			sameRats(t, c.Name, must(exactDet(t.Context(), c.A, o)), want)
		}
	}
}

// byPowers finds a characteristic polynomial as for a large block.
func byPowers(ctx context.Context, a *rational.Matrix) []*big.Rat {
	ctx, r := withZeroDigest(ctx, a, attempt.Options{})
	chi := rats(testmat.Poly(1))
	for _, g := range must(r.CharPoly(ctx)) {
		for range g.Exponent {
			next := rats(testmat.Poly(make([]int64, len(chi)+len(g.Base)-1)...))
			for i, x := range chi {
				for j, y := range g.Base {
					next[i+j].Add(next[i+j], new(big.Rat).Mul(x, y))
				}
			}
			chi = next
		}
	}
	return chi
}

func TestExactPolynomials(t *testing.T) {
	derogatory := testmat.Derogatory(4, 1).A
	cases := append(testmat.Assorted(), []testmat.Named{
		{Name: "fractions", A: testmat.Fractions(12, 3, 2)},
		{Name: "derogatory-fractions", A: divided(derogatory, func(int, int) int { return 6 })},
		{Name: "similar-by-fractions", A: testmat.Map(derogatory, func(i, j int, v *big.Rat) *big.Rat {
			return v.Mul(v, big.NewRat(int64(i+1), int64(j+1)))
		})},
	}...)
	for _, c := range cases {
		want := testmat.CharPoly(c.A)
		sameRats(t, c.Name, must(exactCharPoly(t.Context(), c.A, attempt.Options{})), want)
		sameRats(t, c.Name+" by its powers", byPowers(t.Context(), c.A), want)
		if c.A.Rows() <= 24 {
			sameRats(t, c.Name, must(exactMinPoly(t.Context(), c.A, attempt.Options{Number: 1})), testmat.MinPoly(c.A))
		}
	}
}

// stacked returns the block triangular matrix with the given diagonal blocks,
// and its rows and columns shuffled alike.
func stacked(blocks ...*rational.Matrix) *rational.Matrix {
	n := 0
	for _, a := range blocks {
		n += a.Rows()
	}
	_, place := testmat.Permutation(n, 1).Pattern()
	b, first := entries.NewBuilder(n, n), 0
	for _, a := range blocks {
		rows, cols := a.Pattern()
		for k := range rows {
			b.AddRat(int(place[first+int(rows[k])]), int(place[first+int(cols[k])]), a.Rat(k))
		}
		if first > 0 {
			b.AddInt(int(place[first-1]), int(place[first]), 5)
		}
		first += a.Rows()
	}
	return must(b.Build())
}

func TestBlockTriangular(t *testing.T) {
	const p = 1<<61 - 1
	f, cube, thirds := crt.Field(p), testmat.Hypercube(7), divided(testmat.Grid(9), func(int, int) int { return 3 })
	blocks := []*rational.Matrix{cube, testmat.Fractions(20, 5, 1), thirds, cube, testmat.Scalar(3, 7), testmat.Sparse(70, 6, 2)}
	a, want := stacked(blocks...), testmat.Poly(1)
	for _, b := range blocks {
		want = testmat.Mod(testmat.Product(want, testmat.CharPolyMod(b, f.Char())), f.Char())
	}
	chi := must(exactCharPoly(t.Context(), a, attempt.Options{}))
	if !slices.EqualFunc(chi, want, func(x *big.Rat, y *big.Int) bool { return testmat.Residue(x, f.Char()).Cmp(y) == 0 }) {
		t.Error("the exact characteristic polynomial is wrong")
	}
	m := must(sparse.Reduce(t.Context(), f, a))
	field := finite.For[uint64](new(finite.Plan))
	got := must(field.CharPoly(t.Context(), m, must(field.MinPoly(t.Context(), m))))
	if !slices.EqualFunc(got, want, func(x uint64, y *big.Int) bool { return x == y.Uint64() }) {
		t.Error("the characteristic polynomial modulo a prime is wrong")
	}
	if a.Rows()%2 == 1 {
		chi[0].Neg(chi[0])
	}
	sameRats(t, "det", must(exactDet(t.Context(), a, attempt.Options{})), chi[:1])
	a = stacked(testmat.Singular(14, 14, 1), cube)
	sameRats(t, "det with a singular block", must(exactDet(t.Context(), a, attempt.Options{})), rats(testmat.Poly(0)))
}

func TestHugeSparseOrderIsCheap(t *testing.T) {
	b := entries.NewBuilder(rational.MaxDimension, rational.MaxDimension)
	b.AddInt(0, 0, 1)
	sameRats(t, "det", must(exactDet(t.Context(), must(b.Build()), attempt.Options{})), rats(testmat.Poly(0)))
	want := new(big.Int).Exp(big.NewInt(-3), big.NewInt(50001), nil)
	sameRats(t, "det", must(exactDet(t.Context(), testmat.Scalar(50001, -3), attempt.Options{})), rats([]*big.Int{want}))
}

// lifted is a matrix whose determinant takes both lifting and several primes.
var lifted = testmat.Grid(24)

func TestSpanningTreesAgreeAcrossRoutes(t *testing.T) {
	var digits atomic.Int64
	ctx := fault.WithHook(t.Context(), func(site string, _ []uint64) {
		if site == "digit" {
			digits.Add(1)
		}
	})
	got := must(exactDet(ctx, lifted, attempt.Options{}))
	if digits.Load() == 0 {
		t.Error("no lifting took place")
	}
	sameRats(t, "lifting against Wiedemann", got, must(exactDet(t.Context(), lifted, attempt.Options{Memory: 1})))

	// The count is the product of the nonzero 4 - w^i - w^-i - w^j - w^-j, over the
	// number of vertices, for a root of unity w of order twice the side.
	const side, p = 24, 1000033
	f := crt.Field(p)
	w := word.Power(1, 5, big.NewInt((p-1)/(2*side)), f.Mul)
	want, eigenvalue := f.Inv(side*side), func(i int) uint64 {
		x := word.Power(1, w, big.NewInt(int64(i)), f.Mul)
		return f.Sub(2, f.Add(x, f.Inv(x)))
	}
	for k := 1; k < side*side; k++ {
		want = f.Mul(want, f.Add(eigenvalue(k/side), eigenvalue(k%side)))
	}
	if residue := f.FromBig(got[0].Num()); residue != want || want == 0 {
		t.Errorf("the count is %d modulo %d, want %d", residue, p, want)
	}
}

type task func(context.Context, *rational.Matrix, attempt.Options) ([]*big.Rat, error)

var tasks = []struct {
	name string
	a    *rational.Matrix
	run  task
}{
	{"det", lifted, exactDet},
	{"minpoly", testmat.Wide(20, 4, 30, 1), exactMinPoly},
	{"charpoly", testmat.Hypercube(7), exactCharPoly},
	{"small charpoly", testmat.Fractions(20, 4, 1), exactCharPoly},
}

func TestFlippedBitsAreRepaired(t *testing.T) {
	for _, c := range tasks {
		want := must(c.run(t.Context(), c.a, attempt.Options{}))
		for _, site := range []string{"residue", "digit"} {
			for at := range int64(3) {
				var calls atomic.Int64
				ctx := fault.WithHook(t.Context(), func(s string, words []uint64) {
					if s == site && calls.Add(1) == at+1 {
						words[len(words)/2] ^= 1 << (21 * (at + 1))
					}
				})
				sameRats(t, c.name+" after a bad "+site, must(c.run(ctx, c.a, attempt.Options{})), want)
			}
		}
	}
}

func TestResumesAndSpreads(t *testing.T) {
	for _, c := range tasks {
		want := must(c.run(t.Context(), c.a, attempt.Options{}))
		var store resumetest.Store
		got, err := []*big.Rat(nil), context.Canceled
		for runs := 0; errors.Is(err, context.Canceled) && runs < 200; runs++ {
			got, err = c.run(run.WithThreads(store.Interrupted(t.Context(), 2), 1+runs%3), c.a, attempt.Options{})
		}
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		sameRats(t, c.name+" resumed", got, want)

		rounds, err := new(resumetest.Store).Cluster(t.Context(), 2, func(ctx context.Context) (err error) {
			got, err = c.run(ctx, c.a, attempt.Options{})
			return err
		})
		if err != nil || rounds == 0 {
			t.Fatalf("%s: %d rounds of jobs, %v", c.name, rounds, err)
		}
		sameRats(t, c.name+" on a cluster", got, want)
	}
}

func TestLongRunIsAnnouncedAtOnce(t *testing.T) {
	for i, c := range tasks[:3] {
		a := testmat.Sparse([]int{10000, 50000, 50000}[i], 10, 1)
		ctx, cancel := context.WithCancel(t.Context())
		var notice string
		ctx = phases.Watch(ctx, func(p phases.Progress) {
			if p.Notice != "" {
				notice = p.Notice
				cancel()
			}
		})
		if _, err := c.run(ctx, a, attempt.Options{}); !errors.Is(err, context.Canceled) || !strings.Contains(notice, "Options.Modulus") {
			t.Errorf("%s: notice %q, error %v", c.name, notice, err)
		}
		cancel()
	}
}

func TestChosenInvariantFactors(t *testing.T) {
	for seed, count := range []int{1, 2, 3, 5, 8, 13, 21, 34} {
		k := testmat.Derogatory(count, uint64(seed))
		sameRats(t, "minimal polynomial", must(exactMinPoly(t.Context(), k.A, attempt.Options{})), rats(k.MinPoly))
		sameRats(t, "characteristic polynomial", must(exactCharPoly(t.Context(), k.A, attempt.Options{})), rats(k.CharPoly))
	}
}

// firstPrimes returns the primes that the first attempt takes if the digest is zero.
func firstPrimes(count int) []uint64 { return crt.NewPrimes(0).Range(0, count) }

// withZeroDigest returns a recovery whose primes can be foreseen.
func withZeroDigest(ctx context.Context, a *rational.Matrix, o attempt.Options) (context.Context, *polynomial.Recovery) {
	m := must(submatrix.ImagesOf(ctx, a, o))
	m.Digest = [64]byte{}
	return polynomial.New(ctx, m, finite.NewImages(o), o)
}

func diagonal(d ...*big.Rat) *rational.Matrix {
	return testmat.Map(testmat.Scalar(len(d), 1), func(i, _ int, _ *big.Rat) *big.Rat { return d[i] })
}

func TestUnluckyPrimesAreOutvoted(t *testing.T) {
	// Modulo the second prime two eigenvalues meet, and the third divides a denominator.
	p := firstPrimes(3)
	a := diagonal(big.NewRat(1, 1), big.NewRat(1+int64(p[1]), 1), big.NewRat(1, int64(p[2])))
	ctx, r := withZeroDigest(t.Context(), a, attempt.Options{})
	sameRats(t, "minimal polynomial", must(r.MinPoly(ctx, "")), testmat.MinPoly(a))
}

func TestSeedEscapesAMatrixBuiltAgainstThePrimes(t *testing.T) {
	// This is 1 modulo each of the first primes, so the matrix looks like the identity.
	x := big.NewRat(1, 1)
	for _, p := range firstPrimes(8) {
		x.Mul(x, big.NewRat(int64(p), 1))
	}
	one := big.NewRat(1, 1)
	a := diagonal(append(slices.Repeat([]*big.Rat{one}, cost.BareissOrder), x.Add(x, one))...)
	var store resumetest.Store // the second run must not take the first one's residues
	for _, o := range []attempt.Options{{}, {Seed: 5}} {
		saving := store.Interrupted(t.Context(), 1000)
		ctx, r := withZeroDigest(saving, a, o)
		powers := must(r.CharPoly(ctx))
		ctx, seed := o.Begin(saving, "det", make([]byte, 32))
		_, all := a.Pattern()
		b, whole := &blockDet{Options: o, field: finite.NewImages(o)}, blockform.Block{Rows: all, Cols: all}
		if err := b.start(ctx, determinant.Block{Submatrix: submatrix.Cut(a, csr.PatternOf(a), whole), Seed: seed}); err != nil {
			t.Fatal(err)
		}
		det, err := b.det(ctx)
		if fooled := o.Seed == 0; err != nil || (det.Cmp(x.Num()) != 0) != fooled || (len(powers[0].Base) != 3) != fooled {
			t.Errorf("seed %d: det %v, minimal polynomial %v, %v", o.Seed, det, powers[0].Base, err)
		}
		if o.Seed != 0 {
			sameRats(t, "minimal polynomial", powers[0].Base, testmat.MinPoly(a))
			sameRats(t, "the other factor", powers[1].Base, rats(testmat.Poly(-1, 1)))
		}
	}
}
