package csr

import "slices"

// Grow makes room for n more elements. Unlike append it doubles a long slice too.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(2*len(s), len(s)+n, 8)), s...)
}

// Resize returns n elements of any value, in s if they fit.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Gather returns the listed elements of x, in dst if they fit.
func Gather[T any, I int | uint32](dst, x []T, list []I) []T {
	dst = Resize(dst, len(list))
	for t, j := range list {
		dst[t] = x[j]
	}
	return dst
}

// Places returns where each of the numbers below n is in the list, or 0.
func Places(list []uint32, n int) []uint32 {
	place := make([]uint32, n)
	for k, i := range list {
		place[i] = uint32(k)
	}
	return place
}
