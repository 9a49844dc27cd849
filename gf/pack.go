package gf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
)

// bitWriter appends a little-endian bit stream to buf.
type bitWriter struct {
	buf     []byte
	pending uint64
	used    uint // bits in pending, below 64
}

// write appends x, which has at most width <= 64 bits.
func (w *bitWriter) write(x uint64, width uint) {
	w.pending |= x << (w.used & 63)
	if w.used += width; w.used >= 64 {
		w.buf = binary.LittleEndian.AppendUint64(w.buf, w.pending)
		w.used -= 64
		w.pending = x >> (width - w.used)
	}
}

// finish pads the stream to a whole byte and returns it.
func (w *bitWriter) finish() []byte {
	for i := uint(0); i < w.used; i += 8 {
		w.buf = append(w.buf, byte(w.pending>>i))
	}
	return w.buf
}

// load returns the eight bytes at src[at:], with zeros past the end.
func load(src []byte, at uint64) uint64 {
	if at+8 <= uint64(len(src)) {
		return binary.LittleEndian.Uint64(src[at:])
	}
	var x uint64
	for i, b := range src[at:] {
		x |= uint64(b) << (8 * i)
	}
	return x
}

// readBits returns the width <= 64 bits of src that start at bit pos.
func readBits(src []byte, pos uint64, width uint) uint64 {
	skip := uint(pos & 7)
	x := load(src, pos>>3) >> skip
	if skip+width > 64 {
		x |= uint64(src[pos>>3+8]) << ((64 - skip) & 63)
	}
	return x & lowBits(width)
}

// lowBits returns a mask of 1 <= width <= 64 ones.
func lowBits(width uint) uint64 { return ^uint64(0) >> ((64 - width) & 63) }

// packedSize returns the bytes that count elements of the given width take.
func packedSize(count int, width uint) int64 { return (int64(count)*int64(width) + 7) / 8 }

// checkFrame checks the length and the padding of count packed elements.
func checkFrame(src []byte, count int, width uint) error {
	if want := packedSize(count, width); int64(len(src)) != want {
		return fmt.Errorf("%d field elements take %d bytes, not %d", count, want, len(src))
	}
	if used := uint(count) * width % 8; used != 0 && src[len(src)-1]>>used != 0 {
		return errors.New("the padding after the last field element is not zero")
	}
	return nil
}

func errUnreduced(i int) error { return fmt.Errorf("field element %d is not reduced", i) }

// packWords is Pack for elements of one word.
func packWords(dst []byte, x []uint64, width uint) []byte {
	w := bitWriter{buf: slices.Grow(dst, int(packedSize(len(x), width)))}
	for _, a := range x {
		w.write(a, width)
	}
	return w.finish()
}

// unpackWords reverses packWords, and rejects any word above most.
func unpackWords(x []uint64, src []byte, width uint, most uint64) error {
	if err := checkFrame(src, len(x), width); err != nil {
		return err
	}
	var pending uint64 // bits of src that are loaded and not yet used
	have, at, mask := uint(0), uint64(0), lowBits(width)
	for i := range x {
		a := pending
		if have >= width {
			pending, have = pending>>(width&63), have-width
		} else {
			next := load(src, at)
			a |= next << (have & 63)
			pending, have, at = next>>(width-have), have+64-width, at+8
		}
		if x[i] = a & mask; a&mask > most {
			x[i] = 0
			return errUnreduced(i)
		}
	}
	return nil
}

// sampleBatch is the most candidates that Sample reads at a time.
const sampleBatch = 512

// sampleWords is Sample modulo p. Each read asks for one candidate for every
// element still missing, so it never takes a byte too many.
func sampleWords(x []uint64, r io.Reader, p uint64) error {
	width := uint(bits.Len64(p - 1))
	size, mask := int(width+7)/8, lowBits(width)
	buf := make([]byte, min(len(x), sampleBatch)*size+8)
	for len(x) > 0 {
		end := min(len(x), sampleBatch) * size
		if _, err := io.ReadFull(r, buf[:end]); err != nil {
			return err
		}
		if p == 2 { // nothing is rejected
			for i, b := range buf[:end] {
				x[i] = uint64(b & 1)
			}
			x = x[end:]
			continue
		}
		kept := 0
		for at := 0; at < end; at += size {
			a := binary.LittleEndian.Uint64(buf[at:]) & mask
			x[kept] = a
			_, below := bits.Sub64(a, p, 0)
			kept += int(below)
		}
		x = x[kept:]
	}
	return nil
}
