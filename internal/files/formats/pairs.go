package formats

import (
	"cmp"
	"errors"

	"wproof/internal/files/scan"
)

// pairs reads the entries of QDistRnd's "complex" file, which holds the two blocks (A|B) of a
// stabilizer code as A + iB. As there, the columns of A and of B then alternate.
func (p *parser) pairs(n int64) error {
	if p.Symmetry != scan.General {
		return errors.New("a file of pairs must be general")
	}
	cols := p.Cols
	if err := p.Reach(0, 2*int64(cols)); err != nil {
		return err
	}
	p.Notice("each column of pairs is taken as two columns side by side, as in QDistRnd")
	for k := range n {
		text, ok := p.Next()
		if !ok {
			return scan.TooFew(k, n)
		}
		words := scan.Words(text, 5)
		if len(words) != 4 {
			return errors.New("expected a row, a column and two values")
		}
		i, errRow := p.IndexIn(words[0], "row", p.Rows, p.Base())
		j, errCol := p.IndexIn(words[1], "column", cols, p.Base())
		for half, word := range words[2:] {
			if err := cmp.Or(errRow, errCol, p.Value(word)); err != nil {
				return err
			}
			if err := p.Add(i, 2*j+half); err != nil {
				return err
			}
		}
	}
	if _, ok := p.Next(); ok {
		return scan.TooMany(n)
	}
	return nil
}
