package elim

import (
	"slices"

	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// A graph has an edge, listed at both ends, for each entry of a square matrix
// off its diagonal.
type graph struct {
	csr.Pattern
	present []bool // the vertices whose row or column is not empty
}

// symmetrized returns the graph of a square pattern, and whether at least three
// quarters of its entries have a mirror image.
func symmetrized(p *csr.Pattern) (graph, bool) {
	n := p.Count()
	t := p.Transpose(n)
	g := graph{csr.NewPattern(n, len(p.Idx)), make([]bool, n)}
	seen := make([]uint32, n) // 1 + the last row to name each vertex
	entries := 0
	for i := range uint32(n) {
		row, column := p.At(int(i)), t.At(int(i))
		g.present[i] = len(row)+len(column) > 0
		seen[i] = i + 1
		for _, j := range row {
			if j != i {
				seen[j], g.Idx = i+1, append(g.Idx, j)
				entries++
			}
		}
		for _, j := range column {
			if seen[j] != i+1 {
				g.Idx = append(g.Idx, j)
			}
		}
		g.End()
	}
	return g, 5*entries >= 4*len(g.Idx)
}

// isNearlyFull reports whether every row of a square pattern has at least seven entries in
// eight, and so many that a minimum degree order would leave them all for last.
func isNearlyFull(p *csr.Pattern) bool {
	n := p.Count()
	for i := range n {
		if size := len(p.At(i)); 8*size < 7*n || size <= int(crowded(n))+1 {
			return false
		}
	}
	return true
}

// isThin reports whether g has at most 1.1 edges for each vertex. It is then nearly
// a forest, which Markowitz's rule eliminates with little fill.
func (g *graph) isThin() bool {
	vertices := 0
	for _, present := range g.present {
		if present {
			vertices++
		}
	}
	return 10*len(g.Idx) <= 22*vertices
}

// columnGraph returns the graph that joins those of the n columns that share a
// row, unless long rows make that too large.
func columnGraph(p *csr.Pattern, n int) (graph, bool) {
	work := 0
	for i := range p.Count() {
		work += len(p.At(i)) * len(p.At(i))
	}
	if work > cost.ColumnGraphWork*len(p.Idx) {
		return graph{}, false
	}
	t := p.Transpose(n)
	g := graph{csr.NewPattern(n, 0), make([]bool, n)}
	seen := make([]uint32, n) // 1 + the last column to meet each
	for j := range uint32(n) {
		seen[j], g.present[j] = j+1, len(t.At(int(j))) > 0
		for _, i := range t.At(int(j)) {
			for _, k := range p.At(int(i)) {
				if seen[k] != j+1 {
					seen[k], g.Idx = j+1, append(csr.Grow(g.Idx, 1), k)
				}
			}
		}
		if g.End(); len(g.Idx) > cost.ColumnGraphEdges*len(p.Idx) {
			return graph{}, false
		}
	}
	return g, true
}

// hasDiagonal reports whether at most one in 16 of the rows that are not empty
// lacks its diagonal entry.
func hasDiagonal(p *csr.Pattern) bool {
	missing, rows := 0, 0
	for i := range p.Count() {
		if row := p.At(i); len(row) > 0 {
			if rows++; !slices.Contains(row, uint32(i)) {
				missing++
			}
		}
	}
	return 16*missing <= rows
}

// hasSingleton reports whether a row, or one of the n columns, has just one entry.
func hasSingleton(p *csr.Pattern, n int) bool {
	for i := range p.Count() {
		if len(p.At(i)) == 1 {
			return true
		}
	}
	counts := make([]uint8, n)
	for _, j := range p.Idx {
		counts[j] = min(counts[j]+1, 2)
	}
	return slices.Contains(counts, 1)
}
