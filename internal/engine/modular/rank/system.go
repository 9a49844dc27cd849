package rank

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/tall"
)

// KernelSample returns a few vectors of the kernel, as columns. If the kernel does not lie in
// some subspace, then nor do they all, except with probability about 2^-40.
func KernelSample[E gf.Elem](ctx context.Context, c *Core[E]) (gf.Block[E], error) {
	_, cols := c.a.Shape()
	if c.Rank == cols {
		return gf.NewBlock[E](cols, 0), nil
	}
	vectors, err := c.kernelVectors(ctx, 0, c.prices.TestColumns)
	return c.Plain(vectors, 0, cols), err
}

// Preimage returns an X with A·X = V, or ErrUnlucky if it finds none.
func Preimage[E gf.Elem](ctx context.Context, c *Core[E], v gf.Block[E]) (gf.Block[E], error) {
	_, cols := c.a.Shape()
	// The random columns show whether a compression has kept the rank.
	sides, test := Pack(c.Layout, v), c.Random("V", c.options.Seed|1<<63, cols, c.prices.TestColumns)
	var qt operator.Operator[E]
	r, err := c.Answer(ctx, func(b *Compressed[E]) Question[E] {
		qt = b.QT
		return Question[E]{W: apply(b.P, sides), Width: v.Cols, V: test}
	})
	if err != nil {
		return v, err
	}
	x := apply(operator.Transpose(qt), r.Y) // C is reduced and square, so it is the identity
	if !apply(c.a, x).Equal(sides.Block) && ctx.Err() == nil {
		return v, ErrUnlucky
	}
	return c.Plain(x, 0, cols), ctx.Err()
}

// Pack returns a copy of a plain block in the layout.
func Pack[E gf.Elem](l tall.Layout[E], b gf.Block[E]) tall.Block[E] {
	return l.Build(b.Rows, b.Cols, func(chunk gf.Block[E]) { b.Data = b.Data[copy(chunk.Data, b.Data):] })
}
