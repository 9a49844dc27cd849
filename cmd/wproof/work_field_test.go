package main

import (
	"maps"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/job/workdir"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

// A Slurm job knows only what the directory holds.
func TestAJobRestoresItsField(t *testing.T) {
	f, _ := matrix.ParseField("3:x^2+1")
	asked := request{path: t.TempDir(), matrix: (*matrix.Matrix)(testmat.Scalar(2, 5)), options: proof.Options{Field: f}}
	dir, err := asked.open(t.Context(), workdir.Watcher)
	if err != nil {
		t.Fatal(err)
	}
	defer dir.Close()
	if err := dir.SetNote("matrix", (*rational.Matrix)(asked.matrix).Encode()); err != nil {
		t.Fatal(err)
	}
	var job request
	if err := job.restore(dir); err != nil || job.options.Modulus != nil || job.identity()["field"] != "3:x^2+1" || !maps.Equal(job.identity(), asked.identity()) {
		t.Errorf("got %v, %v", job.identity(), err)
	}
}
