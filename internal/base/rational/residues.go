package rational

import (
	"slices"

	"wproof/internal/base/word"
)

// Residues sets dst[k] to entry k modulo the prime p, for every k, and returns
// -1. If p divides a denominator it returns the first such k instead, and dst
// means nothing. Denominators are inverted in batches, by Montgomery's trick,
// and nothing is allocated per entry.
func (m *Matrix) Residues(dst []uint64, p uint64) int {
	inverses := batch{Modulus: word.New(p), product: 1}
	for k, v := range m.val {
		negative, r := v < 0, uint64(max(v, -v))
		if !v.Short() {
			f := m.long.at(v)
			negative, r = f.negative, remainder(f.num, p)
			if !f.integer() {
				den := remainder(f.den, p)
				if den == 0 {
					return k
				}
				inverses.add(k, den)
			}
		} else if r >= p {
			r %= p
		}
		// These are conditional moves. A branch on a random sign would take most of the time.
		opposite := p - r
		if r == 0 {
			opposite = 0
		}
		if negative {
			r = opposite
		}
		dst[k] = r
		if len(inverses.pending) == 1024 {
			inverses.divide(dst)
		}
	}
	inverses.divide(dst)
	return -1
}

// A batch collects divisions modulo p, to do them with one inversion.
type batch struct {
	word.Modulus
	product uint64
	pending []division
}

// A division is of entry k by den. before is the product of the earlier ones.
type division struct {
	k           int
	den, before uint64
}

// add notes that entry k is still to be divided by den, which is not zero.
func (b *batch) add(k int, den uint64) {
	b.pending = append(b.pending, division{k, den, b.product})
	b.product = b.Mul(b.product, den)
}

// divide does the pending divisions, from the last to the first. At each one, inverse is that of
// the product of the denominators up to this one. Times the earlier denominators, it is 1/den.
func (b *batch) divide(dst []uint64) {
	inverse := b.Inv(b.product)
	for _, d := range slices.Backward(b.pending) {
		dst[d.k] = b.Mul(dst[d.k], b.Mul(inverse, d.before))
		inverse = b.Mul(inverse, d.den)
	}
	b.pending, b.product = b.pending[:0], 1
}
