package report

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"wproof/internal/base/claim"
	"wproof/proof/verify"
)

// keep is about how many characters of a long value are shown at each end.
const keep = 30

// Short is Value, or a polynomial's factors if they are shorter, with a part left out if it is longer
// than limit. What is left is whole factors, terms or numbers, since a part of one would read as another.
func Short(s *verify.Statement, limit int) string {
	if s.Basis != nil && s.Basis.Cols() == 0 {
		return zeroKernel
	}
	if s.Basis != nil && 3*int64(s.Basis.Rows())*int64(s.Basis.Cols()) > int64(limit) {
		return "spanned by " + basisSize(s)
	}
	if s.Claim == claim.Signature {
		return signatureInWords(s)
	}
	if s.Claim == claim.Smith {
		return cokernel(s, limit)
	}
	if text := shortSolution(s, limit); text != "" {
		return text
	}
	text := Value(s)
	if product := shortProduct(s, text, limit); product != "" {
		return product
	}
	switch {
	case len(text) <= max(limit, 2*keep):
		return text
	case isPolynomial(s.Claim):
		return fmt.Sprintf("%s (degree %s)", ends(text, " + ", " - "), Count(len(s.Value)-1))
	case isScalar(s):
		return shortNumber(text)
	case s.Solution != nil:
		return fmt.Sprintf("%s (%s)", shortList(text), solutionSize(s.Solution))
	case s.Basis != nil:
		return fmt.Sprintf("%s (%s)", shortList(text), basisSize(s))
	case shape(s) != nil:
		return fmt.Sprintf("%s (%s)", shortList(text), Plural(len(s.Value), "number"))
	}
	return shortNumber(text)
}

// ends returns the start and the end of text, which it cuts only at the given separators.
func ends(text string, separators ...string) string {
	head, tail := 0, len(text)
	for _, separator := range separators {
		if i := strings.LastIndex(text[:keep], separator); i >= 0 {
			head = max(head, i+len(separator))
		}
		if i := strings.Index(text[len(text)-keep:], separator); i >= 0 {
			tail = min(tail, len(text)-keep+i)
		}
	}
	return text[:head] + "..." + text[tail:]
}

// shortList keeps the outer brackets even where no number fits beside them.
func shortList(text string) string {
	depth := len(text) - len(strings.TrimLeft(text, "["))
	return text[:depth] + strings.TrimRight(strings.TrimLeft(ends(text, ", "), "["), "]") + text[len(text)-depth:]
}

func shortNumber(text string) string {
	cut := func(digits string, keep int) string {
		if len(digits) <= 2*keep+len("...") {
			return digits
		}
		return digits[:keep] + "..." + digits[len(digits)-keep:]
	}
	unsigned := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(unsigned)]
	num, den, fraction := strings.Cut(unsigned, "/")
	if !fraction {
		return fmt.Sprintf("%s (%s)", cut(text, keep), Plural(len(num), "digit"))
	}
	return fmt.Sprintf("%[1]s%s/%s (%s over %s, about %[1]s%[6]s)",
		sign, cut(num, keep/3), cut(den, keep/3), Plural(len(num), "digit"), Plural(len(den), "digit"), decimalForm(num, den))
}

// decimalForm rounds a quotient to six digits, as in 1.42857 × 10^69. The leading digits of
// both numbers are enough for that.
func decimalForm(num, den string) string {
	leading := func(digits string) *big.Float {
		x, _ := new(big.Float).SetPrec(256).SetString("0." + digits[:min(len(digits), 60)])
		return x
	}
	mantissa, power, _ := strings.Cut(new(big.Float).Quo(leading(num), leading(den)).Text('e', 5), "e")
	exponent, _ := strconv.Atoi(power)
	if exponent += len(num) - len(den); exponent == 0 {
		return mantissa
	}
	return fmt.Sprintf("%s × 10^%d", mantissa, exponent)
}
