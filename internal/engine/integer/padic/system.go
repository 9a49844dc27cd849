package padic

import (
	"encoding/binary"
	"math/big"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/word"
	"wproof/internal/product/csr"
)

// A system is an integer matrix laid out for exact products.
//
// Each row has a width: the words in which the sum of its magnitudes fits with
// two bits to spare. That is enough for its residual too: with S for that sum and
// digits below p, |r'| ≤ |r|/p + S, which stays below 2S or the first residual.
// Numbers are in two's complement, lowest word first.
type system struct {
	csr.Pattern
	words     []uint64 // row by row: the lowest word of each entry, then the next, ...
	at        []int    // of each row in a residual
	symmetric bool
}

func newSystem(a *rational.Matrix) *system {
	s := &system{Pattern: csr.PatternOf(a), at: make([]int, a.Rows()+1), symmetric: csr.SymmetricRational(a)}
	var x, den, sum, wrap big.Int
	for i := range a.Rows() {
		first, count := s.Ptr[i], s.Ptr[i+1]-s.Ptr[i]
		sum.SetInt64(0)
		for k := range count {
			a.Fraction(first+k, &x, &den)
			sum.Add(&sum, x.Abs(&x))
		}
		width := (sum.BitLen()+1)/64 + 1
		s.at[i+1] = s.at[i] + width

		row, bytes := make([]uint64, count*width), make([]byte, 8*width)
		wrap.Lsh(wrap.SetInt64(1), uint(64*width))
		for k := range count {
			if a.Fraction(first+k, &x, &den); x.Sign() < 0 {
				x.Add(&x, &wrap)
			}
			x.FillBytes(bytes)
			for t := range width {
				row[t*count+k] = binary.BigEndian.Uint64(bytes[8*(width-1-t):])
			}
		}
		s.words = append(s.words, row...)
	}
	return s
}

func (s *system) order() int { return len(s.at) - 1 }

// reduce sets dst to the residual r modulo m.
func (s *system) reduce(dst, r []uint64, m *word.Modulus) {
	for i := range dst {
		t := s.at[i+1] - 1
		x := m.FromInt(int64(r[t]))
		for t--; t >= s.at[i]; t-- {
			x = m.Reduce2(x, r[t])
		}
		dst[i] = x
	}
}

// sign returns the word that extends a number whose highest word is x.
func sign(x uint64) uint64 { return uint64(int64(x) >> 63) }

// dot returns the inner product of a residual and y.
func (s *system) dot(r, y []uint64) *big.Int {
	// By place: the sums of the words' products, and of what negative numbers owe.
	var plus, minus []word.Sum
	for i, digit := range y {
		x := r[s.at[i]:s.at[i+1]]
		for len(plus) <= len(x) {
			plus, minus = append(plus, word.Sum{}), append(minus, word.Sum{})
		}
		for t, w := range x {
			plus[t] = plus[t].Add(w, digit)
		}
		minus[len(x)] = minus[len(x)].Add(x[len(x)-1]>>63, digit)
	}
	sum := new(big.Int)
	for t := len(plus) - 1; t >= 0; t-- {
		sum.Sub(sum.Add(sum.Lsh(sum, 64), total(plus[t])), total(minus[t]))
	}
	return sum
}

func total(s word.Sum) *big.Int { return word.FromLimbs([]uint64{s.Lo, s.Hi, s.Top}) }

// advance sets next to (r - A·y)/p. It reports whether y is reduced and the
// division is exact, which proves y right.
//
// It forms A·y + p·next a word at a time, and picks each word of next so that
// the word of the sum is that of r.
func (s *system) advance(next, r, y []uint64, p uint64) bool {
	inverse, words := word.Inverse64(p), s.words
	for i, digit := range y {
		cols := s.At(i)
		var lo, hi, top, carry, owed uint64
		for t := s.at[i]; t < s.at[i+1]; t++ {
			owed = 0 // by the negative numbers, if this word is their highest
			for k, w := range words[:len(cols)] {
				x := y[cols[k]]
				h, l := bits.Mul64(w, x)
				lo, carry = bits.Add64(lo, l, 0)
				hi, carry = bits.Add64(hi, h, carry)
				top, _ = bits.Add64(top, 0, carry)
				owed += sign(w) & x
			}
			words = words[len(cols):]
			q := (r[t] - lo) * inverse
			h, l := bits.Mul64(q, p)
			_, carry = bits.Add64(lo, l, 0)
			lo, carry = bits.Add64(hi, h, carry)
			next[t], hi, top, owed = q, top+carry, 0, owed+sign(q)&p
		}
		if digit >= p || lo-owed != sign(r[s.at[i+1]-1]) {
			return false
		}
	}
	return true
}
