package krylov

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/testkit/testmat"
)

func TestMemoryChangesOnlyTheShape(t *testing.T) {
	f, ctx := field[uint64](mersenne61), t.Context()
	a := reduce(f, testmat.Sparse(600, 5, 1))
	want := must(Certify(ctx, a, Options{}))
	usual := shapeBytes(f, a.Rows, want.sequence.shape)
	for _, memory := range []int64{int64(usual) - 1, 1} {
		w := must(Certify(ctx, a, Options{Memory: memory}))
		s := w.sequence.shape
		if !reflect.DeepEqual(public(w), public(want)) || s == want.sequence.shape || s != scalar && shapeBytes(f, a.Rows, s) > float64(memory) {
			t.Errorf("%d bytes: blocks %v, where the usual ones are %v", memory, s, want.sequence.shape)
		}
	}
	// The system's limit makes the blocks smaller too.
	w := must(Certify(run.WithMemoryLimit(ctx, run.MemoryLimit{Bytes: 400000}), a, Options{}))
	if !reflect.DeepEqual(public(w), public(want)) || w.sequence.shape == want.sequence.shape {
		t.Errorf("blocks %v under a limit", w.sequence.shape)
	}
}

func TestTooLittleMemory(t *testing.T) {
	ctx := run.WithMemoryLimit(t.Context(), run.MemoryLimit{Bytes: 10000})
	for _, p := range []string{"2", mersenne61} {
		a := reduce(field[uint64](p), testmat.Permutation(600, 1))
		v := seeded.Block(a.F, "V", 1, 600, 4)
		_, det := Det(ctx, a, Options{})
		_, minPoly := MinPoly(ctx, a, Options{})
		_, _, sequence := Sequence(ctx, a, v, v, 100, 0, nil)
		for i, err := range []error{det, minPoly, sequence} {
			if !errors.As(err, new(*run.MemoryError)) {
				t.Errorf("call %d modulo %s: %v", i, p, err)
			}
		}
	}
}

func TestSeedMovesTheProjections(t *testing.T) {
	f, known := over[uint64]{field[uint64](mersenne61)}, testmat.Derogatory(12, 2)
	a, want := reduce(f.Field, known.A), f.elems(known.MinPoly)
	used := map[uint64]bool{}
	for _, seed := range []uint64{0, 1, 2, 1 << 31, 1 << 63} {
		w, d := must(Minimal(t.Context(), a, Options{Seed: seed})), must(Divisor(t.Context(), a, want, Options{Seed: seed}))
		if used[w.USeed] || w.VSeed != w.USeed || d.USeed != w.USeed || !slices.Equal(w.H, want) {
			t.Errorf("seed %d gives the projections %d and %d", seed, w.USeed, d.USeed)
		}
		used[w.USeed] = true
	}
}
