package main

import (
	"testing"

	"wproof/proof/internal/bundle"
)

// The bounds are the paper's, at its challenge width of one column.
func TestProductCounts(t *testing.T) {
	const n = 500
	for _, c := range []struct {
		claim       string
		row         row
		least, most int64   // the checker's block products
		prover      float64 // a bound on the prover's, over the count of terms
	}{
		{bundle.Sequence, row{scheme: bundle.Checkpoint}, 40, 50, 1.05}, // 2K, with K = √n at three entries a row
		{bundle.Sequence, row{scheme: bundle.Dense}, 2, 2, 1.1},
		{bundle.Sequence, row{scheme: bundle.Levels, levels: 1}, 2, 2, 1.1},
		{bundle.Sequence, row{scheme: bundle.Levels, levels: 2}, 1, 4, 1.4},
		{bundle.Sequence, row{scheme: bundle.Levels, levels: 3}, 1, 8, 1.8},
		{bundle.Sequence, row{scheme: bundle.Levels, levels: 4}, 1, 16, 2},
		{bundle.Sequence, row{scheme: bundle.Log}, 1, 50, 5.1},
		{bundle.Sequence, row{scheme: bundle.LogSingle}, 1, 12, 7.2},
		{bundle.Power, row{scheme: bundle.Log}, 1, 10, 3},
		{bundle.Power, row{scheme: bundle.LogSingle}, 1, 1, 3.1},
	} {
		r := c.row
		if err := r.measure(statement(c.claim, n, 2*n, 60)); err != nil {
			t.Fatal(err)
		}
		if got := r.checker.Products; got < c.least || got > c.most {
			t.Errorf("%s under %s %d: the checker took %d products, want %d to %d", c.claim, r.scheme, r.levels, got, c.least, c.most)
		}
		if got := float64(r.columns) / (2 * n); got < 1 || got > c.prover {
			t.Errorf("%s under %s %d: the prover took %.2f products a term, want 1 to %v", c.claim, r.scheme, r.levels, got, c.prover)
		}
	}
}
