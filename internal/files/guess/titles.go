package guess

import (
	"bytes"
	"slices"
	"unicode"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// maxTitles bounds the lines of text above a matrix.
const maxTitles = 10

var (
	fieldComment  = lazy.Regexp(`(?i)^\s*%+\s*Field:\s*(?:GF|F_?)\(?\s*(\d+(?:\s*\^\s*\d+)?)`)
	graphComment  = lazy.Regexp(`(?i)^\s*(#\s*(un)?directed graph|#\s*FromNodeId|#\s*Nodes:\s*\d+\s+Edges:|%\s*(a?sym|bip)\s+\w*(weighted|positive|signed))`)
	arrowsComment = lazy.Regexp(`(?i)^\s*(#\s*directed graph|%\s*asym\s)`)
	sidesComment  = lazy.Regexp(`^\s*%\s*bip\s`)
	pariResult    = lazy.Regexp(`^%\d+ = *(\[|Mat\()`)

	sizeTitle  = lazy.Regexp(`^\s*<?(\d+) ?(?:x|×) ?(\d+)(?:\s+\pL|:?\s*$)`)
	sizeWords  = lazy.Regexp(`\brows ?= ?(\d+),? +cols ?= ?(\d+)`)
	fieldTitle = lazy.Regexp(`(?:\bfield ?= ?|\bmatrix mod )(\d+)`)
	numberLike = lazy.Regexp(`^\s*["']?([-+\x{2212}]?[.,]?\d|[-+.\x{22c5}]([-+.0\s]|$))`)
	labelForm  = lazy.Regexp(`^([\pL_]|\[\d*,\d*\]$)`)
)

// comment takes note of a comment above the matrix.
func (p *Reader) comment(text []byte) error {
	text = text[:min(len(text), 200)]
	p.namesIndices = p.namesIndices || graphComment().Match(text)
	p.SaysDirected = p.SaysDirected || arrowsComment().Match(text)
	p.bipartite = p.bipartite || sidesComment().Match(text)
	if m := fieldComment().FindSubmatch(text); m != nil && p.Marked {
		return p.InField(m[1])
	}
	return nil
}

// isEntry reports whether a cell is meant as an entry, even one that is refused.
func isEntry(cell []byte) bool {
	cell = cell[:min(len(cell), 100)]
	return numberLike().Match(cell) || scan.NotFinite().Match(cell) || scan.IsCellError(cell) || spelling(cell) != nil
}

func isLabel(cell []byte) bool { return labelForm().Match(cell) && !isEntry(cell) }

// A record is the first cells of a line, without the empty ones around them.
type record struct {
	lead  int
	cells [][]byte
	count int // of all its cells, up to the last that is not empty
}

// recordCells is how many cells of a line are kept to judge it.
const recordCells = 1 << 12

func recordOf(text []byte, separator byte) (r record) {
	cells := cellReader{rest: unbarred(scan.Uncommented(text), separator), separator: separator}
	for k := 0; ; k++ {
		cell, ok := cells.next()
		switch {
		case !ok:
			r.cells = r.cells[:min(len(r.cells), r.count)]
			return r
		case len(cell) > 0:
			r.count = k + 1 - r.lead
		case r.count == 0:
			r.lead++
			continue
		}
		if len(r.cells) < recordCells {
			r.cells = append(r.cells, cell)
		}
	}
}

// labelled reports whether r is a name and then only entries.
func (r record) labelled() bool {
	return r.count > 1 && isLabel(r.cells[0]) && !slices.ContainsFunc(r.cells[1:], func(cell []byte) bool { return !isEntry(cell) })
}

// isTitle reports whether the next line is words about the matrix, and no part of it.
func (p *Reader) isTitle() bool {
	text, below := p.Peek(0), p.Peek(1)
	start := text[:min(len(text), 400)]
	switch {
	case below == nil || columnRange().Match(start):
		return false
	case bytes.ContainsFunc(start, func(c rune) bool { return unicode.IsControl(c) && c != '\t' }):
		return false
	case prompt().Match(start):
		return !isPrint(text) || p.hasOutput()
	case sizeTitle().Match(start):
		return bytes.ContainsRune(start, '×') || recordOf(text, ' ').count != recordOf(below, ' ').count || bytes.Count(start, []byte(" ")) != 2 || !numberLike().Match(start)
	case isPrint(text):
		return false
	}
	r, next := recordOf(text, separatorOf(text)), recordOf(below, separatorOf(below))
	switch {
	case r.count == 0:
		return p.above != nil || !slices.ContainsFunc(next.cells, isEntry)
	case isRule(text):
		return true
	case isEntry(r.cells[0]):
		return false
	case r.labelled() && next.labelled() && r.count == next.count:
		return false
	case r.count == 3 && string(r.cells[1]) == "=": // such as n = 3
		return true
	}
	// A first row with a slip or a label in it must not pass for a title.
	numbers := 0
	for _, cell := range r.cells {
		if isEntry(cell) {
			numbers++
		}
	}
	switch {
	case numbers == 0 || isPrint(below):
		return true
	case numbers > 1 && numbers >= min(next.count, recordCells/2) && isEntry(r.cells[len(r.cells)-1]) && isEntry(r.cells[len(r.cells)-2]):
		return false
	}
	return r.count != next.count || r.count > 2*numbers+1 && isLabel(r.cells[len(r.cells)-1])
}

// hasOutput reports whether the next line is a whole command, and a later one is no command.
func (p *Reader) hasOutput() bool {
	text := p.Peek(0)
	for _, pair := range []string{"()", "[]", "{}"} {
		if bytes.Count(text, []byte(pair[:1])) != bytes.Count(text, []byte(pair[1:])) {
			return false
		}
	}
	for k := 1; k <= maxTitles && p.Peek(k) != nil; k++ {
		if !prompt().Match(p.Peek(k)) {
			p.skippedPrint = true
			return true
		}
	}
	return false
}

// titles skips the lines of words above a matrix, once.
func (p *Reader) titles() {
	if p.titled {
		return
	}
	p.titled = true
	first := 0
	for k := 0; k < maxTitles && p.isTitle(); k++ {
		text, _ := p.Next()
		if isRule(text) || recordOf(text, separatorOf(text)).count == 0 {
			continue
		}
		if p.above = text; first == 0 {
			first = p.Line
			p.Notice("the text on line %d, %s, is taken as a title or headings", first, input.Quote(scan.TrimSpace(text)))
		}
		text = text[:min(len(text), 400)]
		for _, form := range []lazy.Pattern{sizeTitle, sizeWords} {
			if m := form().FindSubmatch(text); m != nil {
				p.stated = scan.Naturals(m[1:])
			}
		}
		if m := fieldTitle().FindSubmatch(text); m != nil {
			if err := p.InField(m[1]); err != nil {
				p.Stray = &input.Error{Line: p.Line, Err: err}
			}
		}
	}
}

// sizeLine takes the next line as the order of the matrix, or its rows and columns.
func (p *Reader) sizeLine(size []int64) {
	p.Next()
	p.stated, p.above = []int64{size[0], size[len(size)-1]}, nil
}

// hasOrderLine reports whether one number stands above a row of that many.
func (p *Reader) hasOrderLine() bool {
	below := p.Peek(1)
	size := scan.Naturals(recordOf(p.Peek(0), separatorOf(below)).cells)
	if len(size) != 1 || size[0] < 2 || int64(recordOf(below, separatorOf(below)).count) != size[0] {
		return false
	}
	p.sizeLine(size)
	return true
}
