package matrix_test

import (
	"os"
	"strings"
	"testing"
)

// The graphs that NetworkX and igraph were given. The kite has a lone last vertex.
const (
	kite = "0 1 1 1 0; 1 0 1 0 0; 1 1 0 1 0; 1 0 1 0 0; 0 0 0 0 0"
	arcs = "0 2 0 0; 7 0 1/2 0; -3 0 0 1; 0 0 0 0"
	// In a list its vertices (0, 0), (0, 1), (1, 0) and (1, 1) appear in that order.
	namedKite = "0 1 1 1; 1 0 0 1; 1 0 0 1; 1 1 1 0"
)

// savedFiles are in testdata/saved, as NetworkX 2.8, igraph 0.10, NumPy 1.24, SciPy, R 4.2,
// GAP 4.12 and PARI/GP wrote them.
var savedFiles = []form{
	{"kite.adjlist", "graph=adjacency", kite, ""},
	{"kite-commas.adjlist", "graph=adjacency", kite, ""},
	{"kite.multiline", "graph=adjacency", kite, ""},
	{"kite.graphml", "graph=adjacency", kite, ""},
	{"kite.gml", "format=gml", kite, ""},
	{"kite-igraph.gml", "graph=adjacency", kite, ""},
	{"kite-igraph.graphml", "graph=adjacency", kite, ""},
	{"arcs.multiline", "graph=adjacency directed", arcs, ""},
	{"arcs.graphml", "graph=adjacency", arcs, ""},
	{"arcs.gml", "graph=adjacency", arcs, ""},
	{"arcs.adjlist", "graph=adjacency directed", "0 1 0 0; 1 0 1 0; 1 0 0 1; 0 0 0 0", ""},
	{"tuples.edges", "graph=adjacency", namedKite, ""},
	{"tuples.commas", "graph=adjacency", namedKite, ""},
	{"tuples.bare", "graph=adjacency", namedKite, ""},
	{"tuples.adjlist", "graph=adjacency", "0 1 1 1 0; 1 0 0 1 0; 1 0 0 1 0; 1 1 1 0 0; 0 0 0 0 0", ""},
	{"tuples.graphml", "graph=adjacency", kite, ""},
	{"r-B.table", "", wide, ""},
	{"r-B.norow", "", wide, ""},
	{"r-B.nocol", "", wide, ""},
	{"r-B.csv", "", wide, ""},
	{"r-C.table", "", wide, ""},
	{"r-D.noquote", "", wide, ""},
	{"r-row.txt", "", "2 -1 0", ""},
	{"r-wide1.txt", "", "2000002 -1000001 0", ""},
	{"gap-several.g", "", wide, "--variable"},
	{"gap-several.g", "variable=v", "2 -1 0", ""},
	{"gap-big.txt", "", "2 65536 0; 7 0 30", "modulo 65537"},
	{"gap-big.g", "", "2 65536 0; 7 0 30", "modulo 65537"},
	{"gp-colrows.gp", "", wide, ""},
	{"np-f32.txt", "", wide, ""},
	{"np-third.txt", "", "0.66666667 -0.33333333 0; 2.33333333 0 10", "rounded"},
	{"scipy-bool-duplicates.npz", "", "0 1 0; 0 0 1; 1 0 0", ""},
}

func savedForms(t *testing.T) (list []form) {
	for _, f := range savedFiles {
		f.text = sampleFile(t, "saved/"+f.text)
		list = append(list, f)
	}
	return list
}

func TestSavedFiles(t *testing.T) {
	for _, f := range savedForms(t) {
		f.check(t)
	}
}

func TestRefusalsOfSavedFiles(t *testing.T) {
	manual, err := os.ReadFile("../docs/inputs.md")
	if err != nil {
		t.Fatal(err)
	}
	for name, cause := range map[string]string{
		"macaulay2-wide.txt":                "output of Macaulay2",
		"maxima-display.txt":                "output of Maxima",
		"mathematica-matrixform-column.txt": "output of Mathematica",
		"mathematica-matrixform-wide.txt":   "output of Mathematica",
		"gap-display-gf2-wide.txt":          "output of GAP",
		"octave-sparse-print.txt":           "output of MATLAB or Octave",
		"sp-print.txt":                      "output of SciPy",
		"r-max.txt":                         "output of R",
		"homalg.g":                          "output of GAP's homalg",
		"kite-igraph.net":                   "output of Pajek",
		"kite.gexf":                         "not GraphML",
		"normaliz.in":                       "Normaliz",
		"sage-saved.sobj":                   "in Sage, export",
		"meataxe-binary.bin":                "MeatAxe, write it as text with zpr",
		"long-names.mat":                    `"yeast_central_carbon_model.S"`,
		"gap-facets.g":                      "--boundary",
		"kite.graphml":                      "--graph",
		"kite.gml":                          "--graph",
		"kite.adjlist":                      "--graph",
		"tuples.edges":                      "--graph",
	} {
		_, err := readText(sampleFile(t, "saved/"+name), optionsOf(""))
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), `\x`) {
			t.Errorf("%s: got %v, want %q", name, err, cause)
		} else if _, line, ok := strings.Cut(err.Error(), "export it with "); ok && !strings.Contains(string(manual), "`"+strings.TrimSuffix(line, ")")+"`") {
			t.Errorf("%s: the manual lacks the line %s", name, line)
		}
	}
}
