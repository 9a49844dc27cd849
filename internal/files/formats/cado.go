package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// cado reads a matrix of CADO-NFS over GF(2): for each row its number of ones and then
// their columns, from 0, all in 32 bits with the low byte first.
func (p *parser) cado(r *bufio.Reader) error {
	p.Entries, p.ZeroBased = entries.NewBuilder(0, 0), true
	p.X.SetInt64(1)
	s := stream{r: r, order: binary.LittleEndian, kind: 'u', size: 4, left: math.MaxInt64}
	repeated := errors.New("a row lists a column twice, so this is not CADO-NFS's binary form modulo 2; that of discrete logarithms is not supported")
	var rows, total int64
	for {
		if rows += s.skipZeros(); rows > p.Limits.Dimension {
			break
		}
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		weight, err := s.bits()
		rows, total = rows+1, total+int64(weight)
		if err := cmp.Or(err, p.CheckEntries(total)); err != nil {
			return err
		}
		for k := range int64(weight) {
			j, err := s.bits()
			if err := cmp.Or(err, p.Reach(rows, int64(j)+1)); err != nil {
				return fmt.Errorf("row %d: %w", rows, err)
			}
			if k >= int64(p.Cols) {
				return repeated
			}
			if err := p.Add(int(rows-1), int(j)); err != nil {
				return err
			}
		}
	}
	err := cmp.Or(p.Reach(rows, 0), p.InField([]byte("2")))
	if err == nil {
		p.Built, err = p.Entries.Build()
	}
	switch {
	case err != nil:
		return err
	case total == 0:
		return errors.New("the file holds no matrix: it is empty, or all zeros")
	case p.Entries.Repeats().Count > 0:
		return repeated
	}
	p.Notice("the number of columns, %d, is that of the largest index", p.Cols)
	return nil
}

// cadoText reads the text form of a matrix of CADO-NFS: "rows columns", and for each row
// its number of entries and then their columns, from 0. An entry is 1 modulo 2, unless it
// is written column:value, as for discrete logarithms.
func (p *parser) cadoText() error {
	text, _ := p.Next()
	size := scan.Words(text, 3)
	if len(size) != 2 {
		return fmt.Errorf(`expected "rows columns", found %s`, input.Quote(text))
	}
	if err := p.Start(size[0], size[1]); err != nil {
		return err
	}
	p.ZeroBased = true
	var total, valued int64
	for i := range p.Rows {
		text, ok := p.Next()
		if !ok {
			return fmt.Errorf("the file ends after %d of its %d rows: it may be cut off", i, p.Rows)
		}
		word, rest := scan.Word(text)
		declared, err := scan.Count(word, "entries in a row")
		total += declared
		if err := cmp.Or(err, p.CheckEntries(total)); err != nil {
			return err
		}
		var found int64
		for word, rest = scan.Word(rest); word != nil; word, rest = scan.Word(rest) {
			column, value, hasValue := bytes.Cut(word, []byte(":"))
			j, err := p.IndexIn(column, "column", p.Cols, 0)
			if p.X.SetInt64(1); hasValue && err == nil {
				valued++
				err = p.Value(value)
			}
			if found++; err == nil && found <= declared {
				err = p.Add(i, j)
			}
			if err != nil {
				return err
			}
		}
		if found != declared {
			return fmt.Errorf("this row declares %d entries, but has %d", declared, found)
		}
	}
	switch _, more := p.Next(); {
	case more:
		return fmt.Errorf("there are more rows than the %d that the header declares", p.Rows)
	case valued > 0 && valued < total:
		return errors.New("some entries are written column:value, and some are not")
	case valued > 0:
		return nil
	}
	return p.InField([]byte("2"))
}

// fitsCado reports whether the first lines could be those of cadoText.
func (p *parser) fitsCado() bool {
	size := scan.Naturals(scan.Words(p.Peek(0), 3))
	if len(size) != 2 {
		return false
	}
	k := 1
	for ; p.Sampled(k); k++ {
		word, rest := scan.Word(p.Peek(k))
		left, ok := scan.Natural(word)
		for word, rest = scan.Word(rest); ok && word != nil; word, rest = scan.Word(rest) {
			column, _, _ := bytes.Cut(word, []byte(":"))
			j, whole := scan.Natural(column)
			left, ok = left-1, whole && j < size[1]
		}
		if !ok || left != 0 {
			return false
		}
	}
	return k > 1
}
