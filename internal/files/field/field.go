// Package field names extension fields and their elements as people and other programs write them.
// It also computes Conway's polynomials, which a field has unless another is named.
package field

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"wproof/gf"
	"wproof/internal/base/element"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/files/lazy"
)

// A Field is a finite field whose elements fit in a word.
type Field = gf.Field[uint64]

var orderForm = lazy.Regexp(`^(?:GF\((\d{1,20})(?:[,^](\d{1,4}))?\)|(\d{1,20})(?:[,^](\d{1,4}))?)$`)

// Order reads a prime power p^k, written as in 256, 2^8 or GF(2^8).
func Order(text string) (p uint64, k int, err error) {
	m := orderForm().FindStringSubmatch(strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), "**", "^"))
	if m == nil {
		return 0, 0, errors.New("write a field as in 4, 2^8 or 2:x^8+x^4+x^3+x+1")
	}
	base, _ := new(big.Int).SetString(m[1]+m[3], 10)
	exponent, err := strconv.Atoi(m[2] + m[4])
	if err != nil {
		exponent = 1
	}
	if p, k = PrimePower(base); k*exponent == 0 {
		return 0, 0, errors.New("the order of a finite field is a power of a prime")
	}
	return p, k * exponent, nil
}

// PrimePower returns the prime p below 2^64 and the k with q = p^k, or zeros if there are none.
// It looks no further than q = 2^64.
func PrimePower(q *big.Int) (p uint64, k int) {
	if q.IsUint64() && word.IsPrime(q.Uint64()) {
		return q.Uint64(), 1
	}
	size, _ := q.Float64()
	for k = 2; k < q.BitLen() && size > 0 && size <= 1<<64; k++ {
		p = uint64(math.Round(math.Pow(size, 1/float64(k))))
		if word.IsPrime(p) && new(big.Int).Exp(new(big.Int).SetUint64(p), big.NewInt(int64(k)), nil).Cmp(q) == 0 {
			return p, k
		}
	}
	return 0, 0
}

// Parse reads an order, which stands for Conway's field, or a prime, a colon and a polynomial.
func Parse(text string) (Field, error) {
	order, polynomial, named := strings.Cut(text, ":")
	p, k, err := Order(order)
	switch {
	case err != nil:
		return nil, err
	case !named:
		return Conway(p, k)
	case k > 1:
		return nil, fmt.Errorf("the prime goes before the polynomial, and that is %d", p)
	}
	return WithPolynomial(p, polynomial)
}

// WithPolynomial returns the extension of GF(p) by the polynomial that text spells.
func WithPolynomial(p uint64, text string) (Field, error) {
	terms, err := Terms(text)
	if err != nil {
		return nil, err
	}
	m, degree := word.New(p), uint64(0)
	for _, t := range terms {
		if degree = max(degree, t.Degree); t.Variable != "" && t.Variable != variableOf(terms) {
			return nil, errors.New("the polynomial has more than one variable")
		}
	}
	if err := fits(p, degree); err != nil {
		return nil, err
	}
	coefficients := make([]uint64, degree+1)
	for _, t := range terms {
		coefficients[t.Degree] = m.Add(coefficients[t.Degree], t.Residue(p))
	}
	if degree == 0 || coefficients[degree] != 1 {
		return nil, fmt.Errorf("the polynomial must have a positive degree, and the leading coefficient 1 modulo %d", p)
	}
	f, err := gf.NewExtension(p, coefficients)
	if errors.Is(err, gf.ErrReducible) {
		prime, _ := gf.NewExtension(p, []uint64{0, 1})
		return nil, fmt.Errorf("the polynomial is reducible modulo %d: it has the factor %s", p, Spell(leastFactor(prime, coefficients)))
	}
	return f, err
}

// fits refuses a field that package gf cannot hold.
func fits(p, degree uint64) error {
	if width := uint64(new(big.Int).SetUint64(p - 1).BitLen()); degree > 64/width {
		return fmt.Errorf("the field is too large: its elements must fit in 64 bits, so modulo %d the degree is at most %d", p, 64/width)
	}
	return nil
}

// Spell writes a polynomial in x, given from degree 0: x^2 + 2*x + 2.
func Spell(coefficients []uint64) string {
	var terms []string
	for degree, c := range slices.Backward(coefficients) {
		term := strings.TrimPrefix(fmt.Sprintf("%d*x^%d", c, degree), "1*")
		switch {
		case c == 0:
			continue
		case degree == 0:
			term = strconv.FormatUint(c, 10)
		case degree == 1:
			term = strings.TrimSuffix(term, "^1")
		}
		terms = append(terms, term)
	}
	return strings.Join(terms, " + ")
}

// Polynomial returns the monic polynomial that defines the extension f, from degree 0.
func Polynomial(f Field) (m []uint64) {
	c := element.CodeOf(f)
	for low := c.Number(f.Neg(Power(f, X(f), uint64(c.Degree)))); len(m) < c.Degree; low /= c.P {
		m = append(m, low%c.P)
	}
	return append(m, 1)
}

// Name returns the text that Parse reads as the extension f, with its polynomial: 2:x^2+x+1.
// Two fields are the same if their names are. That of nil is empty.
func Name(f Field) string {
	if f == nil {
		return ""
	}
	return f.Char().String() + ":" + strings.ReplaceAll(Spell(Polynomial(f)), " ", "")
}

// Words describes an extension in a sentence: GF(4) with the polynomial x^2 + x + 1.
func Words(f Field) string {
	c := element.CodeOf(f)
	return fmt.Sprintf("GF(%s) with the polynomial %s", SpellOrder(c.P, c.Degree), Spell(Polynomial(f)))
}

// SpellOrder writes p^k, and multiplies a small one out.
func SpellOrder(p uint64, k int) string {
	if q := math.Pow(float64(p), float64(k)); q < 100 {
		return strconv.Itoa(int(math.Round(q)))
	}
	return fmt.Sprintf("%d^%d", p, k)
}

// Range says which numbers stand for the elements of f.
func Range(f Field) string {
	c := element.CodeOf(f)
	return fmt.Sprintf("the elements of GF(%s) are the integers from 0 to %v, whose digits in base %d are their coefficients",
		SpellOrder(c.P, c.Degree), new(big.Int).Sub(f.Order(), big.NewInt(1)), c.P)
}

// ErrExpression is the refusal of an expression over an extension.
var ErrExpression = errors.New("an expression's sums and products are those of rational numbers, so it cannot be taken over an extension field: give a list of entries")

// Check refuses a matrix unless it is a list of numbers of elements of f.
func Check(f Field, m *rational.Matrix) error {
	if m.IsExpression() {
		return ErrExpression
	}
	code := element.CodeOf(f)
	rows, cols := m.Pattern()
	for k := range rows {
		if _, ok := code.Element(m.Rat(k)); !ok {
			return fmt.Errorf("the entry in row %d, column %d is outside the field: %s", rows[k]+1, cols[k]+1, Range(f))
		}
	}
	return nil
}

// Matrix returns the matrix of the elements that m lists by their numbers.
func Matrix(ctx context.Context, f Field, m *rational.Matrix) (*sparse.Matrix[uint64], error) {
	if err := cmp.Or(ctx.Err(), Check(f, m)); err != nil {
		return nil, err
	}
	return element.CodeOf(f).Matrix(ctx, m)
}
