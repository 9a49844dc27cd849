package csr

import (
	"math/big"
	"slices"

	"wproof/internal/base/rational"
)

// Mirrors reports whether a square pattern with ascending lines is symmetric, and whether
// agree holds for the positions of each entry (i, j) and of its mirror (j, i).
func (p *Pattern) Mirrors(agree func(at, mirror int) bool) bool {
	next := slices.Clone(p.Ptr)
	for i := range p.Count() {
		for at := p.Ptr[i]; at < p.Ptr[i+1]; at++ {
			// The entries of a column come in the order of those of its row.
			j := p.Idx[at]
			if next[j] == p.Ptr[j+1] || int(p.Idx[next[j]]) != i || !agree(at, next[j]) {
				return false
			}
			next[j]++
		}
	}
	return true
}

// Symmetric reports whether a square matrix with ascending lines is its own transpose.
func Symmetric[T comparable](l Lines[T]) bool {
	return l.Mirrors(func(at, mirror int) bool { return l.Val[at] == l.Val[mirror] })
}

// SymmetricRational reports whether a square matrix of entries is its own transpose.
func SymmetricRational(a *rational.Matrix) bool {
	var x, y, xDen, yDen big.Int
	p := PatternOf(a)
	return p.Mirrors(func(at, mirror int) bool {
		if small, ok := a.Small(at); ok {
			other, ok := a.Small(mirror)
			return ok && small == other
		}
		a.Fraction(at, &x, &xDen)
		a.Fraction(mirror, &y, &yDen)
		return x.Cmp(&y) == 0 && xDen.Cmp(&yDen) == 0
	})
}
