package check

import (
	"crypto/rand"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
)

// This file holds the schemes checkpoint, dense and levels: §3 and §4 of Dumas,
// Kaltofen and Thomé, and section 8.2 of the spec.

// strided receives the strides, and checks the terms in runs of their product K.
func (c *checker[E]) strided(b operator.Operator[E], u, v, s gf.Block[E]) {
	count, k := s.Rows/u.Cols, 1
	strides := make([]int, max(c.s.Levels, 1))
	for i := range strides {
		strides[i] = c.number("stride", 1, count/k)
		k *= strides[i]
	}
	runs := (count + k - 1) / k
	c.checkpointed(b, u, v, c.padded(s, runs*k, u, v), runs, strides)
}

// checkpointed checks that s holds runs·K terms, and returns B^(runs·K)·V. With
// no columns in U there are no terms, and it certifies that power alone.
func (c *checker[E]) checkpointed(b operator.Operator[E], u, v, s gf.Block[E], runs int, strides []int) (end gf.Block[E]) {
	defer c.release(c.held)
	k, rho := int(product(strides...)), c.Width(1)
	w := c.blocks("W", runs, v)
	x, r := c.draw("X", v.Rows, rho), c.draw("R", k*u.Cols, rho)

	// test compares each run with its checkpoint, through Z = (Bᵀ)^K·X and T = Σ (Bᵀ)ⁱ·U·R[i].
	test := func(x, r gf.Block[E]) gf.Block[E] {
		defer c.release(c.held)
		z, t := c.transposedSide(b, u, x, r, strides)
		before := v
		for j := range runs {
			after := c.unpack(w[j])
			require(c.dot(x, after).Equal(c.dot(z, before)), "a checkpoint is wrong")
			require(u.Cols == 0 || c.dot(r, blocks.Slice(s, k*u.Cols, j, j+1)).Equal(c.dot(t, before)),
				"the terms do not match their checkpoint")
			before = after
		}
		return before
	}
	if !c.fresh {
		return test(x, r)
	}
	// §3.4: in the scheme checkpoint no message follows X and R, so a second test may take any.
	for own := range inRounds(c.dialogue, 2, slices.Values([]bool{false, true})) {
		if own {
			seeded.Fill(c.F, x.Data, rand.Reader)
			seeded.Fill(c.F, r.Data, rand.Reader)
		}
		end = test(x, r)
	}
	return end
}

// transposedSide returns Z and T: computed, or received and checked, as the scheme says.
func (c *checker[E]) transposedSide(b operator.Operator[E], u, x, r gf.Block[E], strides []int) (z, t gf.Block[E]) {
	c.keep(c.price.bytes(2, x.Rows, x.Cols))
	switch {
	case c.s.Scheme == claim.Checkpoint:
		return c.computeZT(operator.Transpose(b), u, x, r, strides[0])
	case len(strides) == 1:
		return c.denseZT(operator.Transpose(b), u, x, r, strides[0])
	}
	none := gf.Block[E]{Rows: u.Rows}
	z = c.checkpointed(operator.Transpose(b), none, x, gf.Block[E]{}, strides[0], strides[1:])
	if u.Cols > 0 {
		t = c.delegatedT(b, u, r, func(psi, gamma gf.Block[E]) {
			c.checkpointed(b, u, psi, gamma, strides[0], strides[1:])
		})
	}
	return z, t
}

// computeZT is §3: the checker does the products itself.
func (c *checker[E]) computeZT(bt operator.Operator[E], u, x, r gf.Block[E], k int) (_, _ gf.Block[E]) {
	defer c.release(c.held)
	tc := newTallChecker(c)
	z, weights, t := tc.pack(x), tc.pack(r), tc.layout.New(x.Rows, x.Cols)
	bt = tc.layout.Lift(c.ctx, bt)
	c.foresee(float64(2*k-1)*(tc.carrier.applySteps(bt, z.Cols)+callSteps) + float64(k)*(tc.carrier.price.denseProduct(u.Rows, u.Cols, z.Cols)+callSteps))
	meter := run.Phase(c.ctx, "checking", int64(k))
	defer meter.Done()
	for i := k - 1; i >= 0; i-- {
		tc.carrier.addProduct(t.Block, u, blocks.Slice(weights.Block, u.Cols, i, i+1))
		if i > 0 {
			t = tc.apply(bt, t)
		}
		z = tc.apply(bt, z)
		meter.Add(1)
	}
	return tc.layout.Plain(z, 0, z.Rows), tc.layout.Plain(t, 0, t.Rows)
}

// denseZT is §4.1: the prover sends both Krylov spaces.
func (c *checker[E]) denseZT(bt operator.Operator[E], u, x, r gf.Block[E], k int) (z, t gf.Block[E]) {
	c.krylovSpace(bt, x, k, func(_ int, g gf.Block[E]) { z = g })
	t = gf.NewBlock[E](x.Rows, x.Cols)
	if u.Cols > 0 {
		c.krylovSpace(bt, u, k-1, func(i int, g gf.Block[E]) { c.addProduct(t, g, blocks.Slice(r, u.Cols, i, i+1)) })
	}
	return z, t
}

// krylovSpace is Algorithm 1. It shows visit Bⁱ·V for i = 0 to d, at the price of one product.
//
// For a random Y, the equation (BᵀY)ᵀ·V[i] = Yᵀ·V[i+1] fails unless V[i+1] = B·V[i], and the one
// product BᵀY serves every i.
func (c *checker[E]) krylovSpace(b operator.Operator[E], v gf.Block[E], d int, visit func(i int, g gf.Block[E])) {
	defer c.release(c.held)
	space := c.blocks("space", d, v)
	y := c.draw("Y", v.Rows, c.Width(1))
	h := c.apply(operator.Transpose(b), y)
	c.keep(c.price.bytes(h.Rows, h.Cols))
	visit(0, v)
	for i := range space {
		next := c.unpack(space[i])
		require(c.dot(h, v).Equal(c.dot(y, next)), "a block of a Krylov space is wrong")
		v = next
		visit(i+1, v)
	}
}

// delegatedT receives T = Σ (Bᵀ)ⁱ·U·R[i], and tests it against the terms Uᵀ·Bⁱ·Ψ,
// which certify must check.
func (c *checker[E]) delegatedT(b operator.Operator[E], u, r gf.Block[E], certify func(psi, gamma gf.Block[E])) gf.Block[E] {
	t := c.block("T", operator.Rows(b), r.Cols)
	psi := c.draw("Psi", t.Rows, t.Cols)
	gamma := c.block("S", r.Rows, psi.Cols)
	require(c.dot(r, gamma).Equal(c.dot(t, psi)), "the combination T is wrong")
	certify(psi, gamma)
	return t
}

// addProduct sets t += a·b.
func (c *checker[E]) addProduct(t, a, b gf.Block[E]) {
	c.spend(c.price.denseProduct(a.Rows, a.Cols, b.Cols))
	c.F.MulAdd(t, a, b)
}
