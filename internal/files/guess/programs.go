package guess

import (
	"errors"
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A program is one whose screen people copy.
type program struct {
	name   string
	mark   lazy.Pattern // by which its output is known
	export string       // the line that writes a matrix A, or a graph G, as docs/inputs.md gives it
}

var programs = []program{
	{"Mathematica", lazy.Regexp(`(Out|In)\[\d+\](//\w+|:)?=|MatrixForm|SparseArray\[`), `Put[Normal[A], "a.m"]`},
	{"Macaulay2", lazy.Regexp(`(?m)^\s*[io]\d+ [=:] |^\s*map\(`), `"a.m2" << toExternalString A << close`},
	{"Maxima", lazy.Regexp(`(?m)\(%[io]\d+\)|^ {8,}\[.* - \d.*\]$|^ {8,}\[ - \d`), `stringout("a.mac", A)`},
	{"R", lazy.Regexp(`(?m)\[,\d+\]|^\s*\[\d+,?\] +\S|Matrix of class|\b(matrix|structure)\(c\(`), `write.csv(as.matrix(A), "a.csv")`},
	{"Julia", lazy.Regexp(`julia>|\d×\d|\d-element `), `DelimitedFiles.writedlm("a.txt", A)`},
	{"MATLAB or Octave", lazy.Regexp(`(?m)^>> |^octave\S*>|Compressed Column Sparse|^\s*Columns? \d|e[-+]\d+ \*$|scale factor|^\w+ =\s*\n\s+\(\d+,\d+\) `), `save("a.mat", "A", "-v7")`},
	{"SciPy", lazy.Regexp(`(?m)sparse (matrix|array) of|^\s*\(\d+, \d+\)\t`), `scipy.io.mmwrite("a.mtx", A)`},
	{"Sage", lazy.Regexp(`sage:|(dense|sparse) matrix over|^\{\(\d+, ?\d+\):`), input.SageExport},
	{"GAP's homalg", lazy.Regexp(`HomalgMatrix`), `PrintTo("a.g", EntriesOfHomalgMatrixAsListList(A))`},
	{"GAP", lazy.Regexp(`(?m)gap>|^z = Z\(|^[ .\d]+\\$|\[ -?\d+ \.\. -?\d+ \]`), `PrintTo("a.g", List(A, row -> List(row, x -> x)))`},
	{"PARI/GP", lazy.Regexp(`(?m)^\? |gp ?>|\]~|\[\+\+\+\]`), `write("a.gp", Mat(A))`},
	{"Maple", lazy.Regexp(`datatype ?=|storage ?=|RTABLE|Data Type:`), `ExportMatrix("a.mtx", A, target = MatrixMarket)`},
	{"Magma", lazy.Regexp(`Sparse matrix with|SparseMatrix\(|Matrix(Algebra|Space)\(|Linear Code over`), `PrintFile("a.txt", Matrix(A))`},
	{"SymPy", lazy.Regexp(`(?m)[⎡⎢]|^Matrix\(\[`), `print(A.tolist(), file=open("a.txt", "w"))`},
	{"pandas", lazy.Regexp(`(?m)rows x \d+ columns\]|dtype: |^\d+ .* \.\.\. `), `A.to_csv("a.csv")`},
	{"NumPy", lazy.Regexp(`array\(|^\[\[.* \.\.\.`), `numpy.save("a.npy", A)`},
	{"Pajek, Graphviz or igraph", lazy.Regexp(`(?i)^(\*vertices|\*network|IGRAPH |LEDA\.GRAPH|/\* Created by igraph|(strict )?(di)?graph\b.*\{)`), `networkx.write_graphml(G, "a.graphml")`},
}

var normaliz = lazy.Regexp(`(?m)^\s*amb_space\b`)

// keepStart copies the start of the first lines.
func (p *Reader) keepStart() {
	for k := 0; k < 30 && p.Sampled(k); k++ {
		p.start = append(append(p.start, p.Peek(k)[:min(len(p.Peek(k)), 200)]...), '\n')
	}
}

// ExportAdvice names the program that seems to have written a text that was refused, and
// the way to export from it. It returns "" if it knows none, or if that would not help.
func (p *Reader) ExportAdvice(refusal error) string {
	if len(p.start) == 0 || errors.Is(refusal, input.ErrLimit) || errors.Is(refusal, scan.ErrField) {
		return ""
	}
	if normaliz().Match(p.start) {
		return "this looks like input for Normaliz: save the rows of one of its matrices alone"
	}
	for _, program := range programs {
		if program.mark().Match(p.start) {
			return fmt.Sprintf("this looks like output of %s: export it with %s", program.name, program.export)
		}
	}
	return ""
}
