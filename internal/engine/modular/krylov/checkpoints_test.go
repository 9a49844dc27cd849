package krylov

import (
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/polytest"
)

// The checkpoints must give what Horner's rule does, however the sequence was extended.
func TestEvaluationAtCheckpoints(t *testing.T) {
	const n, s, stride, keep = checkpointPanel + 70, 4, 70, 4
	ctx, rng := run.WithThreads(t.Context(), 3), rand.New(rand.NewPCG(1, 1))
	for _, p := range []uint64{65521, 1<<61 - 1} {
		f, rows := polytest.Word(p), csr.New[uint64](n, 2*n)
		for range n {
			rows.Put(rng.IntN(n/2), 1+rng.Uint64N(p-1))
			rows.Put(n/2+rng.IntN(n/2), 3)
			rows.End()
		}
		b, v := csr.Matrix(ctx, f, rows, n), seeded.Block(f, "V", 1, n, 1).Data
		k := newScalarSequence(ctx, systemOf(ctx, operator.Operator[uint64](b)), v, v, shape{s, s, s})
		k.stride, k.keep = stride, keep
		for _, count := range []int{3, stride, stride + 25, 6 * stride, 0, 2 * stride} {
			if count == 0 {
				k.release()
			} else if err := k.extend(ctx, count); err != nil {
				t.Fatal(err)
			}
		}
		for _, terms := range []int{2*stride + 1, 3 * stride, keep * stride, keep*stride + 31} {
			stack, want := seeded.Block(f, "c", 1, terms, s), gf.NewBlock[uint64](n, 1)
			for i := terms - 1; i >= 0; i-- {
				want = operator.Apply(b, want)
				f.MulAdd(want, k.first(), blocks.Column(stack.Row(i)))
			}
			if got, err := k.evaluateAtCheckpoints(ctx, "test", stack.Data); err != nil || !slices.Equal(got, want.Data) {
				t.Errorf("modulo %d, %d terms: a wrong sum, or %v", p, terms, err)
			}
		}
	}
}
