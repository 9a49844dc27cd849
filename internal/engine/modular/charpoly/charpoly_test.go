package charpoly

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/phases"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func wordField(p uint64) gf.Field[uint64] { return must(gf.New[uint64](new(big.Int).SetUint64(p))) }

func wideField() gf.Field[[4]uint64] {
	p := new(big.Int).Lsh(big.NewInt(1), 255)
	return must(gf.New[[4]uint64](p.Sub(p, big.NewInt(19))))
}

var wordPrimes = []uint64{2, 3, 101, 65521, 1<<61 - 1}

func over[E gf.Elem](f gf.Field[E], c []*big.Int) []E {
	out := make([]E, len(c))
	for i, x := range c {
		out[i] = f.FromBig(x)
	}
	return out
}

func image[E gf.Elem](f gf.Field[E], a *rational.Matrix) *sparse.Matrix[E] {
	return must(sparse.Reduce(context.Background(), f, a))
}

// A blackBox hides the entries of a matrix.
type blackBox[E gf.Elem] struct{ operator.Operator[E] }

// bothPolynomials checks the minimal and the characteristic polynomial over f.
func bothPolynomials[E gf.Elem](t *testing.T, f gf.Field[E], k testmat.Known, o attempt.Options) {
	t.Helper()
	a := image(f, k.A)
	m, err := krylov.MinPoly(t.Context(), a, krylov.Options{})
	if err != nil || !slices.Equal(m, over(f, k.MinPoly)) {
		t.Fatalf("order %d mod %v: minimal polynomial of degree %d, %v; want degree %d", a.Rows, f.Char(), len(m)-1, err, len(k.MinPoly)-1)
	}
	for _, op := range []operator.Operator[E]{a, blackBox[E]{a}} {
		chi, err := Of(t.Context(), op, m, o)
		if err != nil || !slices.Equal(chi, over(f, k.CharPoly)) {
			t.Errorf("%T of order %d mod %v: wrong characteristic polynomial of degree %d, %v", op, a.Rows, f.Char(), len(chi)-1, err)
		}
	}
}

func TestChosenInvariantFactors(t *testing.T) {
	for seed, count := range []int{1, 2, 3, 5, 8, 13, 21, 34} {
		t.Run(fmt.Sprint(count, "-factors"), func(t *testing.T) {
			k := testmat.Derogatory(count, uint64(seed))
			// With no room for a dense matrix, the sparse methods must do it all.
			for _, o := range []attempt.Options{{}, {Memory: 1}} {
				for _, p := range wordPrimes {
					bothPolynomials(t, wordField(p), k, o)
				}
				bothPolynomials(t, wideField(), k, o)
			}
		})
	}
}

func TestAssortedMatricesModuloPrimes(t *testing.T) {
	for _, c := range testmat.Assorted() {
		for _, p := range []uint64{2, 3, 65521} {
			f := wordField(p)
			a := image(f, c.A)
			chi, err := Of(t.Context(), a, must(krylov.MinPoly(t.Context(), a, krylov.Options{})), attempt.Options{})
			if err != nil || !slices.Equal(chi, over(f, testmat.CharPolyMod(c.A, f.Char()))) {
				t.Errorf("%s mod %d: got %v, %v", c.Name, p, chi, err)
			}
		}
	}
}

// hypercube returns the d-cube with its polynomials, of which the minimal one
// holds only modulo primes above d.
func hypercube(d int) testmat.Known {
	k := testmat.Known{A: testmat.Hypercube(d), MinPoly: testmat.Poly(1), CharPoly: testmat.Poly(1)}
	for i := range int64(d + 1) {
		root := testmat.Poly(2*i-int64(d), 1)
		k.MinPoly = testmat.Product(k.MinPoly, root)
		for range new(big.Int).Binomial(int64(d), i).Int64() {
			k.CharPoly = testmat.Product(k.CharPoly, root)
		}
	}
	return k
}

func searchFor[E gf.Elem](f gf.Field[E], k testmat.Known) *search[E] {
	a := image(f, k.A)
	m := must(krylov.MinPoly(context.Background(), a, krylov.Options{}))
	roots := factor.Radical(f, m)
	return &search[E]{a: a, f: f, n: a.Rows, degree: len(m) - 1, roots: roots, open: roots, known: m, seed: 1}
}

func TestEachMethodAlone(t *testing.T) {
	for name, k := range map[string]testmat.Known{"hypercube": hypercube(7), "hidden": testmat.Derogatory(24, 3)} {
		for _, p := range []uint64{2, 3, 5, 7, 101, 65521, 1<<61 - 1} {
			f := wordField(p)
			s, want := searchFor(f, k), over(f, k.CharPoly)
			m, ok := s.byTraces()
			if !ok {
				m, ok = s.byLogarithms()
			}
			if !ok {
				t.Fatalf("%s mod %d: neither traces nor logarithms apply", name, p)
			}
			if got, err := m.run(t.Context()); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s mod %d: traces or logarithms are wrong: %v", name, p, err)
			}
			if got := must(must(s.byIntegers(t.Context())).run(t.Context())); !slices.Equal(got, want) {
				t.Errorf("%s mod %d: the way through the integers is wrong", name, p)
			}
			if got := must(hessenberg(t.Context(), s.a)); !slices.Equal(got, want) {
				t.Errorf("%s mod %d: the dense method is wrong", name, p)
			}
		}
	}
}

func TestBlockLeavesOnlyFrequentFactorsOpen(t *testing.T) {
	frequent, rare := testmat.Poly(1, 1, 1), testmat.Poly(1, 1, 0, 1)
	factors := slices.Repeat([][]*big.Int{frequent}, 45)
	for i := range 4 {
		factors[44-i] = testmat.Product(frequent, rare)
	}
	k := testmat.WithFactors(1, factors...)
	for _, p := range []uint64{2, 101, 1<<61 - 1} {
		f := wordField(p)
		s := searchFor(f, k)
		if err := s.widen(t.Context(), s.firstWidth()); err != nil || !slices.Equal(s.open, over(f, frequent)) {
			t.Errorf("mod %d: open = %v, %v; want x² + x + 1", p, s.open, err)
		}
		if err := s.widen(t.Context(), 64); err != nil || !slices.Equal(s.known, over(f, k.CharPoly)) {
			t.Errorf("mod %d: a block wider than the list of factors left degree %d, %v", p, s.missing(), err)
		}
	}
}

func TestLogarithmsNoticeAMissedFactor(t *testing.T) {
	s := searchFor(wordField(5), hypercube(7))
	s.open = factor.Quotient(s.f, s.open, []uint64{1, 1})
	m, _ := s.byLogarithms()
	if _, err := m.run(t.Context()); !errors.Is(err, errMissed) {
		t.Errorf("got %v, want errMissed", err)
	}
}

func TestWalksAndBlocksGiveTheTraces(t *testing.T) {
	f := wordField(1<<61 - 1)
	for _, a := range []*rational.Matrix{testmat.Sparse(40, 3, 1), testmat.Grid(6)} {
		chi := over(f, testmat.CharPolyMod(a, f.Char()))
		for _, count := range []int{1, 2, 3, 8, 21} {
			tr := newTracer(image(f, a), count)
			for _, w := range []*walks{nil, newWalks(image(f, a), count, tr.symmetric)} {
				tr.walks = w
				if got := must(tr.traces(t.Context())); !slices.Equal(got, powerSums(f, chi, count)) {
					t.Errorf("order %d, %d traces, walks %t: got %v", a.Rows(), count, w != nil, got)
				}
			}
		}
	}
	if newWalks(image(f, testmat.Grid(6)), 44, true) != nil {
		t.Error("walks that may overflow were allowed")
	}
}

func TestLargeHypercubeNeedsNoDenseMatrix(t *testing.T) {
	k := hypercube(10)
	ctx := phases.Watch(t.Context(), func(p phases.Progress) {
		if p.Phase == "dense characteristic polynomial" {
			t.Error("the dense method ran")
		}
	})
	for _, p := range []uint64{2, 3, 1<<61 - 1} {
		f := wordField(p)
		a := image(f, k.A)
		if got := must(Of(ctx, a, must(krylov.MinPoly(ctx, a, krylov.Options{})), attempt.Options{})); !slices.Equal(got, over(f, k.CharPoly)) {
			t.Errorf("mod %d: wrong polynomial", p)
		}
	}
}

func TestOverAnExtensionField(t *testing.T) {
	f := must(gf.NewExtension(3, []uint64{1, 0, 1}))
	bothPolynomials(t, f, testmat.Derogatory(21, 6), attempt.Options{Memory: 1})
}

func TestCharPolyRefusesImpossibleInput(t *testing.T) {
	f := wordField(101)
	a := image(f, testmat.Scalar(2, 1))
	for _, m := range [][]uint64{nil, {1}, {1, 2}, {0, 0, 0, 1}} {
		if _, err := Of(t.Context(), a, m, attempt.Options{}); !errors.Is(err, krylov.ErrWrongPolynomial) {
			t.Errorf("minimal polynomial %v: got %v", m, err)
		}
	}
	if _, err := Of(t.Context(), image(f, testmat.Rectangular(2, 3, 1, 1)), []uint64{0, 1}, attempt.Options{}); err == nil {
		t.Error("a 2x3 matrix has a characteristic polynomial")
	}
}

func BenchmarkCharPoly(b *testing.B) {
	for _, c := range []testmat.Named{
		{Name: "hypercube-12", A: testmat.Hypercube(12)},
		{Name: "grid-50", A: testmat.Grid(50)},
		{Name: "sparse3-5000", A: testmat.Sparse(5000, 3, 1)},
	} {
		for _, p := range []uint64{2, 3, 101, 1<<61 - 1} {
			b.Run(fmt.Sprintf("%s/mod-%d", c.Name, p), func(b *testing.B) {
				ctx, a := run.WithThreads(b.Context(), 1), image(wordField(p), c.A)
				m := must(krylov.MinPoly(ctx, a, krylov.Options{}))
				for b.Loop() {
					must(Of(ctx, a, m, attempt.Options{}))
				}
			})
		}
	}
}
