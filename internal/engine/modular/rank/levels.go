package rank

import (
	"math"

	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// EliminationCost returns about the most that a full sparse elimination of the matrix
// should take, in nominal nanoseconds. It is infinite for a black box.
//
// A breadth-first search sorts the columns into levels, so that each row meets at most
// two neighbouring ones. The matrix is then a band of blocks, and can be eliminated with
// fronts of two levels. The levels are narrow in a mesh or a sum of small blocks, and
// wide in a random matrix or a boundary matrix, where elimination fills in.
func (c *Core[E]) EliminationCost() float64 {
	if c.entries == nil {
		return math.Inf(1)
	}
	rows := csr.Of(c.entries).Pattern
	cols, prices := rows.Transpose(c.entries.Cols), cost.PricesOf(c.F)
	// A long line would join all levels. It is left out of the search, and counted in every front.
	long := 0
	skipLong := func(p csr.Pattern) []bool {
		seen := make([]bool, p.Count())
		for i := range seen {
			if seen[i] = len(p.At(i)) > cost.LongLine*(1+len(p.Idx)/p.Count()); seen[i] {
				long++
			}
		}
		return seen
	}
	seenRow, seenCol := skipLong(rows), skipLong(cols)
	// reach appends the unseen lines that cross those of a level.
	reach := func(to, level []uint32, p csr.Pattern, seen []bool) []uint32 {
		for _, i := range level {
			for _, j := range p.At(int(i)) {
				if !seen[j] {
					seen[j], to = true, append(to, j)
				}
			}
		}
		return to
	}
	search := prices.Replay(0, float64(len(rows.Idx)), 0) * cost.SearchShare
	total := search
	var level, met []uint32
	for start := range seenCol {
		if seenCol[start] {
			continue
		}
		seenCol[start] = true
		for level = append(level[:0], uint32(start)); len(level) > 0; {
			width := len(level)
			met = reach(met[:0], level, cols, seenRow)
			level = reach(level[:0], met, rows, seenCol)
			height, length := float64(len(met)+long), float64(width+len(level)+long)
			total += prices.Front(min(height, length), height, length)
		}
	}
	// If the core is about square, Markowitz's rule seldom leaves a larger last front.
	// Over GF(2) that front is too cheap to decide the matter.
	if low, high := float64(min(c.rows, c.cols)), float64(max(c.rows, c.cols)); high <= 2*low && !c.Packed() {
		return min(total, search+prices.Front(low, low, high))
	}
	return total
}
