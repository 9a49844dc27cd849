package krylov

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"reflect"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/job/phases"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func field[E gf.Elem](p string) gf.Field[E] {
	x, _ := new(big.Int).SetString(p, 0)
	return must(gf.New[E](x))
}

func reduce[E gf.Elem](f gf.Field[E], a *rational.Matrix) *sparse.Matrix[E] {
	return must(sparse.Reduce(context.Background(), f, a))
}

const mersenne61 = "0x1fffffffffffffff"

// suite is the tests that run over every field.
type suite interface {
	sequence(t *testing.T)
	determinants(t *testing.T)
	polynomials(t *testing.T)
	shapes(t *testing.T)
}

type over[E gf.Elem] struct{ gf.Field[E] }

func eachField(t *testing.T, test func(suite, *testing.T)) {
	for _, p := range []string{"2", "3", "101", "67108859", "4294967291", mersenne61, "0xffffffffffffffc5"} {
		t.Run(p, func(t *testing.T) { test(over[uint64]{field[uint64](p)}, t) })
	}
	t.Run("127 bits", func(t *testing.T) { test(over[[2]uint64]{field[[2]uint64]("0x7fffffffffffffffffffffffffffffff")}, t) })
}

func (f over[E]) elems(c []*big.Int) []E {
	x := make([]E, len(c))
	for i := range c {
		x[i] = f.FromBig(c[i])
	}
	return x
}

func TestSequenceAndCombine(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		eachField(t, suite.sequence)
		t.Run("255 bits", over[[4]uint64]{field[[4]uint64]("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed")}.sequence)
		t.Run("GF(9)", over[uint64]{must(gf.NewExtension(3, []uint64{1, 0, 1}))}.sequence)
	})
}

func (f over[E]) sequence(t *testing.T) {
	for i, c := range [][4]int{{1, 1, 1, 12}, {2, 0, 2, 13}, {37, 1, 1, 30}, {37, 3, 3, 20}, {41, 2, 5, 3}, {29, 5, 9, 21}, {23, 4, 19, 11}, {9, 2, 70, 10}, {9, 2, 0, 10}, {9, 2, 2, 0}} {
		n, s1, s2, count := c[0], c[1], c[2], c[3]
		a := testmat.Sparse(n, 4, uint64(i))
		if i%3 == 2 {
			a = testmat.Wide(n, 3, 200, uint64(i))
		}
		b := operator.Compose(seeded.NewGamma(f.Field, n, (i+1)%4, 7), reduce(f.Field, a))
		if i%2 == 1 {
			b = operator.Transpose(b)
		}
		u, v := seeded.Block(f.Field, "U", uint64(i), n, s1), seeded.Block(f.Field, "V", 1, n, s2)
		coeffs := seeded.Block(f.Field, "C", 1, count, 1).Data
		powers, want, sum := []gf.Block[E]{v}, gf.NewBlock[E](count*s1, s2), gf.NewBlock[E](n, s2)
		for k := range count {
			f.TMulAdd(blocks.Rows(want, k*s1, (k+1)*s1), u, powers[k])
			f.Axpy(sum.Data, powers[k].Data, coeffs[k])
			powers = append(powers, operator.Apply(b, powers[k]))
		}
		ctx, visits := run.WithThreads(t.Context(), 1+i%3), 0
		terms, end, err := Sequence(ctx, b, u, v, count, 4, func(j int, w gf.Block[E]) error {
			if visits++; j != visits || !w.Equal(powers[4*j]) {
				t.Errorf("%v: visit %d is wrong", c, j)
			}
			return nil
		})
		if err != nil || !terms.Equal(want) || !end.Equal(powers[count]) || visits != count/4 {
			t.Errorf("%v: wrong sequence, %d visits, error %v", c, visits, err)
		}
		if got, err := Combine(ctx, b, v, coeffs); err != nil || !got.Equal(sum) {
			t.Errorf("%v: wrong combination, error %v", c, err)
		}
	}
}

// check verifies a witness from its seeds alone.
func (f over[E]) check(t *testing.T, a *sparse.Matrix[E], w *Witness[E]) {
	t.Helper()
	n, b := a.Rows, operator.Operator[E](a)
	if w.Kernel != nil {
		if blocks.Leading(w.Kernel) < 0 || blocks.Leading(operator.Apply(b, blocks.Column(w.Kernel)).Data) >= 0 {
			t.Error("not a kernel vector")
		}
		return
	}
	if w.Layers > 0 {
		b = operator.Compose(seeded.NewGamma(f.Field, n, w.Layers, w.GammaSeed), a)
	}
	u, v := seeded.Block(f.Field, "U", w.USeed, n, 1), seeded.Block(f.Field, "V", w.VSeed, n, 1)
	var terms []E
	for x := v; len(terms) < 2*n; x = operator.Apply(b, x) {
		terms = append(terms, f.Dot(u.Data, x.Data))
	}
	if h, phi, psi := polyalg.Rational(f.Field, terms); !slices.Equal(h, w.H) || !slices.Equal(phi, w.Phi) || !slices.Equal(psi, w.Psi) {
		t.Error("the polynomials are not those of the sequence")
	}
	var m []E
	for seed := uint64(1); m == nil || !poly.Irreducible(f.Field, m) || len(polyalg.Mod(f.Field, w.H, m)) == 0; seed++ {
		m = append(seeded.Block(f.Field, "m", seed, 3+int(seed/50), 1).Data, f.One())
	}
	y, sum := blocks.Column(must(w.Respond(t.Context(), m))), make([]E, n)
	for _, c := range m {
		f.Axpy(sum, y.Data, c)
		y = operator.Apply(b, y)
	}
	if !slices.Equal(sum, v.Data) {
		t.Error("wrong response")
	}
	if _, err := w.Respond(t.Context(), w.H); n > 0 && !errors.Is(err, ErrUnlucky) {
		t.Errorf("response to H itself: %v", err)
	}
}

// awkward returns matrices that are large enough for blocks, and far from generic.
func awkward() []testmat.Named {
	pair := testmat.Poly(1, -2, 1)
	return []testmat.Named{
		{Name: "sparse", A: testmat.Sparse(70, 6, 1)},
		{Name: "dependent row", A: testmat.Singular(66, 7, 2)},
		{Name: "scalar", A: testmat.Scalar(65, 5)},
		{Name: "permutation", A: testmat.Permutation(80, 3)},
		{Name: "hypercube", A: testmat.Hypercube(6)},
		{Name: "grid", A: testmat.Grid(8)},
		{Name: "nilpotent", A: testmat.Nilpotent(4, 1, 2, 2, 5, 50).A},
		{Name: "equal blocks", A: testmat.WithFactors(5, slices.Repeat([][]*big.Int{pair}, 30)...).A},
	}
}

func TestDeterminants(t *testing.T) { eachField(t, suite.determinants) }

func (f over[E]) determinants(t *testing.T) {
	var zero E
	for _, c := range append(testmat.Assorted(), awkward()...) {
		t.Run(c.Name, func(t *testing.T) {
			a, want := reduce(f.Field, c.A), f.FromBig(testmat.DetMod(c.A, f.Char()))
			w := must(Certify(t.Context(), a, Options{}))
			if det := must(Det(t.Context(), a, Options{})); det != want || w.Det != want || (w.Kernel != nil) != (want == zero) {
				t.Fatalf("Det %v, Certify %v, want %v", det, w.Det, want)
			}
			if w.Kernel == nil && len(w.H) != a.Rows+1 {
				t.Fatalf("H has degree %d", len(w.H)-1)
			}
			f.check(t, a, w)
		})
	}
}

func TestMinimalPolynomials(t *testing.T) { eachField(t, suite.polynomials) }

func (f over[E]) polynomials(t *testing.T) {
	long := testmat.Poly(append(slices.Repeat([]int64{1, 0, -1, 2}, 15), 1)...)
	cases := []testmat.Known{
		testmat.Nilpotent(1, 1, 3, 3, 60), testmat.Derogatory(12, 2), testmat.Derogatory(3, 3), testmat.WithFactors(4, long),
		testmat.WithFactors(5, testmat.Poly(0, 1), testmat.Poly(0, 1), testmat.Product(long, testmat.Poly(0, -1, 0, 1))),
		{A: testmat.Zero(300), MinPoly: testmat.Poly(0, 1)}, {A: testmat.Scalar(300, 7), MinPoly: testmat.Poly(-7, 1)},
	}
	for _, c := range testmat.Assorted() {
		if c.A.Rows() < 20 {
			cases = append(cases, testmat.Known{A: c.A, MinPoly: testmat.MinPolyMod(c.A, f.Char())})
		}
	}
	for i, c := range cases {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			ctx, a, want := t.Context(), reduce(f.Field, c.A), f.elems(c.MinPoly)
			w := must(Minimal(ctx, a, Options{}))
			if h := must(MinPoly(ctx, a, Options{})); !slices.Equal(h, want) || !slices.Equal(w.H, want) {
				t.Fatalf("got %v and %v, want %v", h, w.H, want)
			}
			f.check(t, a, w)
			if d := must(Divisor(ctx, a, want, Options{})); d.USeed != w.USeed || !slices.Equal(d.H, want) {
				t.Error("Divisor and Minimal differ")
			}
			if _, err := Divisor(ctx, a, poly.Mul(f.Field, want, ones(f.Field, 2)), Options{}); !errors.Is(err, ErrWrongPolynomial) {
				t.Errorf("a proper multiple: %v", err)
			}
		})
	}
}

func TestLowDegreeStopsEarly(t *testing.T) {
	f, steps := field[uint64](mersenne61), int64(0)
	ctx := phases.Watch(t.Context(), func(p phases.Progress) {
		if p.Phase == "sequence" && p.Done == p.Total {
			steps += p.Total / 8
		}
	})
	h := must(MinPoly(ctx, reduce(f, testmat.Hypercube(12)), Options{Block: [2]int{16, 8}}))
	want := []uint64{1}
	for k := range int64(13) {
		want = poly.Mul(f, want, []uint64{f.FromInt(2*k - 12), 1})
	}
	if !slices.Equal(h, want) || steps == 0 || steps > 150 {
		t.Errorf("degree %d after %d steps", len(h)-1, steps)
	}
}

func TestShapeChangesNothing(t *testing.T) { eachField(t, suite.shapes) }

// public returns what a proof shows of a witness.
func public[E gf.Elem](w *Witness[E]) []any {
	return []any{w.Kernel, w.Det, w.Layers, w.GammaSeed, w.USeed, w.VSeed, w.H, w.Phi, w.Psi}
}

func (f over[E]) shapes(t *testing.T) {
	for _, c := range awkward() {
		a := reduce(f.Field, c.A)
		var first []any
		for i, s := range [][2]int{{1, 1}, {4, 3}, {16, 8}} {
			ctx := run.WithThreads(t.Context(), i+1)
			got := append(public(must(Certify(ctx, a, Options{Block: s}))), public(must(Minimal(ctx, a, Options{Block: s})))...)
			if first == nil {
				first = got
			} else if !reflect.DeepEqual(got, first) {
				t.Errorf("%s: blocks of %v give another witness", c.Name, s)
			}
		}
	}
}

// Tiny fields are where projections fail, and where shapes could disagree about it.
func TestShapeChangesNothingInTinyFields(t *testing.T) {
	rounds := uint64(30)
	if os.Getenv("WPROOF_TEST_ALL") != "" {
		rounds = 900
	}
	for seed := range rounds {
		f, n := field[uint64]([]string{"2", "3", "5"}[seed%3]), 50+int(seed%41)
		a := reduce(f, []*rational.Matrix{
			testmat.Sparse(n, 14, seed), testmat.Expander(n, seed), testmat.Permutation(n, seed),
			testmat.Derogatory(9, seed).A, testmat.Singular(n, 12, seed),
		}[seed%5])
		var first []any
		for _, s := range [][2]int{{1, 1}, {4, 4}, {8, 8}, {16, 4}} {
			ctx := t.Context()
			got := append(public(must(Certify(ctx, a, Options{Block: s}))), public(must(Minimal(ctx, a, Options{Block: s})))...)
			if first == nil {
				first = got
			} else if !reflect.DeepEqual(got, first) {
				t.Errorf("seed %d: blocks of %v give another witness", seed, s)
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	f, ctx := field[uint64]("7"), t.Context()
	wide, square := reduce(f, testmat.Rectangular(3, 4, 2, 1)), reduce(f, testmat.Sparse(60, 9, 1))
	v := gf.NewBlock[uint64](60, 1)
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for name, call := range map[string]func() error{
		"Det":       func() error { _, err := Det(ctx, wide, Options{}); return err },
		"MinPoly":   func() error { _, err := MinPoly(ctx, wide, Options{}); return err },
		"Divisor":   func() error { _, err := Divisor(ctx, square, []uint64{1, 2}, Options{}); return err },
		"block":     func() error { _, err := Combine(ctx, square, gf.NewBlock[uint64](3, 1), nil); return err },
		"count":     func() error { _, _, err := Sequence(ctx, square, v, v, -1, 1, nil); return err },
		"cancelled": func() error { _, err := Certify(cancelled, square, Options{}); return err },
	} {
		if call() == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
