package gf

import "unsafe"

// limbs views an element as its words, least significant first. Generic code
// cannot index a union of arrays of different lengths, hence unsafe.
func limbs[E Elem](a *E) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(a)), unsafe.Sizeof(*a)/8)
}
