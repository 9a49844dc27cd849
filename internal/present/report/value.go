package report

import (
	"fmt"
	"math/big"
	"strings"

	"wproof/internal/base/claim"
	"wproof/proof/verify"
)

func isPolynomial(name string) bool { return claim.Named(name).Value == claim.Polynomial }

// shape gives the lengths of the nested lists that hold a value, outermost
// first. A number has none.
func shape(s *verify.Statement) []int {
	switch {
	case isPolynomial(s.Claim):
		return []int{len(s.Value)}
	case s.Claim == claim.Kernel:
		return []int{s.Basis.Cols(), s.Basis.Rows()}
	case s.Claim == claim.Power:
		return []int{s.Rows, s.Right.Cols()}
	case s.Claim == claim.Sequence:
		return []int{s.Terms, s.Left.Cols(), s.Right.Cols()}
	}
	return nil
}

// Value writes the whole value: a number, a polynomial in x as PARI and Sage
// read it, or nested lists. [Parse] reads it back, if it is [Printable].
func Value(s *verify.Statement) string {
	if isPolynomial(s.Claim) {
		return polynomial(s.Value)
	}
	if Printable(s) != nil {
		return "spanned by " + basisSize(s)
	}
	return string(appendNested(nil, numbers(s), shape(s), "", ", "))
}

func appendNested(b []byte, values []*big.Rat, shape []int, quote, comma string) []byte {
	if len(shape) == 0 {
		return append(append(append(b, quote...), values[0].RatString()...), quote...)
	}
	b = append(b, '[')
	for i := range shape[0] {
		if i > 0 {
			b = append(b, comma...)
		}
		each := len(values) / shape[0]
		b = appendNested(b, values[i*each:(i+1)*each], shape[1:], quote, comma)
	}
	return append(b, ']')
}

func polynomial(coefficients []*big.Rat) string {
	var b strings.Builder
	for degree := len(coefficients) - 1; degree >= 0; degree-- {
		if coefficients[degree].Sign() == 0 {
			continue
		}
		c, negative := strings.CutPrefix(coefficients[degree].RatString(), "-")
		switch {
		case b.Len() > 0 && negative:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		case negative:
			b.WriteString("-")
		}
		switch {
		case degree == 0:
			b.WriteString(c)
		case c == "1":
			b.WriteString("x")
		default:
			b.WriteString(c + "*x")
		}
		if degree > 1 {
			fmt.Fprintf(&b, "^%d", degree)
		}
	}
	if b.Len() == 0 {
		return "0"
	}
	return b.String()
}
