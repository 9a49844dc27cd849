package krylov

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
)

// A probe checks any stretch of K steps of an iteration, at the cost of a few steps.
// It is the checkpoint test of Dumas, Kaltofen and Thomé (§3), with the tests of the
// state and of the terms added together.
//
// Run the adjoint system from a random X: Z ← Bᵀ·Z + U·r[i], for i = K-1 down to
// 0 and random r[i], and let t[i] be Vᵀ·Z before step i. Then a stretch from W to
// W′ with inputs c[i] and terms S[i] has
//
//	Xᵀ·W′ + Σ r[i]ᵀ·S[i] = Zᵀ·W + Σ t[i]ᵀ·c[i].
type probe[E gf.Elem] struct {
	x, z gf.Block[E]
	r, t gf.Block[E] // stacked from i = 0
}

// probeBits is minus the logarithm of the chance that a probe misses a fault.
const probeBits = 24

// A faultCheck keeps an iteration's probes, one for each length of stretch.
type faultCheck[E gf.Elem] struct {
	forward, adjoint *system[E]
	probes           map[int]*probe[E]
	seed             uint64
}

func newFaultCheck[E gf.Elem](w *iteration[E]) *faultCheck[E] {
	c := &faultCheck[E]{forward: w.sys}
	c.reset()
	return c
}

// reset forgets the probes, as the fault may have been in one of them.
func (c *faultCheck[E]) reset() {
	c.adjoint, c.probes = c.forward.adjoint(), map[int]*probe[E]{}
	c.seed++
}

func (c *faultCheck[E]) probe(ctx context.Context, steps int) (*probe[E], error) {
	if p := c.probes[steps]; p != nil {
		return p, nil
	}
	a := c.adjoint
	cols := cost.ColumnsFor(a.f, probeBits)
	x := seeded.Block(a.f, "probe X", c.seed, a.n, cols)
	r := seeded.Block(a.f, "probe R", c.seed, steps*a.inputs(), cols)
	t, z, err := (&iteration[E]{sys: a, start: x, steps: steps, feed: r}).run(resume.Unsaved(ctx))
	if err != nil {
		return nil, err
	}
	fault.Expose(ctx, "probe", word.View[uint64](z.Data))
	c.probes[steps] = &probe[E]{x: x, z: z, r: backwards(r, a.inputs()), t: backwards(t, a.outputs())}
	return c.probes[steps], nil
}

// predict returns the right-hand side, for the stretch of w from a step and its state.
func (p *probe[E]) predict(w *iteration[E], at int, state gf.Block[E]) gf.Block[E] {
	sum := gf.NewBlock[E](p.x.Cols, state.Cols)
	w.sys.f.TMulAdd(sum, p.z, state)
	if k := w.sys.inputs(); k > 0 {
		w.sys.f.TMulAdd(sum, p.t, blocks.Rows(w.feed, at*k, at*k+p.t.Rows))
	}
	return sum
}

// confirms reports whether the left-hand side is as predicted.
func (p *probe[E]) confirms(f gf.Field[E], want, terms, state gf.Block[E]) bool {
	if !reduced(f, terms.Data) || !reduced(f, state.Data) || !reduced(f, p.z.Data) {
		return false
	}
	sum := gf.NewBlock[E](p.x.Cols, state.Cols)
	f.TMulAdd(sum, p.x, state)
	f.TMulAdd(sum, p.r, terms)
	return sum.Equal(want)
}

// reduced reports whether x holds only elements of f. Arithmetic promises
// nothing about other words: some kernels read only their low 32 bits, and would
// not notice a fault in the rest.
func reduced[E gf.Elem](f gf.Field[E], x []E) bool {
	if f.Kind() == gf.Binary || f.Kind() == gf.WordPrime {
		return len(x) == 0 || slices.Max(word.View[uint64](x)) < f.Char().Uint64()
	}
	back := make([]E, len(x))
	return f.Unpack(back, f.Pack(nil, x)) == nil && slices.Equal(back, x)
}

// backwards returns a stack of blocks of the given height in reverse order.
func backwards[E gf.Elem](b gf.Block[E], height int) gf.Block[E] {
	z := gf.NewBlock[E](b.Rows, b.Cols)
	for at := 0; at < b.Rows; at += height {
		copy(z.Data[(b.Rows-at-height)*b.Cols:], blocks.Rows(b, at, at+height).Data)
	}
	return z
}
