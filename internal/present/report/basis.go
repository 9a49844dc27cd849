package report

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/internal/base/rational"
	"wproof/proof/verify"
)

// maxPrinted is the most numbers of a basis that are written out as lists. A proof
// holds only the nonzero ones, so a short file can stand for far more.
const maxPrinted = 1 << 24

// Printable returns an error if the value is too large for [Value] to write whole.
func Printable(s *verify.Statement) error {
	if s.Solution != nil {
		return printableSolution(s.Solution)
	}
	if n := s.Basis; n != nil && int64(n.Rows())*int64(n.Cols()) > maxPrinted {
		return fmt.Errorf("the basis has %s, too many numbers to list: wproof extract --basis writes it as a sparse matrix", basisSize(s))
	}
	return nil
}

// zeroKernel is the value in words of a kernel with no basis vector.
const zeroKernel = "zero"

// onLines gives each vector of a basis its own line, after the indent. It leaves any other value as it is.
func onLines(s *verify.Statement, value, indent string) string {
	switch {
	case s.Basis == nil:
		return value
	case s.Basis.Cols() == 0:
		return zeroKernel
	}
	return strings.ReplaceAll(value, "], [", "],\n "+indent+"[")
}

func basisSize(s *verify.Statement) string {
	return Plural(s.Basis.Cols(), "vector") + " of length " + Count(s.Basis.Rows())
}

// numbers returns a function that gives the numbers of the value in turn, with nil for a zero
// that a basis leaves out. A basis goes vector by vector, and its zeros take no memory.
func numbers(s *verify.Statement) (next func() *big.Rat) {
	if s.Solution != nil {
		return solutionNumbers(s.Solution)
	}
	at := -1
	if s.Basis == nil {
		return func() *big.Rat { at++; return s.Value[at] }
	}
	n := (*rational.Matrix)(s.Basis)
	rows, cols := n.Pattern()
	place := func(k int) int { return int(cols[k])*n.Rows() + int(rows[k]) }
	order := make([]int, len(rows))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(j, k int) int { return cmp.Compare(place(j), place(k)) })
	return func() (x *big.Rat) {
		if at++; len(order) > 0 && place(order[0]) == at {
			x, order = n.Rat(order[0]), order[1:]
		}
		return x
	}
}

// allNumbers returns the value as one list. For a basis that has every zero, so it must be known to be small.
func allNumbers(s *verify.Statement) []*big.Rat {
	if s.Basis == nil {
		return s.Value
	}
	list, next, zero := make([]*big.Rat, s.Basis.Rows()*s.Basis.Cols()), numbers(s), new(big.Rat)
	for i := range list {
		list[i] = cmp.Or(next(), zero)
	}
	return list
}
