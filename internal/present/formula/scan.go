package formula

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// A scanner takes tokens from a text. It keeps its first error, and from then on sees no more text.
type scanner struct {
	rest string
	err  error
}

var errZeroDenominator = errors.New("a denominator is zero")

func (s *scanner) stop(err error) {
	if s.err == nil {
		s.err = err
	}
	s.rest = ""
}

func (s *scanner) fail(want string) {
	found := "the end"
	if rest := strings.TrimSpace(s.rest); rest != "" {
		found = strconv.QuoteToASCII(rest[:min(len(rest), 20)])
	}
	s.stop(fmt.Errorf("expected %s, found %s", want, found))
}

// take skips white space, and then token if it comes next.
func (s *scanner) take(token string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimLeft(s.rest, " \t\r\n"), token)
	return found
}

func (s *scanner) need(token string) {
	if !s.take(token) {
		s.fail(strconv.Quote(token))
	}
}

func (s *scanner) end() {
	if strings.TrimSpace(s.rest) != "" {
		s.fail("the end")
	}
}

// sign reads an optional sign.
func (s *scanner) sign() (negative, found bool) {
	negative = s.take("-")
	return negative, negative || s.take("+")
}

func (s *scanner) natural() *big.Int {
	s.take("")
	rest := strings.TrimLeft(s.rest, "0123456789")
	n, ok := new(big.Int).SetString(s.rest[:len(s.rest)-len(rest)], 10)
	if !ok {
		s.fail("a decimal integer")
		return big.NewInt(1)
	}
	s.rest = rest
	return n
}

// A listParser reads nested lists of plain numbers.
type listParser struct {
	scanner
	numbers []*big.Rat
	shape   []int
}

func (p *listParser) number() *big.Rat {
	quoted := p.take(`"`)
	negative, _ := p.sign()
	x := new(big.Rat).SetInt(p.natural())
	if p.take("/") {
		if den := p.natural(); den.Sign() != 0 {
			x.SetFrac(x.Num(), den)
		} else {
			p.stop(errZeroDenominator)
		}
	}
	if quoted {
		p.need(`"`)
	}
	if negative {
		x.Neg(x)
	}
	return x
}

// list reads a list that lies inside level others and has numbers at depth.
func (p *listParser) list(level, depth int) {
	if level == depth {
		p.numbers = append(p.numbers, p.number())
		return
	}
	first := level == len(p.shape)
	if first {
		p.shape = append(p.shape, 0)
	}
	p.need("[")
	length := 0
	for ; p.err == nil && !p.take("]"); length++ {
		if length > 0 {
			p.need(",")
		}
		p.list(level+1, depth)
	}
	if first {
		p.shape[level] = length
	} else if p.shape[level] != length {
		p.stop(errors.New("the lists differ in length"))
	}
}
