package guess

import (
	"bytes"
	"cmp"
	"fmt"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// coo reads lines "i j value", or "i j" for ones, with no size above them.
func (p *Reader) coo() error {
	p.Entries = entries.NewBuilder(0, 0)
	if p.titles(); p.Header && p.above == nil {
		text, _ := p.Next()
		p.Skip(p.Line, text)
	}
	var cells [][]byte
	var count int64
	width := 0
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		cells, _ = edgeCells(cells[:0], text)
		cells = p.untimed(cells)
		if width = cmp.Or(width, len(cells)); len(cells) != width || width < 2 || width > 3 {
			return fmt.Errorf(`expected "row column value" on every line, found %s`, input.Quote(text))
		}
		i, errRow := p.FreeIndex(cells[0], "row")
		j, errCol := p.FreeIndex(cells[1], "column")
		var err error
		if p.X.SetInt64(1); width == 3 {
			err = p.Value(cells[2])
		}
		count++
		if err := cmp.Or(errRow, errCol, err, p.CheckEntries(count), p.Reach(i+1, j+1)); err != nil {
			return err
		}
		if err := p.Add(int(i), int(j)); err != nil {
			return err
		}
	}
	p.Notice("the size, %d x %d, is that of the largest indices; an entry of value 0 can enlarge it", p.Rows, p.Cols)
	return nil
}

func isListSeparator(c rune) bool { return c == ',' || c == ';' || c < 0x80 && scan.IsSpace(byte(c)) }

// rowLists reads, on a line for each row, the columns in which it has a one.
func (p *Reader) rowLists() error {
	p.Entries = entries.NewBuilder(0, 0)
	p.X.SetInt64(1)
	var count int64
	last, skipped := 0, false
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		skipped, last = skipped || last > 0 && p.Line > last+1, p.Line
		i := int64(p.Rows)
		for word := range bytes.FieldsFuncSeq(scan.Uncommented(text), isListSeparator) {
			j, err := p.FreeIndex(word, "column")
			count++
			if err := cmp.Or(err, p.CheckEntries(count), p.Reach(i+1, j+1)); err != nil {
				return err
			}
			if err := p.Add(int(i), int(j)); err != nil {
				return err
			}
		}
	}
	if skipped {
		p.Warn("blank lines and comments are skipped, and not taken as rows of zeros")
	}
	p.Notice("the number of columns, %d, is that of the largest index", p.Cols)
	return nil
}
