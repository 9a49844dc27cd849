// Package extension picks the field in which a prover takes its challenge
// points. The choice is free: a checker accepts any irreducible modulus.
package extension

import (
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
)

// Choose returns a modulus for [gf.NewExtension], leading 1 included, that suits
// polynomials of degree n over GF(p). It returns nil if GF(p) itself has room,
// if no extension fits in a word, or if p is not a prime. The extension is the
// largest that fits, and so has more than 2^42 elements.
func Choose(p uint64, n int) (modulus []uint64) {
	if p < 2 || p>>32 != 0 || p/cost.PointRoom >= uint64(max(n, 1)) || !word.IsPrime(p) {
		return nil
	}
	return withFewTerms(p, 64/bits.Len64(p-1))
}

// Above is Choose for polynomials over an extension f. The result contains f, and is the
// largest such field that fits. It is nil if f has room, or is that field itself.
func Above(f gf.Field[uint64], n int) (modulus []uint64) {
	times := 64 / f.Bits()
	if times == 1 || f.Order().Uint64()/cost.PointRoom >= uint64(max(n, 1)) {
		return nil
	}
	p := f.Char().Uint64()
	return withFewTerms(p, times*f.Bits()/bits.Len64(p-1))
}

// withFewTerms returns an irreducible polynomial of degree d over GF(p) that makes products quick.
func withFewTerms(p uint64, d int) (modulus []uint64) {
	if p == 2 && d == 64 {
		modulus = make([]uint64, d+1)
		modulus[0], modulus[1], modulus[3], modulus[4], modulus[64] = 1, 1, 1, 1, 1
		return modulus
	}
	// x^d should equal a polynomial of few, small and low terms: a + c·x^k, or just a.
	base := min(p, 32)
	for k := 0; k <= d/2; k++ {
		for c := uint64(1); c < base && (k > 0 || c == 1); c++ {
			for a := uint64(1); a < base; a++ {
				modulus = append(make([]uint64, d), 1)
				modulus[k] = p - c
				modulus[0] = p - a
				if irreducible(p, modulus) {
					return modulus
				}
			}
		}
	}
	return FirstIrreducible(p, d)
}

// FirstIrreducible returns the irreducible x^d - t(x) over GF(p) for which t(p) is
// least. About one polynomial in d is irreducible, so counting soon finds it.
// The field that it defines must fit in a word.
func FirstIrreducible(p uint64, d int) []uint64 {
	modulus := append(make([]uint64, d), 1)
	for count := uint64(1); ; count++ {
		for i, rest := 0, count; i < d; i, rest = i+1, rest/p {
			modulus[i] = (p - rest%p) % p
		}
		if irreducible(p, modulus) {
			return modulus
		}
	}
}

func irreducible(p uint64, modulus []uint64) bool {
	_, err := gf.NewExtension(p, modulus)
	return err == nil
}
