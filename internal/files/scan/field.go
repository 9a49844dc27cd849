package scan

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/files/input"
)

// ErrField is wrapped by the refusal of a field.
var ErrField = errors.New("only prime fields are supported")

// InField records that the entries lie in the field of that order. Every reader reports
// the field that a file names here.
func (p *Parser) InField(order []byte) error {
	order = bytes.TrimSuffix(bytes.ReplaceAll(order, []byte(" "), nil), []byte("^1"))
	if p.Prime != nil && p.Prime.String() == string(order) {
		return nil
	}
	q, ok := new(big.Int).SetString(string(order[:min(len(order), 400)]), 10)
	switch {
	case !ok || len(order) > 400 || !q.ProbablyPrime(0):
		return fmt.Errorf("the entries lie in a field or ring of order %s, and %w", input.Quote(order), ErrField)
	case p.Prime != nil && p.Prime.Cmp(q) != 0:
		return errors.New("the file names two different fields")
	}
	p.Prime = q
	return nil
}
