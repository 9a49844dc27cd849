package cost

import "wproof/gf"

// This file prices the kernels of packages bytewise and logs. BenchmarkKernels in the first measures it.

// FitsByte reports whether package bytewise serves the fields of a kind whose elements have so many bits.
func FitsByte(kind gf.Kind, bits int) bool {
	return (kind == gf.WordPrime || kind == gf.BinaryExtension) && bits <= 8 || kind == gf.OddExtension && bits <= 4
}

// IsByteExtension reports whether f is an extension that it serves.
func IsByteExtension[E gf.Elem](f gf.Field[E]) bool {
	return f.Kind().IsExtension() && FitsByte(f.Kind(), f.Bits())
}

// HasLogs reports whether f is a larger extension whose tables of logarithms stay in the second cache.
func HasLogs[E gf.Elem](f gf.Field[E]) bool {
	return f.Kind().IsExtension() && !IsByteExtension(f) && f.Bits() <= 32 && f.Order().Uint64() <= 1<<16
}

// byteTimes returns the time of a multiplication in a sparse product with whole lines, and in a dense one.
func byteTimes(kind gf.Kind, bits int) (sparse, dense float64) {
	switch {
	case bits <= 2:
		return 0.02, 0.004
	case bits <= 4:
		return 0.02, 0.008
	case kind == gf.BinaryExtension:
		return 0.025, 0.014
	}
	return 0.04, 0.03
}

// ByteBlock is the columns of a block that fill the kernels, and ByteOrder the order from which
// a sequence over an extension takes that many.
const ByteBlock, ByteOrder = 64, 256

// ByteGeneratorPays reports whether the quadratic generator in bytes is better than transforms, for
// so many terms of s1 x s2. It may take up to thrice their time, as it needs a tenth of their memory.
func ByteGeneratorPays(kind gf.Kind, bits, terms, s1, s2 int) bool {
	if !FitsByte(kind, bits) || 2*min(s1, s2) < ByteBlock {
		return false
	}
	_, dense := byteTimes(kind, bits)
	transforms := 3 * 450.0 // for each row of the matrix, and each of the s1 + s2 columns
	if kind.IsExtension() {
		transforms *= 4
	}
	return Mul(float64(terms)*float64(s1*s2/(s1+s2)), dense) <= transforms
}

// byteWiedemann is Wiedemann for an extension that fits in bytes. An attempt takes three products for
// each row, a generator and its series, and then scalar polynomials. It succeeds about half the time.
func byteWiedemann(kind gf.Kind, bits, n, nonzeros int) float64 {
	sparse, dense := byteTimes(kind, bits)
	products := Mul(3*sparse, float64(nonzeros+5*n))
	return 2 * float64(n) * (products + Mul(4*ByteBlock*dense, float64(n)) + 30000)
}
