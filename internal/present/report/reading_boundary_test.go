package report_test

import (
	"testing"

	"wproof/internal/present/report"
	"wproof/matrix"
)

func TestBoundaryReachesThePageAndReturns(t *testing.T) {
	r := report.ReadingOf(matrix.ReadOptions{Boundary: 3})
	if o, err := r.Options(); err != nil || o.Boundary != 3 || r.Flags() != " --boundary 3" {
		t.Errorf("got %d, %q and %v", o.Boundary, r.Flags(), err)
	}
	if _, err := (report.Reading{Boundary: "0"}).Options(); err == nil {
		t.Error("the dimension 0 was taken")
	}
}
