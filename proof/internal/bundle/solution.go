package bundle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
)

// A Solution is the value of the claim solve: X, or UᵀX if the statement has a U.
type Solution struct {
	Numerators  *rational.Matrix
	Denominator *big.Int
	Unique      bool // A·X = V has no other solution; always false with a U
}

// solutionItem is a Solution as it stands in the file.
type solutionItem struct {
	_           struct{} `cbor:",toarray"`
	Numerators  []byte
	Denominator string
	Unique      bool
}

// noSolution is the value of a system that has none.
const noSolution = "none"

// SetSolution makes x, which is nil for none, the value of the claim solve. Numbers then lists all
// that a challenge prime must reduce beside the matrix, with the denominator's inverse last.
func (s *Statement) SetSolution(x *Solution) {
	s.Solution, s.Numbers = x, slices.Concat(entriesOf(s.Left), entriesOf(s.Right))
	if x != nil {
		s.Numbers = append(append(s.Numbers, entriesOf(x.Numerators)...), new(big.Rat).SetFrac(big.NewInt(1), x.Denominator))
	}
}

func (s *Statement) encodeSolution() []byte {
	if x := s.Solution; x != nil {
		return must(encoder.Marshal(solutionItem{Numerators: x.Numerators.Encode(), Denominator: x.Denominator.String(), Unique: x.Unique}))
	}
	return text(noSolution)
}

// decodeSolution takes the CBOR item that is the value, and returns its denominator's text.
func (s *Statement) decodeSolution(data []byte, maxWork int64) ([]string, error) {
	if slices.Equal(data, text(noSolution)) {
		s.SetSolution(nil)
		return nil, nil
	}
	var item solutionItem
	if err := decoder.Unmarshal(data, &item); err != nil {
		return nil, damaged(err)
	}
	n, err := rational.Decode(item.Numerators)
	if err != nil {
		return nil, fmt.Errorf("the solution is damaged: %w", err)
	}
	d, err := parseNumber(item.Denominator, maxWork)
	if err != nil {
		return nil, err
	}
	s.SetSolution(&Solution{n, new(big.Int).Abs(d.Num()), item.Unique}) // any but a positive integer is encoded differently
	return []string{item.Denominator}, nil
}

// checkSolution checks the shape of the value, and that it is reduced if there is a modulus.
func (s *Statement) checkSolution() error {
	x, rows := s.Solution, s.Cols
	if s.Left != nil {
		rows = s.Left.Cols()
	}
	switch {
	case x == nil:
		return nil
	case x.Numerators.Rows() != rows || x.Numerators.Cols() != s.Right.Cols():
		return errors.New("the solution has the wrong shape")
	case x.Unique && s.Left != nil:
		return errors.New("a part of a solution cannot be claimed to be unique")
	case s.Modulus != nil && x.Denominator.BitLen() > 1:
		return errors.New("a solution modulo a prime has no denominator")
	}
	return checkRange(s.Numbers[len(s.Numbers)-1-x.Numerators.Nonzeros():], s.Order())
}
