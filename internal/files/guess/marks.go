package guess

import (
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// marks follows the points and commas in the numbers of a file.
type marks struct {
	mark       byte // the decimal mark in use, a point or a comma
	markKnown  bool // some number shows that it is not a thousands separator
	unsure     string
	unsureLine int
	scratch    []byte
}

var thousands = lazy.Regexp(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// withPoint returns word with a decimal point for its decimal comma, and notes
// which mark the file uses.
func (d *marks) withPoint(word []byte, separator byte, line int) ([]byte, error) {
	at := 0
	for at < len(word) && word[at] != '.' && word[at] != ',' {
		at++
	}
	if at == len(word) {
		return word, nil
	}
	mark := word[at]
	if mark == ',' && (separator == ' ' || !commaDecimal().Match(word)) {
		return nil, scan.NotANumber(word)
	}
	if d.mark != 0 && mark != d.mark {
		return nil, fmt.Errorf("%s has %q, but an earlier number has %q: use one decimal mark, and no thousands separators", input.Quote(word), mark, d.mark)
	}
	d.mark = mark
	// Where semicolons part the cells, a point may well be a thousands separator.
	switch {
	case d.markKnown:
	case mark == '.' && separator != ';', !thousands().Match(word):
		d.markKnown = true
	case d.unsure == "":
		d.unsure, d.unsureLine = input.Quote(word), line
	}
	if mark == ',' {
		d.scratch = append(d.scratch[:0], word...)
		word = d.scratch
		word[at] = '.'
	}
	return word, nil
}

var commaDecimal = lazy.Regexp(`^([-+]|\x{2212})?(\d+,\d*|,\d+)([eEdD][-+]?\d+)?$`)

// settle refuses a file in which no number has shown what its mark means, unless the format was given.
func (d *marks) settle(p *scan.Parser) error {
	if d.unsure == "" || d.markKnown || p.Format != "" {
		return nil
	}
	p.Line = d.unsureLine
	return fmt.Errorf("in %s, %q could be a decimal mark or a thousands separator; if it is a decimal mark, use --format %s", d.unsure, d.mark, p.Reading)
}
