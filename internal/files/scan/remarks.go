package scan

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/internal/files/input"
)

// Remarks are what the user should be told about a matrix.
type Remarks struct {
	Notices  []string
	Warnings []string // that the file may well mean another matrix
	Prime    *big.Int // of the field that the file names; only InRing sets it

	Decimal, rounded         string // the first value that a double might not hold, and that looks rounded, quoted
	decimalLine, roundedLine int
}

// Notice adds a line to the notices.
func (p *Parser) Notice(format string, args ...any) {
	p.Notices = append(slices.Clip(p.Notices), fmt.Sprintf(format, args...))
}

// Warn is Notice, for a file that may well mean another matrix.
func (p *Parser) Warn(format string, args ...any) {
	p.Warnings = append(slices.Clip(p.Warnings), fmt.Sprintf(format, args...))
}

// NoticeEntries tells what was noted about the entries, once they are built.
func (p *Parser) NoticeEntries() {
	if p.Doubt != "" {
		p.Notice("%s", p.Doubt)
	}
	switch r := p.Entries.Repeats(); {
	case p.IsGraph && (r.Count > 0 || p.repeatedEdges):
		p.Warn("some edges are repeated, and each counts, as in a multigraph")
	case r.Count > 0:
		p.Notice("entries at the same position were summed, first in row %d, column %d", r.Row+p.Base(), r.Col+p.Base())
	}
	if p.Decimal != "" {
		p.Notice("decimals are taken exactly as written, not as floating point (the first is %s on line %d)", p.Decimal, p.decimalLine)
	}
	if p.Inexact != "" {
		p.Notice("floating-point numbers are taken at their exact binary values, not as the decimals that they print as (the first is %s)", p.Inexact)
	}
}

// WarnRounded warns if some value looked rounded.
func (p *Parser) WarnRounded() {
	if p.rounded != "" {
		p.Warn("%s on line %d may have been rounded for printing, and then this is not the matrix that was printed: "+
			"save it with all its digits, or if the number is exact, use --format %s", p.rounded, p.roundedLine, p.Reading)
	}
}

// skipped is the text with numbers in it that a reader has passed over.
type skipped struct {
	quotes   []quote // the first few
	unquoted bool    // there were more
}

type quote struct {
	line int
	text string
}

// maxQuotes bounds the texts that one notice quotes.
const maxQuotes = 8

// Skip is the only way in which a reader that guesses may pass over text. If the text
// holds a number, a notice will quote it.
func (p *Parser) Skip(line int, text []byte) {
	if p.Strict || p.unquoted || !slices.ContainsFunc(text, IsDigit) {
		return
	}
	q := quote{line, input.Quote(TrimSpace(text))}
	if slices.Contains(p.quotes, q) {
		return
	}
	if p.unquoted = len(p.quotes) == maxQuotes; !p.unquoted {
		p.quotes = append(p.quotes, q)
	}
}

// NoticeSkipped quotes what Skip was given.
func (p *Parser) NoticeSkipped() {
	if p.Strict || len(p.quotes) == 0 {
		return
	}
	slices.SortStableFunc(p.quotes, func(a, b quote) int { return a.line - b.line })
	var list []string
	for _, q := range p.quotes {
		list = append(list, fmt.Sprintf("line %d, %s", q.line, q.text))
	}
	if p.unquoted {
		list = append(list, "and more")
	}
	p.Notice("taken as names or comments, and not as data: %s", strings.Join(list, "; "))
}
