package scan

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"
	"strconv"

	"wproof/internal/base/rational"
	"wproof/internal/files/field"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
)

// Over an extension field, a matrix holds the numbers of its elements. This file turns the
// other ways to write an element into those, and does the sums and signs of the readers in the field.

// A Coding says what a plain integer stands for in an extension GF(p^k).
type Coding int

// The codings.
const (
	Numbered  Coding = iota // its digits in base p are the coefficients
	Signed                  // the same, but a negative one is a multiple of 1
	Multiples               // a multiple of 1
	Powers                  // the exponent of the generator, or -1 for zero
)

// extension is what a parser knows about the elements so far.
type extension struct {
	Coding Coding
	// Doubtful says that the text is a program's, in which a plain integer is a multiple of 1.
	Doubtful bool

	reader    *field.Elements
	large     string // the first plain integer of p or more
	largeLine int
	continued bool // the last line ended in a backslash
}

func (p *Parser) elements() *field.Elements {
	if p.reader == nil {
		p.reader = field.NewElements(p.Extension)
	}
	return p.reader
}

// element is Value in an extension.
func (p *Parser) element(word []byte) error {
	code := p.elements()
	if !IsNumber(word) {
		e, err := code.Read(string(word))
		p.Doubtful = true
		p.setElement(e)
		return err
	}
	if err := p.anyValue(word); err != nil || !p.X.IsInteger() || !p.Marked && bytes.HasSuffix(word, []byte(writtenOut)) {
		return err
	}
	switch n, prime := p.X.Rat().Num(), new(big.Int).SetUint64(code.P); {
	case p.Coding == Powers && n.IsInt64() && n.Int64() == -1:
		p.setElement(0)
	case p.Coding == Powers:
		p.setElement(field.Power(code.F, field.X(code.F), n.Mod(n, prime.Sub(code.F.Order(), big.NewInt(1))).Uint64()))
	case p.Coding == Multiples || p.Coding == Signed && n.Sign() < 0:
		p.setElement(code.F.FromBig(n))
	case p.large == "" && n.Cmp(prime) >= 0:
		p.large, p.largeLine = input.Quote(word), p.Line
	}
	return nil
}

func (p *Parser) setElement(e uint64) {
	_ = p.X.SetRat(new(big.Rat).SetUint64(p.elements().Number(e))) // only a fraction can be too long
}

// asElement returns the element whose number p.X is.
func (p *Parser) asElement() (uint64, error) {
	e, ok := p.elements().Element(p.X.Rat())
	if !ok {
		return 0, fmt.Errorf("the entry %s is outside the field: %s", input.Quote(p.X.Rat().RatString()), field.Range(p.Extension))
	}
	return e, nil
}

// Negate sets p.X to its negative. An entry outside the field stays as it is, for Add to refuse.
func (p *Parser) Negate() {
	if p.Extension == nil {
		p.X.Negate()
	} else if e, err := p.asElement(); err == nil {
		p.setElement(p.Extension.Neg(e))
	}
}

// admit refuses a p.X that is outside the extension, and has the entries at one position summed in it.
func (p *Parser) admit() error {
	if code := p.elements(); p.Entries.Sum == nil {
		p.Entries.Sum = func(x, y *big.Rat) *big.Rat {
			a, _ := code.Element(x)
			b, _ := code.Element(y)
			return new(big.Rat).SetUint64(code.Number(code.F.Add(a, b)))
		}
	}
	_, err := p.asElement()
	return err
}

// CheckElements refuses a finished matrix that is not one over the extension, or that may mean two.
func (p *Parser) CheckElements(m *rational.Matrix) error {
	switch {
	case p.Extension == nil:
		return nil
	case p.Doubtful && p.large != "":
		return &input.Error{Line: p.largeLine, Err: fmt.Errorf("%s may be a multiple of 1, as it is in Sage, Magma and GAP, or the number of an element: "+
			"write every entry in the generator, or give a plain table of numbers", p.large)}
	}
	return field.Check(p.Extension, m)
}

// writtenOut ends the number that takes the place of an element in a generator. No reader takes
// a fraction for an index or a size.
const writtenOut = "/1"

var (
	hasGenerator = lazy.Regexp(`(?:^|[^\pL])` + field.Generator + `(?:$|[^\pL])`)
	spacedSign   = lazy.Regexp(` ([-+*]) `)
	rowWord      = lazy.Regexp(`(?:Z\([\d^, ]+\)|[^\s,;|"'()\[\]{}])+`)
	elementWord  = lazy.Regexp(`^(?:[-+*^\d]|` + field.Generator + `)+$`)
	sizeInWords  = lazy.Regexp(`^\s*\d+\s*x\s*\d+\s*$`)
)

// Prepared returns a line in which each element of an extension is one word. A line of nothing but
// elements gets numbers in their place, so that no reader that guesses takes them for names.
func (p *Parser) Prepared(text []byte) []byte {
	if p.Extension == nil || p.Graph != "" {
		return text
	}
	continued := p.continued
	if p.continued = bytes.HasSuffix(text, []byte(`\`)); !hasGenerator().Match(text) {
		return text
	}
	text = spacedSign().ReplaceAll(text, []byte("$1"))
	row := Uncommented(text)
	if p.Marked || continued || sizeInWords().Match(row) {
		return text
	}
	words := rowWord().FindAll(row, -1)
	for _, word := range words {
		if !IsNumber(word) && string(word) != "." && !elementWord().Match(word) {
			return text
		}
	}
	var failed error
	numbers := rowWord().ReplaceAllFunc(row, func(word []byte) []byte {
		if IsNumber(word) || string(word) == "." {
			return word
		}
		e, err := p.elements().Read(string(word))
		failed = cmp.Or(failed, err)
		return append(strconv.AppendUint(nil, p.elements().Number(e), 10), writtenOut...)
	})
	if failed == nil {
		p.Doubtful = true
		return append(numbers, text[len(row):]...)
	}
	if p.Stray == nil && !p.Header && !p.Index {
		p.Stray = &input.Error{Line: p.Lines.Number(), Err: failed}
	}
	return text
}
