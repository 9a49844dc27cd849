package lift

import (
	"math/big"
	"math/bits"
)

// perWord is the number of big.Words in 64 bits.
const perWord = 64 / bits.UintSize

// SetWords writes the magnitude of x, lowest word first. It must fit.
func SetWords(words []uint64, x *big.Int) {
	clear(words)
	for t, w := range x.Bits() {
		words[t/perWord] |= uint64(w) << (t % perWord * bits.UintSize)
	}
}

// FromWords undoes SetWords.
func FromWords(words []uint64) *big.Int {
	own := make([]big.Word, len(words)*perWord)
	for t := range own {
		own[t] = big.Word(words[t/perWord] >> (t % perWord * bits.UintSize))
	}
	return new(big.Int).SetBits(own)
}
