package spec_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

var (
	seed    = flag.Uint64("seed", 1, "the seed of TestMutants")
	mutants = flag.Int("mutants", 30, "how many mutants TestMutants makes for each claim")
)

// tinyModuli matches the vectors in which check.py spends most of a second on drawing a polynomial.
var tinyModuli = regexp.MustCompile(`(auto|compact|hybrid).*mod-[23]\b`)

// Both checkers must judge a mutant alike. Most mutants are false, but some are true proofs, such as those that change
// a seed on which nothing depends.
func TestMutants(t *testing.T) {
	needPython(t)
	read(t, "testdata/mutate.py")
	byClaim := map[string][]string{}
	for _, v := range vectors(t) {
		if v.Exit == 0 && !tinyModuli.MatchString(v.File) {
			byClaim[v.Claim] = append(byClaim[v.Claim], v.File)
		}
	}
	random := rand.New(rand.NewPCG(*seed, 0))
	var originals []string
	for _, claim := range []string{"det", "rank", "kernel", "minpoly", "charpoly", "power", "sequence", "signature", "solve", "smith"} {
		for range *mutants {
			originals = append(originals, byClaim[claim][random.IntN(len(byClaim[claim]))])
		}
	}
	made := decodeAll[struct {
		File, Change string
		Resealed     bool
	}](t, mustRun(t, encode(t, []any{*seed, t.TempDir(), originals}), "python3", "-B", "-m", "testdata.mutate"))
	var calls [][]string
	for _, m := range made {
		calls = append(calls, []string{m.File})
	}

	var resealed, accepted int
	for i, second := range checkAll(t, calls) {
		m, first := made[i], run(t, nil, wproof(t), "check", made[i].File)
		if first.Exit != second.Exit {
			t.Errorf("%s with another %s:\nexit %d from wproof: %s\nexit %d from check.py: %s",
				originals[i], m.Change, first.Exit, first.Stderr, second.Exit, second.Stderr)
		}
		if m.Resealed {
			resealed++
			if strings.Contains(first.Stderr, "seal") != strings.Contains(second.Stderr, "seal") {
				t.Errorf("%s with another %s: only one checker got as far as the seal:\n%s%s",
					originals[i], m.Change, first.Stderr, second.Stderr)
			}
		}
		if first.Exit == 0 {
			accepted++
		}
	}
	t.Logf("%d mutants, %d sealed again, %d accepted", len(made), resealed, accepted)
	if resealed < len(originals)/2 || accepted == 0 {
		t.Error("too few mutants reach past the seal")
	}
}
