package check

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/element"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/sparse"
	"wproof/proof/internal/protocol"
)

// minPoly checks that the monic H is the minimal polynomial of A. Section 9.3.
func (c *checker[E]) minPoly(a operator.Operator[E], h []E) {
	c.nothingSmaller(a, h)
	if len(h)-1 < operator.Rows(a) {
		c.annihilates(a, h)
	}
}

// nothingSmaller checks that the minimal polynomial of A has at least the degree
// of H, and that it is H if that degree is n.
func (c *checker[E]) nothingSmaller(a operator.Operator[E], h []E) {
	defer c.release(c.held)
	n, degree := operator.Rows(a), len(h)-1
	require(degree <= n, "the polynomial's degree is too high for the nonempty part of the matrix")
	switch {
	case degree == 0:
	case claim.IsPaper(c.s.Scheme):
		u, v := c.projections(n, c.s.Block[0], c.s.Block[1])
		s := protocol.Fold(c.F, c.terms(a, u, v, 2*degree), 2*degree)
		c.affordGenerator(2*degree, 1, 1)
		require(slices.Equal(poly.Generator(c.F, s), h), "the polynomial is not the sequence's generator")
	default:
		c.divisor(n, h, c.applySteps(a, 1), func(g gf.Block[E]) gf.Block[E] { return c.apply(a, g) })
	}
}

// annihilates checks that H(A) = 0. U and V are challenges, since projections of
// the prover's choice could hide a factor.
func (c *checker[E]) annihilates(a operator.Operator[E], h []E) {
	rho := c.Width(2)
	u, v := c.draw("U", operator.Rows(a), rho), c.draw("V", operator.Rows(a), rho)
	s := c.terms(a, u, v, len(h))
	sum := c.dot(blocks.Column(h), gf.Block[E]{Rows: len(h), Cols: rho * rho, Data: s.Data})
	require(isZero(sum.Data...), "the polynomial does not annihilate the matrix")
}

// charPoly checks that the monic H is the characteristic polynomial of A, padded
// with empty rows and columns to the degree of H. Section 9.4.
func (c *checker[E]) charPoly(a operator.Operator[E], h []E) {
	padding := len(h) - 1 - operator.Rows(a)
	require(isZero(h[:padding]...), "the polynomial lacks a factor x for each empty row and column")
	h = h[padding:]

	switch degree := c.number("field", 0, 64); degree {
	case 0:
		c.nothingSmaller(a, h)
	case 1:
		c.atPoints(a, h)
	default:
		require(c.F.Kind() != gf.WidePrime, "a prime of over 64 bits takes no extension field")
		prime, _ := gf.New[uint64](c.F.Char())
		field, err := gf.NewExtension(c.F.Char().Uint64(), append(newChecker(c.dialogue, prime).vector("modulus", degree), 1))
		require(err == nil, "the extension is not a field that the format allows: %v", err)
		there := newChecker(c.dialogue, field)
		if c.s.Field != nil {
			there.atPoints(embed(there, any(a).(*sparse.Matrix[uint64]), any(h).([]uint64)))
			return
		}
		extended := protocol.Extend(c.ctx, a, field)
		there.keepTables(extended).atPoints(extended, any(h).([]uint64))
	}
}

// embed takes A and H from the statement's extension into the field of c. A root there of the
// statement's polynomial makes that map keep sums and products.
func embed(c *checker[uint64], a *sparse.Matrix[uint64], h []uint64) (operator.Operator[uint64], []uint64) {
	from, root := element.CodeOf(c.s.Field), c.vector("root", 1)[0]
	require(poly.Eval(c.F, c.s.Polynomial, root) == 0, "the root is not one of the field's polynomial")
	c.spend(c.price.operations(2*from.Degree, a.Nonzeros()+len(h)))
	c.keep(product(24, a.Nonzeros()+len(h))) // with the transpose
	return from.EmbedMatrix(c.ctx, a, c.F, root), from.Embed(nil, h, c.F, root)
}

// atPoints checks that det(aI - A) = H(a) at challenge points a.
//
// Two distinct monic polynomials of degree n agree at fewer than n points.
func (c *checker[E]) atPoints(a operator.Operator[E], h []E) {
	require(c.F.Order().Cmp(big.NewInt(2*int64(operator.Rows(a)))) >= 0, "the field is too small for challenge points")
	points := c.Points(operator.Rows(a))
	for point := range inRounds(c.dialogue, len(points), slices.Values(points)) {
		c.spend(c.price.operations(2, len(h)))
		c.det(operator.Shift(a, point), poly.Eval(c.F, h, point))
	}
}
