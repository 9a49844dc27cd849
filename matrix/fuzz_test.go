package matrix_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"wproof/matrix"
)

// FuzzRead holds that any file is either refused in printable words, or read as
// a matrix that survives writing.
func FuzzRead(f *testing.F) {
	for folder := range folders {
		for _, name := range sampleNames(f, folder) {
			f.Add(sampleFile(f, name), uint8(0), folder == "zero-based")
		}
	}
	for k, c := range refusals {
		f.Add(c.text, uint8(k), false)
	}
	formats := append([]matrix.Format{"", "", "", ""}, matrix.Formats()...)
	f.Fuzz(func(t *testing.T, text string, format uint8, zeroBased bool) {
		printable := func(s string) {
			if strings.IndexFunc(s, func(c rune) bool { return !unicode.IsPrint(c) }) >= 0 || len(s) > 1000 {
				t.Errorf("unsafe message %q", s)
			}
		}
		m, err := readText(text, matrix.ReadOptions{
			Format: formats[int(format)%len(formats)], ZeroBased: zeroBased, Notice: printable,
			Limits: matrix.Limits{Bytes: 1 << 18, Exponent: 500, Digits: 2500},
		})
		if err != nil {
			if printable(err.Error()); !errors.As(err, new(*matrix.ReadError)) {
				t.Errorf("%v is no ReadError", err)
			}
			return
		}
		expectMatrix(t, strings.NewReader(written(t, m)), matrix.ReadOptions{}, m)
	})
}

var plainNumber = regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?|[1-9]\d*/[1-9]\d*)$`)

// FuzzNumber compares the parser of entries with that of math/big.
func FuzzNumber(f *testing.F) {
	for _, word := range strings.Fields("+4 .45 12. 1e+16 1E310 -6/4 18446744073709551616 0.000000000000000000000625e-7") {
		f.Add(word)
	}
	f.Fuzz(func(t *testing.T, word string) {
		if len(word) > 5000 || !plainNumber.MatchString(word) {
			t.Skip()
		}
		expectMatrix(t, strings.NewReader(realBanner+"1 1 1\n1 1 "+word), matrix.ReadOptions{}, literal(t, word))
	})
}
