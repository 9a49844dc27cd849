package krylov

import (
	"fmt"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/testkit/cputest"
)

// tableFields has fields of each form of the table engine.
func tableFields(t *testing.T, test func(t *testing.T, f gf.Field[uint64])) {
	for _, q := range [][2]int{{2, 2}, {2, 8}, {3, 2}, {3, 3}, {2, 12}, {3, 1}, {251, 1}} {
		f, err := gf.NewExtension(uint64(q[0]), extension.FirstIrreducible(uint64(q[0]), q[1]))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprintf("%d^%d", q[0], q[1]), func(t *testing.T) { test(t, f) })
	}
}

// thinned returns a random square block with about one entry in so many.
func thinned(f gf.Field[uint64], n, oneIn int) gf.Block[uint64] {
	b, stream := seeded.Block(f, "A", 1, n, n), seeded.Stream("pattern", 1)
	for k := range b.Data {
		if seeded.Uint64(stream)%uint64(oneIn) != 0 {
			b.Data[k] = 0
		}
	}
	return b
}

func TestTableChainsAgainstPlainProducts(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		tableFields(t, func(t *testing.T, f gf.Field[uint64]) {
			const n, cols, steps = 20, 70, 2 * cost.FewSteps
			a, u, v := explicit.Block(t.Context(), f, thinned(f, n, 3)), seeded.Block(f, "U", 1, n, 23), seeded.Block(f, "V", 1, n, cols)
			coeffs, stack := seeded.Block(f, "c", 1, steps, 1).Data, seeded.Block(f, "stack", 1, steps*u.Cols, cols)
			wantTerms, wantSum, wantHorner := gf.NewBlock[uint64](steps*u.Cols, cols), gf.NewBlock[uint64](n, cols), gf.NewBlock[uint64](n, cols)
			for i, w := 0, v; i < steps; i, w = i+1, operator.Apply(a, w) {
				item := func(b gf.Block[uint64], i int) gf.Block[uint64] {
					return poly.Matrix[uint64]{Rows: u.Cols, Cols: cols, Data: b.Data}.Coeff(i)
				}
				f.TMulAdd(item(wantTerms, i), u, w)
				f.Axpy(wantSum.Data, w.Data, coeffs[i])
				wantHorner = operator.Apply(a, wantHorner)
				f.MulAdd(wantHorner, u, item(stack, steps-1-i))
			}
			ctx := run.WithThreads(t.Context(), 1)
			if terms, _, err := Sequence(ctx, a, u, v, steps, 0, nil); err != nil || !terms.Equal(wantTerms) {
				t.Errorf("the terms are wrong: %v", err)
			}
			if sum, err := Combine(ctx, a, v, coeffs); err != nil || !sum.Equal(wantSum) {
				t.Errorf("the combination is wrong: %v", err)
			}
			if sum, err := Horner(ctx, "test", a, explicit.Block(ctx, f, u), stack); err != nil || !sum.Equal(wantHorner) {
				t.Errorf("Horner's rule is wrong: %v", err)
			}
		})
	})
}

func TestWideBlocksGiveTheWitnessOfSingleVectors(t *testing.T) {
	tableFields(t, func(t *testing.T, f gf.Field[uint64]) {
		if !cost.FitsByte(f.Kind(), f.Bits()) {
			return
		}
		const n = 150
		dense := thinned(f, n, 10)
		a := explicit.Block(t.Context(), f, dense)
		pivots, det := poly.Echelon(f, dense, nil)
		want, _ := Certify(t.Context(), a, Options{Block: [2]int{1, 1}})
		got, err := Certify(t.Context(), a, Options{Block: [2]int{40, 32}})
		if err != nil || (got.Kernel != nil) != (len(pivots) < n) {
			t.Fatalf("the rank is %d, and got %+v, %v", len(pivots), got, err)
		}
		if got.Kernel == nil && (got.Det != det || !slices.Equal(got.H, want.H)) {
			t.Errorf("got the determinant %d, want %d, or another polynomial", got.Det, det)
		}
	})
}
