package formula

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"wproof/internal/files/lazy"
)

// Past these bounds a formula is no value that a proof could hold.
const (
	maxSize  = 1 << 40
	maxDepth = 100
)

// ErrTooLarge is the error for a formula that would be too long to multiply out.
var ErrTooLarge = errors.New("a degree or an exponent is too large")

var (
	word = lazy.Regexp(`^(\\?\pL[\pL\d_]*|\$\.1)`)
	// plainVariable matches what can only be a variable: a letter or the name of a Greek one,
	// with GAP's subscript or none, and Magma's $.1.
	plainVariable = lazy.Regexp(`^((\pL|\\?(?i:alpha|beta|gamma|delta|zeta|eta|theta|kappa|lamb?da|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega))(_\d+)?|\$\.1)$`)
	decimal       = lazy.Regexp(`^\d*\.\d+`)
	scientific    = lazy.Regexp(`^[eE][-+]?\d`)
	superscripts  = lazy.Regexp(`⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	digitGroups   = lazy.Regexp(`^\s*[-+]?[1-9]\d{0,2}(,\d{3})+\s*$`)
	typography    = strings.NewReplacer("\\\n", "", "\\\r\n", "", "−", "-", "**", "^", "·", "*", "⋅", "*", "×", "*",
		`\cdot`, "*", `\times`, "*", `\left`, "", `\right`, "", `\,`, " ", "{", "(", "}", ")")
	plainDigits = strings.NewReplacer("⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
)

// A parser reads one formula.
type parser struct {
	scanner
	polynomial bool // whether a variable may appear
	decimals   bool // whether a number may have a decimal point

	variable string
	raised   bool // whether the variable was seen with an exponent
	depth    int
}

func (p *parser) formula(text string) (*Formula, error) {
	// A comma groups thousands, unless it could be a list's or a decimal mark.
	if !p.polynomial && !p.decimals && digitGroups().MatchString(text) {
		text = strings.ReplaceAll(text, ",", "")
	}
	p.rest = superscripts().ReplaceAllStringFunc(typography.Replace(strings.TrimSpace(text)), func(s string) string { return "^" + plainDigits.Replace(s) + " " })
	f := p.sum()
	p.end()
	// Any other word may be a power that lost its sign on the way from a PDF, as x2 is, or a
	// function. Only an exponent of its own shows that it is a variable.
	if p.variable != "" && !p.raised && !plainVariable().MatchString(p.variable) {
		p.stop(fmt.Errorf("%.20q is not a variable: write one letter, and a power as in x^2", p.variable))
	}
	if f.size > maxSize {
		p.stop(ErrTooLarge)
	}
	return f, p.err
}

func (p *parser) raise(base *Formula, exponent int64) *Formula {
	switch {
	case exponent < 0 && !base.constant:
		p.stop(errors.New("a polynomial cannot divide"))
	case exponent < 0 && base.op == 0 && base.number.Sign() == 0:
		p.stop(errZeroDenominator)
	}
	return &Formula{op: '^', terms: []*Formula{base}, exponent: exponent, constant: base.constant, size: base.size * float64(max(exponent, -exponent, 1))}
}

func (p *parser) sum() *Formula {
	var terms []*Formula
	for {
		negative, signed := p.sign()
		if !signed && terms != nil {
			return combine('+', terms...)
		}
		term := p.product()
		if negative {
			term = combine('*', literal(big.NewRat(-1, 1)), term)
		}
		terms = append(terms, term)
	}
}

func (p *parser) product() *Formula {
	factors := []*Formula{p.power()}
	for {
		last := factors[len(factors)-1]
		switch {
		case p.take("*"):
			factors = append(factors, p.power())
		case p.take("/"):
			p.take("+")
			// A plain fraction is reduced first, so that 14/7 is 2 modulo 7 too.
			if den := p.power(); last.op == 0 && den.op == 0 && den.number.Sign() != 0 {
				*last = *literal(new(big.Rat).Quo(last.number, den.number))
			} else {
				factors = append(factors, p.raise(den, -1))
			}
		case strings.HasPrefix(p.rest, "(") || word().MatchString(p.rest):
			factors = append(factors, p.power())
		case p.rest != "" && '1' <= p.rest[0] && p.rest[0] <= '9' && last.constant:
			// 2^4 5 is a product, but 1 234 and a number broken over two lines are not.
			next := p.power()
			if factors = append(factors, next); last.op == 0 && next.op == 0 {
				p.stop(errors.New("two numbers stand side by side: join them, or put * between them"))
			}
		default:
			return combine('*', factors...)
		}
	}
}

func (p *parser) power() *Formula {
	base := p.atom()
	if !p.take("^") {
		return base
	}
	p.raised = p.raised || base.op == 'x'
	bracketed := p.take("(")
	negative, _ := p.sign()
	n := p.natural()
	if bracketed {
		p.need(")")
	}
	if n.BitLen() > 31 {
		p.stop(ErrTooLarge)
	}
	if negative {
		n.Neg(n)
	}
	return p.raise(base, n.Int64())
}

func (p *parser) atom() *Formula {
	if p.take("(") {
		if p.depth++; p.depth > maxDepth {
			p.stop(errors.New("the brackets are nested too deeply"))
		}
		f := p.sum()
		p.need(")")
		p.depth--
		return f
	}
	name := word().FindString(p.rest)
	if name == "" || !p.polynomial {
		return literal(p.number())
	}
	if p.variable != "" && name != p.variable {
		p.fail(fmt.Sprintf("the one variable %.20q", p.variable))
	}
	p.take(name)
	p.variable = name
	return &Formula{op: 'x', size: 1}
}

func (p *parser) number() *big.Rat {
	if p.decimals {
		text := decimal().FindString(p.rest)
		if x, ok := new(big.Rat).SetString(text); ok {
			p.take(text)
			return x
		}
	}
	n := p.natural()
	if scientific().MatchString(p.rest) { // or 1e-1 would be a polynomial in e
		p.stop(errors.New("a number such as 1e-3 may be rounded: write it exactly, as in 10^-3"))
	}
	return new(big.Rat).SetInt(n)
}
