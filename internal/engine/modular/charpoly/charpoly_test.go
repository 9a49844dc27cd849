package charpoly

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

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

func det(ctx context.Context, a operator.Operator[uint64]) (uint64, error) {
	return krylov.Det(ctx, a, krylov.Options{})
}

func searchFor[E gf.Elem](f gf.Field[E], k testmat.Known) *Search[E] {
	a := image(f, k.A)
	m := must(krylov.MinPoly(context.Background(), a, krylov.Options{}))
	roots := factor.Radical(f, m)
	return &Search[E]{a: a, f: f, n: a.Rows, degree: len(m) - 1, roots: roots, open: roots, known: m, seed: 1}
}

func TestEachMethodAlone(t *testing.T) {
	for name, k := range map[string]testmat.Known{"hypercube": testmat.KnownHypercube(7), "hidden": testmat.Derogatory(24, 3)} {
		for _, p := range []uint64{2, 3, 5, 7, 101, 65521, 1<<61 - 1} {
			f := wordField(p)
			s, want := searchFor(f, k), over(f, k.CharPoly)
			m, ok := s.byTraces()
			if !ok {
				m, ok = s.byLogarithms(det)
			}
			if !ok {
				t.Fatalf("%s mod %d: neither traces nor logarithms apply", name, p)
			}
			if got, err := m.Run(t.Context()); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s mod %d: traces or logarithms are wrong: %v", name, p, err)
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
		if err := s.Widen(t.Context(), s.FirstWidth()); err != nil || !slices.Equal(s.open, over(f, frequent)) {
			t.Errorf("mod %d: open = %v, %v; want x² + x + 1", p, s.open, err)
		}
		if err := s.Widen(t.Context(), 64); err != nil || !slices.Equal(s.known, over(f, k.CharPoly)) {
			t.Errorf("mod %d: a block wider than the list of factors left degree %d, %v", p, s.Missing(), err)
		}
	}
}

func TestLogarithmsNoticeAMissedFactor(t *testing.T) {
	s := searchFor(wordField(5), testmat.KnownHypercube(7))
	s.open = factor.Quotient(s.f, s.open, []uint64{1, 1})
	m, _ := s.byLogarithms(det)
	if _, err := m.Run(t.Context()); !errors.Is(err, ErrMissed) {
		t.Errorf("got %v, want ErrMissed", err)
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
