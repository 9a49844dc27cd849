package guess

import (
	"bytes"
	"cmp"
	"fmt"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// symbols describes the first lines, if they hold only digits, signs and dots.
type symbols struct {
	lines, length int
	uneven        bool
	spaced        bool // a line has several words
	padded        int  // the length of the longest word of several digits that starts with 0
	largest       byte // digit
	signs, dots   bool
}

func (p *Reader) symbols(from int) (s symbols, ok bool) {
	for k := from; p.Sampled(k); k++ {
		length := 0
		for word, rest := scan.Word(p.Peek(k)); word != nil; word, rest = scan.Word(rest) {
			s.spaced = s.spaced || length > 0
			for _, c := range word {
				switch {
				case scan.IsDigit(c):
					s.largest = max(s.largest, c-'0')
				case c == '+' || c == '-':
					s.signs = true
				case c == '.':
					s.dots = s.dots || !scan.IsNumber(word[:min(len(word), 100)])
				case c == '|':
					length--
				default:
					return s, false
				}
			}
			if length += len(word); word[0] == '0' && len(word) > 1 && bytes.IndexByte(word, '.') < 0 {
				s.padded = max(s.padded, len(word))
			}
			if (s.signs || bytes.IndexByte(word, '.') >= 0) && scan.IsNumber(word) && len(word) > 1 && !s.dots && (s.largest > 0 || word[0] == '0') {
				return s, false
			}
		}
		s.length = cmp.Or(s.length, length)
		s.lines, s.uneven = s.lines+1, s.uneven || length != s.length
	}
	return s, s.length > 1
}

// digitRows judges the lines from that one on. They are likely if they are better read as
// rows of one symbol for each entry, and possible if that is one of two readings.
func (p *Reader) digitRows(from int) (likely, possible bool) {
	s, ok := p.symbols(from)
	binary, square := s.largest <= 1, s.lines == s.length && s.length > 2
	switch {
	case !ok:
		return false, false
	case s.signs:
		// A column of zeros with signs is still a column.
		return s.largest == 0 && (s.length > 2 || !scan.IsNumber(scan.TrimSpace(p.Peek(from))) && s.lines > 1), false
	case s.spaced:
		return binary && s.padded > 2 && !s.uneven, binary && s.padded > 1
	case s.dots, binary && s.padded > 1 && (s.lines > 1 || s.length > 3):
		return true, false
	case s.uneven || s.lines < 2:
		return false, false
	}
	likely = s.padded > 1 || binary && (s.length > 3 || square)
	return likely, likely || binary || square || s.largest <= 6 && s.length*s.lines > 40
}

// isDigits decides on rows such as 010110 or ++-+, which may stand under their size.
func (p *Reader) isDigits() bool {
	from := 0
	size := scan.Naturals(scan.Words(p.Peek(0), 3))
	if s, ok := p.symbols(1); ok && len(size) > 0 && len(size) < 3 && size[len(size)-1] == int64(s.length) && len(scan.TrimSpace(p.Peek(0))) != s.length || ok && len(size) == 2 && !s.spaced && size[1] == int64(s.length) {
		from = 1
	}
	likely, possible := p.digitRows(from)
	switch {
	case likely && possible:
		p.Warn("each digit is taken as an entry; if the lines hold whole numbers, use --format %s", scan.Table)
	case possible:
		p.Warn("the lines are taken as whole numbers; if each digit is an entry, use --format %s", scan.Digits)
	}
	if likely && from == 1 {
		p.sizeLine(size)
	}
	return likely
}

// digitTable reads a line for each row, and a symbol for each entry.
func (p *Reader) digitTable() error {
	p.Entries = entries.NewBuilder(0, 0)
	if p.Format == scan.Digits {
		p.titles()
	}
	var signs, digits bool
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		i, j := int64(p.Rows), int64(0)
		for _, c := range scan.Uncommented(text) {
			switch {
			case scan.IsSpace(c) || c == '|':
				continue
			case c == '0' || c == '.':
				p.X.SetInt64(0)
			case scan.IsDigit(c) && !signs:
				digits = true
				p.X.SetInt64(int64(c - '0'))
			case c == '+' && !digits:
				signs = true
				p.X.SetInt64(1)
			case c == '-' && !digits:
				signs = true
				p.X.SetInt64(-1)
			default:
				return fmt.Errorf("expected a row of digits, or one of +, - and 0, found %s", input.Quote(text))
			}
			if j++; i > 0 && j > int64(p.Cols) {
				continue
			}
			if err := cmp.Or(p.Reach(i+1, j), p.CheckEntries(i*int64(p.Cols)+j)); err != nil {
				return err
			}
			if err := p.Add(int(i), int(j-1)); err != nil {
				return err
			}
		}
		if j != int64(p.Cols) {
			return fmt.Errorf("this row has %d symbols, but the first has %d", j, p.Cols)
		}
	}
	return nil
}
