package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"wproof/internal/files/scan"
)

// A MAT-file of level 5, which MATLAB writes as versions 6 and 7, is a header and then
// tagged elements. An array is an element that holds others.

const matMagic = "MATLAB 5.0 MAT-file"

// The types of elements, and the classes and flags of arrays.
const (
	matArray      = 14
	matCompressed = 15

	matStruct  = 2
	matSparse  = 5
	matLastInt = 15
	matLogical = 0x200
	matComplex = 0x800
)

// matNumbers gives the kind and size of each type of element that holds numbers.
var matNumbers = map[uint32]struct {
	kind byte
	size int
}{
	1: {'i', 1}, 2: {'u', 1}, 3: {'i', 2}, 4: {'u', 2}, 5: {'i', 4}, 6: {'u', 4},
	7: {'f', 4}, 9: {'f', 8}, 12: {'i', 8}, 13: {'u', 8}, 16: {'u', 1},
}

var errMatDamaged = errors.New("the MAT-file is damaged")

// A matReader gives the elements in a part of a file.
type matReader struct {
	*parser
	r       io.Reader
	order   binary.ByteOrder
	body    io.LimitedReader // what is left of the last element
	padding int64
	buffer  *bufio.Reader
}

func (m *matReader) inside(r io.Reader) *matReader {
	return &matReader{parser: m.parser, r: r, order: m.order, buffer: m.buffer}
}

// element passes over the rest of the last element, and returns the type of the next. At
// the end it returns io.EOF.
func (m *matReader) element() (kind uint32, err error) {
	if _, err := io.CopyN(io.Discard, m.r, m.body.N); err != nil {
		return 0, cut(err)
	}
	if _, err := io.CopyN(io.Discard, m.r, m.padding); err != nil {
		return 0, err
	}
	var word [4]byte
	if _, err := io.ReadFull(m.r, word[:]); errors.Is(err, io.ErrUnexpectedEOF) {
		return 0, errCut
	} else if err != nil {
		return 0, err
	}
	kind = m.order.Uint32(word[:])
	if size := int64(kind >> 16); size > 4 {
		return 0, errMatDamaged
	} else if size > 0 { // a small element shares a word with its size
		m.body, m.padding = io.LimitedReader{R: m.r, N: size}, 4-size
		return kind & 0xffff, nil
	}
	if _, err := io.ReadFull(m.r, word[:]); err != nil {
		return 0, cut(err)
	}
	size := int64(m.order.Uint32(word[:]))
	if m.body, m.padding = (io.LimitedReader{R: m.r, N: size}), -size&7; kind == matCompressed {
		m.padding = 0
	}
	return kind, nil
}

// numbers opens the next element as an array. MATLAB stores doubles in any type that holds them.
func (m *matReader) numbers() (*stream, error) {
	kind, err := m.element()
	form, ok := matNumbers[kind]
	if err != nil || !ok {
		return nil, cmp.Or(cut(err), errMatDamaged)
	}
	m.buffer.Reset(&m.body)
	return &stream{r: m.buffer, order: m.order, kind: form.kind, size: form.size, left: m.body.N / int64(form.size)}, nil
}

// short returns the next element, which has few numbers.
func (m *matReader) short() (list []int64, err error) {
	s, err := m.numbers()
	if err == nil && s.left > 64*scan.MaxVariables {
		err = errMatDamaged
	}
	for err == nil && s.left > 0 {
		var n uint64
		n, err = s.bits()
		list = append(list, int64(min(n, uint64(scan.Huge))))
	}
	return list, err
}

func matName(list []int64) string {
	name := make([]byte, min(len(list), 64))
	for k := range name {
		name[k] = byte(list[k])
	}
	name, _, _ = bytes.Cut(name, []byte{0})
	return string(name)
}

func (p *parser) mat(r *bufio.Reader) error {
	var header [128]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return cut(err)
	}
	m := &matReader{parser: p, r: r, buffer: bufio.NewReader(nil)}
	switch string(header[124:]) {
	case "\x00\x01IM":
		m.order = binary.LittleEndian
	case "\x01\x00MI":
		m.order = binary.BigEndian
	default:
		return errors.New("this is not a MAT-file of level 5: save it with -v7")
	}
	p.ZeroBased = true
	unpacked := p.unpacking()
	for count := 0; count < scan.MaxVariables; count++ {
		kind, err := m.element()
		switch {
		case errors.Is(err, io.EOF):
			return p.Choose()
		case err != nil:
		case kind == matArray:
			err = m.inside(&m.body).array("", 0)
		case kind == matCompressed:
			err = m.compressed(unpacked)
		default:
			err = errMatDamaged
		}
		if err != nil {
			return err
		}
	}
	return scan.ErrManyVariables
}

func (m *matReader) compressed(unpacked func(io.Reader) io.Reader) error {
	z, err := zlib.NewReader(&m.body)
	if err != nil {
		return fmt.Errorf("%w: %w", errMatDamaged, cut(err))
	}
	inner := m.inside(unpacked(z))
	if kind, err := inner.element(); err != nil || kind != matArray {
		return cmp.Or(cut(err), errMatDamaged)
	}
	if err := inner.inside(&inner.body).array("", 0); err != nil {
		return err
	}
	if _, err := inner.element(); !errors.Is(err, io.EOF) { // this verifies the checksum
		return cmp.Or(err, errMatDamaged)
	}
	return nil
}

// array offers an array if it is numeric, and so the fields of a structure. A field gets its name from above.
func (m *matReader) array(name string, depth int) error {
	flags, err := m.short()
	if err != nil || len(flags) == 0 {
		return cmp.Or(err, errMatDamaged)
	}
	class := flags[0] & 0xff
	if class != matStruct && (class < matSparse || class > matLastInt) {
		return nil
	}
	size, errSize := m.short()
	own, errName := m.short()
	if err := cmp.Or(errSize, errName); err != nil || len(size) < 2 {
		return cmp.Or(err, errMatDamaged)
	}
	switch name = cmp.Or(name, matName(own)); {
	case name == "": // MATLAB's own data about objects
	case class == matStruct && len(size) == 2 && size[0] == 1 && size[1] == 1 && depth < 4:
		return m.fields(name, depth)
	case class == matStruct:
	case len(size) > 2:
		m.Offer(name, 2, 2, func() error { return fmt.Errorf("the array has %d dimensions, and a matrix has two", len(size)) })
	default:
		var failure error
		m.Offer(name, size[0], size[1], func() error {
			failure = m.values(flags[0])
			return failure
		})
		// What is left of a large variable is not worth unpacking for an error that is known.
		if m.Best.Err != nil && m.Best.Name == name && !errors.Is(failure, errMatComplex) && size[0] > 1 && size[1] > 1 {
			return m.Choose()
		}
	}
	return nil
}

func (m *matReader) fields(name string, depth int) error {
	length, errLength := m.short()
	names, errNames := m.short()
	if err := cmp.Or(errLength, errNames); err != nil || len(length) != 1 {
		return cmp.Or(err, errMatDamaged)
	}
	for n := length[0]; n > 0 && int64(len(names)) >= n; names = names[n:] {
		if kind, err := m.element(); err != nil || kind != matArray {
			return cmp.Or(cut(err), errMatDamaged)
		}
		if m.fieldCount++; m.fieldCount > scan.MaxVariables {
			return scan.ErrManyVariables
		}
		if m.body.N == 0 {
			continue
		}
		if err := m.inside(&m.body).array(name+"."+matName(names[:n]), depth+1); err != nil {
			return err
		}
	}
	return nil
}

var errMatComplex = errors.New(scan.NoComplex)

func (m *matReader) values(flags int64) error {
	switch {
	case flags&matComplex != 0:
		return errMatComplex
	case flags&0xff == matSparse:
		return m.sparse(flags&matLogical != 0)
	}
	s, err := m.numbers()
	if err != nil {
		return err
	}
	return m.storedDense(s, true)
}

// sparse reads the row indices, the column pointers and the values. The first and last
// may have room to spare.
func (m *matReader) sparse(logical bool) error {
	s, err := m.numbers()
	if err != nil {
		return err
	}
	if err := m.CheckEntries(s.left); err != nil {
		return err
	}
	// Rows increase within a column, so those past that many descents are not in use.
	var rows queue[uint32]
	var held, descents int64
	for last := int64(-1); s.left > 0; held++ {
		i, err := s.bits()
		if err := cmp.Or(err, m.Spend(4)); err != nil {
			return err
		}
		if int64(i) <= last {
			descents++
		}
		if last = int64(i); descents > maxRepeats*int64(m.Cols) || i >= uint64(m.Rows) {
			break
		}
		rows.push(uint32(i))
	}
	if s, err = m.numbers(); err != nil || s.left != int64(m.Cols)+1 {
		return cmp.Or(err, errMatDamaged)
	}
	var cols queue[uint32]
	at, err := s.index("first column pointer", 0, 0)
	for j := 0; j < m.Cols && err == nil; j++ {
		var end int64
		for end, err = s.index("column pointer", at, held); at < end; at++ {
			cols.push(uint32(j))
		}
	}
	if err != nil {
		return err
	}
	if s, err = m.numbers(); err != nil {
		return err
	}
	if logical && s.left < at { // MATLAB calls these bytes doubles
		s.kind, s.size, s.left = 'b', 1, m.body.N
	}
	for range at {
		if err := m.storedAt(s, int64(rows.pop()), int64(cols.pop())); err != nil {
			return err
		}
	}
	return nil
}
