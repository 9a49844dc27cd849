package crt

import (
	"math/big"
	"math/bits"

	"wproof/internal/base/word"
)

// A Reducer finds the residues of long integers modulo one prime, at one
// multiplication a word.
type Reducer struct {
	word.Modulus
	powers [stretch + 1]uint64 // of the base of big.Word
}

// stretch is how many words are summed between two reductions. The 33 products
// are each below 2^128, so their sum fits the 192 bits of a word.Sum.
const stretch = 32

// NewReducer returns the Reducer for p.
func NewReducer(p uint64) *Reducer {
	m := &Reducer{Modulus: word.New(p)}
	base := m.Pow(m.Reduce(2), bits.UintSize)
	m.powers[0] = 1
	for i := range stretch {
		m.powers[i+1] = m.Mul(m.powers[i], base)
	}
	return m
}

// Residue returns x modulo the prime.
func (m *Reducer) Residue(x *big.Int) (r uint64) {
	for words := x.Bits(); len(words) > 0; {
		low := max(len(words)-stretch, 0)
		sum := word.Sum{}.Add(r, m.powers[len(words)-low])
		for i, w := range words[low:] {
			sum = sum.Add(uint64(w), m.powers[i])
		}
		r, words = m.Total(sum), words[:low]
	}
	if x.Sign() < 0 {
		return m.Neg(r)
	}
	return r
}
