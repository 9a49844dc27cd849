package layout

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const engine = "internal/engine/"

// floors lists the engine's folders from the top down. The price list lies under them all.
var floors = []string{"route", "integer", "modular", "kernel", "cost"}

// floorOf returns the place of a package's floor, or -1 if it is on none.
func floorOf(name string) int {
	rest, inside := strings.CutPrefix(name, engine)
	if folder, _, _ := strings.Cut(rest, "/"); inside {
		return slices.Index(floors, folder)
	}
	return -1
}

func TestImportsPointDownTheFloors(t *testing.T) {
	for _, p := range list(t, "./"+engine+"...") {
		from, _ := name(p.ImportPath)
		if floorOf(from) < 0 {
			t.Errorf("%s is on no floor", from)
		}
		for _, imported := range p.Imports {
			if to, _ := name(imported); floorOf(to) >= 0 && floorOf(to) < floorOf(from) {
				t.Errorf("%s imports %s, which is on a higher floor", from, to)
			}
		}
	}
}

func TestOnlyKernelsKnowTheCPU(t *testing.T) {
	for _, p := range list(t, "./"+engine+"...") {
		from, _ := name(p.ImportPath)
		assembly, _ := filepath.Glob(filepath.Join(p.Dir, "*.s"))
		looks := slices.ContainsFunc(p.Imports, func(path string) bool { return strings.HasSuffix(path, "/cpu") })
		if (looks || len(assembly) > 0) && !strings.HasPrefix(from, engine+"kernel/") {
			t.Errorf("%s has assembly, or tests the CPU's features", from)
		}
	}
}

// The prover sends witnesses, so it needs no method of its own. Of the floors below the planner
// it may name only the options of an attempt, the types of span's messages, and the prices.
func TestTheProverAsksThePlanner(t *testing.T) {
	allowed := []string{engine + "modular/attempt", engine + "modular/rank", engine + "cost"}
	for _, imported := range list(t, "./proof/internal/prove")[0].Imports {
		if to, _ := name(imported); floorOf(to) > 0 && !slices.Contains(allowed, to) {
			t.Errorf("prove imports %s", to)
		}
	}
}
