package smith

import (
	"cmp"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// blocks number the rows and columns of A so that no entry joins two numbers. The core is then
// a direct sum, and each of its blocks is eliminated alone.
type blocks struct {
	ofRow, ofCol []int
	count        int
}

// blocksOf finds the connected parts of a, and joins small ones until they hold enough of the given rows.
func blocksOf(a *rational.Matrix, coreRows []uint32) blocks {
	b, inCore := blocks{make([]int, a.Rows()), make([]int, a.Cols()), 1}, make([]bool, a.Rows())
	for _, i := range coreRows {
		inCore[i] = true
	}
	held := 0
	for _, part := range blockform.Connected(csr.PatternOf(a), a.Cols(), blockform.Whole(a.Rows(), a.Cols())) {
		size := 0
		for _, i := range part.Rows {
			if inCore[i] {
				size++
			}
		}
		if held >= cost.SmithLeastBlock && size > 0 {
			b.count, held = b.count+1, 0
		}
		held += size
		for _, i := range part.Rows {
			b.ofRow[i] = b.count - 1
		}
		for _, j := range part.Cols {
			b.ofCol[j] = b.count - 1
		}
	}
	return b
}

// cut returns the share of a selection in each block.
func (b blocks) cut(s Selection) []Selection {
	shares := make([]Selection, b.count)
	for _, i := range s.Rows {
		shares[b.ofRow[i]].Rows = append(shares[b.ofRow[i]].Rows, i)
	}
	for _, j := range s.Cols {
		shares[b.ofCol[j]].Cols = append(shares[b.ofCol[j]].Cols, j)
	}
	return shares
}

func (s *Selection) add(more Selection) {
	s.Rows, s.Cols = append(s.Rows, more.Rows...), append(s.Cols, more.Cols...)
}

// A summand is a part of one block, with its generators.
type summand struct {
	*Part
	x, y *rational.Matrix
}

// directSum returns the part that those of the blocks make up.
func (f *Finder) directSum(base *big.Int, summands []summand) *Part {
	type generator struct{ power, block, row int }
	var all []generator
	p, places := &Part{Base: base}, make([][]int, len(summands))
	for b, s := range summands {
		p.add(s.Selection)
		places[b] = make([]int, len(s.Powers))
		for j, power := range s.Powers {
			all = append(all, generator{power, b, j})
		}
	}
	slices.SortStableFunc(all, func(g, h generator) int { return cmp.Compare(g.power, h.power) })
	for place, g := range all {
		p.Powers, places[g.block][g.row] = append(p.Powers, g.power), place
	}
	stack := func(n int, of func(summand) *rational.Matrix) []byte {
		stacked := entries.NewBuilder(len(all), n)
		for b, s := range summands {
			rows, cols := of(s).Pattern()
			for k := range rows {
				addEntry(stacked, places[b][rows[k]], int(cols[k]), of(s), k)
			}
		}
		return built(stacked).Encode()
	}
	p.X = stack(f.Core.A.Cols(), func(s summand) *rational.Matrix { return s.x })
	p.Y = stack(f.Core.A.Rows(), func(s summand) *rational.Matrix { return s.y })
	return p
}
