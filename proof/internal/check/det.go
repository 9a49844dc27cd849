package check

import (
	"wproof/gf"
	"wproof/internal/poly"
	"wproof/internal/sparse"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// claimDet checks the claim det in one field.
func (c *checker[E]) claimDet(part protocol.Part, image protocol.Image[E]) {
	if part.Singular {
		require(c.s.Numbers[0].Sign() == 0, "the matrix has an empty row or column, so its determinant is 0")
		return
	}
	c.det(image.A, image.Value[0])
}

// det checks that det A is a value that the transcript has fixed. Section 9.1.
func (c *checker[E]) det(a *sparse.Matrix[E], value E) {
	var proven E
	switch {
	case a.Rows == 0:
		proven = c.F.One()
	case isZero(value):
		c.kernel(a)
	case bundle.IsPaper(c.s.Scheme):
		proven = c.detFromTerms(a)
	case c.s.Scheme == bundle.Compact:
		proven = c.hybrid(a, 0)
	case c.s.Scheme == bundle.Elimination:
		proven = c.hybrid(a, a.Rows)
	default:
		proven = c.hybrid(a, c.number("r", 0, a.Rows))
	}
	require(proven == value, "the determinant is not the claimed one")
}

// kernel checks that A is singular.
func (c *checker[E]) kernel(a *sparse.Matrix[E]) {
	x := c.block("kernel", a.Cols, 1)
	require(!isZero(x.Data...), "the kernel vector is zero")
	require(isZero(c.apply(plain(a), x).Data...), "the kernel vector is not in the kernel")
}

// hybrid returns det A, from r pivots and the characteristic polynomial H of
// B = Γ·S. Section 7.4.
func (c *checker[E]) hybrid(a *sparse.Matrix[E], r int) E {
	f, p, n := c.F, c.pivots(a, r), a.Rows-r
	if n == 0 {
		c.complete(a, p)
		return p.det(f)
	}

	gamma := c.preconditioner(n)
	h := append(c.vector("H", n), f.One())
	var in, out []gf.Block[E]
	c.divisor(n, h, func(g gf.Block[E]) gf.Block[E] {
		if r == 0 {
			return c.apply(operator[E]{a: a, gamma: gamma}, g)
		}
		// Only the prover knows S. Its word for S·g is taken now and tested below.
		sg := c.block("Sg", n, 1)
		in, out = append(in, g), append(out, sg.Clone())
		c.spend(product(n, len(gamma.Layers)))
		gamma.Mul(sg)
		return sg
	})
	if r > 0 {
		left := c.draw("Lambda", n, len(in))
		require(c.schurForm(a, p, left, protocol.Join(in)).Equal(c.dot(left, protocol.Join(out))),
			"the pivots, or the products with the core, are wrong")
	}
	return f.Mul(p.det(f), f.Mul(gamma.Det(), protocol.Signed(f, h[0], n)))
}

// detFromTerms returns det A, from certified terms of B = Γ·A whose block
// Hankel matrix has rank n. Section 9.1.
func (c *checker[E]) detFromTerms(a *sparse.Matrix[E]) E {
	n, s1, s2 := a.Rows, c.s.Block[0], c.s.Block[1]
	b := operator[E]{a: a, gamma: c.preconditioner(n)}
	u, v := c.projections(n, s1, s2)
	length := c.number("length", 1, 2*n)
	s := c.terms(b, u, v, length)

	c.spend(product(c.afford(length, s1+s2, s1+s2), s1+s2))
	generator, err := poly.BlockGenerator(c.ctx, c.F, s.Data, s1, s2)
	stopIf(err)
	require(generator.Separated, "the sequence is too short to determine its generator")
	require(generator.Rank == n, "the sequence's generator does not have the matrix's order as its degree")
	return c.F.Mul(b.gamma.Det(), protocol.Signed(c.F, generator.Det0(), n))
}
