package guess

import (
	"bytes"
	"fmt"

	"wproof/internal/files/scan"
)

// Detect names the likeliest format of a text that does not mark itself. Triplets and
// LinBox's dense form are among those, and can look like a table.
func (p *Reader) Detect() (string, error) {
	first := p.Peek(0)
	p.keepStart()
	switch {
	case p.networkx || p.hasNeighbourLines():
		return scan.Adjlist, nil
	case p.joinsTuples():
		return scan.Edges, nil
	case p.Graph == "" || p.Index || p.isScript():
	case !isPrint(first) && !prompt().Match(first) && !sizeTitle().Match(first) && !assignment().Match(first) && p.listsEdges():
		return scan.Edges, nil
	}
	p.Advice = p.otherReadings()
	p.titles()
	first = p.Peek(0)
	separator := separatorOf(first)
	switch {
	case isPrint(first) || p.isScript():
		p.Advice = ""
		return scan.Printed, nil
	case p.Header, p.Index, p.hinted != 0, p.namesIndices, p.numberedHeadings():
		return scan.Table, nil
	case p.isDigits():
		p.Advice = ""
		return scan.Digits, nil
	case p.above != nil && headingsOf(p.above, separator).count >= recordOf(first, separator).count-1 && recordOf(first, separator).count == recordOf(p.Peek(1), separator).count:
		return scan.Table, nil
	case p.name != "" && (p.Peek(1) == nil || recordOf(first, separator).count == recordOf(p.Peek(1), separator).count):
		return scan.Table, nil // MATLAB prints no size below a name
	case p.hasOrderLine():
		return scan.Table, nil
	case p.isFlint():
		return scan.Dense, nil
	}
	return p.sizeOrRow(first)
}

// isFlint reports whether the file is one line: the size, two spaces, and every value.
func (p *Reader) isFlint() bool {
	text := scan.TrimSpace(p.Peek(0))
	words := scan.Words(text, 2)
	size := scan.Naturals(words)
	if len(size) != 2 || p.Peek(1) != nil || bytes.ContainsAny(text, ",;.\t") {
		return false
	}
	n := scan.Product(size[0], size[1])
	values := text[min(len(text), len(words[0])+1+len(words[1])):]
	spaced := bytes.HasPrefix(values, []byte("  ")) && text[len(words[0])+1] != ' '
	switch found := int64(recordOf(text, ' ').count - 2); {
	case spaced && found > 1 && !bytes.Contains(values[2:], []byte("  ")) && n > 0, spaced && found == n && n > 0:
		p.Doubt = `read as FLINT prints a matrix: "rows columns", and then the values row by row; for one row, use --format table`
		return true
	case found == n && min(size[0], size[1]) > 2:
		p.Warn("the first two numbers are taken as the size, as FLINT prints it; for one row, use --format %s", scan.Table)
		return true
	case found == n && n > 3:
		p.Warn("read as one row; if the first two numbers give the size, use --format %s", scan.Dense)
	}
	return false
}

// sizeOrRow decides whether the first line gives the size, or is the first row of a table.
func (p *Reader) sizeOrRow(first []byte) (string, error) {
	separator := separatorOf(first)
	words := scan.Words(scan.Spaced(first, separator), 4)
	size := make([]int64, len(words))
	for k, word := range words {
		var ok bool
		if size[k], ok = scan.Natural(word); !ok {
			return scan.Table, nil
		}
	}
	// Programs write a size in plain digits, between spaces.
	plain := !bytes.ContainsAny(scan.Uncommented(first), ",;.eE")
	switch {
	case len(size) == 2 && plain:
		return p.denseOrTable(size[0], size[1])
	case len(size) == 3:
		return p.tripletsOrTable(size[0], size[1], size[2], separator, plain)
	}
	return scan.Table, nil
}

func either(other, format string) error {
	return fmt.Errorf("this line could be the first row of a table, or the size above %s: say which with --format %s or --format %s", other, scan.Table, format)
}

// denseOrTable decides on a file whose first line is two whole numbers.
func (p *Reader) denseOrTable(rows, cols int64) (string, error) {
	const dense = `read as LinBox's dense form: "rows columns", and then the values row by row`
	lines := int64(0)
	for ; lines < scan.Lookahead && p.Peek(int(lines)+1) != nil; lines++ {
		if len(scan.Words(p.Peek(int(lines)+1), 3)) == 2 {
			continue
		}
		if lines > 0 && cols != 2 {
			return scan.Table, nil
		}
		p.Doubt = dense
		return scan.Dense, nil
	}
	n := scan.Product(rows, cols)
	switch {
	case lines == 0 && (n == 0 || max(rows, cols) > 1000):
	case lines == scan.Lookahead && cols == 2 && rows >= scan.Lookahead:
	case lines == scan.Lookahead, n != 2*lines:
		p.Doubt = tableDoubt(2, scan.Dense)
		return scan.Table, nil
	// Both readings fit. If just one is square, it is far the likelier.
	case lines == 1:
		p.Doubt = tableDoubt(2, scan.Dense)
		return scan.Table, nil
	case rows == cols:
		p.Doubt = dense + "; for a table of 2 columns, use --format table"
		return scan.Dense, nil
	}
	return "", either("LinBox's dense form", scan.Dense)
}

func tableDoubt(cols int, other string) string {
	return fmt.Sprintf("read as a table of %d columns; if the first line gives the size, use --format %s", cols, other)
}

// A sample describes the lines under a would-be header of triplets.
type sample struct {
	lines   int64
	inside  int64 // lines that start with two indices from 0 to the size
	zero    bool  // one of those indices is 0, which the options do not allow
	ragged  bool  // a line does not hold three words
	partial bool  // there are more lines
}

func (p *Reader) sample(rows, cols int64, separator byte) (s sample) {
	for k := 1; k <= scan.Lookahead && p.Peek(k) != nil; k++ {
		text := scan.Spaced(p.Peek(k), separator)
		words := scan.Words(text, 4)
		s.lines++
		if s.ragged = s.ragged || len(words) != 3; len(words) < 2 {
			continue
		}
		i, okRow := scan.Natural(words[0])
		j, okCol := scan.Natural(words[1])
		if okRow && okCol && i <= rows && j <= cols {
			s.inside++
			s.zero = s.zero || min(i, j) == 0 && !p.ZeroBased && (p.Peek(k+1) != nil || !scan.Closing(text))
		}
	}
	s.partial = p.Peek(scan.Lookahead+1) != nil
	return s
}

// tripletsOrTable decides on a file whose first line is three whole numbers. Any
// file of triplets is also a table of three columns, and so is a damaged one: it
// must not be read as a table just because it fails as triplets.
func (p *Reader) tripletsOrTable(rows, cols, n int64, separator byte, plain bool) (string, error) {
	s := p.sample(rows, cols, separator)
	miscounted := n != s.lines && (!s.partial || n < s.lines)
	faults := 0
	for _, fault := range []bool{miscounted, s.zero, s.inside < s.lines, n > scan.Product(rows, cols)} {
		if fault {
			faults++
		}
	}
	var likely bool
	switch {
	case s.lines == 0:
		likely = n == 0 || min(rows, cols) > 0
	case min(rows, cols) == 0 || 2*s.inside < s.lines:
	case faults <= 1 && (!miscounted || s.lines <= 2*scan.Product(rows, cols)):
		likely = true
	default:
		likely = s.lines >= 3 && 10*s.inside >= 9*s.lines && s.lines <= scan.Product(rows, cols) && min(rows, cols) > 1
	}
	spreadsheet := separator == ',' || separator == ';'
	switch {
	case !likely && (s.ragged || s.lines == 2), !plain && s.lines <= 2 && faults > 0:
		return scan.Table, nil
	case !likely:
		p.Doubt = tableDoubt(3, scan.Triplets)
		return scan.Table, nil
	case !s.ragged && (faults == 0 && (s.lines == 0 || s.lines == 2) || spreadsheet):
		return "", either("triplets", scan.Triplets)
	case !s.ragged && (faults > 0 || !s.partial):
		p.Doubt = `read as triplets under "rows columns entries"; for a table of 3 columns, use --format table`
	}
	return scan.Triplets, nil
}
