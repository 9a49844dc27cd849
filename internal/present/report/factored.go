package report

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"wproof/internal/present/factored"
	"wproof/internal/present/formula"
	"wproof/proof/verify"
)

// Factored writes a polynomial as a product, which [Parse] reads back. The check of its proof
// has spent so many steps, and the factoring gets what that leaves of maxWork times the limit.
func Factored(s *verify.Statement, spent, limit float64, maxWork int) (string, error) {
	if !isPolynomial(s.Claim) {
		return "", fmt.Errorf("only a polynomial can be factored, and this proof is of the %s", Subject(s))
	}
	if s.Field != nil {
		return "", errors.New("a polynomial over an extension field is printed only multiplied out")
	}
	b := &factored.Budget{Spent: spent, Limit: limit * float64(max(maxWork, 1))}
	factors, err := factorsWithin(s, b, math.MaxInt)
	if errors.Is(err, factored.ErrBudget) {
		err = &verify.LimitError{Reason: fmt.Sprintf(
			"the proof is valid, but factoring its polynomial takes more time than its size warrants: it needs CheckOptions.MaxWork %.0f or more",
			math.Ceil(1.25*b.Spent/limit))}
	}
	return strings.Join(factors, "*"), err
}

// factorsWithin writes each factor, and multiplies those very words back. It returns
// none unless their product has fewer than so many characters.
func factorsWithin(s *verify.Statement, b *factored.Budget, length int) (factors []string, err error) {
	powers, err := factored.Of(s.Value, s.Modulus, b)
	if err != nil {
		return nil, err
	}
	if len(powers) == 0 || len(powers) == 1 && powers[0].Exponent == 1 {
		if factors = []string{Value(s)}; len(factors[0]) >= length {
			return nil, nil
		}
		return factors, nil
	}
	degree := 0 // without the factor x, which costs nothing
	for _, g := range powers {
		text := polynomial(g.Base)
		if text != "x" {
			text, degree = "("+text+")", degree+g.Exponent*(len(g.Base)-1)
		}
		if g.Exponent > 1 {
			text += fmt.Sprintf("^%d", g.Exponent)
		}
		factors = append(factors, text)
	}
	product := strings.Join(factors, "*")
	if len(product) >= length {
		return nil, nil
	}
	bits := 256 // of the prime of an exact comparison
	if s.Modulus != nil {
		bits = s.Modulus.BitLen()
	}
	if b.Spent += 4 * math.Pow(float64(degree)*float64(bits/32+1), math.Log2(3)); b.Spent > b.Limit { // Karatsuba's products
		return nil, factored.ErrBudget
	}
	if f, err := formula.Polynomial(product); err != nil || !f.Equals(s.Value, s.Modulus) {
		return nil, errors.New("the factors do not multiply back to the polynomial")
	}
	return factors, nil
}

// shorterFactors returns the factors of a polynomial if they are shorter than its expanded text. Nobody
// has asked for them, so they get a small share of what any check may take, and may be left unsplit.
func shorterFactors(s *verify.Statement, expanded string) []string {
	if !isPolynomial(s.Claim) || s.Field != nil {
		return nil
	}
	const free, perCharacter, splitting = 3e8, 200, 1e8
	b := &factored.Budget{Limit: free + perCharacter*float64(len(expanded)), Splitting: splitting}
	if s.Modulus == nil {
		b.Splitting = b.Limit
	}
	factors, _ := factorsWithin(s, b, len(expanded))
	return factors
}

// spectrumLine is the length up to which a product is shown whole, whatever the limit.
const spectrumLine = 300

// shortProduct is [Short] for a polynomial whose factors are shorter than its expanded text. It is otherwise empty.
func shortProduct(s *verify.Statement, expanded string, limit int) string {
	factors := shorterFactors(s, expanded)
	if product := strings.Join(factors, "*"); len(product) <= max(limit, spectrumLine) {
		return product
	}
	var head string
	for ; len(head)+len(factors[0]) <= limit; factors = factors[1:] {
		head += factors[0] + "*"
	}
	if head == "" {
		return ""
	}
	return fmt.Sprintf("%s... (degree %s)", head, Count(len(s.Value)-1))
}
