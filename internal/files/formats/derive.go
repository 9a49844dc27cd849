package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/scan"
)

// The matrices of a graph.
const (
	Adjacency        = "adjacency"
	Laplacian        = "laplacian"
	ReducedLaplacian = "reduced-laplacian"
)

// derive applies the options Graph or Boundary, Shift and Transpose, in that order.
func (p *parser) derive(m *rational.Matrix) (_ *rational.Matrix, err error) {
	if p.Graph != "" {
		m, err = p.graphMatrix(m)
	} else if p.Boundary > 0 {
		m, err = p.boundary(m)
	}
	if err == nil && p.Shift != nil {
		m, err = p.shifted(m)
	}
	if err == nil && p.Transpose {
		m, err = p.Transposed(m)
	}
	return m, err
}

func (p *parser) shifted(m *rational.Matrix) (*rational.Matrix, error) {
	n := m.Rows()
	if n != m.Cols() {
		return nil, fmt.Errorf("--shift needs a square matrix, not %d x %d", n, m.Cols())
	}
	if p.Shift.Sign() == 0 {
		return m, nil
	}
	each := scan.EntryBytes + (p.Shift.Num().BitLen()+p.Shift.Denom().BitLen())/8
	if err := cmp.Or(p.CheckEntries(int64(n)), run.Reserve(p.Ctx, "the shifted matrix", float64(n)*float64(each))); err != nil {
		return nil, err
	}
	err := cmp.Or(p.Rebuild(m, n, n, p.Add), p.X.SetRat(p.Shift))
	p.Negate()
	for i := 0; i < n && err == nil; i++ {
		err = p.Add(i, i)
	}
	if err != nil {
		return nil, err
	}
	return p.Entries.Build()
}

// graphMatrix returns the matrix that p.Graph names, of the graph with adjacency matrix a.
func (p *parser) graphMatrix(a *rational.Matrix) (*rational.Matrix, error) {
	n := a.Rows()
	if n != a.Cols() {
		return nil, fmt.Errorf("--graph needs a list of edges or a square adjacency matrix, but this is a %d x %d matrix", n, a.Cols())
	}
	if !p.Directed && !p.IsGraph {
		if k := scan.Asymmetry(a); k >= 0 {
			rows, cols := a.Pattern()
			return nil, fmt.Errorf("the adjacency matrix is not symmetric in row %d, column %d: for a directed graph, use --directed", int(rows[k])+p.Base(), int(cols[k])+p.Base())
		}
	}
	switch {
	case p.Graph == Adjacency:
		return a, nil
	case p.isLaplacian(a):
		p.Notices = append(p.Notices, "the matrix has negative entries, so it is taken as the graph's Laplacian, whole or reduced; --graph laplacian takes them as weights")
		return a, nil
	case p.Graph == ReducedLaplacian && n == 0:
		return nil, errors.New("a graph with no vertices has no reduced Laplacian")
	case p.Graph == ReducedLaplacian:
		n--
	}
	// The builder sums the degrees, so that vertices without edges cost nothing.
	err := p.Rebuild(a, n, n, func(i, j int) error {
		if i == j || i == n {
			return nil
		}
		if err := p.Add(i, i); err != nil || j == n {
			return err
		}
		p.Negate()
		return p.Add(i, j)
	})
	if err != nil {
		return nil, err
	}
	return p.Entries.Build()
}

// isLaplacian reports whether a file that was given as a network holds its Laplacian already.
func (p *parser) isLaplacian(a *rational.Matrix) bool {
	return p.Network && !p.IsGraph && hasNegative(a)
}

func hasNegative(a *rational.Matrix) bool {
	var num, den big.Int
	for k := range a.Nonzeros() {
		if a.Fraction(k, &num, &den); num.Sign() < 0 {
			return true
		}
	}
	return false
}
