package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/seeded"
)

// The vector space is the direct sum of a part on which B is invertible and a part on
// which it is nilpotent. The kernel vector of an attempt is the last nonzero Bⁱ·y,
// where y is the component of v in the nilpotent part. That is defined by B and v
// alone, so every shape finds the same one.

// maxIndex is the most products in which y must vanish. A Γ with enough layers
// leaves no Jordan block nearly this long.
const maxIndex = 32

// maxRefinements bounds the fresh projections that are tried on one vector.
const maxRefinements = 64

// kernel returns the kernel vector of this sequence, or nil if it has none. g is the
// generator of all its terms, and early is as for generator.
func (k *scalarSequence[E]) kernel(ctx context.Context, g *polyalg.BlockGen[E], early bool) (x []E, err error) {
	var zero E
	index := min(maxIndex, k.sys.n)
	for round := range uint64(maxRefinements) {
		if g == nil || g.Det0() == zero {
			// The nilpotent part adds nothing to the terms from index on.
			if g, err = k.generator(ctx, index, early || round > 0); err != nil {
				return nil, err
			}
		}
		if g.Det0() == zero {
			return nil, nil
		}
		y, err := k.evaluate(ctx, "kernel vector", nilpotentPart(g, index))
		if err != nil || blocks.Leading(y) < 0 {
			return nil, err
		}
		if x = k.sys.lastNonzero(ctx, y); x != nil || ctx.Err() != nil {
			return x, ctx.Err()
		}
		// U missed some of the invertible part. What is left of it has a low degree.
		u := seeded.Block(k.sys.f, "refine", round+1, k.sys.n, 1)
		k, g = newScalarSequence(ctx, k.sys, u.Data, y, scalar), nil
	}
	return nil, nil
}

// lastNonzero returns the last nonzero Bⁱ·y, scaled to start with a 1. It returns
// nil if y is zero, or does not vanish in maxIndex products.
func (c *system[E]) lastNonzero(ctx context.Context, y []E) []E {
	for i := 0; i < min(maxIndex, c.n) && blocks.Leading(y) >= 0 && ctx.Err() == nil; i++ {
		next := c.apply(blocks.Column(y)).Data
		if blocks.Leading(next) < 0 {
			c.f.Scale(y, y, c.f.Inv(y[blocks.Leading(y)]))
			return y
		}
		y = next
	}
	return nil
}

// nilpotentPart returns the stacked coefficients of c = F·z, where F·z = (1, ..., 1)ᵀ
// modulo x^t, and F(0) is nonsingular. If F generates the invertible part, then
// Σ Bⁱ·V·c[i] is zero there, and equals v on the nilpotent part.
func nilpotentPart[E gf.Elem](g *polyalg.BlockGen[E], t int) []E {
	f, s, d := g.Field, len(g.Degrees), g.Degree()
	inverse, coeffs := polyalg.Inverse(f, g.Coeff(0)), gf.Block[E]{Rows: (d + 1) * s, Cols: s, Data: g.Matrix().Data}
	c, want := make([]E, (d+t)*s), ones(f, s)
	for i := range t {
		z := blocks.Column(make([]E, s))
		f.SubVec(want, want, c[i*s:][:s])
		f.MulAdd(z, inverse, blocks.Column(want))
		f.MulAdd(blocks.Column(c[i*s:][:coeffs.Rows]), coeffs, z)
		clear(want)
	}
	return c
}
