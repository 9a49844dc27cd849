package guess

import (
	"bytes"
	"fmt"
	"slices"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	// columnRange heads each block of a wide matrix in MATLAB and Octave.
	columnRange = lazy.Regexp(`^\s*Columns? (\d+)(?: (?:through|and) \d+)?:?\s*$`)
	// usualHeading is how programs name a column: V1, X2, col_3, [,4], or a letter.
	usualHeading = lazy.Regexp(`^(\pL|[\pL_.]+\d+|\[,\d+\])$`)
	indexHeading = lazy.Regexp(`(?i)^(index|Unnamed: 0|row\.?names?)$`)
	entryHeads   = lazy.Regexp(`(?i)^(i j|rows? col(umn)?s?)$`)
	tableFooter  = lazy.Regexp(`^\s*\[(\d+) rows x (\d+) columns\]\s*$`)
)

// isRule reports whether a line is a rule, as under a title or the headings of Markdown.
func isRule(text []byte) bool {
	return len(bytes.Trim(text, "=-:| \t")) == 0 && bytes.ContainsAny(text, "=|") && bytes.ContainsAny(text, "=-")
}

// unbarred drops the bars at the ends of a line of a Markdown table.
func unbarred(text []byte, separator byte) []byte {
	if separator != '|' {
		return text
	}
	return bytes.TrimSuffix(bytes.TrimPrefix(scan.TrimSpace(text), []byte("|")), []byte("|"))
}

// headingsOf is recordOf, without the backslash by which pandas continues a wide table.
func headingsOf(text []byte, separator byte) record {
	return recordOf(bytes.TrimSuffix(bytes.TrimRight(text, " "), []byte(`\`)), separator)
}

// numberedHeadings reports whether the next line numbers the columns of a table whose
// first column names the rows, as pandas writes one.
func (p *Reader) numberedHeadings() bool {
	below := p.Peek(1)
	if isRule(below) {
		return true
	}
	separator := separatorOf(below)
	head, row := headingsOf(p.Peek(0), separator), recordOf(below, separator)
	if head.count == 0 || row.count == 0 {
		return false
	}
	numbers := scan.Naturals(head.cells)
	switch first, numbered := scan.Natural(row.cells[0]); {
	case head.count == row.count && isLabel(head.cells[0]) && head.count > 2:
		numbers = scan.Naturals(head.cells[1:])
		// Above rows that have names, this may as well be the first of them.
		found := counts(numbers) && numbers[0] <= 1 && (numbered && first == numbers[0] || indexHeading().Match(head.cells[0]))
		p.Index = p.Index || found
		return found
	case head.count != row.count-1 || numbers == nil:
		return false
	case head.lead == row.lead+1: // the corner is empty
		return isLabel(row.cells[0]) || numbered && (first == numbers[0] && (first <= 1 || len(numbers) > 2) || first <= 1 && counts(numbers) && numbers[0] <= 1)
	default:
		return isLabel(row.cells[0]) || numbered && first == numbers[0] && counts(numbers) && (first == 0 || first == 1 && len(numbers) > 2 && bytes.HasPrefix(p.Peek(0), []byte("  ")))
	}
}

// headings drops the line of headings, and decides whether the first column names the rows.
func (t *tableReader) headings() error {
	numbered := t.numberedHeadings()
	if below := t.Peek(0); numbered || t.Header && (t.above == nil || headingsOf(t.above, separatorOf(below)).count < recordOf(below, separatorOf(below)).count-1) {
		t.above, _ = t.Next()
	}
	first := t.Peek(0)
	if isRule(first) || columnRange().Match(first) {
		first = t.Peek(1)
	}
	if t.separator == 0 && recordOf(first, separatorOf(first)).count > 0 {
		t.separator = separatorOf(first)
	}
	head, row := headingsOf(t.above, t.separator), recordOf(first, t.separator)
	if row.count == 0 {
		return nil
	}
	if mark := []byte{t.separator}; t.separator != ' ' && head.count > row.count && head.lead == row.lead && bytes.Count(t.above, mark) == bytes.Count(first, mark) {
		t.Next()
		return emptyCell(row.lead + row.count + 1)
	}
	start, counted := scan.Natural(row.cells[0])
	usual := len(t.above) > 0 && (t.above[0] == ' ' || t.above[0] == '"') ||
		!slices.ContainsFunc(head.cells, func(cell []byte) bool { return !usualHeading().Match(cell) })
	switch {
	case t.Index:
	case head.count > 0 && head.count == row.count-1 && (head.lead == row.lead+1 || numbered || usual && counted && start <= 1):
		t.Index, t.mustCount = true, head.lead == row.lead && !numbered
		t.firstLabel = start
	case head.count == row.count && (indexHeading().Match(head.cells[0]) || head.count <= 4 && heads(edgeHeads, head.cells[1:])):
		t.Index = true
	case counted && start == 1 && row.count > 2 && first[0] == '"' && bytes.Count(first, []byte(`"`)) == 2: // R quotes only the names
		t.Index, t.mustCount, t.firstLabel = true, true, 1
	case row.labelled() && (t.Peek(1) != nil || head.count == row.count):
		t.Index, t.mustName = true, true
	}
	if t.Index && !t.indexGiven {
		t.Notice("the first column is taken as the rows' names")
	}
	if fits := head.count == row.count || t.Index && head.count == row.count-1; fits {
		t.Header = true
		t.namesIndices = t.namesIndices || heads(edgeHeads, head.cells) || heads(entryHeads, head.cells)
	}
	return nil
}

// label checks the name of a row, where only such names showed that the rows have any.
func (t *tableReader) label(cell []byte) error {
	n, numbered := scan.Natural(cell)
	if t.mustName && (!isLabel(cell) || t.row > 0 && string(cell) == t.topLabel) || t.mustCount && (!numbered || n != t.firstLabel+int64(t.row)) {
		return fmt.Errorf("%s does not go on as the rows' names began: if the first column holds names, use --index; if not, remove the text above it", input.Quote(cell))
	}
	if t.offset == 0 && t.row == 0 {
		t.topLabel = string(cell)
	}
	return nil
}

// aside handles a line that is not a row, and reports whether it was one such. MATLAB,
// Octave, R and pandas print a wide matrix in blocks of columns, each under a heading.
func (t *tableReader) aside(text []byte) (bool, error) {
	start := scan.SkipSpace(text)
	if start[0] == 'C' && columnRange().Match(start) {
		if n, _ := scan.Natural(columnRange().FindSubmatch(start)[1]); n != int64(t.Cols)+1 {
			return true, fmt.Errorf("this block starts at column %d, but %d columns came before it", n, t.Cols)
		}
		return true, t.endBlock()
	}
	switch {
	case t.separator == '|' && t.row == 0 && isRule(text):
		return true, nil
	case t.Index && t.Header && t.separator == ' ' && t.row > 0 && text[0] == ' ':
		// The headings of a new block are followed by the first row's name again.
		held := bytes.Clone(text)
		head, row := headingsOf(held, ' '), recordOf(t.Peek(0), ' ')
		if head.count == row.count-1 && string(row.cells[0]) == t.topLabel {
			return true, t.endBlock()
		}
		return true, t.take(scan.Uncommented(held))
	case start[0] == '[' && tableFooter().Match(start):
		t.stated = scan.Naturals(tableFooter().FindSubmatch(start)[1:])
		return true, nil
	}
	return !scan.IsDigit(start[0]) && start[0] != '-' && len(start) < 20 && len(prompt().Find(start)) == len(start), nil
}

// endBlock checks that a block of columns has all the rows, and starts the next.
func (t *tableReader) endBlock() error {
	if t.row != t.Rows {
		return fmt.Errorf("a block of columns has %d rows, but the first has %d", t.row, t.Rows)
	}
	t.offset, t.row = t.Cols, 0
	return nil
}
