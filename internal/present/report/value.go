package report

import (
	"bufio"
	"fmt"
	"io"
	"math"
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
	case isPolynomial(s.Claim) || s.Claim == claim.Signature:
		return []int{len(s.Value)}
	case s.Claim == claim.Smith:
		return []int{len(s.Value) / 2, 2}
	case s.Claim == claim.Kernel:
		return []int{s.Basis.Cols(), s.Basis.Rows()}
	case s.Solution != nil:
		return []int{s.Solution.Numerators.Rows(), s.Solution.Numerators.Cols()}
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
	var text strings.Builder
	_ = WriteValue(&text, s) // a Builder does not fail
	return text.String()
}

// WriteValue writes [Value] piece by piece, since a basis can be far longer than its proof.
func WriteValue(w io.Writer, s *verify.Statement) error {
	out := bufio.NewWriter(w)
	switch {
	case isPolynomial(s.Claim):
		put(out, polynomial(s.Value))
	case s.Claim == claim.Smith:
		put(out, cokernel(s, math.MaxInt))
	case unsolvable(s):
		put(out, none)
	case isScalar(s):
		writeNested(out, numbers(s), nil, (*big.Rat).RatString, "")
	case Printable(s) != nil && s.Solution != nil:
		put(out, solutionSize(s.Solution))
	case Printable(s) != nil:
		put(out, "spanned by "+basisSize(s))
	default:
		writeNested(out, numbers(s), shape(s), (*big.Rat).RatString, ", ")
	}
	return out.Flush()
}

// put leaves any error to the writer's Flush, which reports it.
func put(w *bufio.Writer, texts ...string) {
	for _, text := range texts {
		_, _ = w.WriteString(text)
	}
}

// zero stands for the numbers that a sparse value leaves out.
var zero = new(big.Rat)

// writeNested writes lists of that shape, with the numbers that next gives.
func writeNested(w *bufio.Writer, next func() *big.Rat, shape []int, spell func(*big.Rat) string, comma string) {
	spelledZero := spell(zero) // once, so that zeros take no memory
	var write func(shape []int)
	write = func(shape []int) {
		if len(shape) == 0 {
			if x := next(); x != nil {
				put(w, spell(x))
			} else {
				put(w, spelledZero)
			}
			return
		}
		put(w, "[")
		for i := range shape[0] {
			if i > 0 {
				put(w, comma)
			}
			write(shape[1:])
		}
		put(w, "]")
	}
	write(shape)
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
