package cost

import "wproof/gf"

// The numbers in this file are round guesses for an x86-64 server core.

const (
	// ProductThread is how many multiplications of words are worth a goroutine.
	ProductThread = 1 << 20
	// ByteThreadProducts is the same for multiplications of bytes.
	ByteThreadProducts = 1 << 24
	// ShortestSum is the fewest terms between two reductions at which doubles still pay.
	ShortestSum = 48
)

// DoublesPay reports whether a product of an m by k and a k by n matrix is large enough
// to make up for converting them to doubles, and the result back, modulo a prime of
// that many bits. Up to 32 bits, the integer kernels that it competes with are vectorised.
func DoublesPay(m, k, n, bits int) bool {
	if bits <= 32 {
		return min(m, k, n) >= 32 && m+n >= 160
	}
	return k >= 16 && min(m, n) >= 12 && m+n >= 48
}

// BytesPay is DoublesPay for converting to bytes, in a field whose elements fit in those.
// gf's own product over an extension is so slow that nearly any size pays.
func BytesPay(m, k, n int, kind gf.Kind, level Level) bool {
	if kind.IsExtension() {
		return m*k*n >= 512 && n >= 4
	}
	return level != Portable && min(m, k) >= 16 && n >= 32
}

// WinogradFrom returns the size from which seven products of half the size beat eight,
// if each takes that many products of doubles.
func WinogradFrom(planes int) int { return 4000 / planes }
