package padic

import (
	"math/big"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/word"
	"wproof/internal/product/csr"
)

// entries are the products of a matrix whose entries are as wide as the residuals of their rows.
type entries struct {
	csr.Pattern
	words []uint64 // row by row: the lowest word of each entry, then the next, ...
	at    []int    // of each row in a residual
	sums  []*big.Int
}

func newSystem(a *rational.Matrix) *system {
	e := &entries{Pattern: csr.PatternOf(a), at: make([]int, a.Rows()+1), sums: make([]*big.Int, a.Rows())}
	var x, den, magnitudes big.Int
	for i := range a.Rows() {
		first, count, sum := e.Ptr[i], len(e.At(i)), new(big.Int)
		magnitudes.SetInt64(0)
		for k := range count {
			a.Fraction(first+k, &x, &den)
			sum.Add(sum, &x)
			magnitudes.Add(&magnitudes, x.Abs(&x))
		}
		width := widthOf(magnitudes.BitLen())
		e.at[i+1], e.sums[i] = e.at[i]+width, sum

		row, entry := make([]uint64, count*width), make([]uint64, width)
		for k := range count {
			a.Fraction(first+k, &x, &den)
			setSigned(entry, &x)
			for t, w := range entry {
				row[t*count+k] = w
			}
		}
		e.words = append(e.words, row...)
	}
	return &system{e, e.at, csr.SymmetricRational(a)}
}

func (e *entries) rowSums() []*big.Int { return e.sums }

func (e *entries) advance(group []*column, p uint64) bool {
	for _, c := range group {
		if !e.divide(c.next, c.r, c.less, c.y, p) {
			return false
		}
	}
	return true
}

// divide sets next to (r - less - A·y)/p. It reports whether y is reduced and the division is exact.
//
// It forms less + A·y + p·next a word at a time, and picks each word of next so that
// the word of the sum is that of r.
func (e *entries) divide(next, r, less, y []uint64, p uint64) bool {
	inverse, words := word.Inverse64(p), e.words
	for i, digit := range y {
		cols := e.At(i)
		var hi, top, carry, owed uint64
		lo := less[i]
		for t := e.at[i]; t < e.at[i+1]; t++ {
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
		if digit >= p || lo-owed != sign(r[e.at[i+1]-1]) {
			return false
		}
	}
	return true
}
