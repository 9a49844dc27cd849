package rational

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"

	"golang.org/x/crypto/blake2b"
)

// Encode returns the canonical encoding of spec/PROOF_FORMAT.md. Two lists of
// entries have the same encoding exactly when they are equal.
func (m *Matrix) Encode() []byte {
	m.Digest() // which also finds the size
	out := make([]byte, 0, m.encodedSize)
	m.encode(func(piece []byte) { out = append(out, piece...) })
	return out
}

// Digest returns BLAKE2b-512 of the canonical encoding. It is computed once.
func (m *Matrix) Digest() [64]byte {
	m.hashOnce.Do(func() {
		h, _ := blake2b.New512(nil) // fails only on a long key
		m.encode(func(piece []byte) {
			h.Write(piece)
			m.encodedSize += len(piece)
		})
		h.Sum(m.hash[:0])
	})
	return m.hash
}

// encode hands the encoding to emit in pieces, so that it is never held whole.
func (m *Matrix) encode(emit func([]byte)) {
	if m.IsExpression() {
		emit(expressionMark)
		m.encodeNode(emit)
		return
	}
	const pieceSize = 1 << 14
	buf := binary.AppendUvarint(nil, uint64(m.rows))
	buf = binary.AppendUvarint(buf, uint64(m.cols))
	buf = binary.AppendUvarint(buf, uint64(len(m.val)))
	var row, nextCol uint32
	for k, v := range m.val {
		if m.row[k] != row {
			nextCol = 0
		}
		buf = binary.AppendUvarint(buf, uint64(m.row[k]-row))
		buf = binary.AppendUvarint(buf, uint64(m.col[k]-nextCol))
		row, nextCol = m.row[k], m.col[k]+1
		if v.Short() {
			buf = AppendShort(buf, v)
		} else {
			buf = append(buf, m.long.at(v).encoding...)
		}
		if len(buf) >= pieceSize {
			emit(buf)
			buf = buf[:0]
		}
	}
	emit(buf)
}

// Decode is the inverse of Encode for a list of entries, and refuses all other
// bytes. Its time and memory are linear in len(data), which it does not retain.
func Decode(data []byte) (*Matrix, error) {
	d := decoder{data: data}
	m, err := d.entries()
	if err == nil && d.at != len(data) {
		return nil, fmt.Errorf("%d bytes follow the last matrix entry", len(data)-d.at)
	}
	return m, err
}

// entries reads a list of entries, as section 2.2 of the spec defines it. Positions are given as
// steps forward, so they cannot repeat or be out of order. An entry takes at least 3 bytes, which
// bounds the count before anything is allocated.
func (d *decoder) entries() (*Matrix, error) {
	rows, cols, count := d.uvarint(), d.uvarint(), d.uvarint()
	switch {
	case d.err != nil:
		return nil, fmt.Errorf("matrix size: %w", d.err)
	case rows > MaxDimension || cols > MaxDimension:
		return nil, fmt.Errorf("matrix size %d x %d is past 2^31 - 1", rows, cols)
	case count > uint64(len(d.data)-d.at)/3:
		return nil, fmt.Errorf("%d matrix entries cannot fit in %d bytes", count, len(d.data))
	}
	m := &Matrix{rows: int(rows), cols: int(cols), row: make([]uint32, count), col: make([]uint32, count), val: make([]Value, count)}
	var row, nextCol uint64
	for k := range m.val {
		down, right := d.uvarint(), d.uvarint()
		if down != 0 {
			nextCol = 0
		}
		if down >= rows-row || right >= cols-nextCol {
			d.fail(errors.New("it lies outside the matrix"))
		}
		row, nextCol = row+down, nextCol+right+1
		m.row[k], m.col[k], m.val[k] = uint32(row), uint32(nextCol-1), d.value(m)
		if d.err != nil {
			return nil, fmt.Errorf("matrix entry %d: %w", k+1, d.err)
		}
	}
	return m, nil
}

// A decoder keeps its first error; what it returns after one means nothing.
type decoder struct {
	data          []byte
	at            int
	err           error
	num, den, gcd big.Int
}

var errCutShort = errors.New("it is cut short")

// fail records an error, unless there is one already.
func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// uvarint reads a number, and refuses all but its shortest form.
func (d *decoder) uvarint() uint64 {
	u, n := binary.Uvarint(d.data[d.at:])
	switch {
	case n == 0:
		d.fail(errCutShort)
	case n < 0:
		d.fail(errors.New("a number is longer than 64 bits"))
	case n > 1 && d.data[d.at+n-1] == 0:
		d.fail(errors.New("a number is not in its shortest form"))
	default:
		d.at += n
	}
	return u
}

// magnitude reads a positive number of the given length in bytes.
func (d *decoder) magnitude(size uint64) []byte {
	if size > uint64(len(d.data)-d.at) {
		d.fail(errCutShort)
		return nil
	}
	b := d.data[d.at : d.at+int(size)]
	d.at += len(b)
	if len(b) == 0 || b[0] == 0 {
		d.fail(errors.New("a numerator or denominator is zero or has a leading zero"))
	}
	return b
}

// value reads one entry of m. An even tag is a short integer. An odd one holds a sign and the
// length of the numerator, which is followed by the denominator. Every other spelling of the same
// rational is refused, so that a matrix has only one digest.
func (d *decoder) value(m *Matrix) Value {
	start := d.at
	tag := d.uvarint()
	if tag&1 == 0 {
		v := ShortValue(tag)
		if v == 0 || v == -LongBit {
			d.fail(errors.New("a short value is 0 or -2^62"))
		}
		return v
	}
	var f fraction
	f.num = d.magnitude(tag >> 2)
	f.den = d.magnitude(d.uvarint())
	switch {
	case d.err != nil:
	case f.integer():
		if len(f.num) <= 8 && number(f.num) < LongBit {
			d.fail(errors.New("a short integer is in the long form"))
		}
	case min(len(f.num), len(f.den)) > MaxFractionBytes:
		d.fail(ErrFractionTooLong)
	case !d.coprime(f.num, f.den):
		d.fail(errors.New("a fraction is not in lowest terms"))
	default:
		m.fractions = true
	}
	return m.long.Put(d.data[start:d.at])
}

// coprime reports whether two big-endian numbers have no common factor. If one fits a word, as most
// denominators do, one remainder brings the other down to a word too.
func (d *decoder) coprime(a, b []byte) bool {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) <= 8 {
		w := number(b)
		return GCD(remainder(a, w), w) == 1
	}
	return d.gcd.GCD(nil, nil, d.num.SetBytes(a), d.den.SetBytes(b)).BitLen() == 1
}
