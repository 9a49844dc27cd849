package matrix

import (
	"slices"

	"wproof/internal/files/formats"
	"wproof/internal/files/scan"
)

// An Origin describes the graph or the complex of which [Read] has taken a matrix.
type Origin struct {
	Graph     Graph // which of the graph's matrices was taken; empty for a complex
	Vertices  int
	Dimension int // of a complex

	// Edges counts loops too. Repeated edges are one, whose weight is the sum of theirs.
	Edges    int
	Directed bool
	Weighted bool // some weight is not 1
	Negative bool // some weight is
	// Label gives the file's name for the graph's vertex in a row.
	Label func(row int) string
}

func originOf(s formats.Structure) Origin {
	m := s.Matrix
	rows, cols := m.Pattern()
	if s.Graph == "" {
		o := Origin{Vertices: len(slices.Compact(slices.Sorted(slices.Values(cols))))}
		for first, end := range scan.RowsOf(m) {
			o.Dimension = max(o.Dimension, end-first-1)
		}
		return o
	}
	o := Origin{Graph: Graph(s.Graph), Vertices: m.Rows(), Directed: s.Directed, Label: s.Label}
	for k := range rows {
		if s.Directed || rows[k] <= cols[k] {
			o.Edges++
		}
		if weight, small := m.Small(k); !small || weight != 1 {
			o.Weighted, o.Negative = true, o.Negative || weight < 0 || !small && m.Rat(k).Sign() < 0
		}
	}
	return o
}
