package formats

import (
	"cmp"
	"errors"
	"fmt"

	"wproof/internal/base/rational"
	"wproof/internal/files/scan"
)

// result builds the matrix that a format has read, and derives the one that was asked for.
func (p *parser) result() (Result, error) {
	m, err := p.Built, p.unusedOption()
	if m == nil && err == nil {
		m, err = p.Entries.Build()
	}
	if err != nil {
		return Result{}, err
	}
	p.NoticeSkipped()
	p.NoticeEntries()
	var vertex func(string) (int, bool)
	var structure Structure
	if m, err = p.guess.Interpret(m); err == nil {
		vertex, structure = p.Vertices(m.Rows()), p.structure(m)
		m, err = p.derive(m)
	}
	if err == nil {
		err = p.CheckElements(m)
	}
	return Result{Matrix: m, Notices: p.Notices, Warnings: p.Warnings, Prime: p.Prime, Vertex: vertex, Structure: structure}, err
}

// structure says what m stands for, before a matrix is derived from it.
func (p *parser) structure(m *rational.Matrix) Structure {
	switch {
	case p.Boundary > 0:
		return Structure{Matrix: m}
	case p.Graph == "" && !p.IsGraph, p.isLaplacian(m):
		return Structure{}
	}
	return Structure{Matrix: m, Graph: cmp.Or(p.Graph, Adjacency), Directed: p.Directed || p.IsGraph && scan.Asymmetry(m) >= 0, Label: p.Labels()}
}

// unusedOption refuses an option that the format has no use for, since whoever gave it
// expects another matrix.
func (p *parser) unusedOption() error {
	switch f := p.Reading; {
	case p.Header && f != scan.Table && f != scan.Edges && f != scan.Coo && f != scan.Facets, p.Index && f != scan.Table:
		return fmt.Errorf("--header and --index apply to tables, but this file is in the format %s", f)
	case p.Variable != "" && p.Offered == 0:
		return fmt.Errorf("--variable applies to files of several arrays, but this one is in the format %s", f)
	case p.Graph == "" && p.Format == "" && (f == scan.GraphML || f == scan.GML || f == scan.Adjlist || f == scan.Edges):
		return fmt.Errorf("this file holds a graph, in the format %s: choose its matrix with --graph %s, %s or %s", f, Adjacency, Laplacian, ReducedLaplacian)
	case p.Directed && p.Graph == "" && !p.IsGraph:
		return errors.New("--directed needs --graph, or a file that lists a graph's edges")
	}
	return nil
}
