// Package scan holds what all readers of matrix files share: the lines of a text, its
// numbers, the entries so far, the limits on them, and what the user should be told.
package scan

import (
	"bytes"
	"context"
	"errors"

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
	extension
	variables
	Reading string           // the format that is being read
	Built   *rational.Matrix // set by a format that has emptied Entries itself
	Strict  bool             // the format has a definition, which says what is a comment

	graphFacts

	Remarks
	skipped
	Advice string // on other formats, to go with an error
	Doubt  string // a notice, or a note on an error, if the format was not certain
}

type heldLine struct {
	number int
	text   []byte
	open   bool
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
		switch {
		case !ok:
			return nil, false
		case p.Ignored(text) || (p.fences == 2 || !IsDigit(text[0])) && p.Fenced(text):
			p.Skip(p.Lines.Number(), text)
		case p.Strict:
			return p.Prepared(text), true
		default:
			p.Skip(p.Lines.Number(), text[len(Uncommented(text)):])
			return p.Prepared(text), true
		}
	}
}

// Verbatim is Next where no line is a comment, but for those that Peek has passed.
func (p *Parser) Verbatim() ([]byte, bool) {
	if len(p.ahead) > 0 {
		return p.Next()
	}
	text, ok := p.Lines.Next()
	p.Line = p.Lines.Number()
	return text, ok
}

// Ignored reports whether a line is blank or a comment. A row of a table that
// starts with a spreadsheet's #N/A is neither.
func (p *Parser) Ignored(text []byte) bool {
	return Ended(text) && (p.Marked || !IsCellError(SkipSpace(text)))
}

// Peek returns the line that Next will give after k others, or nil.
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

// Hold keeps the line that Lines last gave, for Next.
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

// startsData matches a line that starts with a number, or holds a list of numbers.
var startsData = lazy.Regexp(`^["'|\s]*[-+\x{2212}]?[.,]?\d|^[-+.\x{22c5}]([-+.0\s]|$)|[\[{]\s*([-+\d\[{]|$)|\(\s*\(|\\begin`)
