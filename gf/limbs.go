package gf

import "unsafe"

// limbs views an element as its words, least significant first. Generic code
// cannot index a union of arrays of different lengths, hence unsafe.
func limbs[E Elem](a *E) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(a)), unsafe.Sizeof(*a)/8)
}

// two views the first two words of an element.
func two[E Elem](a *E) *[2]uint64 { return (*[2]uint64)(unsafe.Pointer(a)) }

// four views the first four words of an element that has so many.
func four[E Elem](a *E) *[4]uint64 { return (*[4]uint64)(unsafe.Pointer(a)) }
