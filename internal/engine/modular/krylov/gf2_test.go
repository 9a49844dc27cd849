package krylov

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/resumetest"
)

// triangularBits returns a unit triangular matrix over GF(2), of at most that
// weight a row, with its rows and columns shuffled. Then nullity of its rows are
// overwritten by the first.
func triangularBits(n, weight, nullity int, seed uint64) *sparse.Matrix[uint64] {
	rng := rand.New(rand.NewPCG(seed, 2))
	rows, cols := make([][]int, n), rng.Perm(n)
	for i, to := range rng.Perm(n) {
		rows[to] = []int{cols[i]}
		for range min(i, weight-1) {
			rows[to] = append(rows[to], cols[rng.IntN(i)])
		}
	}
	r := csr.New[uint64](n, n*weight)
	for i, row := range rows {
		if i <= nullity {
			row = rows[0]
		}
		for _, j := range slices.Compact(slices.Sorted(slices.Values(row))) {
			r.Put(j, 1)
		}
		r.End()
	}
	return csr.Matrix(context.Background(), field[uint64]("2"), r, n)
}

func TestPackedWitnesses(t *testing.T) {
	f := over[uint64]{field[uint64]("2")}
	for i, c := range [][3]int{{128, 10, 0}, {191, 1, 0}, {256, 2, 0}, {700, 10, 0}, {300, 10, 1}, {500, 4, 90}, {400, 1, 399}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			a := triangularBits(c[0], c[1], c[2], uint64(i))
			w := must(packedStrategy[lazy](a, true, Options{}).run(t.Context(), Options{}))
			if w == nil || (w.Kernel != nil) != (c[2] > 0) || w.Kernel == nil && (w.Det != 1 || len(w.H) != c[0]+1) {
				t.Fatalf("wrong witness %+v", w)
			}
			f.check(t, a, w)
			if d := must(packedStrategy[lazy](a, false, Options{}).run(t.Context(), Options{})); d.Det != w.Det {
				t.Errorf("determinant %d without a proof", d.Det)
			}
		})
	}
}

// challengeBits returns an irreducible polynomial over GF(2).
func challengeBits(degree int) []uint64 {
	f := field[uint64]("2")
	for seed := uint64(1); ; seed++ {
		if m := append(seeded.Block(f, "m", seed, degree, 1).Data, 1); poly.Irreducible(f, m) {
			return m
		}
	}
}

// TestPackedResponses takes a matrix whose generator spans several words.
func TestPackedResponses(t *testing.T) {
	a := triangularBits(4500, 8, 0, 1)
	var first []any
	cputest.Each(t, func(t *testing.T) {
		saving := new(resumetest.Store).Context(t.Context())
		for _, ctx := range []context.Context{t.Context(), saving, saving} {
			w := must(Certify(ctx, a, Options{}))
			got := []any{w.Layers, w.GammaSeed, w.USeed, w.VSeed, w.H, w.Phi, w.Psi}
			if first == nil {
				first = got
			} else if !reflect.DeepEqual(got, first) {
				t.Error("the witness depends on the CPU or on saving")
			}
			for _, degree := range []int{63, 64, 146} {
				if m := challengeBits(degree); !w.sequence.solves(m, must(w.respond(ctx, m))) {
					t.Errorf("wrong response at degree %d", degree)
				}
			}
		}
	})
}

func BenchmarkPacked(b *testing.B) {
	a, m := triangularBits(20000, 10, 0, 1), challengeBits(146)
	ctx := run.WithThreads(b.Context(), 1)
	cputest.Bench(b, func(b *testing.B) {
		for b.Loop() {
			must(must(Certify(ctx, a, Options{})).Respond(ctx, m))
		}
	})
}

// TestPackedRuns interrupts a run, and hands one to a cluster.
func TestPackedRuns(t *testing.T) {
	a, m := triangularBits(1500, 6, 0, 3), challengeBits(20)
	want := must(must(Certify(t.Context(), a, Options{})).Respond(t.Context(), m))
	program := func(ctx context.Context) error {
		w, err := Certify(ctx, a, Options{})
		if err != nil {
			return err
		}
		y, err := w.Respond(ctx, m)
		if err == nil && !slices.Equal(y, want) {
			t.Error("the response differs")
		}
		return err
	}
	store := new(resumetest.Store)
	if err := program(store.Interrupted(t.Context(), 3)); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted run returned %v", err)
	}
	if err := program(store.Context(t.Context())); err != nil {
		t.Error(err)
	}
	if batches, err := new(resumetest.Store).Cluster(t.Context(), 2, program); err != nil || batches == 0 {
		t.Errorf("%d batches, error %v", batches, err)
	}
}
