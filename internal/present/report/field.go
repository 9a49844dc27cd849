package report

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"unicode"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/proof/verify"
)

// FieldOf returns the extension that a proof names, in which its matrix's file must be read. It is
// nil for any other proof, and the error is that of [verify.Inspect].
func FieldOf(data []byte, o verify.CheckOptions) (field.Field, error) {
	if len(data) == 0 || !bytes.HasPrefix(data[1:], append([]byte("\x66wproof"), verify.FieldVersion)) {
		return nil, nil // which spares opening a large proof twice
	}
	contents, err := verify.Inspect(data, o)
	if err != nil {
		return nil, err
	}
	return contents.Field, nil
}

// MatchField rejects a statement unless it is over the extension f, or if that is nil modulo the prime.
// If both are nil it demands nothing.
func MatchField(s *verify.Statement, prime *big.Int, f field.Field) error {
	switch {
	case f != nil && field.Name(f) != field.Name(s.Field):
		return &verify.RejectedError{Reason: fmt.Sprintf("the proof is of the %s, not over %s", Subject(s), field.Words(f))}
	case f == nil && prime != nil && (s.Modulus == nil || prime.Cmp(s.Modulus) != 0):
		return &verify.RejectedError{Reason: fmt.Sprintf("the proof is of the %s, not modulo %v", Subject(s), prime)}
	}
	return nil
}

// maxExpectedDegree bounds the zeros that a short text can stand for.
const maxExpectedDegree = 1 << 24

// ParseOver is [Parse] for a value over the extension f, unless that is nil. Arithmetic on the numbers
// of elements is not that of the field, so a value must be multiplied out. One element may also be
// written in a generator.
func ParseOver(f field.Field, name, text string) (*Expected, error) {
	e, err := Parse(name, text)
	if f == nil || name == claim.Rank || err == nil && e.formula == nil || strings.Contains(text, "[") {
		return e, err
	}
	text = strings.TrimPrefix(strings.TrimSpace(text), "\ufeff")
	if isPolynomial(name) {
		return parseExpanded(text)
	}
	if !strings.ContainsFunc(text, unicode.IsLetter) && !strings.Contains(text, "$") {
		return nil, errors.New("over an extension field, write one number, or an element in a generator such as a^2 + 1")
	}
	elements := field.NewElements(f)
	x, err := elements.Read(text)
	if err != nil {
		return nil, err
	}
	return Parse(name, fmt.Sprint(elements.Number(x)))
}

// parseExpanded reads a polynomial whose coefficients are the numbers of elements.
func parseExpanded(text string) (*Expected, error) {
	refusal := errors.New("over an extension field, write the polynomial multiplied out and with no minus, as in x^2 + 3*x + 2")
	terms, err := field.Terms(text)
	if err != nil {
		return nil, refusal
	}
	var e Expected
	for _, t := range terms {
		for uint64(len(e.values)) <= min(t.Degree, maxExpectedDegree) {
			e.values = append(e.values, zero)
		}
		if t.Negative || t.Variable != "" && t.Variable != "x" || t.Degree > maxExpectedDegree || e.values[t.Degree] != zero {
			return nil, refusal
		}
		e.values[t.Degree] = new(big.Rat).SetUint64(t.Coefficient)
	}
	return &e, nil
}

// matchesOverExtension compares the numbers as they stand.
func (e *Expected) matchesOverExtension(s *verify.Statement) bool {
	numbers := *s
	numbers.Field, numbers.Modulus = nil, nil
	return (e.formula == nil || s.Claim == claim.Rank) && e.Matches(&numbers)
}
