package protocol

import (
	"wproof/internal/base/rational"
	"wproof/proof/internal/bundle"
)

// restrictSystem keeps the rows that A or V uses, and the columns that A, U or a whole solution does.
func restrictSystem(s *bundle.Statement, a *rational.Matrix) Part {
	rows, cols := a.Pattern()
	ofV, _ := s.Right.Pattern()
	var more []uint32
	if s.Left != nil {
		more, _ = s.Left.Pattern()
	} else if s.Solution != nil {
		more, _ = s.Solution.Numerators.Pattern()
	}
	rows, cols = distinct(a.Rows(), rows, ofV), distinct(a.Cols(), cols, more)
	return Part{A: a.Select(rows, cols), Rows: rows, Indices: cols}
}

// PlainlyDependent reports whether the part's shape alone shows that the columns of the whole matrix are dependent.
func PlainlyDependent(s *bundle.Statement, p Part) bool { return min(p.A.Rows(), p.A.Cols()) < s.Cols }
