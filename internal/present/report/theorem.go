package report

import (
	"fmt"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/formats"
	"wproof/proof/verify"
)

// theorem states a claim as one about its graph or complex, if a theorem makes it so. None of them
// survives a shift. Transposing changes no determinant, Smith form or symmetric matrix.
func theorem(s *verify.Statement, from Source) (Words, bool) {
	reduced := from.isGraph(formats.ReducedLaplacian)
	switch {
	case s.Claim == claim.Det && reduced:
		return spanningTrees(s, from), true
	case s.Claim == claim.Smith && reduced && !from.Origin.Negative:
		return sandpile(s, from), true
	case s.Claim == claim.Smith && from.isBoundary():
		return torsion(s, from), true
	case s.Claim == claim.Solve && (reduced || from.isGraph(formats.Laplacian)):
		return resistance(s, from)
	}
	return Words{}, false
}

// spanningTrees applies the theorem of Kirchhoff, or for a directed graph that of Tutte.
func spanningTrees(s *verify.Statement, from Source) Words {
	value, trees, root := shortValue(s), "spanning trees", Words{}
	if from.Origin.Directed {
		root = say(" directed toward the vertex %v", lastVertex(from))
	}
	switch {
	case from.Origin.Weighted:
		return inField(s, say("in %v the %v%v have the total weight %v, where the weight of a tree is the product of those of its edges", from.structure(), trees, root, value))
	case s.Modulus != nil:
		return say("in %v the number of %v%v is %v modulo %v", from.structure(), trees, root, value, modulus(s))
	case value.Text == "1":
		trees = "spanning tree"
	}
	return say("%v has %v %v%v", from.structure(), value, trees, root)
}

func lastVertex(from Source) Words { return literal(from.Origin.Label(from.Origin.Vertices - 1)) }

func sandpile(s *verify.Statement, from Source) Words {
	value := directSum(cokernel(s, sentenceValue))
	switch {
	case smithRank(s) < s.Rows:
		return say("in %v some vertices do not lead to the sink %v, so the reduced Laplacian has the infinite cokernel %v", from.structure(), lastVertex(from), value)
	case from.Origin.Directed: // otherwise every sink gives the same group
		return say("%v has the sandpile group %v for the sink %v", from.structure(), value, lastVertex(from))
	}
	return say("%v has the sandpile group %v", from.structure(), value)
}

// torsion gives that of the homology group below a boundary map, which is that of the map's cokernel.
func torsion(s *verify.Statement, from Source) Words {
	k := from.Options.Boundary
	homology := symbols(fmt.Sprint("H_", k-1))
	clause := say("%v has a boundary map %v of rank %v", from.structure(), symbols(fmt.Sprint("d_", k)), Count(smithRank(s)))
	if value := group(s, 0, sentenceValue); value != "0" {
		return say("%v, and the torsion of its homology group %v is %v", clause, homology, directSum(value))
	}
	return say("%v, and its homology group %v has no torsion", clause, homology)
}

// resistance recognises a unit current between two vertices, where weights are conductances.
func resistance(s *verify.Statement, from Source) (Words, bool) {
	o := from.Origin
	if o.Directed || o.Negative || s.Modulus != nil || s.Left == nil || s.Right.Cols() != 1 || s.Left.Digest() != s.Right.Digest() {
		return Words{}, false
	}
	current := (*rational.Matrix)(s.Right)
	rows, _ := current.Pattern()
	var ends []int
	var flows []int64
	for k := range min(len(rows), 3) {
		flow, small := current.Small(k)
		if !small || flow != 1 && flow != -1 {
			return Words{}, false
		}
		ends, flows = append(ends, int(rows[k])), append(flows, flow)
	}
	if len(ends) == 1 && o.Graph == formats.ReducedLaplacian { // the other end has no row
		ends, flows = append(ends, s.Rows), append(flows, -flows[0])
	}
	if slices.Sort(flows); !slices.Equal(flows, []int64{-1, 1}) {
		return Words{}, false
	}
	between := say("between the vertices %v and %v", literal(o.Label(ends[0])), literal(o.Label(ends[1])))
	if unsolvable(s) {
		return say("in %v no current can flow %v", from.structure(), between), true
	}
	clause := say("in %v the effective resistance %v is %v", from.structure(), between, shortValue(s))
	if o.Weighted {
		clause = say("%v, where the weight of an edge is its conductance", clause)
	}
	return clause, true
}
