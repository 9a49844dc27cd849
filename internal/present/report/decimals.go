package report

import (
	"bufio"
	"fmt"
	"io"
	"math/big"
	"strings"

	"wproof/proof/verify"
)

// WriteDecimals writes the value of an exact claim with so many decimals of each number. They are cut
// off and not rounded, so each is a digit of the number. A polynomial is its coefficients from degree 0.
func WriteDecimals(w io.Writer, s *verify.Statement, count int) error {
	if err := HasDecimals(s); err != nil {
		return err
	}
	out, lists := bufio.NewWriter(w), shape(s)
	if isScalar(s) {
		lists = nil
	}
	if unsolvable(s) {
		put(out, none)
	} else {
		writeNested(out, numbers(s), lists, decimals(count, ""), ", ")
	}
	return out.Flush()
}

// HasDecimals returns the error that [WriteDecimals] would, before it writes anything.
func HasDecimals(s *verify.Statement) error {
	if s.Modulus != nil {
		return fmt.Errorf("--digits applies to an exact value, and this is the %s", Subject(s))
	}
	return Printable(s)
}

// decimals returns the function that spells a number with that many decimals, in quotes.
func decimals(count int, quote string) func(*big.Rat) string {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(count)), nil)
	return func(x *big.Rat) string {
		z := new(big.Int).Mul(x.Num(), scale)
		digits := z.Quo(z.Abs(z), x.Denom()).String()
		digits = strings.Repeat("0", max(count+1-len(digits), 0)) + digits
		text := digits[:len(digits)-count] + "." + digits[len(digits)-count:]
		if x.Sign() < 0 {
			text = "-" + text
		}
		return quote + text + quote
	}
}
