// Package entries turns numbers and positions, given in any order, into a
// rational matrix.
package entries

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
)

// A Builder collects entries in any order. It keeps its first error for Build.
//
// Entries go to a log, each as two varints, its step in rows and its column,
// and then the encoding of its value. The log grows only with what is added, and
// afterwards serves the matrix as its store of long values.
type Builder struct {
	// Sum, if set, adds the entries at one position in place of the rationals' addition.
	Sum func(x, y *big.Rat) *big.Rat

	rows, cols int
	log        rational.Store
	count      int
	lastRow    int
	number     Number
	repeats    Repeats
	err        error
}

// Repeats counts the nonzero entries that were added to a position already
// taken, and gives the first such position in row order.
type Repeats struct{ Count, Row, Col int }

// NewBuilder starts a rows x cols matrix of zeros.
func NewBuilder(rows, cols int) *Builder {
	b := new(Builder)
	b.Grow(rows, cols)
	return b
}

// Grow enlarges the matrix, for readers that learn its size as they go.
func (b *Builder) Grow(rows, cols int) {
	if rows < b.rows || cols < b.cols || rows > rational.MaxDimension || cols > rational.MaxDimension {
		b.fail(fmt.Errorf("matrix size %d x %d is out of range", rows, cols))
		return
	}
	b.rows, b.cols = rows, cols
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// AddInt adds v to the entry in row i and column j, both counted from 0.
func (b *Builder) AddInt(i, j int, v int64) {
	b.number.SetInt64(v)
	b.Add(i, j, &b.number)
}

// AddRat is AddInt for any rational. It does not retain v.
func (b *Builder) AddRat(i, j int, v *big.Rat) {
	if err := b.number.SetRat(v); err != nil {
		b.fail(fmt.Errorf("entry (%d, %d): %w", i, j, err))
		return
	}
	b.Add(i, j, &b.number)
}

// Add is AddInt for a Number. It does not retain x.
func (b *Builder) Add(i, j int, x *Number) {
	if uint(i) >= uint(b.rows) || uint(j) >= uint(b.cols) {
		b.fail(fmt.Errorf("entry (%d, %d) lies outside a %d x %d matrix", i, j, b.rows, b.cols))
		return
	}
	if x.IsZero() {
		return
	}
	chunk := b.log.Reserve(2*binary.MaxVarintLen32 + max(len(x.long), binary.MaxVarintLen64))
	*chunk = binary.AppendUvarint(binary.AppendVarint(*chunk, int64(i-b.lastRow)), uint64(j))
	b.lastRow = i
	if len(x.long) == 0 {
		*chunk = rational.AppendShort(*chunk, x.short)
	} else {
		*chunk = append(*chunk, x.long...)
	}
	b.count++
}

// Append moves the entries of other, which has the same size, to the end of b.
func (b *Builder) Append(other *Builder) {
	b.fail(other.err)
	if other.count == 0 {
		return
	}
	// The first step in rows was from row 0, and must now be from b's last row.
	if len(other.log[0]) == 0 {
		other.log = other.log[1:]
	}
	step, n := binary.Varint(other.log[0])
	chunk, size := binary.AppendVarint(nil, step-int64(b.lastRow)), 0
	for _, c := range other.log {
		size += len(c)
	}
	chunk = slices.Grow(chunk, size)
	for _, c := range other.log {
		chunk, n = append(chunk, c[n:]...), 0
	}
	b.log, b.count, b.lastRow = append(b.log, chunk), b.count+other.count, other.lastRow
	// The other builder keeps room for about as much again.
	if len(other.log) > 1 {
		other.log = append(other.log[:0], make([]byte, 0, size+size/4))
	}
	other.log[0], other.count, other.lastRow = other.log[0][:0], 0, 0
}

// Repeats describes what the last Build summed.
func (b *Builder) Repeats() Repeats { return b.repeats }

// Build sorts the entries, sums those at one position and drops zeros. It
// leaves the builder empty.
func (b *Builder) Build() (*rational.Matrix, error) {
	if b.err != nil {
		return nil, b.err
	}
	m := b.replay()
	b.log, b.count, b.lastRow, b.repeats = nil, 0, 0, Repeats{}
	if !m.increasing() {
		m.sort(b.rows, b.cols)
		if err := b.merge(m); err != nil {
			return nil, err
		}
	}
	return rational.New(b.rows, b.cols, m.row, m.col, m.val, m.long), nil
}

// triplets are entries on their way into a matrix.
type triplets struct {
	row, col []uint32
	val      []rational.Value
	long     rational.Store
}

// replay returns the log's entries in the order they came.
func (b *Builder) replay() *triplets {
	m := &triplets{make([]uint32, b.count), make([]uint32, b.count), make([]rational.Value, b.count), b.log}
	k, row := 0, int64(0)
	for c, chunk := range b.log {
		for at := 0; at < len(chunk); k++ {
			step, n := binary.Varint(chunk[at:])
			col, more := binary.Uvarint(chunk[at+n:])
			row, at = row+step, at+n+more
			m.row[k], m.col[k] = uint32(row), uint32(col)
			if tag, n := binary.Uvarint(chunk[at:]); tag&1 == 0 {
				m.val[k] = rational.ShortValue(tag)
				at += n
			} else {
				m.val[k] = rational.Place(c, at)
				length, _ := rational.Describe(chunk[at:])
				at += length
			}
		}
	}
	return m
}

// merge replaces each run of sorted entries at one position by its sum.
func (b *Builder) merge(m *triplets) error {
	kept := 0
	for k, end := 0, 0; k < len(m.val); k = end {
		i, j, v := m.row[k], m.col[k], m.val[k]
		for end = k + 1; end < len(m.val) && m.col[end] == j && m.row[end] == i; {
			end++
		}
		if end > k+1 {
			if b.repeats.Count == 0 {
				b.repeats.Row, b.repeats.Col = int(i), int(j)
			}
			b.repeats.Count += end - k - 1
			var err error
			if v, err = b.sum(m, m.val[k:end]); err != nil {
				return fmt.Errorf("summing the entries in row %d, column %d (from 1): %w", i+1, j+1, err)
			}
		}
		if v != 0 {
			m.row[kept], m.col[kept], m.val[kept] = i, j, v
			kept++
		}
	}
	m.row, m.col, m.val = m.row[:kept], m.col[:kept], m.val[:kept]
	return nil
}

func (b *Builder) sum(m *triplets, terms []rational.Value) (rational.Value, error) {
	var total rational.Value
	for b.Sum == nil && len(terms) > 0 && terms[0].Short() && max(total+terms[0], -total-terms[0]).Short() {
		total, terms = total+terms[0], terms[1:]
	}
	if len(terms) == 0 {
		return total, nil
	}
	r, err := b.sumLong(m.long, terms)
	if err == nil && total != 0 {
		r, err = add(r, m.long.Rat(total))
	}
	if err == nil {
		err = b.number.SetRat(r)
	}
	if err != nil || len(b.number.long) == 0 {
		return b.number.short, err
	}
	return m.long.Put(b.number.long), nil
}

// sumLong adds by halves, so that one long term is not copied once for every other.
func (b *Builder) sumLong(s rational.Store, terms []rational.Value) (*big.Rat, error) {
	if len(terms) == 1 {
		return s.Rat(terms[0]), nil
	}
	x, err := b.sumLong(s, terms[:len(terms)/2])
	if err != nil {
		return nil, err
	}
	y, err := b.sumLong(s, terms[len(terms)/2:])
	if err != nil {
		return nil, err
	}
	if b.Sum != nil {
		return b.Sum(x, y), nil
	}
	return add(x, y)
}

// add sets x to x + y, unless reducing the sum would take a gcd past the bound.
func add(x, y *big.Rat) (*big.Rat, error) {
	num := new(big.Int).Mul(x.Num(), y.Denom())
	num.Add(num, new(big.Int).Mul(y.Num(), x.Denom()))
	den := new(big.Int).Mul(x.Denom(), y.Denom())
	if err := CheckFraction(num, den); err != nil {
		return nil, err
	}
	return x.SetFrac(num, den), nil
}
