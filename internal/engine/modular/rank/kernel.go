package rank

import (
	"context"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/element"
	"wproof/internal/base/rational"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/files/entries"
)

// reducedBasis is Basis as a block. The last nonzero entry of each column is 1, these lie
// in ascending rows, and such a row has no other nonzero entry.
func (c *Core[E]) reducedBasis(ctx context.Context) (basis tall.Block[E], err error) {
	_, cols := c.a.Shape()
	dimension := cols - c.Rank
	most := cost.KernelBatch * c.prices.Columns
	if c.Dense(c.Rank - len(c.inverse) + c.prices.Slack) {
		most = max(most, c.Rank-len(c.inverse)) // so that eliminating B again is a small share
	}
	// The reduced basis is an echelon form from the last row up, so the vectors are held upside down.
	var vectors []tall.Block[E]
	basis = c.New(cols, 0)
	for batch, held := 0, 0; basis.Width < dimension; batch++ {
		more, err := c.kernelVectors(ctx, batch, min(dimension-held+c.prices.Slack, most))
		if err != nil {
			return basis, err
		}
		vectors = append(vectors, flipped(c, more))
		if held += more.Width; held < dimension {
			continue
		}
		if basis, _, err = c.ColumnBasis(ctx, c.Beside(vectors...)); err != nil {
			return basis, err
		}
		vectors, held = []tall.Block[E]{basis}, basis.Width
	}
	backward := make([]int, dimension)
	for k := range backward {
		backward[k] = dimension - 1 - k
	}
	return flipped(c, c.Select(basis, backward)), nil
}

// flipped returns b with its rows in reverse order.
func flipped[E gf.Elem](c *Core[E], b tall.Block[E]) tall.Block[E] {
	z := c.New(b.Rows, b.Width)
	for i := range b.Rows {
		copy(z.Row(i), b.Row(b.Rows-1-i))
	}
	return z
}

// Basis returns the reduced basis of the right kernel, as columns of the elements' numbers. It returns
// ErrUnlucky if Rank is too low.
func (c *Core[E]) Basis(ctx context.Context) (*rational.Matrix, error) {
	basis, err := c.reducedBasis(ctx)
	if err != nil {
		return nil, err
	}
	var zero E
	var value big.Rat
	plain := c.F.Kind() != gf.OddExtension // a word is then its own number
	b := entries.NewBuilder(basis.Rows, basis.Width)
	for i := range basis.Rows {
		for j, x := range c.Plain(basis, i, i+1).Data {
			if word, ok := any(x).(uint64); ok && plain && word <= math.MaxInt64 {
				b.AddInt(i, j, int64(word))
			} else if x != zero {
				b.AddRat(i, j, value.SetInt(element.NumberOf(c.F, x)))
			}
		}
	}
	return b.Build()
}
