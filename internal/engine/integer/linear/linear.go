// Package linear cuts a rational system into nonsingular blocks of integers, which package
// lift can solve, and puts their solutions together.
package linear

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/product/csr"
)

// A System asks for UᵀX, where A·X = V, or for X itself if U is nil. All three are lists of entries.
type System struct {
	A, U, V *rational.Matrix

	a, u, v csr.Pattern
	doubled map[uint32]uint32
}

// NewSystem returns the system in which the entries of a at the given rows and columns are doubled.
func NewSystem(a, u, v *rational.Matrix, doubled [][2]uint32) *System {
	s := &System{A: a, U: u, V: v, a: csr.PatternOf(a), v: csr.PatternOf(v), doubled: map[uint32]uint32{}}
	if u != nil {
		s.u = csr.PatternOf(u)
	}
	for _, at := range doubled {
		s.doubled[at[0]] = at[1]
	}
	return s
}

// Split returns the connected blocks of a submatrix in whose rows V is not zero, and
// whether those are all its blocks.
func (s *System) Split(within blockform.Block) (blocks []blockform.Block, all bool) {
	blocks = blockform.Connected(s.a, s.A.Cols(), within)
	count := len(blocks)
	blocks = slices.DeleteFunc(blocks, func(b blockform.Block) bool {
		return !slices.ContainsFunc(b.Rows, func(i uint32) bool { return len(s.v.At(int(i))) > 0 })
	})
	return blocks, len(blocks) == count
}

// A Block is a nonsingular block of a system, scaled to integers. U and V keep only the columns that
// are not zero in it. U is nil if the system has none.
type Block struct {
	*submatrix.Submatrix
	U, V      lift.Block
	RowScales []*big.Int // by which the rows of A have been multiplied

	rows, cols []uint32 // of the value
	scale      *big.Int // by which the value has been multiplied
}

// Cut returns one of the blocks of Split, or nil if it adds nothing to the value.
func (s *System) Cut(where blockform.Block) *Block {
	b := &Block{Submatrix: submatrix.Cut(s.A, s.a, where), rows: where.Cols}
	b.RowScales = b.ClearDenominators()
	for k := 0; k < len(b.Num) && len(s.doubled) > 0; k++ {
		if j, ok := s.doubled[where.Rows[b.Row[k]]]; ok && j == where.Cols[b.Col[k]] {
			b.Num[k].Lsh(&b.Num[k], 1)
		}
	}
	if b.V, b.cols, b.scale = integers(s.V, s.v, where.Rows, b.RowScales); s.U != nil {
		var scale *big.Int
		if b.U, b.rows, scale = integers(s.U, s.u, where.Cols, nil); b.U == nil {
			return nil
		}
		b.scale.Mul(b.scale, scale)
	}
	return b
}

// integers returns some rows of m, each times its factor if there are factors, and then all times
// their least common denominator. It keeps the columns that are not zero, or returns nil.
func integers(m *rational.Matrix, p csr.Pattern, rows []uint32, factors []*big.Int) (b lift.Block, cols []uint32, den *big.Int) {
	var values []*big.Rat
	den = big.NewInt(1)
	for t, i := range rows {
		for k := p.Ptr[i]; k < p.Ptr[i+1]; k++ {
			x := m.Rat(k)
			if factors != nil && factors[t].BitLen() > 1 {
				x.Mul(x, new(big.Rat).SetInt(factors[t]))
			}
			values, cols = append(values, x), append(cols, p.Idx[k])
			submatrix.LCM(den, x.Denom())
		}
	}
	if cols == nil {
		return nil, nil, den
	}
	slices.Sort(cols)
	cols = slices.Compact(cols)
	b = lift.NewBlock(len(rows), len(cols))
	for t, i := range rows {
		for _, j := range p.At(int(i)) {
			at, _ := slices.BinarySearch(cols, j)
			z := b[at][t].Quo(den, values[0].Denom())
			z.Mul(z, values[0].Num())
			values = values[1:]
		}
	}
	return b, cols, den
}

// Piece takes what a solver returns for the block's U and V, and returns its share in the value.
func (b *Block) Piece(x *lift.Fractions) Piece {
	if b.scale.BitLen() > 1 {
		x = lift.Lowest(x.Num, x.Den.Mul(x.Den, b.scale))
	}
	return Piece{b.rows, b.cols, x}
}

// Bareiss solves a small block by Gauss and Jordan's elimination, with Bareiss's exact divisions.
func (b *Block) Bareiss(ctx context.Context) (*lift.Fractions, error) {
	n := b.Order
	m := append(lift.NewBlock(n, n), b.V...)
	for k := range b.Num {
		m[b.Col[k]][b.Row[k]].Set(&b.Num[k])
	}
	var term big.Int
	last := big.NewInt(1)
	for k, pivots := range m[:n] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		at := k + slices.IndexFunc(pivots[k:], func(x *big.Int) bool { return x.Sign() != 0 })
		if at < k {
			return nil, lift.ErrStalled // only faulty hardware leaves a singular block
		}
		for _, column := range m[k:] {
			column[k], column[at] = column[at], column[k]
		}
		for _, column := range m[k+1:] {
			for i, x := range column {
				if i != k {
					x.Quo(x.Sub(x.Mul(x, pivots[k]), term.Mul(pivots[i], column[k])), last)
				}
			}
		}
		last = pivots[k]
	}
	return lift.Lowest(m[n:].Project(ctx, b.U), last), nil
}
