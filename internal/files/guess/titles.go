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
	sizeTitle    = lazy.Regexp(`^\s*<?(\d+) ?(?:x|×) ?(\d+)(?:\s+\pL|:?\s*$)`)
	sizeWords    = lazy.Regexp(`\brows ?= ?(\d+),? +cols ?= ?(\d+)`)
	lengthTitle  = lazy.Regexp(`^\s*(\d+)-element \w`)
	orderName    = lazy.Regexp(`^\s*[nmN] ?= ?\d+\s*$`)
	fieldTitle   = lazy.Regexp(`(?:\bfield ?[=:] ?(?:GF\()?|\b[Mm]atrix mod(?:ulo)? |\bover (?:the field )?(?:GF ?\(|F_\{?|Finite Field (?:in \w+ )?of size |(?:Ring of i|I)ntegers mod(?:ulo)? ))(\d+(?:\^\d+)?)`)
	fieldCommand = lazy.Regexp(`(?:\b(?:GF|FiniteField|Zmod)\(|\bZZ/)(\d+(?:\^\d+)?)`)
	// operation matches a line that changes what the lines below it mean.
	operation  = lazy.Regexp(`(?i)=.*[\w)\s][-+*/^]\s*$|=\s*-\s*$|scale factor|^\*vertices`)
	numberLike = lazy.Regexp(`^\s*["']?([-+\x{2212}]?[.,]?\d|[-+.\x{22c5}]([-+.0\s]|$))`)
	labelForm  = lazy.Regexp(`^([\pL_]|\[\d*,\d*\]$)`)
)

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
	case p.holdsData(text, below) || p.isScript():
		return false
	case lengthTitle().Match(start):
		return true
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

// trailingNumbers returns the numbers with which a line ends, and the text before them.
func trailingNumbers(text []byte) (numbers [][]byte, before []byte) {
	isGap := func(c rune) bool { return c == ' ' || c == '\t' || c == '=' }
	for before = scan.TrimSpace(scan.Uncommented(text)); len(numbers) < 3 && !bytes.HasSuffix(before, []byte("=")); {
		at := bytes.LastIndexFunc(before, isGap) + 1
		if word := before[at:]; !scan.IsNumber(word) && string(word) != "." {
			break
		}
		numbers, before = slices.Insert(numbers, 0, before[at:]), scan.TrimSpace(before[:at])
	}
	return numbers, before
}

// holdsData reports whether a line that starts with words could be a row, or could change
// the rows below. Two whole numbers at its end are not a row if they give the size.
func (p *Reader) holdsData(text, below []byte) bool {
	if rLabel().Match(scan.SkipSpace(text)) {
		return scan.SkipSpace(text)[1] != ','
	}
	numbers, before := trailingNumbers(text)
	switch bare := len(prompt().Find(before)) == len(before) || len(assignment().Find(before)) == len(before); {
	case isPrint(text):
		return false
	case len(numbers) > 2, len(numbers) == 2 && (bare || scan.Naturals(numbers) == nil):
		return true
	case len(numbers) == 1 && bare:
		return recordOf(below, separatorOf(below)).count == 1 && !orderName().Match(text) && isEntry(below)
	}
	return operation().Match(text[:min(len(text), 400)])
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
	first := true
	for k := 0; k < maxTitles && p.isTitle(); k++ {
		text, _ := p.Next()
		if isRule(text) || recordOf(text, separatorOf(text)).count == 0 {
			continue
		}
		if p.above = text; first {
			first = false
			p.Notice("the text on line %d, %s, is taken as a title or headings", p.Line, input.Quote(scan.TrimSpace(text)))
		} else {
			p.Skip(p.Line, text)
		}
		if err := p.understand(text); err != nil {
			p.Stray = &input.Error{Line: p.Line, Err: err}
		}
	}
}

// understand takes from a title the name, the size and the field that it gives.
func (p *Reader) understand(title []byte) error {
	title = title[:min(len(title), 400)]
	if p.name = ""; len(assignment().Find(title)) == len(title) {
		p.name = nameOf(title)
	}
	if numbers, _ := trailingNumbers(title); len(numbers) == 2 && !prompt().Match(title) {
		p.stated = scan.Naturals(numbers)
	}
	for _, form := range []lazy.Pattern{sizeTitle, sizeWords, lengthTitle} {
		if m := form().FindSubmatch(title); m != nil {
			p.stated = scan.Naturals(m[1:])
		}
	}
	if m := gapTitle().FindSubmatch(title); m != nil {
		return p.InFieldWith(m[1], "")
	}
	m := fieldTitle().FindSubmatch(title)
	if m == nil && (prompt().Match(title) || assignment().Match(title)) {
		m = fieldCommand().FindSubmatch(title)
	}
	if m != nil {
		return p.inNamed(m[0], m[1])
	}
	return nil
}

// sizeLine takes the next line as the order of the matrix, or its rows and columns.
func (p *Reader) sizeLine(size []int64) {
	p.Next()
	p.stated, p.above = []int64{size[0], size[len(size)-1]}, nil
}

// hasOrderLine reports whether one number stands above a row of that many. The number of
// rows may stand above it, on a line of its own.
func (p *Reader) hasOrderLine() bool {
	var size []int64
	for k := range 2 {
		below := p.Peek(k + 1)
		numbers := scan.Naturals(recordOf(p.Peek(k), separatorOf(below)).cells)
		if len(numbers) != 1 {
			return false
		}
		if size = append(size, numbers[0]); numbers[0] > 1 && int64(recordOf(below, separatorOf(below)).count) == numbers[0] {
			if k == 1 {
				p.Next()
			}
			p.sizeLine(size)
			return true
		}
	}
	return false
}
