package krylov

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/engine/modular/explicit"
)

// solveAttempts is how many preconditioners a solve tries, each with one more layer.
const solveAttempts = 5

// Solve returns the x with a·x = b, for a square a of order 1 or more. It returns nil if a is
// singular, and rarely otherwise. An x is always right, and if regular is set it is the only one.
func Solve[E gf.Elem](ctx context.Context, a operator.Operator[E], b []E, opts Options) (x []E, regular bool, err error) {
	f, n := a.Field(), operator.Rows(a)
	a = explicit.Simplest(ctx, a)
	s, err := chooseShape(ctx, a, opts)
	if err != nil {
		return nil, false, err
	}
	for layers := range solveAttempts {
		// A sparse right side would leave most columns of the block empty, so it is moved by a·z.
		seed := opts.Seed>>16 + uint64(layers) + 1
		u, z := seeded.Block(f, "U", seed, n, 1), seeded.Block(f, "V", seed, n, 1)
		left, v := a, operator.Apply(a, z)
		if f.AddVec(v.Data, v.Data, b); layers > 0 {
			gamma := operator.Operator[E](seeded.NewGamma(f, n, layers, seed))
			left, v = operator.Compose(gamma, a), operator.Apply(gamma, v)
		}
		k := newScalarSequence(ctx, systemOf(ctx, left), u.Data, v.Data, s)
		k.planCheckpoints(ctx, opts)
		found, err := once(ctx, f, k.name("solution", nil), func(ctx context.Context) ([][]E, error) { return preimage(ctx, k, opts.Early) })
		if err != nil || len(found) == 0 {
			return nil, false, err
		}
		if y := found[0]; len(y) == n {
			f.SubVec(y, y, z.Data)
			return y, len(found) > 1, nil
		}
	}
	return nil, false, nil
}

// preimage returns nothing if B is singular. Otherwise it returns the y with B·y = v, which is
// empty if U has missed something, and then an empty vector if B is sure to be nonsingular.
func preimage[E gf.Elem](ctx context.Context, k *scalarSequence[E], early bool) ([][]E, error) {
	var zero E
	f := k.sys.f
	g, err := k.generator(ctx, 0, early)
	if err != nil || g.Det0() == zero {
		return nil, err
	}
	stack, ok := g.Response([]E{zero, f.One()}, ones(f, k.s2), packed.Respond)
	if !ok {
		return [][]E{nil}, nil
	}
	y := make([]E, k.sys.n)
	if len(stack) > 0 {
		if y, err = k.evaluate(ctx, "solution", stack); err != nil {
			return nil, err
		}
	}
	switch {
	case !slices.Equal(k.sys.apply(blocks.Column(y)).Data, k.start):
		return [][]E{nil}, ctx.Err()
	case g.Rank == k.sys.n:
		return [][]E{y, nil}, nil
	}
	return [][]E{y}, nil
}
