package scan

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
)

// numbers is the state of value, kept so that it rarely allocates.
type numbers struct {
	X        entries.Number // the last value
	num, den big.Int
	digits   []byte
	work     int // digits made since the last look at the context
}

// wordDigits decimal digits always fit a uint64.
const wordDigits = 19

// A numeral is the text of a number, taken apart.
type numeral struct {
	negative        bool
	whole, fraction []byte // the digits around the point
	mantissa        uint64 // their value, if there are at most wordDigits
	denominator     []byte
	exponent        int64 // saturates
	point, scaled   bool  // whether a point, and an exponent, were written
}

// LeadingDigits cuts the digits off text and appends them to u, modulo 2^64.
func LeadingDigits(text []byte, u uint64) (digits, rest []byte, _ uint64) {
	n := 0
	for ; n < len(text) && IsDigit(text[n]); n++ {
		u = 10*u + uint64(text[n]-'0')
	}
	return text[:n], text[n:], u
}

func cutSign(text []byte) (negative bool, rest []byte) {
	switch {
	case len(text) == 0:
	case text[0] == '-' || text[0] == '+':
		return text[0] == '-', text[1:]
	case text[0] == 0xe2:
		rest, negative = bytes.CutPrefix(text, []byte("\u2212"))
		return negative, rest
	}
	return false, text
}

func IsExponentLetter(c byte) bool {
	c |= 'a' - 'A'
	return c == 'e' || c == 'd' || c == 'q'
}

// scan reports whether word is an integer, a decimal or a fraction.
func (n *numeral) scan(word []byte) bool {
	n.negative, word = cutSign(word)
	n.whole, word, n.mantissa = LeadingDigits(word, 0)
	if len(word) > 0 && word[0] == '/' {
		n.denominator, word, _ = LeadingDigits(word[1:], 0)
		return len(n.whole) > 0 && len(n.denominator) > 0 && len(word) == 0
	}
	if n.point = len(word) > 0 && word[0] == '.'; n.point {
		n.fraction, word, n.mantissa = LeadingDigits(word[1:], n.mantissa)
	}
	if len(n.whole)+len(n.fraction) == 0 {
		return false
	}
	if n.scaled = len(word) > 0; !n.scaled {
		return true
	}
	switch {
	case IsExponentLetter(word[0]):
		word = word[1:]
	case len(n.fraction) > 0 && len(word) == 4 && IsDigit(word[1]) && word[1] != '0':
		// Fortran drops the letter to make room for a third digit: 0.15-101.
	default:
		return false
	}
	negative, word := cutSign(word)
	digits, word, _ := LeadingDigits(word, 0)
	if n.exponent = Saturated(digits); negative {
		n.exponent = -n.exponent
	}
	return len(digits) > 0 && len(word) == 0
}

// looksRounded reports whether n has the form in which programs print a number that they
// have rounded: an integer without its last digits, or a decimal that fills four places
// or six digits. MATLAB and Mathematica print that many by default, and the others more.
func (n *numeral) looksRounded(integer bool) bool {
	if integer {
		return n.exponent > int64(len(n.fraction)) && (len(n.fraction) > 0 || n.exponent >= 5)
	}
	places := len(bytes.TrimRight(n.fraction, "0"))
	return places >= 4 || places > 0 && len(n.whole)+places >= 6
}

// Huge stands for every number from 10^18 up.
const Huge = int64(1e18)

func Saturated(digits []byte) (u int64) {
	for _, c := range digits {
		if u >= Huge/10 {
			return Huge
		}
		u = 10*u + int64(c-'0')
	}
	return u
}

// Value sets p.X to the number that word spells.
func (p *Parser) Value(word []byte) error {
	if p.Extension != nil {
		return p.element(word)
	}
	digits, sign := word, int64(1)
	if len(word) > 1 && word[0] == '-' {
		digits, sign = word[1:], -1
	}
	if n := len(digits); n > 0 && n < wordDigits && int64(n) <= p.Limits.Digits {
		if _, rest, u := LeadingDigits(digits, 0); len(rest) == 0 {
			p.X.SetInt64(sign * int64(u))
			return nil
		}
	}
	return p.anyValue(word)
}

// anyValue is value without the short cut for small integers.
func (p *Parser) anyValue(word []byte) error {
	var n numeral
	if !n.scan(word) {
		return NotANumber(word)
	}
	length := len(n.whole) + len(n.fraction)
	if int64(max(length, len(n.denominator))) > p.Limits.Digits {
		return input.Exceeds("the number of digits in "+input.Quote(word), p.Limits.Digits, "--max-digits")
	}
	size := max(n.exponent, -n.exponent)
	if size > p.Limits.Exponent {
		return input.Exceeds("the exponent of "+input.Quote(word), p.Limits.Exponent, "--max-exponent")
	}
	// A short text can stand for much arithmetic, between two reads of the file.
	if p.work += length + int(size); p.work > 1<<20 {
		if p.work = 0; p.Ctx.Err() != nil {
			return p.Ctx.Err()
		}
	}
	if err := p.convert(&n); err != nil {
		return fmt.Errorf("%s: %w", input.Quote(word), err)
	}
	if size > wordDigits && !p.X.IsZero() {
		p.Bytes += size * 2 / 5 // a power of ten is held in full, at 0.41 bytes a digit
	}
	if p.Integers && !p.X.IsInteger() {
		return fmt.Errorf("%s is not an integer, but the header says that all entries are", input.Quote(word))
	}
	if p.Decimal == "" && (n.point || n.scaled) && !p.X.IsSmallInteger() {
		p.Decimal, p.decimalLine = input.Quote(word), p.Line
	}
	if p.rounded == "" && !p.X.IsZero() && n.looksRounded(p.X.IsInteger()) {
		p.rounded, p.roundedLine = input.Quote(word), p.Line
	}
	if n.negative {
		p.X.Negate()
	}
	return nil
}

// convert sets p.X to the magnitude of n.
func (p *Parser) convert(n *numeral) error {
	if n.denominator != nil {
		setDigits(&p.num, n.whole)
		switch setDigits(&p.den, n.denominator); {
		case p.den.Sign() == 0:
			return errors.New("the denominator is zero")
		case p.num.IsUint64() && p.den.IsUint64():
			p.X.SetQuotient(p.num.Uint64(), p.den.Uint64())
			return nil
		}
		return p.X.SetFraction(&p.num, &p.den)
	}
	exponent := int(n.exponent) - len(n.fraction)
	if len(n.whole)+len(n.fraction) <= wordDigits {
		p.X.SetDecimal(n.mantissa, exponent)
		return nil
	}
	p.digits = append(append(p.digits[:0], n.whole...), n.fraction...)
	digits := bytes.TrimRight(p.digits, "0")
	exponent += len(p.digits) - len(digits)
	setDigits(&p.num, bytes.TrimLeft(digits, "0"))
	return p.X.SetBigDecimal(&p.num, exponent)
}

var tenToWordDigits = new(big.Int).SetUint64(1e19)

// setDigits sets z to a decimal number. It halves a long one, because
// big.Int.SetString takes quadratic time.
func setDigits(z *big.Int, digits []byte) {
	if len(digits) > 2000 {
		var high, scale big.Int
		half := len(digits) / 2
		setDigits(&high, digits[:half])
		setDigits(z, digits[half:])
		scale.Exp(big.NewInt(10), big.NewInt(int64(len(digits)-half)), nil)
		z.Add(z, high.Mul(&high, &scale))
		return
	}
	head := (len(digits)-1)%wordDigits + 1
	_, _, u := LeadingDigits(digits[:head], 0)
	z.SetUint64(u)
	var low big.Int
	for digits = digits[head:]; len(digits) > 0; digits = digits[wordDigits:] {
		_, _, u = LeadingDigits(digits[:wordDigits], 0)
		z.Add(z.Mul(z, tenToWordDigits), low.SetUint64(u))
	}
}

var (
	NotFinite   = lazy.Regexp(`(?i)^[-+]?(inf|infinity|[qs]?nan(\(.*\))?|na|#n/a|1\.#\w+|∞)$`)
	complexForm = lazy.Regexp(`^\(?[-+]?\.?\d[-+.\deE]*(\*?[ijI]|im)\)?$`)
	commaForm   = lazy.Regexp(`^[-+]?[\d.]+,[\d.,]+([eE][-+]?\d+)?$`)
)

const NoComplex = "complex entries are not supported, only integers and rationals"

func NotANumber(word []byte) error {
	switch quoted := input.Quote(word); {
	case len(word) > 100:
	case NotFinite().Match(word):
		return fmt.Errorf("%s has no exact value", quoted)
	case complexForm().Match(word):
		return fmt.Errorf("%s: %s", quoted, NoComplex)
	case bytes.ContainsAny(word, "^+*") && elementWord().Match(word) && hasGenerator().Match(word):
		return fmt.Errorf("%s is not a number: for an element of an extension field, give --field", quoted)
	case commaForm().Match(word):
		return fmt.Errorf("%s is not a number: write decimals with a point, and no thousands separators", quoted)
	}
	return fmt.Errorf("%s is not a number", input.Quote(word))
}

// Natural returns the size, count or index that word spells, saturating at
// huge. It may be written as a decimal, as numpy.savetxt writes everything.
func Natural(word []byte) (int64, bool) {
	var n numeral
	if !n.scan(word) || n.denominator != nil {
		return 0, false
	}
	digits := n.whole
	if len(n.fraction) > 0 {
		digits = append(append(make([]byte, 0, 32), n.whole...), n.fraction...)
	}
	kept := bytes.TrimRight(digits, "0")
	if len(kept) == 0 {
		return 0, true
	}
	exponent := n.exponent - int64(len(n.fraction)) + int64(len(digits)-len(kept))
	u := Saturated(kept)
	for k := exponent; k > 0 && u < Huge; k-- {
		u = 10 * min(u, Huge/10)
	}
	return u, exponent >= 0 && !n.negative
}

// Product returns a*b, saturating.
func Product(a, b int64) int64 {
	if b != 0 && a > math.MaxInt64/b {
		return math.MaxInt64
	}
	return a * b
}

// Naturals returns the numbers that cells spell, or nil if one is not whole.
func Naturals(cells [][]byte) []int64 {
	numbers := make([]int64, len(cells))
	for k, cell := range cells {
		var ok bool
		if numbers[k], ok = Natural(cell); !ok {
			return nil
		}
	}
	return numbers
}

func IsNumber(word []byte) bool {
	var n numeral
	return n.scan(word)
}
