package bundle

import (
	"errors"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/rational"
)

// parseField returns the extension that a polynomial defines, or nil if there is no polynomial. Section 2.4.
func parseField(p *big.Int, polynomial []uint64) (gf.Field[uint64], error) {
	if polynomial == nil {
		return nil, nil
	}
	if p == nil || !p.IsUint64() || len(polynomial) < 3 {
		return nil, errors.New("the polynomial of a field needs a prime of one word, and a degree of 2 or more")
	}
	return gf.NewExtension(p.Uint64(), polynomial)
}

// Order returns the number of elements of the statement's field, or nil for an exact claim.
func (s *Statement) Order() *big.Int {
	if s.Field != nil {
		return s.Field.Order()
	}
	return s.Modulus
}

// Version returns the format version of a proof of s about a.
func (s *Statement) Version(a *rational.Matrix) int {
	switch {
	case s.Field != nil:
		return FieldVersion
	case a.IsExpression():
		return ExpressionVersion
	}
	return Version
}
