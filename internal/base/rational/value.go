package rational

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/bits"
)

// MaxFractionBytes bounds the shorter of a fraction's numerator and
// denominator. Testing lowest terms takes time quadratic in that length, so the
// bound keeps Decode linear in its input.
const MaxFractionBytes = 1 << 16

// ErrFractionTooLong reports a fraction past MaxFractionBytes.
var ErrFractionTooLong = fmt.Errorf("a fraction's numerator and denominator are both longer than %d bytes", MaxFractionBytes)

// A Value is short or long. A short one is an integer of magnitude below 2^62
// and stands for itself. Any other is 2^62 + 2^32 chunk + offset, the place of
// its canonical encoding in a Store.
type Value int64

// LongBit marks a long Value, and bounds the magnitude of a short one.
const LongBit = 1 << 62

// Short reports whether v stands for itself.
func (v Value) Short() bool { return v < LongBit }

// Place returns the long value whose encoding starts there.
func Place(chunk, offset int) Value { return LongBit | Value(chunk)<<32 | Value(offset) }

// A Store holds bytes in chunks, so that it grows without copying.
type Store [][]byte

// Reserve returns the last chunk, with room for n more bytes.
func (s *Store) Reserve(n int) *[]byte {
	if last := len(*s) - 1; last >= 0 && cap((*s)[last])-len((*s)[last]) >= n {
		return &(*s)[last]
	}
	*s = append(*s, make([]byte, 0, max(n, 256<<min(len(*s), 10))))
	return &(*s)[len(*s)-1]
}

// Put copies in the encoding of a long value.
func (s *Store) Put(encoding []byte) Value {
	chunk := s.Reserve(len(encoding))
	v := Place(len(*s)-1, len(*chunk))
	*chunk = append(*chunk, encoding...)
	return v
}

// at returns the long value v.
func (s Store) at(v Value) fraction {
	return splitFraction(s[(v-LongBit)>>32][uint32(v):])
}

// Rat returns a short value, or a long one of this store.
func (s Store) Rat(v Value) *big.Rat {
	if v.Short() {
		return new(big.Rat).SetInt64(int64(v))
	}
	// Num and Denom are references into r. Setting them skips a needless gcd.
	r := new(big.Rat).SetInt64(1)
	s.at(v).set(r.Num(), r.Denom())
	return r
}

// A fraction is a view of a long value.
type fraction struct {
	negative bool
	num, den []byte // big-endian
	encoding []byte
}

// splitFraction parses the well-formed long value at the start of b.
func splitFraction(b []byte) fraction {
	tag, at := binary.Uvarint(b)
	num := b[at : at+int(tag>>2)]
	at += len(num)
	size, n := binary.Uvarint(b[at:])
	end := at + n + int(size)
	return fraction{tag&2 != 0, num, b[at+n : end], b[:end]}
}

// Describe returns the length of the well-formed long value at the start of b, and
// whether it is an integer.
func Describe(b []byte) (length int, integer bool) {
	f := splitFraction(b)
	return len(f.encoding), f.integer()
}

func (f fraction) integer() bool { return len(f.den) == 1 && f.den[0] == 1 }

// int64 returns f if it is an integer that fits that type.
func (f fraction) int64() (int64, bool) {
	if !f.integer() || len(f.num) > 8 {
		return 0, false
	}
	switch u := number(f.num); {
	case f.negative && u <= 1<<63:
		return int64(-u), true
	case u <= math.MaxInt64:
		return int64(u), true
	}
	return 0, false
}

// set stores f in num and den, with the sign in num.
func (f fraction) set(num, den *big.Int) {
	num.SetBytes(f.num)
	den.SetBytes(f.den)
	if f.negative {
		num.Neg(num)
	}
}

// number returns the number that at most 8 big-endian bytes spell.
func number(b []byte) (u uint64) {
	if cap(b) >= 8 {
		return binary.BigEndian.Uint64(b[:8]) >> (64 - 8*uint(len(b)))
	}
	for _, c := range b {
		u = u<<8 | uint64(c)
	}
	return u
}

// remainder reduces a big-endian number, of at least one byte, modulo m.
func remainder(b []byte, m uint64) uint64 {
	head := (len(b)-1)%8 + 1
	r := number(b[:head]) % m
	for b = b[head:]; len(b) > 0; b = b[8:] {
		_, r = bits.Div64(r, binary.BigEndian.Uint64(b), m)
	}
	return r
}

// GCD is Stein's binary algorithm. b must not be zero.
func GCD(a, b uint64) uint64 {
	if a == 0 {
		return b
	}
	twos := bits.TrailingZeros64(a | b)
	b >>= bits.TrailingZeros64(b)
	for a != 0 {
		a >>= bits.TrailingZeros64(a) & 63
		a, b = max(a, b)-min(a, b), min(a, b)
	}
	return b << twos
}

// AppendShort appends the encoding of a short value.
func AppendShort(dst []byte, v Value) []byte {
	zigzag := uint64(v<<1 ^ v>>63)
	return binary.AppendUvarint(dst, zigzag<<1)
}

// ShortValue is the value of an even tag.
func ShortValue(tag uint64) Value { return Value(tag>>2) ^ -Value(tag>>1&1) }

// Height returns the bits of the numerator, and of the denominator unless that is 1.
func Height(x *big.Rat) int64 {
	if x.IsInt() {
		return int64(x.Num().BitLen())
	}
	return int64(x.Num().BitLen() + x.Denom().BitLen())
}
