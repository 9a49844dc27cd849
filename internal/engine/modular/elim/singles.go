package elim

import (
	"wproof/gf"
	"wproof/internal/product/csr"
)

// singles are the pivots taken one at a time, which come before any panel.
type singles[E gf.Elem] struct {
	rows, cols []uint32
	d, inverse []E
	// The columns of L D and the rows of -U, without their diagonals. These
	// scalings make each step of elimination a plain multiply and add.
	lower, upper csr.Lines[E]
}

func newSingles[E gf.Elem]() singles[E] {
	return singles[E]{lower: csr.New[E](0, 0), upper: csr.New[E](0, 0)}
}

// finish records a pivot whose column has been added to s.lower.
func (s *singles[E]) finish(row, col uint32, d, inverse E, idx []uint32, val []E) {
	s.rows, s.cols = append(csr.Grow(s.rows, 1), row), append(csr.Grow(s.cols, 1), col)
	s.d, s.inverse = append(csr.Grow(s.d, 1), d), append(csr.Grow(s.inverse, 1), inverse)
	s.lower.End()
	s.upper.Push(idx, val)
}

// entries counts the pivots and the entries of their factors.
func (s *singles[E]) entries() int64 {
	return int64(len(s.d)) + int64(len(s.lower.Idx)) + int64(len(s.upper.Idx))
}
