package guess

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	// columnRange heads each block of a wide matrix in MATLAB and Octave.
	columnRange = lazy.Regexp(`^\s*Columns? (\d+)(?: (?:through|and) (\d+))?:?\s*$`)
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

func quotes(text []byte) int { return bytes.Count(text, []byte(`"`)) }

// quotesName reports whether only the first cell of a row is quoted, as R writes a row's name.
func quotesName(text []byte, row record) bool {
	return text[0] == '"' && quotes(text) == 2 && row.count > 1 && !commaDecimal().Match(row.cells[0])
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
	// R quotes every name, and no number. A spreadsheet quotes those that have a comma.
	if quotes(p.Peek(0)) == 2*(head.lead+head.count) && !slices.ContainsFunc(head.cells, commaDecimal().Match) {
		if n := row.count - head.count; quotesName(below, row) && (n == 0 || n == 1) || quotes(below) == 0 && n == 0 {
			return true
		}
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
		return isLabel(row.cells[0]) || numbered && first == numbers[0] && counts(numbers) && (first == 0 || first == 1 && len(numbers) > 2)
	}
}

// headings drops the line of headings, and decides whether the first column names the rows.
func (t *tableReader) headings() error {
	numbered := t.numberedHeadings()
	if below := t.Peek(0); numbered || t.Header && (t.above == nil || headingsOf(t.above, separatorOf(below)).count < recordOf(below, separatorOf(below)).count-1) {
		t.above, _ = t.Next()
		t.Skip(t.Line, t.above)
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
	case counted && quotesName(first, row):
		t.Index, t.mustCount, t.firstLabel = true, start == 1 && head.count == 0, 1
	case row.labelled() && (t.Peek(1) != nil || head.count > 0 && row.count-head.count <= 1 && usual || head.count == row.count):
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
// Names that count up from the first are understood, and any other is skipped.
func (t *tableReader) label(cell, text []byte) error {
	n, numbered := scan.Natural(cell)
	if t.mustName && (!isLabel(cell) || t.row > 0 && string(cell) == t.topLabel) || t.mustCount && (!numbered || n != t.firstLabel+int64(t.row)) {
		return fmt.Errorf("%s does not go on as the rows' names began: if the first column holds names, use --index; if not, remove the text above it", input.Quote(cell))
	}
	top := t.offset == 0 && t.row == 0
	if top {
		t.topLabel = string(cell)
	}
	stem, number := splitName(string(cell))
	topStem, topNumber := splitName(t.topLabel)
	switch counts := stem == topStem && number == topNumber+int64(t.row); {
	case stem == "[" && number != int64(t.row)+1:
		return fmt.Errorf("this is row %d, but R calls it %s", t.row+1, input.Quote(cell))
	case stem != "[" && (top || !counts):
		t.Skip(t.Line, text)
	}
	return nil
}

// splitName parts a name such as row7 or [7,] into its stem and its number.
func splitName(name string) (stem string, number int64) {
	name = strings.TrimSuffix(name, ",]")
	stem = strings.TrimRight(name, "0123456789")
	return stem, scan.Saturated([]byte(name[len(stem):]))
}

// aside handles a line that is not a row, and reports whether it was one such. MATLAB,
// Octave, R and pandas print a wide matrix in blocks of columns, most under a heading.
func (t *tableReader) aside(text []byte) (bool, error) {
	start := scan.SkipSpace(text)
	if start[0] == 'C' && columnRange().Match(start) {
		m := columnRange().FindSubmatch(start)
		first := scan.Saturated(m[1])
		if first != int64(t.Cols)+1 {
			return true, fmt.Errorf("this block starts at column %d, but %d columns came before it", first, t.Cols)
		}
		err := t.endBlock()
		if t.blockEnd = first; m[2] != nil {
			t.blockEnd = max(scan.Saturated(m[2]), 1)
		}
		return true, err
	}
	named := t.Index && t.separator == ' ' && t.row > 0
	switch {
	case t.separator == '|' && t.row == 0 && isRule(text):
		return true, nil
	case named && len(t.stated) == 2 && int64(t.row) == t.stated[0] && bytes.HasPrefix(start, []byte(t.topLabel+" ")):
		return false, t.endBlock() // R gives the blocks of a sparse matrix no heading
	case named && t.Header && text[0] == ' ':
		// The headings of a new block are followed by the first row's name again.
		held := bytes.Clone(text)
		head, row := headingsOf(held, ' '), recordOf(t.Peek(0), ' ')
		if head.count != row.count-1 || string(row.cells[0]) != t.topLabel || len(t.stated) == 2 && int64(t.row) != t.stated[0] {
			return true, t.take(scan.Uncommented(held))
		}
		if first := head.cells[0]; rLabel().Match(first) && string(first) != fmt.Sprintf("[,%d]", t.Cols+1) {
			return true, fmt.Errorf("this block starts at column %s, but %d columns came before it", input.Quote(first), t.Cols)
		}
		t.Skip(t.Line, held)
		return true, t.endBlock()
	case start[0] == '[' && tableFooter().Match(start):
		t.stated = scan.Naturals(tableFooter().FindSubmatch(start)[1:])
		return true, nil
	case !scan.IsDigit(start[0]) && start[0] != '-' && len(start) < 20 && len(prompt().Find(start)) == len(start):
		t.Skip(t.Line, start)
		return true, nil
	}
	return false, nil
}

// endBlock checks that a block of columns has all the rows, and starts the next.
func (t *tableReader) endBlock() error {
	if t.row != t.Rows {
		return fmt.Errorf("a block of columns has %d rows, but the first has %d", t.row, t.Rows)
	}
	if t.blockEnd != 0 && t.blockEnd != int64(t.Cols) {
		return fmt.Errorf("a block should end at column %d, but ends at column %d", t.blockEnd, t.Cols)
	}
	t.offset, t.row = t.Cols, 0
	return nil
}
