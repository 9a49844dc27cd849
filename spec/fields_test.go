package spec_test

import (
	"strings"
	"testing"
)

// The values are PARI's.
func TestPinsOverExtensions(t *testing.T) {
	needPython(t)
	const entries = "1 1 3\n1 2 1\n2 1 2\n2 2 7\n0 0 0\n"
	a := write(t, "2 2 M\n"+entries)
	names := strings.NewReplacer(
		"NINE", prove(t, a, "--field", "9"), "OTHER", prove(t, a, "--field", "3:x^2+1"), "THREE", prove(t, a, "--mod", "3"),
		"BYTE", prove(t, a, "--field", "256", "--claim", "charpoly", "--scheme", "elimination"),
		"MATRIX", a, "NAMED", write(t, "%%MatrixMarket matrix coordinate integer general\n% Field: GF(3)\n2 2 4\n"+entries[:24]),
	)
	var trials []trial
	for exit, lines := range [][]string{
		0: {
			"NINE MATRIX", "NINE --field 3^2 --expect 0", "OTHER --field 3:x^2+1 --expect 5", "THREE --field 3",
			"BYTE --field 2^8 --claim charpoly --expect x^2+4*x+11", "BYTE --field 256 --claim charpoly --expect [11,4,1]",
		},
		1: {
			"NINE --expect 0", "NINE --mod 3", "NINE --field 3", "NINE --exact", "NINE --field 3:x^2+1", "OTHER --field 9", "THREE --field 9",
			"NINE --field 9 --expect 10", "BYTE --field 2:x^8+x^4+x^3+x+1", "BYTE --field 256 --claim charpoly --expect x^2+1",
		},
		2: {"NINE NAMED", "NINE --field 6", "NINE --field 9 --mod 3", "NINE --field 9 --expect 1+1", "BYTE --field 256 --claim charpoly --expect x^2+2*x+2*x+11"},
	} {
		for _, line := range lines {
			trials = append(trials, trial{exit, strings.Fields(names.Replace(line))})
		}
	}
	agree(t, trials)
}
