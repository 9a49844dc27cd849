package finite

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
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/phases"
	"wproof/internal/testkit/testmat"
)

func wordField(p uint64) gf.Field[uint64] { return must(gf.New[uint64](new(big.Int).SetUint64(p))) }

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

func charPoly[E gf.Elem](ctx context.Context, a operator.Operator[E], minPoly []E, o attempt.Options) ([]E, error) {
	return For[E](&Plan{Options: o}).CharPoly(ctx, a, minPoly)
}

func TestTheWayThroughTheIntegers(t *testing.T) {
	for name, k := range map[string]testmat.Known{"hypercube": testmat.KnownHypercube(7), "hidden": testmat.Derogatory(24, 3)} {
		for _, p := range []uint64{2, 3, 5, 7, 101} {
			f := wordField(p)
			method := must((&planner[uint64]{new(Plan)}).byIntegers(t.Context(), image(f, k.A)))
			if !slices.Equal(must(method.Run(t.Context())), over(f, k.CharPoly)) {
				t.Errorf("%s mod %d: wrong polynomial", name, p)
			}
		}
	}
}

func wideField() gf.Field[[4]uint64] {
	p := new(big.Int).Lsh(big.NewInt(1), 255)
	return must(gf.New[[4]uint64](p.Sub(p, big.NewInt(19))))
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
		chi, err := charPoly(t.Context(), op, m, o)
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
			chi, err := charPoly[uint64](t.Context(), a, must(krylov.MinPoly(t.Context(), a, krylov.Options{})), attempt.Options{})
			if err != nil || !slices.Equal(chi, over(f, testmat.CharPolyMod(c.A, f.Char()))) {
				t.Errorf("%s mod %d: got %v, %v", c.Name, p, chi, err)
			}
		}
	}
}

func TestLargeHypercubeNeedsNoDenseMatrix(t *testing.T) {
	k := testmat.KnownHypercube(10)
	ctx := phases.Watch(t.Context(), func(p phases.Progress) {
		if p.Phase == "dense characteristic polynomial" {
			t.Error("the dense method ran")
		}
	})
	for _, p := range []uint64{2, 3, 1<<61 - 1} {
		f := wordField(p)
		a := image(f, k.A)
		if got := must(charPoly[uint64](ctx, a, must(krylov.MinPoly(ctx, a, krylov.Options{})), attempt.Options{})); !slices.Equal(got, over(f, k.CharPoly)) {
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
		if _, err := charPoly[uint64](t.Context(), a, m, attempt.Options{}); !errors.Is(err, krylov.ErrWrongPolynomial) {
			t.Errorf("minimal polynomial %v: got %v", m, err)
		}
	}
	if _, err := charPoly[uint64](t.Context(), image(f, testmat.Rectangular(2, 3, 1, 1)), []uint64{0, 1}, attempt.Options{}); err == nil {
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
					must(charPoly[uint64](ctx, a, m, attempt.Options{}))
				}
			})
		}
	}
}

var wordPrimes = []uint64{2, 3, 101, 65521, 1<<61 - 1}
