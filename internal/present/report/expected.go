package report

import (
	"math/big"
	"slices"
	"strings"

	"wproof/internal/base/claim"
	"wproof/internal/present/formula"
	"wproof/proof/verify"
)

// An Expected is a value that a user wrote down.
type Expected struct {
	values  []*big.Rat // in the order of Statement.Value
	shape   []int
	none    bool             // a system has no solution
	formula *formula.Formula // in their place, for what is not a list or a plain number
	zeros   []int            // or the counts of a signature that a word such as psd demands to be zero
	group   *expectedGroup   // in their place, for a Smith form
}

// Parse reads a value of the given claim, as [Value] or the JSON verdict writes it.
// A number or a polynomial may also be a formula of sums, products and powers.
func Parse(name, text string) (*Expected, error) {
	var e Expected
	var err error
	text = strings.TrimPrefix(strings.TrimSpace(text), "\ufeff")
	switch {
	case name == claim.Smith:
		e.group, err = parseGroup(text)
	case name == claim.Kernel && text == zeroKernel:
		e.shape = []int{0}
	case name == claim.Power || name == claim.Kernel:
		e.values, e.shape, err = formula.List(text, 2)
	case name == claim.Signature:
		return parseSignature(strings.TrimSpace(text))
	case name == claim.Solve:
		e, err = parseSolution(strings.TrimSpace(text))
	case name == claim.Sequence:
		e.values, e.shape, err = formula.List(text, 3)
	case isPolynomial(name) && strings.HasPrefix(strings.TrimSpace(text), "["):
		e.values, e.shape, err = formula.List(text, 1)
	case isPolynomial(name):
		e.formula, err = formula.Polynomial(text)
	default:
		if e.values, e.shape, err = formula.List(text, 0); err != nil {
			e.formula, err = formula.Constant(text)
		}
	}
	if err != nil {
		return nil, err
	}
	return &e, nil
}

// Matches reports whether e is the value of s, whose claim must be the one given
// to Parse. Field elements are compared modulo the prime, so -1 matches p-1.
func (e *Expected) Matches(s *verify.Statement) bool {
	if s.Field != nil {
		return e.matchesOverExtension(s)
	}
	if s.Claim == claim.Solve {
		return e.matchesSolution(s)
	}
	modulus := s.Modulus
	if claim.Named(s.Claim).Value == claim.Count {
		modulus = nil // a rank is a count in every field
	}
	if e.zeros != nil {
		return hasZeros(s, e.zeros)
	}
	if e.group != nil {
		return e.group.matches(s)
	}
	if e.formula != nil {
		return e.formula.Equals(s.Value, modulus)
	}
	if !isPolynomial(s.Claim) {
		// An empty list does not show the lengths of the lists inside it.
		want := shape(s)
		if i := slices.Index(want, 0); i >= 0 {
			want = want[:i+1]
		}
		if !slices.Equal(e.shape, want) {
			return false
		}
	}
	zero, proven := new(big.Rat), allNumbers(s) // as many as e has, if it is a basis
	for i, x := range proven {
		if i >= len(e.values) && x.Sign() != 0 {
			return false
		}
	}
	for i, x := range e.values {
		y := zero
		if i < len(proven) {
			y = proven[i]
		}
		if !congruent(x, y, modulus) {
			return false
		}
	}
	return true
}

// Opposite reports whether e is the negative of the determinant or polynomial that s proves.
func (e *Expected) Opposite(s *verify.Statement) bool {
	if s.Claim != claim.Det && !isPolynomial(s.Claim) {
		return false
	}
	negated := *s
	negated.Value = make([]*big.Rat, len(s.Value))
	for i, x := range s.Value {
		negated.Value[i] = new(big.Rat).Neg(x)
	}
	return e.Matches(&negated)
}

func congruent(x, y *big.Rat, modulus *big.Int) bool {
	if modulus == nil {
		return x.Cmp(y) == 0
	}
	// In lowest terms, a prime that divides the numerator misses the denominator.
	return new(big.Int).Mod(new(big.Rat).Sub(x, y).Num(), modulus).Sign() == 0
}
