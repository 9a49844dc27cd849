package padic

import (
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/word"
	"wproof/internal/engine/integer/lift"
)

// A system is an integer matrix, and the layout of its residuals.
//
// Each row has a width: the words in which the sum of its magnitudes fits with
// two bits to spare. That is enough for its residual too: with S for that sum and
// digits below p, |r'| ≤ |r|/p + S + 1, which stays within the width if r is.
// Numbers are in two's complement, lowest word first.
type system struct {
	products
	at        []int // of each row in a residual
	symmetric bool
}

// products are the exact products with a matrix that a lifting takes.
type products interface {
	// advance sets the next residual of each column. It reports whether the division
	// by p is exact, which shows that y is right.
	advance(group []*column, p uint64) bool
	// rowSums returns the product with a vector of ones.
	rowSums() []*big.Int
}

// widthOf returns the width of a row whose sum has that many bits.
func widthOf(sumBits int) int { return (sumBits+1)/64 + 1 }

func (s *system) order() int { return len(s.at) - 1 }

// holds reports whether each column of b fits in a residual.
func (s *system) holds(b lift.Block) bool {
	for _, column := range b {
		for i, x := range column {
			if x.BitLen() >= 64*(s.at[i+1]-s.at[i]) {
				return false
			}
		}
	}
	return true
}

// residual lays out a column that fits.
func (s *system) residual(column []*big.Int) []uint64 {
	r := make([]uint64, s.at[s.order()])
	for i, x := range column {
		setSigned(r[s.at[i]:s.at[i+1]], x)
	}
	return r
}

// residue returns row i of the residual r modulo m.
func (s *system) residue(r []uint64, i int, m *word.Modulus) uint64 {
	t := s.at[i+1] - 1
	x := m.FromInt(int64(r[t]))
	for t--; t >= s.at[i]; t-- {
		x = m.Reduce2(x, r[t])
	}
	return x
}

// sign returns the word that extends a number whose highest word is x.
func sign(x uint64) uint64 { return uint64(int64(x) >> 63) }

func negate(words []uint64) {
	borrow := uint64(0)
	for t, x := range words {
		words[t], borrow = bits.Sub64(0, x, borrow)
	}
}

// setSigned writes x in two's complement.
func setSigned(words []uint64, x *big.Int) {
	if lift.SetWords(words, x); x.Sign() < 0 {
		negate(words)
	}
}

// signed undoes setSigned.
func signed(words []uint64) *big.Int {
	if sign(words[len(words)-1]) == 0 {
		return lift.FromWords(words)
	}
	magnitude := slices.Clone(words)
	negate(magnitude)
	x := lift.FromWords(magnitude)
	return x.Neg(x)
}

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
