package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"wproof/internal/files/entries"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// separatorOf returns what parts the cells of a table that starts with this line.
func separatorOf(text []byte) byte {
	text = scan.TrimSpace(scan.Uncommented(text))
	if len(text) > 0 && text[0] == '|' {
		return '|'
	}
	if rLabel().Match(text[:min(len(text), 20)]) {
		return ' '
	}
	for _, c := range []byte(";\t,") {
		if bytes.IndexByte(text, c) >= 0 && (c != '\t' || !bytes.Contains(text, []byte(",\t"))) {
			return c
		}
	}
	return ' '
}

// A cellReader gives the cells of a line, without spaces and quotes around them.
type cellReader struct {
	rest      []byte
	separator byte
	done      bool
}

func (c *cellReader) next() (cell []byte, ok bool) {
	if c.separator == ' ' {
		if rest := scan.SkipSpace(c.rest); scan.IsCellError(rest) {
			c.rest = nil
			return rest, true
		}
		if rest := scan.SkipSpace(c.rest); len(rest) > 0 && rest[0] == '"' { // a name may hold spaces
			if n := bytes.IndexByte(rest[1:], '"') + 2; n > 2 && (n == len(rest) || scan.IsSpace(rest[n])) {
				cell, c.rest = rest[:n], rest[n:]
				return unquoted(cell), true
			}
		}
		cell, c.rest = scan.Word(c.rest)
		return unquoted(cell), cell != nil
	}
	if c.done {
		return nil, false
	}
	n, quoted := 0, false
	for ; n < len(c.rest) && (c.rest[n] != c.separator || quoted); n++ {
		quoted = quoted != (c.rest[n] == '"')
	}
	cell, c.done = c.rest[:n], n == len(c.rest)
	c.rest = c.rest[min(n+1, len(c.rest)):]
	return unquoted(scan.TrimSpace(cell)), true
}

func unquoted(cell []byte) []byte {
	if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
		return scan.TrimSpace(cell[1 : n-1])
	}
	return cell
}

// A shape counts the cells of a row: the empty ones before its numbers, the
// numbers, and all of them.
type shape struct{ lead, numbers, total int }

// A tableReader holds what the rows so far have shown.
type tableReader struct {
	*Reader
	first       shape
	firstLine   int
	blank       int  // the first line with an empty cell
	counting    bool // the first row is 0, 1, 2, ...
	row, offset int  // the current row, and the columns in earlier blocks
	lastLine    int  // of the last row
	gaps        int  // between rows, or -1 if one does not follow a square

	indexGiven          bool
	mustName, mustCount bool // what made the first column look like the rows' names
	firstLabel          int64
	topLabel            string
	blockEnd            int64 // the last column that the heading of this block names, or 0

	count  int64
	dotted bool

	marks
}

// separatorHint matches the line by which Excel names the separator.
var separatorHint = lazy.Regexp(`(?i)^"?sep=([,;\t|])"?[,;\s]*$`)

// table reads a line for each row, with every value.
func (p *Reader) table() error {
	t := tableReader{Reader: p, indexGiven: p.Index}
	p.Entries, p.separator = entries.NewBuilder(0, 0), p.hinted
	p.titles()
	if err := t.headings(); err != nil {
		return err
	}
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		if p.separator == 0 {
			p.separator = separatorOf(text)
		}
		handled, err := t.aside(text)
		if !handled && err == nil {
			err = t.take(unbarred(scan.Uncommented(text), p.separator))
		}
		if err != nil {
			return err
		}
	}
	if err := t.endBlock(); err != nil {
		return err
	}
	if t.gaps > 0 && p.Cols > 1 && p.Rows == (t.gaps+1)*p.Cols && p.Format == "" {
		p.Warn("the %d square blocks are taken as one matrix; if they are several, give one", t.gaps+1)
	}
	switch {
	case p.Rows == 0:
		return errors.New("the file holds no matrix: all its cells are empty")
	case p.Format == scan.Table:
	case p.Rows == 1 && p.above != nil && p.stated == nil && p.name == "" && (!p.Header || p.Cols == 1 && !p.Index):
		return errors.New("one row under a line of text may be the start of another format, cut off; if it is the matrix, use --format table")
	case t.counting && !p.Header && p.Cols >= 2 && p.Rows == p.Cols+1:
		p.Line = t.firstLine
		return errors.New("this row could be the column numbers that pandas writes above a square matrix: to drop it, use --header, or if it is part of the matrix, use --format table")
	}
	return t.settle(p.Parser)
}

// take reads a line as the next row.
func (t *tableReader) take(text []byte) error {
	var s shape
	unnamed := t.Index
	cells := cellReader{rest: text, separator: t.separator}
	for cell, ok := cells.next(); ok; cell, ok = cells.next() {
		switch s.total++; {
		case len(cell) == 0 && s.numbers == 0:
			s.lead++
		case len(cell) == 0:
		case unnamed:
			if err := t.label(cell, text); err != nil {
				return err
			}
			unnamed = false
			s.lead++
		case s.total > s.lead+s.numbers+1:
			return emptyCell(s.lead + s.numbers + 1)
		default:
			if err := t.cell(cell, s.numbers); err != nil {
				return fmt.Errorf("column %d: %w", s.total, err)
			}
			s.numbers++
		}
	}
	named := 0
	if t.Index && !unnamed {
		if named = 1; s.numbers == 0 {
			return errors.New("this row has a name, but no numbers")
		}
	}
	if t.blank == 0 && s.total > s.numbers+named && (t.separator != '\t' || s.total > s.lead+s.numbers) {
		t.blank = t.Line
		t.Notice("empty cells around the table are ignored, and not taken as zeros (the first is on line %d)", t.Line)
	}
	if s.numbers == 0 {
		return nil
	}
	if t.row == 0 {
		t.first, t.firstLine = s, t.Line
	} else if t.Line > t.lastLine+1 && t.gaps >= 0 {
		if t.gaps++; t.row%t.first.numbers != 0 {
			t.gaps = -1
		}
	}
	t.lastLine = t.Line
	// Tabs before a row are indentation, unless they keep its cells in line.
	if s.lead != t.first.lead && (t.separator != '\t' || s.total == t.first.total) {
		if s.lead < t.first.lead {
			t.Line = t.firstLine
		}
		return emptyCell(min(s.lead, t.first.lead) + 1)
	}
	if s.numbers != t.first.numbers {
		return fmt.Errorf("this row of the table has %d numbers, but the first, on line %d, has %d", s.numbers, t.firstLine, t.first.numbers)
	}
	t.row++
	return nil
}

func emptyCell(column int) error {
	return fmt.Errorf("column %d is empty: a table needs a number in every cell, zeros too; for headings, use --header and --index", column)
}

// cell takes the number in column j of the current row.
func (t *tableReader) cell(word []byte, j int) error {
	if t.offset > 0 && t.row == t.Rows {
		return errors.New("this block of columns has more rows than the first")
	}
	inside := t.row == 0 || t.offset+j < t.Cols
	if t.count++; inside && (j == 0 || t.row == 0 || t.count > t.Limits.Entries) {
		if err := cmp.Or(t.Reach(int64(t.row)+1, int64(t.offset+j)+1), t.CheckEntries(t.count)); err != nil {
			return err
		}
	}
	if len(word) == 1 && word[0] == '.' {
		if t.separator != ' ' { // there it marks a missing value
			return scan.NotANumber(word)
		}
		if word = spelling(word); !t.dotted {
			t.dotted = true
			t.Notice("a dot is taken as zero (the first is on line %d)", t.Line)
		}
	}
	word, err := t.withPoint(word, t.separator, t.Line)
	if err != nil {
		return err
	}
	if err = t.Value(word); err != nil && !scan.IsNumber(word) {
		err = t.spelt(word)
	}
	if err != nil {
		if isLabel(word) && (t.row == 0 || j == 0) {
			return fmt.Errorf("%w: if it heads a column or a row of a table, use --header or --index; no other known format starts like this file", err)
		}
		return err
	}
	if t.row == 0 {
		n, ok := scan.Natural(word)
		t.counting = ok && n == int64(j) && (j == 0 || t.counting)
	}
	if inside {
		return t.Add(t.row, t.offset+j)
	}
	return nil
}
