package bundle

import (
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/base/rational"
)

// SetBasis makes n the value of the claim kernel. Numbers then lists its nonzero entries.
func (s *Statement) SetBasis(n *rational.Matrix) { s.Basis, s.Numbers = n, entriesOf(n) }

// entriesOf lists the nonzero entries of a matrix, which may be nil.
func entriesOf(m *rational.Matrix) []*big.Rat {
	if m == nil {
		return nil
	}
	list, shared := make([]*big.Rat, m.Nonzeros()), map[int64]*big.Rat{} // a basis may have millions of equal entries
	for k := range list {
		if x, small := m.Small(k); !small || max(x, -x) > 1<<16 {
			list[k] = m.Rat(k)
		} else if list[k] = shared[x]; list[k] == nil {
			list[k] = m.Rat(k)
			shared[x] = list[k]
		}
	}
	return list
}

// decodeBasis takes the CBOR item that is the value of a kernel.
func (s *Statement) decodeBasis(data []byte) error {
	n, err := rational.Decode(content(data))
	if err != nil {
		return fmt.Errorf("the basis is damaged: %w", err)
	}
	s.SetBasis(n)
	return nil
}

// checkBasis checks that the basis is in reduced form, which makes its columns
// independent: column j ends in a 1 that is alone in its row, above the end of column j+1.
func (s *Statement) checkBasis() error {
	n := s.Basis
	if n.Rows() != s.Cols {
		return errors.New("the vectors of the basis have the wrong length")
	}
	// From the bottom up, each column must first appear in a row of its own, and in turn.
	rows, cols := n.Pattern()
	next := n.Cols() - 1
	for k := len(rows) - 1; k >= 0; k-- {
		if int(cols[k]) > next {
			continue
		}
		x, _ := n.Small(k)
		alone := (k == 0 || rows[k-1] != rows[k]) && (k == len(rows)-1 || rows[k+1] != rows[k])
		if int(cols[k]) != next || x != 1 || !alone {
			return errors.New("the basis is not in reduced form")
		}
		next--
	}
	if next >= 0 {
		return errors.New("a vector of the basis is zero")
	}
	return nil
}
