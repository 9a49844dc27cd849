package bundle

import (
	"math"

	"github.com/fxamacker/cbor/v2"
)

// CBOR's major types.
const (
	majorUint  = 0
	majorBytes = 2
	majorText  = 3
	majorArray = 4
	majorMap   = 5
)

var (
	encoder = must(cbor.CoreDetEncOptions().EncMode())

	// The library checks that an array's elements are all there before it
	// allocates for them, so the file's size bounds them.
	decoder = must(cbor.DecOptions{
		MaxArrayElements: math.MaxInt32,
		IndefLength:      cbor.IndefLengthForbidden,
	}.DecMode())
)

// must is for calls whose arguments are fixed by this package.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// head returns the shortest head of an item of the given type and size.
func head(major byte, size int) []byte {
	h := must(encoder.Marshal(uint64(size)))
	h[0] |= major << 5
	return h
}

func text(s string) []byte { return append(head(majorText, len(s)), s...) }

// content returns what follows the head of a well-formed item, which for a byte string is its
// bytes. It takes an item of any type, which the comparison of encodings then refuses.
func content(item []byte) []byte {
	if info := item[0] & 31; info >= 24 {
		return item[1+1<<(info-24):]
	}
	return item[1:]
}

// A length is that of a byte string. The library forbids keeping the slice that it passes to
// UnmarshalCBOR, and a copy would double the memory of a proof, so the bytes are found later.
type length int

func (n *length) UnmarshalCBOR(item []byte) error {
	*n = length(len(content(item)))
	return nil
}
