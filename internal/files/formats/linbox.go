package formats

import (
	"errors"
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// A wordReader gives the words of the remaining lines, wherever they break.
type wordReader struct {
	p    *parser
	rest []byte
}

// next returns nil at the end of the text.
func (w *wordReader) next() (word []byte) {
	for ok := true; ok; w.rest, ok = w.p.Next() {
		if word, w.rest = scan.Word(w.rest); word != nil {
			break
		}
	}
	return word
}

// dense reads every value, row by row, after "rows columns". FLINT prints all that on one line.
func (p *parser) dense() error {
	text, _ := p.Next()
	rowWord, rest := scan.Word(text)
	colWord, rest := scan.Word(rest)
	if colWord == nil {
		return fmt.Errorf(`expected "rows columns", found %s`, input.Quote(text))
	}
	if err := p.Start(rowWord, colWord); err != nil {
		return err
	}
	cols := int64(p.Cols)
	n := int64(p.Rows) * cols
	if err := p.CheckEntries(n); err != nil {
		return err
	}
	words := wordReader{p, rest}
	for k := range n {
		word := words.next()
		if word == nil {
			return scan.TooFew(k, n)
		}
		if err := p.Value(word); err != nil {
			return err
		}
		if err := p.Add(int(k/cols), int(k%cols)); err != nil {
			return err
		}
	}
	if words.next() != nil {
		return scan.TooMany(n)
	}
	return nil
}

// sparseRow reads, under a line "rows columns S", each row as its number of
// entries and then their columns and values. Columns always count from 0.
func (p *parser) sparseRow() error {
	text, _ := p.Next()
	size := lettered(text, "Ss")
	if size == nil {
		return fmt.Errorf(`expected "rows columns S", found %s`, input.Quote(text))
	}
	if err := p.Start(size[0], size[1]); err != nil {
		return err
	}
	p.ZeroBased = true
	words := wordReader{p: p}
	var total int64
	for i := range p.Rows {
		word := words.next()
		if word == nil {
			return fmt.Errorf("the file ends after %d of its %d rows: it may be cut off", i, p.Rows)
		}
		n, err := scan.Count(word, "entries in a row")
		if err != nil {
			return err
		}
		total += n
		if err := p.CheckEntries(total); err != nil {
			return err
		}
		for range n {
			if err := p.rowEntry(&words, i); err != nil {
				return err
			}
		}
	}
	if words.next() != nil {
		return fmt.Errorf("there are more rows than the %d that the header declares", p.Rows)
	}
	return nil
}

var errRowCut = errors.New("the file ends within a row: it may be cut off")

func (p *parser) rowEntry(words *wordReader, i int) error {
	word := words.next()
	if word == nil {
		return errRowCut
	}
	j, err := p.IndexIn(word, "column", p.Cols, 0)
	if err != nil {
		return err
	}
	if word = words.next(); word == nil {
		return errRowCut
	}
	if err := p.Value(word); err != nil {
		return err
	}
	return p.Put(i, j)
}
