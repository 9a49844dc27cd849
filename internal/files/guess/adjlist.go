package guess

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// hasNeighbourLines reports whether the file starts as NetworkX's adjacency list of several
// lines for each vertex does: a vertex and its degree, and then a neighbour and a dictionary.
func (p *Reader) hasNeighbourLines() bool {
	for k := 0; p.Sampled(k) && len(p.Peek(k)) < 1<<12; k++ {
		cells, _ := edgeCells(nil, p.Peek(k))
		if len(cells) != 2 {
			return false
		}
		if _, degree := scan.Natural(cells[1]); !degree {
			return k > 0 && (bytes.Equal(cells[1], []byte("{}")) || bytes.HasPrefix(cells[1], []byte("{'")))
		}
	}
	return false
}

// adjlist reads a line for each vertex, with its neighbours. In the longer form that line
// gives their number instead, and each has a line of its own below.
func (p *Reader) adjlist() error {
	e, long := p.newEdgeReader(), p.hasNeighbourLines()
	alone := true
	var cells [][]byte
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		cells, _ = graphCells(cells[:0], text, math.MaxInt)
		if len(cells) == 0 || slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) == 0 || bytes.ContainsAny(cell, ":[]{}") }) || long && len(cells) != 2 {
			return fmt.Errorf("expected a vertex and then its neighbours or their number, found %s", input.Quote(text))
		}
		u, err := e.graph.List(cells[0])
		if err != nil {
			return err
		}
		alone = alone && len(cells) == 2 && string(cells[1]) == "0"
		degree := int64(len(cells) - 1)
		if long {
			if degree, err = scan.Count(cells[1], "neighbours"); err != nil {
				return err
			}
		}
		for k := range degree {
			var neighbour [][]byte
			if !long {
				neighbour = cells[k+1 : k+2]
			} else if text, ok = p.Next(); !ok {
				return errors.New("the file ends among a vertex's neighbours: it may be cut off")
			} else if neighbour, _ = edgeCells(nil, text); len(neighbour) != 2 || neighbour[1][0] != '{' {
				return fmt.Errorf("expected a neighbour and its dictionary, found %s", input.Quote(text))
			}
			v := e.graph.Vertex(neighbour[0])
			// NetworkX lists an undirected edge only at the first of its ends.
			p.SaysDirected = p.SaysDirected || p.networkx && v != u && e.graph.Listed(v)
			if err := e.weight(neighbour[1:]); err != nil {
				return err
			}
			if err := e.graph.Edge(u, v); err != nil {
				return err
			}
		}
	}
	if alone && p.Format == "" {
		return errors.New("every line ends in 0, which could be a neighbour or a degree: if it is a neighbour, use --format " + scan.Adjlist)
	}
	if err := e.graph.AllListed(); err != nil && p.networkx {
		return err
	}
	return e.graph.Finish(-1)
}
