package check

import (
	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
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
func (c *checker[E]) det(a operator.Operator[E], value E) {
	defer c.release(c.held)
	var proven E
	n := operator.Rows(a)
	switch {
	case n == 0:
		proven = c.F.One()
	case isZero(value):
		c.kernel(a)
	case claim.IsPaper(c.s.Scheme):
		proven = c.detFromTerms(a)
	case c.s.Scheme == claim.Compact:
		proven = c.hybrid(a, 0)
	case c.s.Scheme == claim.Elimination:
		proven = c.hybrid(a, n)
	default:
		proven = c.hybrid(a, c.number("r", 0, n))
	}
	require(proven == value, "the determinant is not the claimed one")
}

// kernel checks that the columns of A are dependent.
func (c *checker[E]) kernel(a operator.Operator[E]) {
	_, n := a.Shape()
	x := c.block("kernel", n, 1)
	require(!isZero(x.Data...), "the kernel vector is zero")
	require(isZero(c.apply(a, x).Data...), "the kernel vector is not in the kernel")
}

// hybrid returns det A, from r pivots and the characteristic polynomial H of
// B = Γ·S. Section 7.4.
//
// The core S is the Schur complement that the pivots leave, so det A is their signed product times
// det S. A divisor of the minimal polynomial of B that has the full degree is its characteristic
// polynomial, whose constant term is ±det B. The prover chooses Γ to make such a divisor exist.
func (c *checker[E]) hybrid(a operator.Operator[E], r int) E {
	f, p, n := c.F, c.pivots(a, r), operator.Rows(a)-r
	if n == 0 {
		c.complete(a, p)
		return p.det(f)
	}

	gamma := c.preconditioner(n)
	h := append(c.vector("H", n), f.One())
	var in, out []gf.Block[E]
	b := operator.Operator[E](gamma) // the factors of B that the checker multiplies by
	if r == 0 {
		b = operator.Compose(gamma, a)
	}
	c.divisor(n, h, c.applySteps(b, 1), func(g gf.Block[E]) gf.Block[E] {
		if r == 0 {
			return c.apply(b, g)
		}
		// Only the prover knows S. Its word for S·g is taken now and tested below.
		sg := c.block("Sg", n, 1)
		in, out = append(in, g), append(out, sg)
		c.spend(c.applySteps(b, 1))
		c.keep(c.price.bytes(3, n)) // g, and both again when they are joined
		return operator.Apply(gamma, sg)
	})
	if r > 0 {
		t := newTallChecker(c)
		left := t.draw("Lambda", n, len(in))
		require(c.schurForm(a, p, left, t.pack(protocol.Join(in))).Equal(t.dot(left, t.pack(protocol.Join(out)))),
			"the pivots, or the products with the core, are wrong")
	}
	return f.Mul(p.det(f), f.Mul(gamma.Det(), protocol.Signed(f, h[0], n)))
}

// detFromTerms returns det A, from certified terms of B = Γ·A whose block
// Hankel matrix has rank n. Section 9.1.
func (c *checker[E]) detFromTerms(a operator.Operator[E]) E {
	n, s1, s2 := operator.Rows(a), c.s.Block[0], c.s.Block[1]
	gamma := c.preconditioner(n)
	b := operator.Compose(gamma, a)
	u, v := c.projections(n, s1, s2)
	length := c.number("length", 1, 2*n)
	s := c.terms(b, u, v, length)

	c.affordGenerator(length, s1, s2)
	generator, err := poly.BlockGenerator(c.ctx, c.F, s.Data, s1, s2)
	stopIf(err)
	require(generator.Separated, "the sequence is too short to determine its generator")
	require(generator.Rank == n, "the sequence's generator does not have the matrix's order as its degree")
	return c.F.Mul(gamma.Det(), protocol.Signed(c.F, generator.Det0(), n))
}
