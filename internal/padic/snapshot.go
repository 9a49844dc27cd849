package padic

import (
	"encoding/binary"
	"math/big"
)

// snapshot returns the residual and then the terms. Each is its length in bytes,
// negated for a negative number, and its magnitude.
func (l *lifter) snapshot() (data []byte) {
	put := func(x *big.Int) {
		magnitude := x.Bytes()
		data = append(binary.AppendVarint(data, int64(x.Sign()*len(magnitude))), magnitude...)
	}
	for i, x := range l.r.long {
		if x == nil {
			x = big.NewInt(l.r.short[i])
		}
		put(x)
	}
	for _, x := range l.terms {
		put(x)
	}
	return data
}

// restore reverses snapshot on a new lifter, and reports whether it could.
func (l *lifter) restore(data []byte) bool {
	var numbers []*big.Int
	for len(data) > 0 {
		signed, at := binary.Varint(data)
		size := uint64(max(signed, -signed))
		if at <= 0 || size > uint64(len(data)-at) {
			return false
		}
		x := new(big.Int).SetBytes(data[at:][:size])
		if signed < 0 {
			x.Neg(x)
		}
		numbers, data = append(numbers, x), data[at:][size:]
	}
	n := len(l.y)
	if len(numbers) < n {
		return false
	}
	for i, x := range numbers[:n] {
		if l.r.long[i] != nil {
			l.r.long[i] = x
		} else {
			l.r.short[i] = x.Int64()
		}
	}
	l.terms = numbers[n:]
	return true
}
