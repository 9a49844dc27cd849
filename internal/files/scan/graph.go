package scan

import (
	"fmt"
	"slices"
)

// VertexBytes is about what a label takes in the maps, besides its text.
const VertexBytes = 64

// Orient turns the edges in p.entries into the adjacency matrix on n vertices.
func (p *Parser) Orient(n int64, place func(uint32) int) error {
	arcs, err := p.Entries.Build()
	if err != nil {
		return err
	}
	p.repeatedEdges = p.Entries.Repeats().Count > 0
	if err := p.Begin(n, n); err != nil {
		return err
	}
	from, to := arcs.Pattern()
	mirrored := !p.Directed
	if mirrored && !slices.Equal(from, to) && Asymmetry(arcs) < 0 {
		mirrored = false
		p.Warn("every edge is listed in both directions, and is counted once")
	} else if mirrored && p.SaysDirected {
		p.Warn("a comment calls the graph directed, but its edges are taken as undirected: --directed keeps their directions")
	}
	for k := range from {
		u, v := place(from[k]), place(to[k])
		if max(u, v) >= p.Rows {
			return fmt.Errorf("there are vertices 0 and %d, but only %d are declared", max(u, v), n)
		}
		p.X.SetEntry(arcs, k)
		if err := p.Link(u, v, mirrored); err != nil {
			return err
		}
	}
	return nil
}

// Link adds p.X from u to v, and if both is set from v to u. A loop counts once.
func (p *Parser) Link(u, v int, both bool) error {
	if err := p.Add(u, v); err != nil || !both || u == v {
		return err
	}
	return p.Add(v, u)
}
