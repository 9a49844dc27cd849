package report

import (
	"fmt"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/files/formats"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Source is the way in which a statement's matrix was read. Whoever fills it in must have read
// the file, and found the statement's digest. The zero Source knows only that there is a matrix.
type Source struct {
	File    string // empty if it has no name worth giving
	Options matrix.ReadOptions
	Origin  *matrix.Origin // nil unless the file held a graph or a complex
	Matrix  *matrix.Matrix // what was read; it may be nil
}

// Watch returns the options with which reading a matrix fills in the Origin.
func (from *Source) Watch(o matrix.ReadOptions) matrix.ReadOptions {
	from.Options = o
	o.Origin = func(origin matrix.Origin) { from.Origin = &origin }
	return o
}

func (from Source) shifted() bool { return from.Options.Shift != nil && from.Options.Shift.Sign() != 0 }

// isGraph reports whether the matrix is that one of a graph, or its transpose.
func (from Source) isGraph(which matrix.Graph) bool {
	return from.Origin != nil && from.Origin.Graph == which && !from.shifted()
}

// isBoundary reports whether the matrix is a boundary map of a complex, or its transpose.
func (from Source) isBoundary() bool { return from.isGraph("") }

// size returns that of the matrix before any transposing.
func (from Source) size(s *verify.Statement) (rows, cols int) {
	if from.Options.Transpose {
		return s.Cols, s.Rows
	}
	return s.Rows, s.Cols
}

// structure names the graph or the complex. It ends in a comma.
func (from Source) structure() Words {
	o, kind := from.Origin, "graph"
	vertices := strings.Replace(Plural(o.Vertices, "vertex"), "vertexs", "vertices", 1)
	size := "with " + vertices + " and " + Plural(o.Edges, "edge")
	if o.Directed {
		kind = "directed " + kind
	}
	if o.Weighted {
		kind = "weighted " + kind
	}
	if o.Graph == "" {
		kind, size = "simplicial complex", "of dimension "+Count(o.Dimension)+" on "+vertices
	}
	if from.File == "" {
		return say("this %v, %v,", kind, size)
	}
	return say("the %v in %v, %v,", kind, literal(from.File), size)
}

var graphMatrices = map[matrix.Graph]string{
	formats.Adjacency: "adjacency matrix", formats.Laplacian: "Laplacian", formats.ReducedLaplacian: "reduced Laplacian",
}

// noun names the matrix before any shift or transposing. It may end in a comma.
func (from Source) noun(s *verify.Statement) Words {
	switch size := dimensions(from.size(s)); {
	case from.Origin != nil && from.Origin.Graph == "":
		return say("the boundary map %v of %v", symbols(fmt.Sprint("d_", from.Options.Boundary)), from.structure())
	case from.Origin != nil:
		return say("the %v of %v", graphMatrices[from.Origin.Graph], from.structure())
	case from.File == "":
		return say("this %v matrix", size)
	case from.Options.Graph != "" || from.Options.Boundary > 0: // they were for the files that an expression opens
		return say("the %v matrix that is built in %v", size, literal(from.File))
	default:
		return say("the %v matrix in %v", size, literal(from.File))
	}
}

// shortExpression is the most characters of an expression that is shown whole.
const shortExpression = 200

// MayShowExpression reports whether a sentence can use the Matrix of a Source.
func MayShowExpression(s *verify.Statement) bool {
	return s.Expression != "" && s.Nonzeros <= shortExpression/2
}

// wholeExpression returns the matrix with all its values if it is a short expression, and otherwise "".
func (from Source) wholeExpression(s *verify.Statement) string {
	if from.Matrix == nil || !MayShowExpression(s) || len(s.Expression) > shortExpression {
		return ""
	}
	var file strings.Builder
	_, _ = expression.Write(&file, (*rational.Matrix)(from.Matrix)) // a Builder does not fail
	text := strings.Join(strings.Fields(strings.TrimPrefix(file.String(), expression.Banner)), " ")
	if len(text) > shortExpression {
		return ""
	}
	return text
}
