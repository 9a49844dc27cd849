package formats

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// A markupGraph is a graph in GraphML or GML. Both list every vertex, list each edge
// once, say whether edges have a direction, and let an edge have any attributes.
type markupGraph struct {
	*scan.Graph
	directed bool
	graphs   int
	warned   bool
}

// A markupEdge is what has been read of an edge.
type markupEdge struct{ source, target, weight string }

// maxMarkupDepth bounds the elements or lists that are open at once.
const maxMarkupDepth = 64

var errMarkupDepth = fmt.Errorf("the file is nested more than %d deep", maxMarkupDepth)

func (g *markupGraph) open() error {
	if g.graphs++; g.graphs > 1 {
		return errors.New("the file holds more than one graph: save one alone")
	}
	return nil
}

func (g *markupGraph) node(id string) error {
	if id == "" {
		return errors.New("a node has no id")
	}
	_, err := g.List([]byte(id))
	return err
}

// attribute takes an edge's weight, and warns of the first other number that might be meant as one.
func (g *markupGraph) attribute(e *markupEdge, name, value string) error {
	value = strings.TrimSpace(value)
	switch {
	case strings.EqualFold(name, "weight") && (e.weight != "" || value == ""):
		return errors.New("an edge has two weights, or an empty one")
	case strings.EqualFold(name, "weight"):
		e.weight = value
	case !g.warned && name != "id" && name != "key" && scan.IsNumber([]byte(value)):
		g.warned = true
		g.Warn(`the edges' attribute %s is ignored (the first is on line %d): only "weight" is taken as a weight`, input.Quote(name), g.Line)
	}
	return nil
}

func (g *markupGraph) edge(e markupEdge) error {
	if e.source == "" || e.target == "" {
		return errors.New("an edge lacks its source or its target")
	}
	if err := g.Value([]byte(cmp.Or(e.weight, "1"))); err != nil {
		return fmt.Errorf("the edge's weight: %w", err)
	}
	return g.Edge(g.Vertex([]byte(e.source)), g.Vertex([]byte(e.target)))
}

func (g *markupGraph) finish() error {
	switch {
	case g.graphs == 0:
		return errors.New("the file holds no graph")
	case g.Directed && !g.directed:
		return errors.New("the file says that its graph is undirected: drop --directed")
	}
	g.Directed, g.EdgesOnce = g.directed, true
	if err := g.AllListed(); err != nil {
		return err
	}
	return g.Finish(-1)
}
