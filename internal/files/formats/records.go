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
	"math/big"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// Records are the form in which a program, such as the Python package, hands over a matrix or a graph.
// Unlike NumPy's files they hold numbers of any length and the names of vertices, and unlike the
// encoding in a proof they need no sorting. A word has 64 bits, and is little-endian.
//
//	file   = mark, then the words holds, kind, rows, cols and count, then the names, then count records
//	holds  = 0 for a matrix, 1 for a graph, or 2 for a directed graph
//	name   = a word with its length, and its bytes; a graph has one for each row, and a matrix none
//	record = the words row and column, from 0, and a value; in a graph it is one edge
//
// If the kind is the letter i, u or f, a value is one word: signed, unsigned or a double. If it is r,
// a value is the lengths in bytes of a numerator and of a denominator, as two words, and then those
// two numbers, big-endian. The first length is negated for a negative value.
const (
	recordsMark   = "\x93WPROOF\x01"
	recordsFormat = "records"
)

const (
	holdsMatrix = iota
	holdsGraph
	holdsDigraph
)

type recordReader struct {
	*parser
	words, values stream // over the same bytes
	buffer        bytes.Buffer
	num, den      big.Int
}

func (p *parser) records(r *bufio.Reader) error {
	_, _ = r.Discard(len(recordsMark)) // it has been peeked at
	words := stream{r: r, order: binary.LittleEndian, kind: 'i', size: 8, left: math.MaxInt64}
	z := recordReader{parser: p, words: words, values: words}
	holds, errHolds := z.words.index("sort of content", holdsMatrix, holdsDigraph)
	kind, errKind := z.words.index("kind of value", 'a', 'z')
	rows, errRows := z.words.index("size", 0, scan.Huge)
	cols, errCols := z.words.index("size", 0, scan.Huge)
	count, errCount := z.words.index("number of records", 0, scan.Huge)
	if err := cmp.Or(errHolds, errKind, errRows, errCols, errCount, p.CheckEntries(count), p.Begin(rows, cols)); err != nil {
		return err
	}
	if z.values.kind = byte(kind); !strings.ContainsRune("iufr", rune(kind)) {
		return fmt.Errorf("the kind of value %c is not known", kind)
	}
	if holds == holdsMatrix {
		return z.all(count, p.Add)
	}
	return z.graph(count, holds == holdsDigraph)
}

func (z *recordReader) graph(edges int64, directed bool) error {
	switch {
	case z.Rows != z.Cols:
		return fmt.Errorf("a graph's matrix must be square, not %d x %d", z.Rows, z.Cols)
	case z.Directed && !directed:
		return errors.New("the graph is undirected: drop --directed")
	}
	g := z.NewGraph()
	g.Directed, g.EdgesOnce, g.InOrder = directed, true, true
	for range z.Rows {
		length, err := z.words.index("length of a name", 1, z.Limits.Line)
		if err == nil {
			err = z.take(length)
		}
		if err == nil {
			_, err = g.List(z.buffer.Bytes())
		}
		if err != nil {
			return err
		}
	}
	if err := z.all(edges, g.Edge); err != nil || z.Rows == 0 {
		return err
	}
	return g.Finish(-1)
}

// all reads the records, which end the file, and calls add with z.X set to each value.
func (z *recordReader) all(count int64, add func(i, j int) error) error {
	for range count {
		i, errRow := z.words.index("row index", 0, int64(z.Rows)-1)
		j, errCol := z.words.index("column index", 0, int64(z.Cols)-1)
		if err := cmp.Or(errRow, errCol, z.value()); err != nil {
			return err
		}
		if err := add(int(i), int(j)); err != nil {
			return err
		}
	}
	if _, err := z.words.r.Peek(1); !errors.Is(err, io.EOF) {
		return cmp.Or(err, errors.New("more data follows the last record"))
	}
	return nil
}

func (z *recordReader) value() error {
	if z.values.kind != 'r' {
		return z.stored(&z.values)
	}
	above, errAbove := z.words.index("length of a numerator", -scan.Huge, scan.Huge)
	below, errBelow := z.words.index("length of a denominator", 1, scan.Huge)
	if err := cmp.Or(errAbove, errBelow); err != nil {
		return err
	}
	if err := cmp.Or(z.natural(&z.num, max(above, -above)), z.natural(&z.den, below)); err != nil {
		return err
	}
	if z.den.Sign() == 0 {
		return errors.New("a denominator is zero")
	}
	if above < 0 {
		z.num.Neg(&z.num)
	}
	return z.X.SetFraction(&z.num, &z.den)
}

func (z *recordReader) natural(x *big.Int, length int64) error {
	const digitsInByte = 8 * math.Ln2 / math.Ln10
	if float64(length-1)*digitsInByte > float64(z.Limits.Digits) {
		return input.Exceeds("the number of digits of an entry", z.Limits.Digits, "--max-digits")
	}
	if err := z.take(length); err != nil {
		return err
	}
	x.SetBytes(z.buffer.Bytes())
	return z.Spend(length)
}

// take fills the buffer, which grows only as the bytes arrive.
func (z *recordReader) take(length int64) error {
	z.buffer.Reset()
	_, err := io.CopyN(&z.buffer, z.words.r, length)
	return cut(err)
}
