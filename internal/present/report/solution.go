package report

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/present/formula"
	"wproof/matrix"
	"wproof/proof/verify"
)

// none is the value of a system that has no solution.
const none = "none"

func unsolvable(s *verify.Statement) bool { return s.Claim == claim.Solve && s.Solution == nil }

// isScalar reports whether the value is one number UᵀX, which only JSON puts in brackets.
func isScalar(s *verify.Statement) bool {
	return s.Solution != nil && s.Left != nil && s.Left.Cols() == 1 && s.Right.Cols() == 1
}

// entryOf returns the row and the column, from 1, if the value is an entry of the inverse.
func entryOf(s *verify.Statement) (i, j int, ok bool) {
	unit := func(v *matrix.Matrix) int {
		m := (*rational.Matrix)(v)
		if rows, _ := m.Pattern(); len(rows) == 1 && m.Rat(0).RatString() == "1" {
			return int(rows[0]) + 1
		}
		return 0
	}
	if isScalar(s) && s.Rows == s.Cols {
		i, j = unit(s.Left), unit(s.Right)
	}
	return i, j, i > 0 && j > 0
}

func solutionName(s *verify.Statement) string {
	switch i, j, isEntry := entryOf(s); {
	case isEntry:
		return fmt.Sprintf("entry %d,%d of the inverse", i, j)
	case s.Solution == nil || s.Solution.Unique:
		return "solution"
	case s.Left != nil:
		return "projected solution U^T X"
	}
	return "particular solution"
}

// solutions says what is proven of all the solutions of the system.
func solutions(s *verify.Statement) string {
	switch _, _, isEntry := entryOf(s); {
	case s.Solution == nil:
		return "A X = V has no solution"
	case isEntry:
		return "if A is singular, this is that entry of every generalized inverse"
	case s.Left != nil:
		return "every solution of A X = V gives this value"
	case s.Solution.Unique:
		return "X is the only solution of A X = V"
	}
	return "X is one of many solutions of A X = V"
}

func solutionSize(x *verify.Solution) string {
	return fmt.Sprintf("a %s x %s matrix", Count(x.Numerators.Rows()), Count(x.Numerators.Cols()))
}

// solutionBits returns about how many bits the entries of a solution take, each with its own
// denominator, and how many of those the proof holds.
func solutionBits(x *verify.Solution) (whole, held float64) {
	var num, den big.Int
	n := (*rational.Matrix)(x.Numerators)
	for k := range n.Nonzeros() {
		n.Fraction(k, &num, &den)
		held += float64(num.BitLen() + den.BitLen())
	}
	return held + float64(n.Nonzeros())*float64(x.Denominator.BitLen()), held + float64(x.Denominator.BitLen())
}

// errSwollen is for a long denominator under very many short numerators, which no prover sends.
var errSwollen = errors.New("the solution's fractions would be far longer than its proof")

// swollen reports whether that is so.
func swollen(x *verify.Solution) bool {
	whole, held := solutionBits(x)
	return whole > 16*held+64*maxPrinted
}

// printableSolution is Printable for a solution.
func printableSolution(x *verify.Solution) error {
	switch {
	case swollen(x):
		return errSwollen
	case max(int64(x.Numerators.Rows()), 1)*int64(x.Numerators.Cols()) > maxPrinted:
		return fmt.Errorf("the solution is %s, too many numbers to list: wproof extract --solution writes it as a sparse one", solutionSize(x))
	}
	return nil
}

// entry returns the k-th entry of a solution that is not zero, in lowest terms.
func entry(x *verify.Solution, k int) *big.Rat {
	var num, den big.Int
	(*rational.Matrix)(x.Numerators).Fraction(k, &num, &den)
	return new(big.Rat).SetFrac(&num, den.Mul(&den, x.Denominator))
}

// solutionNumbers is numbers for a solution, which goes row by row.
func solutionNumbers(x *verify.Solution) func() *big.Rat {
	rows, cols := (*rational.Matrix)(x.Numerators).Pattern()
	at, k := -1, 0
	return func() *big.Rat {
		if at++; k == len(rows) || int(rows[k])*x.Numerators.Cols()+int(cols[k]) != at {
			return nil
		}
		k++
		return entry(x, k-1)
	}
}

// SolutionMatrix returns a solution as one matrix of fractions.
func SolutionMatrix(x *verify.Solution) (*matrix.Matrix, error) {
	if swollen(x) {
		return nil, errSwollen
	}
	n := (*rational.Matrix)(x.Numerators)
	b := entries.NewBuilder(n.Rows(), n.Cols())
	rows, cols := n.Pattern()
	for k := range rows {
		b.AddRat(int(rows[k]), int(cols[k]), entry(x, k))
	}
	m, err := b.Build()
	return (*matrix.Matrix)(m), err
}

// shortSolution is Short for a solution that is plainly longer than limit, and otherwise empty.
func shortSolution(s *verify.Statement, limit int) string {
	x := s.Solution
	if x == nil || isScalar(s) {
		return ""
	}
	if whole, _ := solutionBits(x); whole/4+3*float64(x.Numerators.Rows())*float64(x.Numerators.Cols()) <= float64(max(limit, 2*keep)) {
		return ""
	} else if x.Denominator.BitLen() == 1 {
		return solutionSize(x)
	}
	return fmt.Sprintf("%s, over a common denominator of %s", solutionSize(x), Plural(len(x.Denominator.String()), "digit"))
}

// parseSolution reads "none", a list of rows, one column as a plain list, or one number.
func parseSolution(text string) (e Expected, err error) {
	depth := strings.Count(text[:len(text)-len(strings.TrimLeft(text, "[ \t\r\n"))], "[")
	if strings.Trim(text, `"`) == none {
		return Expected{none: true}, nil
	} else if e.values, e.shape, err = formula.List(text, min(depth, 2)); err != nil && depth == 0 {
		e.formula, err = formula.Constant(text)
	}
	for len(e.shape) < 2 {
		e.shape = append(e.shape, 1)
	}
	return e, err
}

// matchesSolution is Matches for the claim solve.
func (e *Expected) matchesSolution(s *verify.Statement) bool {
	x := s.Solution
	if x == nil || e.none {
		return x == nil && e.none
	}
	if rows := x.Numerators.Rows(); rows != e.shape[0] || rows > 0 && x.Numerators.Cols() != e.shape[1] {
		return false
	}
	next := solutionNumbers(x)
	if e.formula != nil {
		return e.formula.Equals([]*big.Rat{cmp.Or(next(), zero)}, s.Modulus)
	}
	for _, want := range e.values {
		if !congruent(want, cmp.Or(next(), zero), s.Modulus) {
			return false
		}
	}
	return true
}
