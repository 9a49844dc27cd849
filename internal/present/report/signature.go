package report

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/internal/base/claim"
	"wproof/internal/present/formula"
	"wproof/proof/verify"
)

// definiteness says what a signature means for A - S·I.
func definiteness(s *verify.Statement) string {
	above, below, equal := s.Value[0].Sign() > 0, s.Value[1].Sign() > 0, s.Value[2].Sign() > 0
	switch {
	case above && below:
		return "indefinite"
	case below && equal:
		return "negative semidefinite"
	case below:
		return "negative definite"
	case equal:
		return "positive semidefinite"
	}
	return "positive definite"
}

// shiftText writes a shift for a sentence.
func shiftText(shift *big.Rat) string {
	text := shift.RatString()
	if len(text) > 3*keep {
		return shortNumber(text)
	}
	return text
}

// eigenvalues says what the three numbers of a signature count.
func eigenvalues(s *verify.Statement) Words {
	count := func(i int) int { return int(s.Value[i].Num().Int64()) }
	return say("%v above %v, %v below it and %v at it", Plural(count(0), "eigenvalue"), symbols(shiftText(s.Shift)), Count(count(1)), Count(count(2)))
}

// signatureInWords is the value of a signature, followed by its meaning.
func signatureInWords(s *verify.Statement) string {
	meaning := definiteness(s)
	if s.Shift.Sign() != 0 {
		meaning = minus("A", s.Shift) + " is " + meaning
	}
	return fmt.Sprintf("%s (%s: %s)", Value(s), meaning, eigenvalues(s).Text)
}

// definitenessPins are the words that stand for a signature, with the counts that each demands to be zero.
var definitenessPins = map[string][]int{"psd": {1}, "pd": {1, 2}, "nsd": {0}, "nd": {0, 2}}

// IsDefiniteness reports whether an expected value is a word such as psd, which only a signature can have.
func IsDefiniteness(text string) bool {
	return definitenessPins[strings.ToLower(strings.TrimSpace(text))] != nil
}

func parseSignature(text string) (*Expected, error) {
	if zeros := definitenessPins[strings.ToLower(text)]; zeros != nil {
		return &Expected{zeros: zeros}, nil
	}
	values, shape, err := formula.List(text, 1)
	if err != nil || len(values) != 3 {
		return nil, errors.New("write psd, pd, nsd or nd, or the numbers of eigenvalues above, below and at the shift, as in [6, 4, 0]")
	}
	return &Expected{values: values, shape: shape}, nil
}

// hasZeros reports whether a signature has no eigenvalues in those places.
func hasZeros(s *verify.Statement, places []int) bool {
	return !slices.ContainsFunc(places, func(i int) bool { return s.Value[i].Sign() != 0 })
}

// IsSignature reports whether a file says that it proves a signature. Such a proof records its
// shift, and is about the matrix as it is without one. So a shift that a reader gives for it is
// not subtracted from the matrix, and must go to [MatchShift].
func IsSignature(data []byte, maxWork int) bool {
	contents, err := verify.Inspect(data, verify.CheckOptions{MaxWork: maxWork})
	return err == nil && contents.Claim == claim.Signature
}

// MatchShift rejects a proven statement unless it is a signature about that number. Nil demands nothing.
func MatchShift(s *verify.Statement, shift *big.Rat) error {
	if shift == nil || s.Shift != nil && s.Shift.Cmp(shift) == 0 {
		return nil
	}
	reason := fmt.Sprintf("the proof is of the %s, not of the signature about %s", Subject(s), shiftText(shift))
	if shift.Sign() == 0 && s.Shift != nil {
		reason += "; --shift would admit it"
	}
	return &verify.RejectedError{Reason: reason}
}
