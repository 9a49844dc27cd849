package formats

import (
	"bytes"
	"errors"
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	boeingCounts = lazy.Regexp(`^\s*\d+(\s+\d+){2,}`)
	boeingType   = lazy.Regexp(`(?i)^\s*[rcipq][surhz][ae]\s+[-+]?\d+\s+[-+]?\d+\s`)
)

// boeingHeader returns how many lines precede the one with a Harwell-Boeing
// file's type, or 0 if it is none. A title that is blank, or starts as a comment
// does, is not counted.
func (p *parser) boeingHeader() int {
	for k := 2; k >= 1; k-- {
		if boeingType().Match(p.Peek(k)) && boeingCounts().Match(p.Peek(k-1)) {
			return k
		}
	}
	return 0
}

// A boeingFile is what the header of a Harwell- or Rutherford-Boeing file says.
type boeingFile struct {
	entries                   int64
	pointers, indices, values card
	pattern                   bool
	vectors                   bool // right-hand sides follow the matrix
}

func (p *parser) boeing() error {
	f, err := p.boeingStart()
	if err != nil {
		return err
	}
	ends, err := p.columnEnds(f)
	if err != nil {
		return err
	}
	// put takes the entries in order, and finds the column of each.
	j, k := -1, int64(0)
	var end int64
	put := func(i int) error {
		for k == end {
			j, end = j+1, ends.pop()
		}
		k++
		return p.Put(i, j)
	}
	var rows queue[uint32]
	err = p.section(f.indices, f.entries, "row indices", func(word []byte) error {
		i, err := p.IndexIn(word, "row", p.Rows, p.Base())
		switch {
		case err != nil:
			return err
		case f.pattern:
			p.X.SetInt64(1)
			return put(i)
		}
		rows.push(uint32(i))
		return nil
	})
	if err == nil && !f.pattern {
		err = p.section(f.values, f.entries, "values", func(word []byte) error {
			if err := p.cardValue(f.values, word); err != nil {
				return err
			}
			return put(int(rows.pop()))
		})
	}
	if err != nil || f.vectors {
		return err
	}
	if _, ok := p.Next(); ok {
		return scan.TooMany(f.entries)
	}
	return nil
}

func (p *parser) boeingStart() (f boeingFile, err error) {
	var text []byte
	for range p.boeingHeader() {
		text, _ = p.Next()
	}
	counts := scan.Words(text, 5)
	if text, _ = p.Next(); counts == nil {
		return f, errors.New("expected a Harwell-Boeing header: a title, the line counts, and then a type such as RUA with the size")
	}
	if len(counts) == 5 {
		n, _ := scan.Natural(counts[4])
		f.vectors = n > 0
	}
	size := scan.Words(text, 4)
	if len(size) < 4 {
		return f, fmt.Errorf(`expected "type rows columns entries", found %s`, input.Quote(text))
	}
	kind := bytes.ToUpper(size[0])
	switch {
	case kind[0] == 'C':
		return f, errors.New(scan.NoComplex)
	case kind[0] == 'Q':
		return f, fmt.Errorf("type %s keeps its values in another file", kind)
	case kind[2] == 'E':
		return f, fmt.Errorf("type %s is elemental, and only assembled matrices are supported", kind)
	case kind[0] == 'P' && kind[1] == 'Z':
		return f, errSkewPattern
	case kind[1] == 'S', kind[1] == 'H':
		p.Symmetry = scan.Symmetric
	case kind[1] == 'Z':
		p.Symmetry = scan.Skew
	}
	f.pattern, p.Integers = kind[0] == 'P', kind[0] == 'I'
	if err := p.Start(size[1], size[2]); err != nil {
		return f, err
	}
	if f.entries, err = p.Declared(size[3]); err != nil {
		return f, err
	}
	if err = p.boeingCards(&f); f.vectors {
		f.indices.lines, _ = scan.Natural(counts[2])
		f.values.lines, _ = scan.Natural(counts[3])
	}
	return f, err
}

func (p *parser) boeingCards(f *boeingFile) (err error) {
	cards := []*card{&f.pointers, &f.indices, &f.values}
	if f.pattern || f.entries == 0 {
		cards = cards[:2]
	}
	text, _ := p.Next()
	parts := groups(text)
	if len(parts) < len(cards) {
		return fmt.Errorf("expected %d Fortran formats, found %s", len(cards), input.Quote(text))
	}
	for k, c := range cards {
		if *c, err = parseCard(parts[k]); err != nil {
			return err
		}
	}
	if f.vectors {
		if next := scan.SkipSpace(p.Peek(0)); len(next) > 0 && !scan.IsDigit(next[0]) {
			p.Next() // it describes the right-hand sides
		}
	}
	return nil
}

// columnEnds reads the column pointers, and returns the number of entries up to
// the end of each column.
func (p *parser) columnEnds(f boeingFile) (*queue[int64], error) {
	ends, last := new(queue[int64]), int64(-1)
	base := int64(p.Base())
	err := p.section(f.pointers, int64(p.Cols)+1, "column pointers", func(word []byte) error {
		n, ok := scan.Natural(word)
		switch n -= base; {
		case !ok:
			return fmt.Errorf("a column pointer must be a whole number, not %s", input.Quote(word))
		case last < 0 && n < 0:
			return errors.New("the first column pointer is 0, not 1; if this file counts from 0, use --zero-based")
		case last < 0 && n != 0:
			return fmt.Errorf("the first column pointer is %s, not %d", input.Quote(word), base)
		case n < last || n > f.entries:
			return fmt.Errorf("column pointer %s is out of range: it must be from %d to %d", input.Quote(word), last+base, f.entries+base)
		case last >= 0:
			ends.push(n)
		}
		last = n
		return nil
	})
	if err == nil && last != f.entries {
		err = fmt.Errorf("the column pointers cover %d entries, but the header declares %d", last, f.entries)
	}
	return ends, err
}

// A queue grows without copying, and lets go of what has left it.
type queue[T any] struct{ chunks [][]T }

func (q *queue[T]) push(x T) {
	n := len(q.chunks)
	if n == 0 || len(q.chunks[n-1]) == cap(q.chunks[n-1]) {
		q.chunks, n = append(q.chunks, make([]T, 0, 64<<min(n, 10))), n+1
	}
	q.chunks[n-1] = append(q.chunks[n-1], x)
}

func (q *queue[T]) pop() T {
	x := q.chunks[0][0]
	if q.chunks[0] = q.chunks[0][1:]; len(q.chunks[0]) == 0 {
		q.chunks[0], q.chunks = nil, q.chunks[1:]
	}
	return x
}
