// Package scan holds what all readers of matrix files share: the lines of a text, its
// numbers, the entries so far, the limits on them, and what the user should be told.
package scan

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
)

// A Parser holds what all formats share. An error that a format returns is about its Line.
type Parser struct {
	Options
	Ctx    context.Context
	Lines  *input.Lines
	Line   int
	Open   bool       // whether the text stops within the last line that Next gave
	ahead  []heldLine // read by Peek, and not yet by Next
	held   int        // bytes that were ever put there
	Marked bool       // the file has a banner, so it is no table
	fences int        // of Markdown, so far
	Stray  error      // about a line that Next did not give

	Rows, Cols int
	Entries    *entries.Builder
	Symmetry   Symmetry
	triangle   int // of the first entry off the diagonal: 1 below, -1 above
	firstOff   int // the line of that entry
	Integers   bool

	Bytes, reserved int64 // the memory that the entries take, and at which to look at the limit again
	forkedAt        int64 // the Bytes that a fork began with

	numbers
	variables
	Reading string           // the format that is being read
	Built   *rational.Matrix // set by a format that has emptied Entries itself
	Prime   *big.Int         // of the field that the file names

	IsGraph, repeatedEdges, SaysDirected bool

	Notices, Warnings []string
	Advice            string // on other formats, to go with an error
	Doubt             string // a notice, or a note on an error, if the format was not certain
}

type heldLine struct {
	number int
	text   []byte
	open   bool
}

func (p *Parser) Notice(format string, args ...any) {
	p.Notices = append(p.Notices, fmt.Sprintf(format, args...))
}

// Warn is notice, for a file that may well mean another matrix.
func (p *Parser) Warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// Base is the index of the first row.
func (p *Parser) Base() int {
	if p.ZeroBased {
		return 0
	}
	return 1
}

// Next returns the next line that is neither blank nor a comment.
func (p *Parser) Next() ([]byte, bool) {
	if len(p.ahead) > 0 {
		held := p.ahead[0]
		p.ahead, p.Line, p.Open = p.ahead[1:], held.number, held.open
		return held.text, true
	}
	text, ok := p.fetch()
	if p.Line = p.Lines.Number(); ok {
		p.Open = p.Lines.Open()
	}
	return text, ok
}

func (p *Parser) fetch() ([]byte, bool) {
	for {
		text, ok := p.Lines.Next()
		if !ok || !p.Ignored(text) && (p.fences < 2 && IsDigit(text[0]) || !p.Fenced(text)) {
			return text, ok
		}
	}
}

// Ignored reports whether a line is blank or a comment. A row of a table that
// starts with a spreadsheet's #N/A is neither.
func (p *Parser) Ignored(text []byte) bool {
	return Ended(text) && (p.Marked || !IsCellError(SkipSpace(text)))
}

// Peek returns the line that next will give after k others, or nil.
func (p *Parser) Peek(k int) []byte {
	for len(p.ahead) <= k {
		text, ok := p.fetch()
		if !ok {
			return nil
		}
		p.Hold(text)
	}
	return p.ahead[k].text
}

// Lookahead is how many lines may be read to tell formats apart.
const Lookahead = 200

// Sampled reports whether there is a line k that may be looked at to tell formats apart.
// Long lines shorten the sample, so that it stays small.
func (p *Parser) Sampled(k int) bool {
	return k < Lookahead && (k < max(len(p.ahead), 2) || p.held < 4<<20) && p.Peek(k) != nil
}

func (p *Parser) Hold(text []byte) {
	p.held += len(text)
	p.ahead = append(p.ahead, heldLine{p.Lines.Number(), bytes.Clone(text), p.Lines.Open()})
}

// Fenced reports whether a line is one of Markdown's code fences, or text after the
// closing one. More numbers there would be a second matrix.
func (p *Parser) Fenced(text []byte) bool {
	text = SkipSpace(text)
	fence := len(text) < 40 && bytes.HasPrefix(text, []byte("```")) || bytes.HasPrefix(text, []byte("~~~")) && len(bytes.Trim(text, "~ ")) == 0
	if p.fences == 2 && p.Stray == nil && (fence || startsData().Match(text)) {
		p.Stray = &input.Error{Line: p.Lines.Number(), Err: errors.New("more follows the closing code fence: give one matrix")}
	}
	if fence && p.fences < 2 {
		p.fences++
	}
	return fence || p.fences == 2
}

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

// startsData matches a line that starts with a number, or holds a list of numbers.
var startsData = lazy.Regexp(`^["'|\s]*[-+\x{2212}]?[.,]?\d|^[-+.\x{22c5}]([-+.0\s]|$)|[\[{]\s*([-+\d\[{]|$)|\(\s*\(|\\begin`)
