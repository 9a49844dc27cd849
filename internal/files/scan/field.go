package scan

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/files/field"
	"wproof/internal/files/input"
)

// Every reader reports the field that a file names through one of the functions here.

// ErrField is wrapped by the refusal of a field.
var ErrField = errors.New("a file is held to the field that it names")

// InRing records that the entries are integers modulo a number, which must be a prime.
func (p *Parser) InRing(modulus []byte) error {
	modulus = bytes.TrimSuffix(bytes.ReplaceAll(modulus, []byte(" "), nil), []byte("^1"))
	if p.Prime != nil && p.Prime.String() == string(modulus) {
		return nil
	}
	q, ok := new(big.Int).SetString(string(modulus[:min(len(modulus), 400)]), 10)
	switch {
	case !ok || len(modulus) > 400 || !q.ProbablyPrime(0):
		return fmt.Errorf("%w, but the entries lie in a ring of order %s, which is no field", ErrField, input.Quote(modulus))
	case p.Extension != nil:
		return fmt.Errorf("%w, and these entries are modulo %v, and not in %s: use --mod %[2]v", ErrField, q, field.Words(p.Extension))
	case p.Prime != nil && p.Prime.Cmp(q) != 0:
		return errors.New("the file names two different fields")
	}
	p.Prime = q
	return nil
}

// InField records that the entries lie in a field of that order, with whatever polynomial.
func (p *Parser) InField(order []byte) error {
	prime, k, err := field.Order(string(order))
	switch {
	case err != nil || k == 1:
		return p.InRing(order)
	case p.Extension == nil || p.elements().P != prime || p.elements().Degree != k:
		return fmt.Errorf("%w, and this one names GF(%s): use --field %[2]s", ErrField, field.SpellOrder(prime, k))
	}
	return nil
}

// InFieldWith is InField for a format that also fixes the polynomial. An empty one is Conway's.
func (p *Parser) InFieldWith(order []byte, polynomial string) error {
	prime, k, err := field.Order(string(order))
	if err != nil || k == 1 || polynomial == "" && p.InField(order) != nil {
		return p.InField(order)
	}
	var named field.Field
	if polynomial == "" {
		named, err = field.Conway(prime, k)
	} else if named, err = field.WithPolynomial(prime, polynomial); err == nil && field.NewElements(named).Degree != k {
		err = fmt.Errorf("the polynomial of GF(%s) must have the degree %d", field.SpellOrder(prime, k), k)
	}
	if err == nil && field.Name(named) != field.Name(p.Extension) {
		err = fmt.Errorf("%w, and this one names %s: use --field '%s'", ErrField, field.Words(named), field.Name(named))
	}
	return err
}
