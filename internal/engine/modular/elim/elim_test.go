package elim

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/phases"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/testmat"
)

// schoolbook eliminates a dense copy of a at the pivots of x, which leaves L, D,
// U and the Schur complement in place.
func schoolbook[E gf.Elem](t *testing.T, a *sparse.Matrix[E], x *Factors[E]) gf.Block[E] {
	t.Helper()
	var zero E
	f, lu := a.F, gf.NewBlock[E](a.Rows, a.Cols)
	rows := slices.Concat(x.Rows, sparse.Others(x.Rows, a.Rows))
	place := csr.Places(slices.Concat(x.Cols, sparse.Others(x.Cols, a.Cols)), a.Cols)
	for k, i := range rows {
		idx, val := a.Row(int(i))
		for at, j := range idx {
			lu.Row(k)[place[j]] = val[at]
		}
	}
	for k, d := range x.D {
		if d == zero || d != lu.Row(k)[k] {
			t.Fatalf("pivot %d is %v, want %v and not zero", k, d, lu.Row(k)[k])
		}
		u, inverse := lu.Row(k)[k+1:], f.Inv(d)
		f.Scale(u, u, inverse)
		for i := k + 1; i < a.Rows; i++ {
			if row := lu.Row(i); row[k] != zero {
				f.Axpy(row[k+1:], u, f.Neg(row[k]))
				row[k] = f.Mul(row[k], inverse)
			}
		}
	}
	return lu
}

func toDense[E gf.Elem](a *sparse.Matrix[E]) gf.Block[E] {
	b := gf.NewBlock[E](a.Rows, a.Cols)
	for i := range a.Rows {
		idx, val := a.Row(i)
		for at, j := range idx {
			b.Row(i)[j] = val[at]
		}
	}
	return b
}

// determinant is by elimination with row exchanges.
func determinant[E gf.Elem](a *sparse.Matrix[E]) E {
	var zero E
	f, b, det := a.F, toDense(a), a.F.One()
	for k := range b.Rows {
		for i := k + 1; i < b.Rows && b.Row(k)[k] == zero; i++ {
			f.AddVec(b.Row(k), b.Row(k), b.Row(i))
		}
		det = f.Mul(det, b.Row(k)[k])
		factor := f.Neg(f.Inv(b.Row(k)[k]))
		for i := k + 1; i < b.Rows; i++ {
			if x := b.Row(i)[k]; x != zero {
				f.Axpy(b.Row(i)[k:], b.Row(k)[k:], f.Mul(x, factor))
			}
		}
	}
	return det
}

func times[E gf.Elem](a *sparse.Matrix[E], v []E) []E {
	w := gf.NewBlock[E](a.Rows, 1)
	a.Mul(w, gf.Block[E]{Rows: a.Cols, Cols: 1, Data: v})
	return w.Data
}

// verify compares everything that x offers with the schoolbook's results.
func verify[E gf.Elem](t *testing.T, a *sparse.Matrix[E], x *Factors[E]) {
	t.Helper()
	f, r, lu := a.F, len(x.D), schoolbook(t, a, x)
	core := gf.NewBlock[E](a.Rows-r, a.Cols-r)
	if x.Core != nil {
		if core = toDense(x.Core.(*sparse.Matrix[E])); explicit.Nonzeros(x.Core) == 0 {
			t.Error("the core is zero, but not nil")
		}
	}
	for i := r; i < a.Rows; i++ {
		if !slices.Equal(core.Row(i-r), lu.Row(i)[r:]) {
			t.Fatalf("row %d of the core is wrong", i-r)
		}
	}
	if a.Rows == a.Cols {
		det := x.Det()
		if x.Core != nil {
			det = f.Mul(det, determinant(x.Core.(*sparse.Matrix[E])))
		}
		if want := determinant(a); det != want {
			t.Errorf("the determinant is %v, want %v", det, want)
		}
	}

	// A lifted vector has the same image as its part in the core.
	part := seeded.Block(f, "part", 1, core.Cols, 1).Data
	want := make([]E, a.Rows)
	for k, i := range sparse.Others(x.Rows, a.Rows) {
		want[i] = f.Dot(core.Row(k), part)
	}
	lifted := x.Lift(part)
	if !slices.Equal(times(a, lifted), want) || !slices.Equal(csr.Gather(nil, lifted, sparse.Others(x.Cols, a.Cols)), part) {
		t.Error("Lift is wrong")
	}

	if r == a.Rows && r == a.Cols {
		v := seeded.Block(f, "solution", 1, r, 1).Data
		b := times(a, v)
		if x.Solve(b, b); !slices.Equal(b, v) {
			t.Error("Solve is wrong")
		}
	}
	for _, width := range []int{1, 5, 13} {
		verifySweep(t, x, lu, width)
	}
}

func verifySweep[E gf.Elem](t *testing.T, x *Factors[E], lu gf.Block[E], width int) {
	t.Helper()
	var zero E
	f := x.a.F
	rows, cols := slices.Concat(x.Rows, sparse.Others(x.Rows, lu.Rows)), slices.Concat(x.Cols, sparse.Others(x.Cols, lu.Cols))
	left, right := seeded.Block(f, "left", 1, lu.Rows, width), seeded.Block(f, "right", 1, lu.Cols, width)
	stream, next := seeded.Stream("rounds", 1), len(x.D)-1
	err := x.Sweep(t.Context(), left, right, func(k int, xs, zs []E) {
		wantX, wantZ := make([]E, width), make([]E, width)
		for j := k + 1; j < lu.Cols; j++ {
			if u := lu.Row(k)[j]; u != zero {
				f.Axpy(wantX, right.Row(int(cols[j])), u)
			}
		}
		for i := k + 1; i < lu.Rows; i++ {
			if l := lu.Row(i)[k]; l != zero {
				f.Axpy(wantZ, left.Row(int(rows[i])), l)
			}
		}
		if k != next || !slices.Equal(xs, wantX) || !slices.Equal(zs, wantZ) {
			t.Fatalf("round %d of Sweep is wrong, at width %d", next, width)
		}
		next--
		seeded.Fill(f, left.Row(int(rows[k])), stream)
		seeded.Fill(f, right.Row(int(cols[k])), stream)
	})
	if err != nil || next != -1 {
		t.Fatalf("Sweep ended before pivot %d: %v", next, err)
	}
}

func mustFactor[E gf.Elem](ctx context.Context, t testing.TB, a *sparse.Matrix[E], o Options) *Factors[E] {
	t.Helper()
	x, err := Factor(ctx, a, o)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func samePivots[E gf.Elem](x, y *Factors[E]) bool {
	return slices.Equal(x.Rows, y.Rows) && slices.Equal(x.Cols, y.Cols) && slices.Equal(x.D, y.D)
}

// menagerie returns matrices of about n rows that take every route.
func menagerie(n int) map[string]*rational.Matrix {
	side := 1
	for side*side < n {
		side++
	}
	return map[string]*rational.Matrix{
		"empty":          testmat.Zero(0),
		"no columns":     testmat.FromRows(nil, nil, nil),
		"zero":           testmat.Zero(4),
		"diagonal":       testmat.Scalar(n, 5),
		"arrow":          bordered(testmat.Scalar(n, 5), 1),
		"sparse3":        scattered(n, n, 3),
		"sparse10":       scattered(n, n, 10),
		"dense":          scattered(n/3, n/3, n/3),
		"tall":           scattered(n, n/3, 4),
		"wide":           scattered(n/3, n, 9),
		"low rank":       product(scattered(n, n/4, 2), scattered(n/4, n, 6)),
		"grid":           testmat.Grid(side),
		"singular grid":  mesh(side, true),
		"grid adjacency": mesh(side, false),
		"bordered grid":  bordered(testmat.Grid(side), 2),
		"expander":       testmat.Expander(n, 1),
		"trefethen":      testmat.Trefethen(n / 2),
		"lopsided":       lopsided(n, n/8),
	}
}

func testField[E gf.Elem](t *testing.T, f gf.Field[E], n int) {
	for name, entries := range menagerie(n) {
		a := over(f, entries)
		for _, mode := range []Mode{Auto, Full, Partial} {
			t.Run(fmt.Sprintf("%v/%s/%d", f.Order(), name, mode), func(t *testing.T) {
				x := mustFactor(t.Context(), t, a, Options{Mode: mode})
				if mode == Full && x.Core != nil {
					t.Error("a full elimination left a core")
				}
				verify(t, a, x)
			})
		}
	}
}

func TestFactor(t *testing.T) {
	for _, p := range []string{"2", "3", p26, p61, p64} {
		testField(t, field[uint64](t, p), 230)
	}
	for _, modulus := range [][]uint64{{2, 1, 1, 0, 0, 1}, {3, 1, 0, 1}} { // a prime, then a polynomial
		f, err := gf.NewExtension(modulus[0], modulus[1:])
		if err != nil {
			t.Fatal(err)
		}
		testField(t, f, 60)
	}
	testField(t, field[[2]uint64](t, "0x7fffffffffffffffffffffffffffffff"), 60)
	testField(t, field[[4]uint64](t, "0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"), 40)
}

// A plan must give right factors whatever it is applied to: small primes make
// pivots and entries vanish, and undo cancellations.
func TestReplay(t *testing.T) {
	matrices := menagerie(100)
	for name, entries := range matrices {
		for _, mode := range []Mode{Full, Partial} {
			t.Run(fmt.Sprintf("%s/%d", name, mode), func(t *testing.T) {
				for _, primes := range [][2]string{{p61, p64}, {p61, "7"}, {"7", p61}, {"101", "103"}, {"2", "3"}} {
					first := mustFactor(t.Context(), t, over(field[uint64](t, primes[0]), entries), Options{Mode: mode})
					f, o := field[uint64](t, primes[1]), Options{Mode: mode, Plan: first.Plan()}
					a := over(f, entries)
					x := mustFactor(t.Context(), t, a, o)
					verify(t, a, x)
					if primes[1] == p64 && x.Plan() != first.Plan() {
						t.Error("the plan was not followed between two large primes")
					}
					stranger := over(f, matrices["sparse3"])
					verify(t, stranger, mustFactor(t.Context(), t, stranger, o))
				}
			})
		}
	}
}

func TestPivotsDependOnNothingElse(t *testing.T) {
	f := field[uint64](t, p61)
	for name, entries := range map[string]*rational.Matrix{"grid": testmat.Grid(70), "sparse10": scattered(900, 900, 10)} {
		a := over(f, entries)
		want := mustFactor(run.WithThreads(t.Context(), 1), t, a, Options{Mode: Full})
		for _, threads := range []int{2, 7} {
			x := mustFactor(run.WithThreads(t.Context(), threads), t, a, Options{Mode: Full, PivotsOnly: threads == 2})
			if !samePivots(x, want) {
				t.Errorf("%s: other pivots with %d threads", name, threads)
			}
		}
		v := seeded.Block(f, "solution", 1, a.Rows, 1).Data
		b := times(a, v)
		if want.Solve(b, b); !slices.Equal(b, v) {
			t.Errorf("%s: Solve is wrong", name)
		}
	}
}

func TestCancel(t *testing.T) {
	a := over(field[uint64](t, p61), scattered(3000, 3000, 10))
	for _, phase := range []string{"choosing pivots", "eliminating"} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = phases.Watch(ctx, func(p phases.Progress) {
			if p.Phase == phase {
				cancel()
			}
		})
		if _, err := Factor(ctx, a, Options{Mode: Full}); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: %v", phase, err)
		}
		cancel()
	}
}
