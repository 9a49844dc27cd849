package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A list of facets is read as its incidence matrix: row i has a 1 in column v if the facet i
// has the vertex v.

var (
	complexCall = lazy.Regexp(`^(?:SC|SCFromFacets|[sS]implicialComplex|MaximalSimplicesToSimplicialComplex)\s*\(`)
	vertexRange = lazy.Regexp(`^(\d+)\s*\.\.\s*(\d+)`)
)

// A facetReader adds facets to the incidence matrix.
type facetReader struct {
	*Reader
	size   int64 // of the current facet
	listed int64 // the entries of the boundary map, as if no two facets shared a face
}

// facets reads a facet on each line, or lists in brackets.
func (p *Reader) facets() error {
	if p.titles(); p.Header && p.above == nil {
		text, _ := p.Next()
		p.Skip(p.Line, text)
	}
	if first := scan.SkipSpace(p.Peek(0)); !isPrint(first) && !p.isScript() && nameOf(first) == "" {
		return p.facetLines()
	}
	r := &printReader{Reader: p}
	err := r.statements(r.facetLists)
	return cmp.Or(r.err, err)
}

func (p *Reader) facetLines() (err error) {
	p.Entries = entries.NewBuilder(0, 0)
	f := facetReader{Reader: p}
	var first, least int64 = 0, math.MaxInt64
	var top string
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		for word := range bytes.FieldsFuncSeq(scan.Uncommented(text), isListSeparator) {
			if err := f.vertex(word); err != nil {
				return err
			}
		}
		switch {
		case f.size == 0: // a spreadsheet's empty row
			continue
		case p.Rows == 1:
			first, top = f.size, fmt.Sprintf("line %d, %s,", p.Line, input.Quote(text))
		default:
			least = min(least, f.size)
		}
		if err := f.end(); err != nil {
			return err
		}
	}
	if first <= 3 && first < least && p.Rows > 2 && !p.Header {
		p.Warn("%s is shorter than all the others, and is taken as a facet; if it gives their number or size, use --header", top)
	}
	p.Built, err = f.matrix()
	return err
}

// facetLists reads a list of lists, or lists one after another.
func (r *printReader) facetLists() (*rational.Matrix, error) {
	f := facetReader{Reader: r.Reader}
	called := r.skip(complexCall) != nil
	if !r.more() || closerOf(r.rest[0]) == 0 {
		return nil, r.unexpected("a list of facets")
	}
	opener, outer := r.rest[0], byte(0)
	if r.takes(opener); r.more() && closerOf(r.rest[0]) != 0 {
		opener, outer = r.rest[0], closerOf(opener)
		r.takes(opener)
	}
	for more := true; more; more = r.takes(opener) {
		if err := r.facetList(&f, closerOf(opener)); err != nil {
			return nil, err
		}
		r.takes(',')
	}
	if outer != 0 && !r.takes(outer) || called && !r.takes(')') {
		return nil, r.unexpected("another facet, or the end of the list")
	}
	return f.matrix()
}

// facetList reads one facet up to its closer. GAP writes consecutive vertices as [ 1 .. 4 ].
func (r *printReader) facetList(f *facetReader, closer byte) (err error) {
	for ; err == nil && !r.takes(closer); r.takes(',') {
		if !r.more() || !scan.IsDigit(r.rest[0]) {
			return r.unexpected("a vertex, which is a whole number from 0")
		}
		digits, rest, _ := scan.LeadingDigits(r.rest, 0)
		if !bytes.HasPrefix(scan.SkipSpace(rest), []byte(".")) {
			r.rest, r.last, err = rest, 0, f.vertex(digits)
		} else if m := r.skip(vertexRange); m != nil {
			err = f.vertices(scan.Saturated(m[1]), scan.Saturated(m[2]))
		} else {
			return r.unexpected("a vertex, which is a whole number from 0")
		}
	}
	if err != nil || f.size == 0 {
		return err
	}
	return f.end()
}

func (f *facetReader) vertex(word []byte) error {
	v, ok := scan.Natural(word)
	if !ok {
		return fmt.Errorf("a vertex must be a whole number from 0, not %s", input.Quote(word))
	}
	return f.vertices(v, v)
}

// vertices adds those from first to last to the current facet.
func (f *facetReader) vertices(first, last int64) error {
	row := int64(f.Rows)
	if f.size > 0 {
		row--
	}
	switch {
	case last < first:
		return fmt.Errorf("the range from %d to %d is empty", first, last)
	case last >= f.Limits.Dimension:
		return input.Exceeds("the vertex "+scan.Amount(last), f.Limits.Dimension-1, "--max-dimension")
	case last > first: // before a short text is spelt out
		if _, err := f.weigh(f.size + last - first + 1); err != nil {
			return err
		}
	}
	f.size += last - first + 1
	err := cmp.Or(f.Reach(row+1, last+1), f.CheckEntries(f.listed+f.size))
	f.X.SetInt64(1)
	for v := first; v <= last && err == nil; v++ {
		err = f.Add(int(row), int(v))
	}
	return err
}

// end closes the current facet.
func (f *facetReader) end() error {
	n, err := f.weigh(f.size)
	f.listed, f.size = f.listed+max(n, f.size), 0
	if err == nil && f.listed > f.Limits.Entries {
		return input.Exceeds(fmt.Sprintf("the number of entries that the facets so far give, %d,", f.listed), f.Limits.Entries, "--max-entries")
	}
	return err
}

// weigh returns the entries in the boundary map of one facet of that many vertices, unless
// that facet alone is past a limit. No face has been listed when it refuses.
func (f *facetReader) weigh(size int64) (int64, error) {
	k := int64(f.Boundary)
	upper, lower := binomial(size, k+1), binomial(size, k)
	n := scan.Product(upper, k+1)
	held := float64(n)*scan.EntryBytes + float64(lower)*float64(scan.VertexBytes+4*k)
	most := max(f.Limits.Entries/100, min(f.Limits.Entries, 1<<20)) // since a few bytes can ask for that many
	var err error
	switch {
	case max(upper, lower) > f.Limits.Dimension:
		err = input.Exceeds("that", f.Limits.Dimension, "--max-dimension")
	case max(n, scan.Product(lower, k)) > most:
		err = input.Exceeds("the number of entries from one facet", most, "--max-entries")
	case held > 1<<20:
		err = run.Reserve(f.Ctx, "their boundary map", held)
	}
	if err != nil {
		return 0, fmt.Errorf("a facet of %d vertices has %s faces of dimension %d, and %s of dimension %d: %w", size, scan.Amount(upper), k, scan.Amount(lower), k-1, err)
	}
	return n, nil
}

// binomial returns n choose k, or scan.Huge if that is less.
func binomial(n, k int64) int64 {
	if k > n {
		return 0
	}
	b := uint64(1)
	for i := range uint64(min(k, n-k)) {
		high, low := bits.Mul64(b, uint64(n)-i)
		if high > i {
			return scan.Huge
		}
		if b, _ = bits.Div64(high, low, i+1); b >= uint64(scan.Huge) {
			return scan.Huge
		}
	}
	return int64(b)
}

func (f *facetReader) matrix() (*rational.Matrix, error) {
	m, err := f.Entries.Build()
	switch r := f.Entries.Repeats(); {
	case err != nil:
		return nil, err
	case r.Count > 0:
		return nil, fmt.Errorf("facet %d has the vertex %d twice", r.Row+1, r.Col)
	case m.Rows() == 0:
		return nil, errors.New("the file holds no facets")
	}
	return m, nil
}
