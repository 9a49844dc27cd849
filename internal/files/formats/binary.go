package formats

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

var errCut = errors.New("the file ends within its data: it may be cut off")

// cut words the end of a binary file.
func cut(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

// A stream gives the numbers of a binary array, one after another.
type stream struct {
	r     *bufio.Reader
	order binary.ByteOrder
	kind  byte // as NumPy names it: b, i, u or f
	size  int  // in bytes: 1, 2, 4 or 8
	left  int64
}

// bits returns the next number as it is stored.
func (s *stream) bits() (u uint64, err error) {
	if s.left--; s.left < 0 {
		return 0, errors.New("an array is shorter than the others imply")
	}
	b, err := s.r.Peek(s.size)
	if err != nil {
		return 0, cut(err)
	}
	switch s.size {
	case 1:
		u = uint64(b[0])
	case 2:
		u = uint64(s.order.Uint16(b))
	case 4:
		u = uint64(s.order.Uint32(b))
	default:
		u = s.order.Uint64(b)
	}
	_, err = s.r.Discard(s.size)
	return u, err
}

// skipZeros passes over numbers whose bytes are all zero, as far as they are buffered.
func (s *stream) skipZeros() int64 {
	b, _ := s.r.Peek(s.r.Buffered())
	n := 0
	for ; n+8 <= len(b) && binary.LittleEndian.Uint64(b[n:]) == 0; n += 8 {
	}
	count := min(int64(n/s.size), s.left)
	_, _ = s.r.Discard(int(count) * s.size) // they are buffered
	s.left -= count
	return count
}

func (s *stream) signed(u uint64) int64 {
	unused := 64 - 8*s.size
	return int64(u<<unused) >> unused
}

// index returns the next number, which must be an integer from least to most.
func (s *stream) index(what string, least, most int64) (int64, error) {
	u, err := s.bits()
	n := int64(min(u, math.MaxInt64))
	if s.kind == 'i' {
		n = s.signed(u)
	}
	switch {
	case err != nil:
		return 0, err
	case s.kind != 'i' && s.kind != 'u':
		return 0, fmt.Errorf("a %s is not stored as an integer", what)
	case n < least || n > most:
		return 0, fmt.Errorf("the %s %d is out of range: it must be from %d to %d", what, n, least, most)
	}
	return n, nil
}

// half returns the value of an IEEE number of 16 bits.
func half(u uint64) float64 {
	exponent, mantissa := int(u>>10&31), float64(u&1023)
	v := math.Ldexp(1024+mantissa, exponent-25)
	switch exponent {
	case 0:
		v = math.Ldexp(mantissa, -24)
	case 31:
		v = math.NaN()
	}
	return math.Copysign(v, 0.5-float64(u>>15))
}

// stored sets p.X to the exact value of the next number of s.
func (p *parser) stored(s *stream) error {
	u, err := s.bits()
	switch {
	case err != nil:
		return err
	case s.kind == 'b':
		p.X.SetInt64(int64(min(u, 1)))
		return nil
	case s.kind == 'i':
		p.X.SetInt64(s.signed(u))
		return nil
	case s.kind == 'u':
		p.X.SetQuotient(u, 1)
		return nil
	}
	v := math.Float64frombits(u)
	switch s.size {
	case 2:
		v = half(u)
	case 4:
		v = float64(math.Float32frombits(uint32(u)))
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return errors.New("an entry is infinite or NaN, and has no exact value")
	}
	if p.X.SetDouble(v); p.X.IsSmallInteger() {
		return nil
	}
	if p.Inexact == "" {
		p.Inexact = strconv.FormatFloat(v, 'g', -1, 64)
	}
	_, exponent := math.Frexp(v)
	return p.Spend(16 + int64(max(exponent, -exponent)/8))
}

// storedAt adds the next number of s in row i and column j.
func (p *parser) storedAt(s *stream, i, j int64) error {
	if err := p.stored(s); err != nil {
		return err
	}
	return p.Add(int(i), int(j))
}

// storedDense reads every entry, by rows or by columns.
func (p *parser) storedDense(s *stream, byColumns bool) error {
	rows, cols := int64(p.Rows), int64(p.Cols)
	if err := p.CheckEntries(rows * cols); err != nil {
		return err
	}
	if s.left != rows*cols {
		return fmt.Errorf("a %d x %d matrix has %d entries, but %d are stored", rows, cols, rows*cols, s.left)
	}
	for k := s.skipZeros(); s.left > 0; k += 1 + s.skipZeros() {
		i, j := k/cols, k%cols
		if byColumns {
			i, j = k%rows, k/rows
		}
		if err := p.storedAt(s, i, j); err != nil {
			return err
		}
	}
	return nil
}
