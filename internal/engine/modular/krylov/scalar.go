package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/job/fault"
)

// A scalarSequence is a scalar sequence uᵀBⁱv, with the block sequence by which it is found.
// The entries of u and v are split among the columns of U and V, so a projection
// costs one product a row, and a scalar term is the sum of a block term's entries.
type scalarSequence[E gf.Elem] struct {
	blockSequence[E]
	start []E               // v
	v     *sparse.Matrix[E] // V
}

func newScalarSequence[E gf.Elem](ctx context.Context, b *system[E], u, v []E, s shape) *scalarSequence[E] {
	first := func() gf.Block[E] {
		block := gf.NewBlock[E](b.n, s.s2)
		for i, x := range v {
			block.Row(i)[i%s.s2] = x
		}
		return block
	}
	terms := blockSequence[E]{sys: b.with(splitColumns(ctx, b.f, u, s.s1).T(), nil), shape: s, first: first}
	return &scalarSequence[E]{terms, v, splitColumns(ctx, b.f, v, s.s2)}
}

// sureBits is minus the logarithm of the chance of error that a Monte Carlo step
// is allowed.
const sureBits = 48

// generator returns the generator of the block terms from skip on. If early is
// set, it looks for one of low degree first.
func (k *scalarSequence[E]) generator(ctx context.Context, skip int, early bool) (g *polyalg.BlockGen[E], err error) {
	s := schedule{skip: skip, early: early, margin: 2 + cost.ColumnsFor(k.sys.f, sureBits), termBytes: termBytes(k.sys.f, k.sys.n, k.shape)}
	s.usual, s.most = ceilDiv(k.sys.n, k.s1)+ceilDiv(k.sys.n, k.s2)+s.margin, 2*k.sys.n+s.margin
	found, err := k.findGenerator(ctx, s, func(terms []E) (_ poly.Profile, err error) {
		if g, err = Generator(ctx, k.sys.f, terms, k.s1, k.s2); err != nil {
			return poly.Profile{}, err
		}
		return g.Profile, nil
	})
	if err == nil && !found {
		err = ErrFaulty // 2n terms determine any sequence of a matrix of order n
	}
	return g, err
}

// name returns a function that names a saved unit, which holds a result of this
// sequence and some parameters. The name depends on the shape, though the result need not.
func (k *scalarSequence[E]) name(kind string, params []E) func() string {
	return func() string {
		return k.sys.fingerprint().bytes(newEncoder(k.sys.f).int(k.s2).elems(k.start).elems(params).data).name(kind)
	}
}

// scalarTerms returns enough of uᵀBⁱv to determine its generator.
func (k *scalarSequence[E]) scalarTerms(g *polyalg.BlockGen[E]) []E {
	count := 2 * g.Rank
	if k.shape == scalar && count <= len(k.terms) {
		return k.terms[:count]
	}
	return g.Extend(ones(k.sys.f, k.s1), ones(k.sys.f, k.s2), count)
}

// evaluate returns Σ Bⁱ·V·c[i], for columns c[i] that are stacked from i = 0.
func (k *scalarSequence[E]) evaluate(ctx context.Context, phase string, stack []E) ([]E, error) {
	if y, err := k.evaluateAtCheckpoints(ctx, phase, stack); err != nil || y != nil {
		return y, err
	}
	y, err := k.sys.horner(ctx, phase, k.v, blocks.Column(stack))
	return y.Data, err
}

// rational returns the minimal polynomial of the scalar sequence, and its cofactors.
func (k *scalarSequence[E]) rational(ctx context.Context, g *polyalg.BlockGen[E]) (h, phi, psi []E, err error) {
	defer run.Phase(ctx, "polynomials", 0).Done()
	terms := k.scalarTerms(g)
	if err := ctx.Err(); err != nil {
		return nil, nil, nil, err
	}
	h, phi, psi = g.Rational(terms)
	fault.Expose(ctx, "generator", word.View[uint64](h[:1]))
	return h, phi, psi, ctx.Err()
}
