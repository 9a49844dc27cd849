package elim

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"unsafe"

	"wproof/gf"
	"wproof/internal/base/word"
	"wproof/internal/job/resume"
)

// A stream moves a long run of bytes to or from saved units, a part at a time,
// so that saving takes little memory. One description of a layout then serves
// both ways. Bytes are as in memory: every supported platform is little-endian
// with 64-bit integers.
//
// The last part stays in the head, after the generation that names the others
// and a checksum of each. Saving the head thus commits them all.
type stream struct {
	ctx        context.Context
	layout     layout
	reading    bool
	generation uint32
	sums       []uint32
	next       int    // part to read
	part, last []byte // the present part; when reading, also the one from the head
	err        error
}

// A layout says that a field element has size words in memory, of which the first kept are saved.
// Modulo a prime of up to 128 bits those are two, whatever array holds them. The others are zero.
type layout struct{ size, kept int }

func layoutOf[E gf.Elem](f gf.Field[E]) layout {
	size := word.Size[E]()
	return layout{size, min(size, max(word.Storage(f.Bits()), 2))}
}

// each shows the saved bytes of some elements to visit, in order.
func (l layout) each(words []uint64, visit func([]byte)) {
	if l.kept == l.size {
		visit(word.View[byte](words))
		return
	}
	for at := 0; at < len(words); at += l.size {
		visit(word.View[byte](words[at : at+l.kept]))
	}
}

// partBytes is a variable so that tests can make many parts.
var partBytes = 32 << 20

var errLost = errors.New("elim: a saved part is missing")

// openStream starts to read the stream with the given head.
func openStream(ctx context.Context, head []byte, l layout) *stream {
	s := &stream{ctx: ctx, layout: l, reading: true, part: head}
	value(s, &s.generation)
	slice(s, &s.sums)
	s.part, s.last = nil, s.part
	return s
}

// head ends a stream that is being written.
func (s *stream) head() []byte {
	head := binary.LittleEndian.AppendUint32(nil, s.generation)
	head = binary.LittleEndian.AppendUint64(head, uint64(len(s.sums)))
	return append(append(head, word.View[byte](s.sums)...), s.part...)
}

func (s *stream) unit(part int) *resume.Slot {
	return resume.Unit(s.ctx, fmt.Sprintf("part-%d-%d", s.generation, part))
}

// discard forgets the parts outside the head.
func (s *stream) discard() {
	for i := range s.sums {
		s.unit(i).Discard()
	}
}

func (s *stream) write(b []byte) {
	for s.err == nil && len(s.part)+len(b) > partBytes {
		n := partBytes - len(s.part)
		s.part, b = append(s.part, b[:n]...), b[n:]
		s.err = s.unit(len(s.sums)).Save(s.part)
		s.sums, s.part = append(s.sums, crc32.ChecksumIEEE(s.part)), s.part[:0]
	}
	if s.err == nil {
		s.part = append(s.part, b...)
	}
}

func (s *stream) read(b []byte) {
	for len(b) > 0 && s.err == nil {
		n := copy(b, s.part)
		b, s.part = b[n:], s.part[n:]
		switch {
		case len(b) == 0:
		case s.next < len(s.sums):
			var ok bool
			if s.part, ok = s.unit(s.next).Load(); !ok || crc32.ChecksumIEEE(s.part) != s.sums[s.next] {
				s.err = errLost
			}
			s.next++
		case len(s.last) > 0:
			s.part, s.last = s.last, nil
		default:
			s.err = errLost
		}
	}
	if s.err != nil {
		clear(b)
	}
}

func (s *stream) move(b []byte) {
	if s.reading {
		s.read(b)
	} else {
		s.write(b)
	}
}

// contents moves the items of x, which are not field elements.
func contents[T any](s *stream, x []T) { s.move(word.View[byte](x)) }

// elements is contents for field elements.
func elements[E gf.Elem](s *stream, x []E) { s.layout.each(word.View[uint64](x), s.move) }

// vector is slice for field elements.
func vector[E gf.Elem](s *stream, x *[]E) {
	length(s, x)
	elements(s, *x)
}

// value moves *x. Once reading has failed, it gives zero.
func value[T any](s *stream, x *T) {
	contents(s, unsafe.Slice(x, 1))
	if s.reading && s.err != nil {
		*x = *new(T)
	}
}

// length moves the length of *x, and makes a slice that long when reading.
func length[T any](s *stream, x *[]T) {
	n := len(*x)
	if value(s, &n); s.reading {
		*x = make([]T, n)
	}
}

// slice moves *x, with its length.
func slice[T any](s *stream, x *[]T) {
	length(s, x)
	contents(s, *x)
}
