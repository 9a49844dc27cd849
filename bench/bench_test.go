package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestClosedForms(t *testing.T) {
	// The 4 x 4 grid has 100352 spanning trees, and the square has x^4 - 4x^2.
	if !countsGridTrees("100352", 4) || countsGridTrees("100353", 4) || countsGridTrees("", 4) {
		t.Error("countsGridTrees is wrong")
	}
	if !isHypercubePolynomial("0 0 2305843009213693947 0 1", 2) || isHypercubePolynomial("0 0 4 0 1", 2) {
		t.Error("isHypercubePolynomial is wrong")
	}
}

func TestChoose(t *testing.T) {
	chosen, err := choose(targets(nil), "memory", "paper", false)
	if err != nil || len(chosen) != 1 || chosen[0].name != "charpoly/hypercube-memory" {
		t.Errorf("chose %v, %v", chosen, err)
	}
	if _, err := choose(targets(nil), "no such case", "", true); err == nil {
		t.Error("an empty choice passed")
	}
}

func TestReport(t *testing.T) {
	j := compact(typical)
	for _, c := range []struct {
		ours result
		want string
	}{
		{result{Seconds: 2, Answer: "5"}, "LinBox wiedemann 30 s (cached, from then), wproof compact 2 s, same answer | 15× | ≥ 10× | met |"},
		{result{Seconds: 4, Answer: "5"}, "| 7.5× | ≥ 10× | MISSED |"},
		{result{Seconds: 2, Answer: "6"}, "the answers differ: 5 from LinBox wiedemann, 6 from wproof compact |  | ≥ 10× | FAILED |"},
	} {
		b := &bench{ctx: t.Context(), dir: t.TempDir(), cached: true, log: io.Discard, results: map[job]result{j: c.ours}}
		saved := filepath.Join(b.dir, "linbox-det-wiedemann-"+p61+"-sparse10-20000.json")
		if err := os.WriteFile(saved, []byte(`{"Seconds":30,"Answer":"5","Date":"then"}`), 0o644); err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		err := b.report(&out, targets(nil)[:1])
		if !strings.Contains(out.String(), c.want) || (err != nil) != strings.Contains(c.want, "FAILED") {
			t.Errorf("got %v and\n%s\nwant %s", err, &out, c.want)
		}
	}
}
