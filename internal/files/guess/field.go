package guess

import (
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	polynomialRecord = lazy.Regexp(`\sPrimitiveP\(x\):\s*(.*?)\s*(?:\s\w+:|$)`)
	formatRecord     = lazy.Regexp(`\sFormat:\s*(\S*)`)
	ringWords        = lazy.Regexp(`(?i)mod|integer|ZZ`)
	gapTitle         = lazy.Regexp(`^\s*z = Z\(([\d^,]+)\)\s*$`)

	codings = map[string]scan.Coding{"PowerInt": scan.Powers, "VectorInt": scan.Signed, "AdditiveInt": scan.Multiples}
)

// fieldLine takes a comment that names a field. In Matrix Market it is the header of QDistRnd, by Pryadko,
// Shabashov and Kozin. That may give a polynomial in place of Conway's, and a coding in place of exponents.
func (p *Reader) fieldLine(order, text []byte) error {
	polynomial := polynomialRecord().FindSubmatch(text)
	if p.NamesField = true; !p.Marked && polynomial == nil {
		return p.InField(order)
	} else if polynomial == nil {
		polynomial = make([][]byte, 2)
	}
	if err := p.InFieldWith(order, string(polynomial[1])); err != nil || p.Extension == nil || !p.Marked {
		return err
	}
	m := formatRecord().FindSubmatch(text)
	if m == nil {
		p.Coding = scan.Powers
		p.Notice("each value is taken as an exponent of the generator, and -1 as zero, as in QDistRnd; for the numbers of elements, add \"Format: VectorInt\"")
		return nil
	}
	var known bool
	if p.Coding, known = codings[string(m[1])]; !known {
		return fmt.Errorf("the format %s of the elements is unknown: expected PowerInt, VectorInt or AdditiveInt", input.Quote(m[1]))
	}
	return nil
}

// inNamed takes the order of the field or the ring that some words name. Z/4 is not GF(4).
func (p *Reader) inNamed(words, order []byte) error {
	if ringWords().Match(words) {
		return p.InRing(order)
	}
	return p.InField(order)
}

// convertedTo is inNamed for a program that converts the entries, which makes each integer a multiple of 1.
func (p *Reader) convertedTo(words, order []byte) error {
	p.Doubtful = true
	return p.inNamed(words, order)
}
