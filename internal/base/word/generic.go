package word

import (
	"math/big"
	"unsafe"
)

// View returns the memory of x as elements of another type, which must need no
// stricter alignment than that memory has. Neither type may hold pointers.
func View[To, From any](x []From) []To {
	var from From
	var to To
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(x))), uintptr(len(x))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}

// Size returns the number of words in a T.
func Size[T any]() int { return int(unsafe.Sizeof(*new(T)) / 8) }

// Power returns a^e under the given product, for e ≥ 0. The result may be one or a itself.
func Power[T any](one, a T, e *big.Int, mul func(x, y T) T) T {
	if e.Sign() == 0 {
		return one
	}
	z := a
	for i := e.BitLen() - 2; i >= 0; i-- {
		if z = mul(z, z); e.Bit(i) == 1 {
			z = mul(z, a)
		}
	}
	return z
}
