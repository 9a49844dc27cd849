package route

import (
	"math"

	"wproof/internal/base/claim"
	"wproof/internal/engine/cost"
)

// Strides returns one stride for each level. Their product K, the distance
// between checkpoints, is at most the number of terms. If the user has given K, it is not 0.
func (p *Plan) Strides(s cost.Sequence, levels, given int) []int {
	if given > 0 {
		return split(min(given, s.Count), levels)
	}
	var best float64
	switch {
	case p.Scheme == claim.Checkpoint:
		best = s.CheckpointStride()
	case levels == 1:
		best = s.DelegatedStride()
	default:
		best = float64(root(s.Count*s.S2/s.Rho, levels+1))
	}
	strides, room := make([]int, levels), s.Count
	for i := range strides {
		strides[i] = min(max(int(math.Round(best)), 1), room)
		room /= strides[i]
	}
	return strides
}

// root returns the largest r ≥ 1 with r^k ≤ max(x, 1). Unlike math.Pow it gives
// the same on every CPU.
func root(x, k int) int {
	for r := 2; ; r++ {
		rest := x
		for range k {
			rest /= r
		}
		if rest == 0 {
			return r - 1
		}
	}
}

// split returns that many factors of k, as even as its divisors allow.
func split(k, parts int) []int {
	factors := make([]int, 0, parts)
	for ; parts > 1; parts-- {
		f := root(k, parts)
		for k%f != 0 {
			f--
		}
		factors, k = append(factors, f), k/f
	}
	return append(factors, k)
}
