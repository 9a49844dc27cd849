package formats

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A card is a Fortran format for a line of like fields, such as (1P,4E20.12).
type card struct {
	text     string
	count    int   // fields to a line
	width    int   // of a field, with the blanks that go with it
	decimals bool  // Fortran would supply a missing decimal point
	lines    int64 // in its section, if a short one could run on into right-hand sides unnoticed
	scale    bool  // Fortran would scale a number that has no exponent
}

var (
	scaleFactor = lazy.Regexp(`([-+]?\d+)P,?`)
	cardForm    = lazy.Regexp(`^\((?:(\d{1,3})X,?)?(\d{0,6})(?:\((?:(\d{1,3})X,?)?(\d{0,6}))?(I|E[SN]?|[DFG])(\d{1,6})(?:\.(\d+)(?:E\d+)?)?(?:,(\d{1,3})X)?\)?\)$`)
)

func parseCard(text string) (card, error) {
	c := card{text: input.Quote(text)}
	text = strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	if m := scaleFactor().FindStringSubmatch(text); m != nil {
		c.scale = strings.Trim(m[1], "+-0") != ""
		text = scaleFactor().ReplaceAllString(text, "")
	}
	m := cardForm().FindStringSubmatch(text)
	if m == nil {
		return c, fmt.Errorf("the Fortran format %s is not of a known kind, such as (16I5) or (1P,4E20.12)", c.text)
	}
	number := func(k int) int {
		n, _ := strconv.Atoi(m[k]) // an absent number is 0
		return n
	}
	c.count, c.width = max(number(2), 1)*max(number(4), 1), number(3)+number(6)+number(8)
	c.decimals, c.scale = m[5] != "I" && number(7) > 0, c.scale && m[5] != "I"
	return c, nil
}

// groups returns the outermost parenthesised parts of text.
func groups(text []byte) (parts []string) {
	depth, start := 0, 0
	for k, c := range text {
		switch {
		case c == '(':
			if depth++; depth == 1 {
				start = k
			}
		case c == ')' && depth > 0:
			if depth--; depth == 0 && len(parts) < 4 {
				parts = append(parts, string(text[start:k+1]))
			}
		}
	}
	return parts
}

// split appends the numbers on a line, of which n are expected. Fields may touch,
// so their width matters; but many writers stray from the width that they
// declare, and keep the numbers apart with spaces.
func (c card) split(words [][]byte, text []byte, n int) ([][]byte, error) {
	widest, broken := 0, false
	for word, rest := scan.Word(text); word != nil; word, rest = scan.Word(rest) {
		words, widest = append(words, word), max(widest, len(word))
		broken = broken || scan.IsExponentLetter(word[len(word)-1])
		if scan.Ended(rest) {
			text = text[:len(text)-len(rest)]
		}
	}
	// Integers that fill too many whole fields are too many integers that touch.
	overfull := !c.decimals && c.width > 0 && widest > c.width && len(text) > n*c.width && len(text)%c.width == 0
	if len(words) == n && !broken && (n == c.count || !overfull) {
		return words, nil
	}
	if fixed, ok := c.columns(text, n); ok {
		return fixed, nil
	}
	if widest <= c.width || c.decimals || c.width == 0 {
		return words, nil
	}
	return nil, fmt.Errorf("expected %d numbers in the format %s: the line may be damaged or cut off", n, c.text)
}

// columns cuts text into n fields, from the right so that indentation is harmless.
func (c card) columns(text []byte, n int) (words [][]byte, ok bool) {
	start := len(text) - (n-1)*c.width
	if start <= 0 || len(scan.SkipSpace(text[:start])) > c.width {
		return nil, false
	}
	for from, to := 0, start; to <= len(text) && len(words) < n; from, to = to, to+c.width {
		word := scan.SkipSpace(text[from:to])
		if k := bytes.IndexByte(word, ' '); k > 0 && scan.IsExponentLetter(word[k-1]) {
			word = bytes.Clone(word)
			word[k] = '+' // old compilers wrote 0.5E 01
		}
		if len(word) == 0 || bytes.ContainsAny(word, " \t") {
			return nil, false
		}
		words = append(words, word)
	}
	return words, true
}

// hasBlank reports whether a line with fewer words than expected skips a whole field.
func (c card) hasBlank(text []byte, words, expected int) bool {
	text = bytes.TrimRight(text, " ")
	return words < expected && c.width > 0 && len(text)%c.width == 0 && len(text) > words*c.width && len(text) <= expected*c.width
}

// section reads n numbers, which start on a new line, and hands each to use.
func (p *parser) section(c card, n int64, what string, use func(word []byte) error) error {
	lines, short := int64(0), false
	var words [][]byte
	stride := c.width
	for k := int64(0); k < n; {
		text, ok := p.Next()
		if !ok {
			return fmt.Errorf("the file ends after %d of its %d %s: it may be cut off", k, n, what)
		}
		var err error
		if words, err = c.split(words[:0], text, int(min(int64(c.count), n-k))); err != nil {
			return err
		}
		if len(words) == 0 {
			return scan.NotANumber(text)
		}
		expected := int(min(int64(c.count), n-k))
		if c.lines > 0 && c.hasBlank(text, len(words), expected) {
			return fmt.Errorf("a field of the format %s is blank, which Fortran reads as zero and other readers skip: write the zero", c.text)
		}
		if lines++; c.lines > 0 && lines > c.lines && short {
			return fmt.Errorf("the %s do not fit the %d lines that the header declares: if a field is blank, write its zero", what, c.lines)
		}
		short = short || len(words) < expected
		// Fields of one width show a cut within the very last number.
		if p.Open && len(text) < len(words)*stride {
			return errors.New("the last line is short and has no line end: the file may be cut off")
		}
		if stride = min(stride, len(text)/len(words)); len(text) < len(words)*(c.width-1) {
			stride = 0
		}
		if k += int64(len(words)); k > n {
			return fmt.Errorf("there are more %s than the %d that the header implies", what, n)
		}
		for _, word := range words {
			if err := use(word); err != nil {
				return err
			}
		}
	}
	return nil
}

// cardValue is value, but refuses a number that Fortran and C read differently.
func (p *parser) cardValue(c card, word []byte) error {
	if err := p.Value(word); err != nil || p.X.IsZero() {
		return err
	}
	switch {
	case c.decimals && bytes.IndexByte(word, '.') < 0:
		return fmt.Errorf("%s has no decimal point, so under the format %s Fortran would scale it and other readers would not: write the point", input.Quote(word), c.text)
	case c.scale && !bytes.ContainsAny(word[1:], "EeDdQq+-"):
		return fmt.Errorf("%s has no exponent, so under the format %s Fortran would scale it and other readers would not: write the exponent, or drop the P", input.Quote(word), c.text)
	}
	return nil
}
