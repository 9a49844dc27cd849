package rank

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/files/entries"
)

// BasisFits returns an error unless there is room for a basis whose reduction takes so many bytes.
func BasisFits(ctx context.Context, o attempt.Options, vectors, length int, bytes float64) error {
	if !o.Fits(bytes) {
		return cost.OverBudget(fmt.Sprintf("the kernel has a basis of %d vectors of length %d, which would take about %.3g GB to reduce, and --memory is %.3g GB",
			vectors, length, bytes/1e9, float64(o.Memory)/1e9))
	}
	return run.Reserve(ctx, "the basis of the kernel", bytes)
}

func (c *Core[E]) kernelFits(ctx context.Context, dimension int) error {
	_, cols := c.a.Shape()
	return BasisFits(ctx, c.options, dimension, cols, c.prices.BlockBytes(cost.KernelCopies*cols, dimension))
}

// Basis returns the reduced basis of the right kernel, as columns. The last nonzero
// entry of each is 1, these lie in ascending rows, and such a row has no other nonzero
// entry. It returns ErrUnlucky if Rank is too low.
func (c *Core[E]) Basis(ctx context.Context) (basis tall.Block[E], err error) {
	_, cols := c.a.Shape()
	dimension := cols - c.Rank
	if err := c.kernelFits(ctx, dimension); err != nil {
		return basis, err
	}
	most := cost.KernelBatch * c.prices.Columns
	if c.isDense(c.Rank - len(c.inverse) + c.prices.Slack) {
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

// FindBasis finds the rank, and returns the reduced basis as a matrix of residues.
func (c *Core[E]) FindBasis(ctx context.Context) (*rational.Matrix, error) {
	// The kernel is at least as large as the core is wider than high.
	if err := c.kernelFits(ctx, max(c.cols-c.rows, 0)); err != nil {
		return nil, err
	}
	if err := c.Find(ctx, math.Inf(1)); err != nil {
		return nil, err
	}
	basis, err := c.Basis(ctx)
	if err != nil {
		return nil, err
	}
	var zero E
	var value big.Rat
	b := entries.NewBuilder(basis.Rows, basis.Width)
	for i := range basis.Rows {
		for j, x := range c.Plain(basis, i, i+1).Data {
			if word, ok := any(x).(uint64); ok && word <= math.MaxInt64 {
				b.AddInt(i, j, int64(word))
			} else if x != zero {
				b.AddRat(i, j, value.SetInt(c.F.Big(x)))
			}
		}
	}
	return b.Build()
}
