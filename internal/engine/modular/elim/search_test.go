package elim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/testmat"
)

// mustEstimate returns the plan that Factor would start on, without any dense work.
func mustEstimate(t *testing.T, a *sparse.Matrix[uint64], o Options) *Plan {
	t.Helper()
	j := newProblem(a, o)
	r, err := j.search(t.Context(), j.orders())
	if err != nil {
		t.Fatal(err)
	}
	return j.begin(r).plan()
}

func TestAutoRoutes(t *testing.T) {
	f := field[uint64](t, p61)
	route := func(a *rational.Matrix) *Plan { return mustEstimate(t, over(f, a), Options{}) }

	// Nested dissection of a k by k grid needs 31/4 k² log₂ k entries in each factor (George).
	const k = 60
	if p := route(testmat.Grid(k)); p.tree == nil || len(p.pivotRows) > 0 || p.Entries() > 31.0/4*k*k*math.Log2(k) {
		t.Errorf("a grid takes %d single pivots and %v entries", len(p.pivotRows), p.Entries())
	}
	if p := route(bordered(testmat.Grid(k), 2)); p.tree == nil || p.Entries() > 31.0/4*k*k*math.Log2(k)+6*k*k {
		t.Errorf("a grid with full rows and columns takes %v entries", p.Entries())
	}
	if p := route(shuffled(testmat.Grid(120), 120*120-1)); p.tree == nil || len(p.tree.nodes) < 100 {
		t.Error("a grid with shuffled rows gets no tree of fronts")
	}
	for name, a := range map[string]*rational.Matrix{"sparse10": scattered(5000, 5000, 10), "trefethen": testmat.Trefethen(5000)} {
		if p := route(a); p.tree != nil || p.restCost < cost.CoreGain*cost.Wiedemann(f, a.Rows(), a.Nonzeros(), true) {
			t.Errorf("the elimination of %s is said to pay", name)
		}
	}
	const n = 30000
	if p := route(scattered(n, n, 3)); p.tree != nil || len(p.pivotRows) < n*8/10 || p.Cost() > cost.Wiedemann(f, n, 3*n, true)/3 {
		t.Errorf("with three entries a row, %d pivots of %d leave a cost of %v", len(p.pivotRows), n, p.Cost())
	}
}

func TestEmptyColumnEndsTheSearch(t *testing.T) {
	const n = 500
	f := field[uint64](t, p61)
	singular := over(f, build(n, n, func(add func(i, j int, v int64)) { each(scattered(n, n-1, 10), add) }))
	x := mustFactor(t.Context(), t, singular, Options{})
	if len(x.D) > n/10 {
		t.Errorf("it took %d pivots", len(x.D))
	}
	if y := mustFactor(t.Context(), t, over(f, testmat.Grid(20)), Options{Plan: x.Plan()}); y.Plan() == x.Plan() {
		t.Error("a plan was followed for another shape")
	}
	if y := mustFactor(t.Context(), t, over(f, testmat.Expander(n, 1)), Options{Plan: x.Plan()}); y.Plan() == x.Plan() {
		t.Error("that plan was followed for a matrix with no empty column")
	}
}

func TestArrowTakesLinearWork(t *testing.T) {
	const n = 20000
	a := over(field[uint64](t, p61), bordered(testmat.Scalar(n, 5), 2))
	s := newActive(a.F, csr.Of(a), n)
	for s.nonzeros > 0 {
		s.take(n)
	}
	if work := s.Lines + s.Scanned + s.Updates; work > 200*n || s.Fill > 0 {
		t.Errorf("%d steps and %d entries of fill", work, s.Fill)
	}

	const small = 600 // but long enough for its rows to be indexed
	a = over(field[uint64](t, "7"), bordered(scattered(small, small, 2), 2))
	verify(t, a, mustFactor(t.Context(), t, a, Options{Mode: Partial}))
}

// Small matrices never reach this order by themselves.
func TestColumnOrder(t *testing.T) {
	matrices := menagerie(150)
	matrices["shuffled"], matrices["short"] = shuffled(testmat.Grid(14), 195), shuffled(testmat.Grid(14), 150)
	trees := 0
	for name, entries := range matrices {
		for _, p := range []string{"2", p61} {
			t.Run(name+"/"+p, func(t *testing.T) {
				a := over(field[uint64](t, p), entries)
				start := &route[uint64]{singles: newSingles[uint64](), rest: csr.Of(a), cost: math.Inf(1)}
				x := &searcher[uint64]{problem: newProblem(a, Options{Mode: Full}), start: start, best: start}
				if err := x.tryColumnOrder(t.Context(), math.Inf(1)); err != nil || x.best.tree == nil {
					return
				}
				factors, err := x.begin(x.best).finish(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				verify(t, a, factors)
				trees++
			})
		}
	}
	if trees < len(matrices) {
		t.Errorf("only %d got a tree", trees)
	}
}

func TestUnfitOrderIsGivenUp(t *testing.T) {
	const m, n = 1500, 60
	a, o := over(field[uint64](t, p61), lopsided(m, n)), Options{Mode: Full}
	first := mustEstimate(t, a, o)
	x := mustFactor(t.Context(), t, a, o)
	if len(first.pivotRows) > 0 || len(x.Plan().pivotRows) == 0 || len(x.D) != 2*n {
		t.Errorf("rank %d, with %d single pivots planned and %d taken", len(x.D), len(first.pivotRows), len(x.Plan().pivotRows))
	}
	ones := slices.Repeat([]uint64{1}, a.Cols-len(x.D))
	if slices.Max(times(a, x.Lift(ones))) != 0 {
		t.Error("Lift gives no kernel vector")
	}
}

func TestMemory(t *testing.T) {
	f := field[uint64](t, p61)
	for name, entries := range map[string]*rational.Matrix{"grid": testmat.Grid(100), "sparse10": scattered(3000, 3000, 10)} {
		a := over(f, entries)
		factors := int64(8 * mustEstimate(t, a, Options{Mode: Full}).Entries())
		budget := factors / 4
		_, err := Factor(t.Context(), a, Options{Mode: Full, Memory: budget})
		if e, ok := errors.AsType[*cost.OverBudget](err); !ok || e.Budget != float64(budget) || e.Bytes <= e.Budget || e.Bytes > float64(2*factors) {
			t.Errorf("%s, whose factors take %d bytes: %v", name, factors, err)
		}
		if p := mustEstimate(t, a, Options{Mode: Full, Memory: 3 * factors}); p.tree == nil {
			t.Errorf("%s is not finished with room to spare", name)
		}
		if x := mustFactor(t.Context(), t, a, Options{Memory: budget}); x.Core == nil || 8*x.Plan().Entries() > float64(budget) {
			t.Errorf("%s in Auto has factors of %v entries", name, x.Plan().Entries())
		}
	}

	// The budget would hold 100 times the matrix, but the error comes long before that.
	const n = 50000
	a := over(f, scattered(n, n, 10))
	j := newProblem(a, Options{Mode: Full, Memory: 1 << 30})
	start := &route[uint64]{singles: newSingles[uint64](), rest: csr.Of(a), cost: math.Inf(1)}
	x := &searcher[uint64]{problem: j, start: start, best: start}
	if _, ok := errors.AsType[*cost.OverBudget](x.tryMarkowitz(t.Context(), true)); !ok || x.active.nonzeros > 5*10*n {
		t.Errorf("no error, or one only after %d entries", x.active.nonzeros)
	}
}

func BenchmarkFactor(b *testing.B) {
	for _, c := range []struct {
		name string
		a    *rational.Matrix
	}{{"grid100", testmat.Grid(100)}, {"sparse3-5000", scattered(5000, 5000, 3)}, {"expander2000", testmat.Expander(2000, 1)}} {
		for _, p := range []string{p26, p61} {
			f := field[uint64](b, p)
			a, o := over(f, c.a), Options{Mode: Full}
			x := mustFactor(b.Context(), b, a, o)
			name, v := fmt.Sprintf("%s/%dbits/", c.name, f.Bits()), slices.Repeat([]uint64{1}, a.Rows)
			for i, fn := range []func(){
				func() { mustFactor(b.Context(), b, a, o) },
				func() { mustFactor(b.Context(), b, a, Options{Mode: Full, Plan: x.Plan(), PivotsOnly: true}) },
				func() { x.Solve(v, v) },
			} {
				b.Run(name+[]string{"search", "replay", "solve"}[i], func(b *testing.B) {
					for b.Loop() {
						fn()
					}
				})
			}
		}
	}
}

func TestSystemLimitStopsEarlyAndChangesNoPivot(t *testing.T) {
	f := field[uint64](t, p61)
	limited := func(bytes int64) context.Context {
		return run.WithMemoryLimit(t.Context(), run.MemoryLimit{Bytes: bytes, Source: "the test allows"})
	}
	for name, entries := range map[string]*rational.Matrix{"fronts": testmat.Grid(60), "single pivots": scattered(3000, 3000, 3)} {
		a := over(f, entries)
		x := mustFactor(t.Context(), t, a, Options{})
		factors := int64(8 * x.Plan().Entries())
		if _, err := Factor(limited(factors), a, Options{}); !errors.As(err, new(*run.MemoryError)) {
			t.Errorf("%s, with room for the factors alone: %v", name, err)
		}
		if y := mustFactor(limited(20*factors), t, a, Options{}); !slices.Equal(x.Rows, y.Rows) || !slices.Equal(x.Cols, y.Cols) {
			t.Errorf("%s: the limit changed the pivots", name)
		}
	}
}
