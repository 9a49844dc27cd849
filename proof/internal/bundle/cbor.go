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

// An item is any CBOR item, left in the file and not copied.
type item []byte

func (i *item) UnmarshalCBOR(data []byte) error {
	*i = data
	return nil
}

// A byteString is the content of a CBOR byte string, left in the file. It takes
// an item of any type, which the comparison of encodings then refuses.
type byteString []byte

func (b *byteString) UnmarshalCBOR(data []byte) error {
	skip := 1
	if info := data[0] & 31; info >= 24 {
		skip += 1 << (info - 24)
	}
	*b = data[skip:]
	return nil
}
