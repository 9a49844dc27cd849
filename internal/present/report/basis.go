package report

import (
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/proof/verify"
)

// maxPrinted is the most numbers of a basis that are written out as lists. A proof
// holds only the nonzero ones, so a short file can stand for far more.
const maxPrinted = 1 << 24

// Printable returns an error if the value is too large for [Value] to write whole.
func Printable(s *verify.Statement) error {
	if n := s.Basis; n != nil && int64(n.Rows())*int64(n.Cols()) > maxPrinted {
		return fmt.Errorf("the basis has %s, too many numbers to list: wproof extract --basis writes it as a sparse matrix", basisSize(s))
	}
	return nil
}

func basisSize(s *verify.Statement) string {
	return Plural(s.Basis.Cols(), "vector") + " of length " + Count(s.Basis.Rows())
}

// numbers returns the value as one list. A basis, which must be printable, goes vector by vector.
func numbers(s *verify.Statement) []*big.Rat {
	if s.Basis == nil {
		return s.Value
	}
	n := (*rational.Matrix)(s.Basis)
	list := slices.Repeat([]*big.Rat{new(big.Rat)}, n.Rows()*n.Cols())
	rows, cols := n.Pattern()
	for k := range rows {
		list[int(cols[k])*n.Rows()+int(rows[k])] = n.Rat(k)
	}
	return list
}
