// Package report puts a proof's statement into words and JSON, and reads a
// value back. The command and the web page share it, so they say the same.
package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/matrix"
	"wproof/proof/verify"
)

// Clean makes text safe to print on one line of a terminal. It escapes control
// characters, marks that reorder text, and bytes that are not UTF-8.
func Clean(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			b.WriteRune(r)
		} else {
			quoted := strconv.QuoteToASCII(text[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return b.String()
}

// Count writes n, which is not negative, with commas: 253,008.
func Count[T int | int64 | uint64](n T) string {
	digits := strconv.FormatUint(uint64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural writes a count and its noun: "1 byte", "2,048 bytes".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Name says in words what is claimed: "determinant", "power A^5 V".
func Name(s *verify.Statement) string {
	switch s.Claim {
	case claim.Signature:
		if s.Shift.Sign() != 0 {
			return "signature about " + shiftText(s.Shift)
		}
	case claim.Solve:
		return solutionName(s)
	case claim.Power:
		return fmt.Sprintf("power A^%d V", s.Exponent)
	case claim.Sequence:
		return fmt.Sprintf("sequence U^T A^i V for i < %d", s.Terms)
	}
	return claim.Named(s.Claim).Words
}

// Subject is Name with the field: "exact determinant", "rank modulo 7".
func Subject(s *verify.Statement) string {
	if s.Claim == claim.Smith { // it has no other kind
		return Name(s)
	}
	if s.Modulus == nil {
		return "exact " + Name(s)
	}
	if s.Field != nil {
		return Name(s) + " over " + field.Words(s.Field)
	}
	return Name(s) + " modulo " + s.Modulus.String()
}

// Digest writes a matrix's digest in hexadecimal.
func Digest(m *matrix.Matrix) string { return fmt.Sprintf("%x", m.Digest()) }

// A Fact is one labelled line about a statement.
type Fact struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Facts lists all of a statement but its value.
func Facts(s *verify.Statement) []Fact {
	over := "the rationals (exact)"
	if s.Field != nil {
		over = fmt.Sprintf("%s, where a number's digits in base %v are an element's coefficients", field.Words(s.Field), s.Field.Char())
	} else if s.Modulus != nil {
		over = "the integers modulo " + s.Modulus.String()
	}
	facts := []Fact{
		{"claim", Name(s)},
		{"field", over},
		{"matrix", fmt.Sprintf("%s x %s, %s", Count(s.Rows), Count(s.Cols), Plural(s.Nonzeros, "nonzero"))},
		{"digest", fmt.Sprintf("%x", s.Digest)},
	}
	if s.Expression != "" {
		facts[2].Text = fmt.Sprintf("%s x %s, an expression that stores %s", Count(s.Rows), Count(s.Cols), Plural(s.Nonzeros, "nonzero"))
		facts = slices.Insert(facts, 3, Fact{"shape", Clean(s.Expression)})
	}
	vectors := func(name string, m *matrix.Matrix) {
		if m != nil {
			facts = append(facts, Fact{name, fmt.Sprintf("%s x %s, digest %s", Count(m.Rows()), Count(m.Cols()), Digest(m))})
		}
	}
	vectors("left U", s.Left)
	vectors("right V", s.Right)
	if s.Claim == claim.Solve {
		facts = append(facts, Fact{"system", solutions(s)})
	}
	scheme := Clean(s.Scheme)
	if s.Levels > 0 {
		scheme += ", " + Plural(s.Levels, "level")
	}
	if s.Block[0] > 1 || s.Block[1] > 1 {
		scheme += fmt.Sprintf(", blocks %dx%d", s.Block[0], s.Block[1])
	}
	if facts = append(facts, Fact{"scheme", scheme}, Fact{"security", Plural(s.Security, "bit")}); s.Claim == claim.Smith {
		facts[1] = Fact{"ring", "the integers"}
		facts = append(facts, smithFacts(s)...)
	}
	return facts
}

// tableValue is the longest value that a table shows whole: about one screen.
const tableValue = 2000

// Table lays out a statement for a terminal.
func Table(s *verify.Statement) string {
	var b strings.Builder
	for _, f := range append(Facts(s), Fact{"value", onLines(s, Short(s, tableValue), strings.Repeat(" ", 12))}) {
		fmt.Fprintf(&b, "  %-9s %s\n", f.Name, f.Text)
	}
	return b.String()
}

// Warning says how cheaply a proof below the default security is forged. For any
// other proof it is empty. Wherever there is a warning, nothing is called proven.
func Warning(s *verify.Statement) string {
	reach := fmt.Sprintf("short of the usual 2^%d", verify.DefaultSecurity)
	switch {
	case s.Security >= verify.DefaultSecurity:
		return ""
	case s.Security <= 40:
		reach = "within reach of one computer"
	case s.Security <= 80:
		reach = "within reach of a large cluster"
	}
	return fmt.Sprintf("This proof has only %s of security: one like it can be forged for a false claim in about 2^%d tries, which is %s.",
		Plural(s.Security, "bit"), s.Security, reach)
}

// Verdict is what stands above the table of a valid proof.
func Verdict(s *verify.Statement) string {
	if warning := Warning(s); warning != "" {
		return fmt.Sprintf("VALID: a weak proof of the %s passes, but the claim may be false.\nWARNING: %s", Subject(s), warning)
	}
	switch _, _, isEntry := entryOf(s); {
	case unsolvable(s):
		return fmt.Sprintf("VALID: it is proven that there is no %s.", Subject(s))
	case s.Solution != nil && !isEntry:
		return fmt.Sprintf("VALID: the %s is proven: %s.", Subject(s), solutions(s))
	}
	return fmt.Sprintf("VALID: the %s is proven.", Subject(s))
}
