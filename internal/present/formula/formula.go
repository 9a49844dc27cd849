// Package formula reads the numbers and polynomials that people type: in the command's
// flags, in the page's fields, and as the value that they expect. All have one grammar.
//
//	sum     = [sign] product {sign product}
//	product = power {["*" | "/" ["+"]] power}
//	power   = atom ["^" exponent]
//	atom    = digits | variable | "(" sum ")"
//
// The signs of print and of LaTeX, such as "−", "²" and `\cdot`, stand for the plain ones.
package formula

import (
	"errors"
	"math/big"
)

// A Formula is a number or a polynomial in sums, products and powers, not yet multiplied out.
type Formula struct {
	op       byte // one of + * ^, x for the variable, or 0 for a number
	number   *big.Rat
	terms    []*Formula
	exponent int64
	constant bool
	// size bounds, up to a small factor, the degree and the digits of the expanded formula.
	size float64
}

// Constant reads a formula with no variable.
func Constant(text string) (*Formula, error) { return (&parser{}).formula(text) }

// Polynomial reads a formula in at most one variable.
func Polynomial(text string) (*Formula, error) { return (&parser{polynomial: true}).formula(text) }

// Integer reads a formula whose value is a whole number, such as 2^61-1.
func Integer(text string) (*big.Int, error) {
	x, err := (&parser{}).value(text)
	switch {
	case errors.Is(err, ErrTooLarge):
		return nil, err
	case err != nil || !x.IsInt():
		return nil, errors.New("write a whole number in decimal, or as in 2^61-1")
	}
	return x.Num(), nil
}

// Rational reads a formula whose value is a number. Here alone a number may have a
// decimal point, since elsewhere that suggests a value that was rounded.
func Rational(text string) (*big.Rat, error) {
	x, err := (&parser{decimals: true}).value(text)
	if err != nil && !errors.Is(err, ErrTooLarge) {
		err = errors.New("write a number as in 3, -1/2 or 0.25")
	}
	return x, err
}

// List reads lists in square brackets that have numbers at the given depth, and returns the
// numbers in order and the length of the lists at each level. Each number is an integer or a
// fraction, perhaps in quotes, and never a sum: [1 -2] must not pass for [-1].
func List(text string, depth int) (numbers []*big.Rat, shape []int, err error) {
	p := &listParser{scanner: scanner{rest: text}}
	p.list(0, depth)
	p.end()
	return p.numbers, p.shape, p.err
}

func literal(x *big.Rat) *Formula {
	return &Formula{number: x, constant: true, size: float64(1 + height(x))}
}

func height(x *big.Rat) int64 { return int64(x.Num().BitLen() + x.Denom().BitLen()) }

func combine(op byte, terms ...*Formula) *Formula {
	if len(terms) == 1 {
		return terms[0]
	}
	f := &Formula{op: op, terms: terms, constant: true}
	for _, t := range terms {
		f.constant, f.size = f.constant && t.constant, f.size+t.size
	}
	return f
}
