package elim

import (
	"errors"
	"math"
	"slices"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/testkit/testmat"
)

// cube returns a definite matrix with the pattern of a grid in three dimensions.
func cube(side int) *rational.Matrix {
	n := side * side * side
	return build(n, n, func(add func(i, j int, v int64)) {
		for i := range n {
			add(i, i, 7)
			for step := 1; step < n; step *= side {
				if i/step%side > 0 {
					add(i, i-step, -1)
					add(i-step, i, -1)
				}
			}
		}
	})
}

func TestDissectionSparesWork(t *testing.T) {
	f := field[uint64](t, p61)
	a := over(f, cube(20))
	plain := mustFactor(t.Context(), t, a, Options{Mode: Full})
	x := mustFactor(run.WithThreads(t.Context(), 1), t, a, Options{Mode: Full, Dissect: true})
	if x.Det() != plain.Det() || x.Plan().Cost() > 0.9*plain.Plan().Cost() {
		t.Errorf("determinant %d at cost %g, and without dissection %d at %g", x.Det(), x.Plan().Cost(), plain.Det(), plain.Plan().Cost())
	}
	y := mustFactor(run.WithThreads(t.Context(), 3), t, a, Options{Mode: Full, Dissect: true})
	v := seeded.Block(f, "solution", 1, a.Rows, 1).Data
	b := times(a, v)
	if y.Solve(b, b); !samePivots(x, y) || !slices.Equal(b, v) {
		t.Error("with threads the pivots differ, or Solve is wrong")
	}
}

func TestDissectedOrder(t *testing.T) {
	f := field[uint64](t, p61)
	for name, entries := range map[string]*rational.Matrix{
		"grid": testmat.Grid(40), "bordered": bordered(testmat.Grid(40), 2), "apart": testmat.Repeated(testmat.Grid(20), 3),
	} {
		a := over(f, entries)
		order, err := DissectedOrder(t.Context(), a, math.Inf(1))
		if slices.Sort(order); err != nil || !slices.Equal(order, sparse.Others[uint32](nil, a.Rows)) {
			t.Errorf("%s: no permutation: %v", name, err)
		}
		if order, _ := DissectedOrder(t.Context(), a, 1000); order != nil {
			t.Errorf("%s: the limit was ignored", name)
		}
	}
	if order, err := DissectedOrder(t.Context(), over(f, scattered(300, 300, 60)), math.Inf(1)); order != nil || err != nil {
		t.Errorf("a random matrix was dissected: %v", err)
	}
}

func TestBitsFitWhereWordsDoNot(t *testing.T) {
	const n = 2500
	entries, o := scattered(n, n, 12), Options{Mode: Full, Memory: n * n}
	if _, err := Factor(t.Context(), over(field[uint64](t, "3"), entries), o); !errors.As(err, new(*cost.OverBudget)) {
		t.Errorf("modulo 3: got %v, want a lack of memory", err)
	}
	a := over(field[uint64](t, "2"), entries)
	x, elements := mustFactor(t.Context(), t, a, o), 0
	for _, p := range x.panels {
		elements += p.Size()
	}
	free := slices.Repeat([]uint64{1}, n-len(x.D))
	if 8*elements > n*n/4 || len(free) == 0 || slices.Max(times(a, x.Lift(free))) != 0 {
		t.Errorf("%d words for rank %d, or a wrong kernel vector", elements, len(x.D))
	}
}
