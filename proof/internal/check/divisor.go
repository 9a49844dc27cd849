package check

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/proof/internal/protocol"
)

// divisor checks that H, monic of degree 1 to n and already absorbed, divides
// the minimal polynomial of the operator of order n that apply multiplies by, in
// so many steps. Section 7.1, after Dumas, Kaltofen, Thomé and Villard.
//
// The prover claims that uᵀ(xI - B)⁻¹v is g/H in lowest terms, and backs that with φ·g + ψ·H = 1.
// The checker cannot afford that fraction, but it can afford its value modulo a random irreducible
// m of low degree: once y solves m(B)·y = v, Horner's rule gives that value as -P. Putting g = -P·H
// into the identity gives the last test.
func (c *checker[E]) divisor(n int, h []E, steps float64, apply func(gf.Block[E]) gf.Block[E]) {
	f, degree := c.F, len(h)-1
	u, v := c.projections(n, 1, 1)
	phi, psi := c.vector("phi", degree), c.vector("psi", degree)

	m := c.DivisorModulus(n, h)
	y := c.block("y", n, 1)

	c.spend(c.price.operations(len(m)+8, n+4*(degree+len(m)))) // for Horner's sums, and the remainders modulo m
	c.foresee(float64(len(m)-1) * (steps + c.price.denseProduct(1, n, 1)))
	p := make([]E, len(m)-1)
	image := protocol.Horner(f, m, y, nil, v, apply, func(k int, g gf.Block[E]) { p[k] = c.dot(u, g).Data[0] })
	require(image.Equal(v), "the response y does not solve m(B)y = v")

	mod := func(x []E) []E { return poly.Mod(f, x, m) }
	inverse := poly.Sub(f, mod(psi), poly.Mul(f, mod(phi), p))
	require(slices.Equal(mod(poly.Mul(f, mod(h), inverse)), []E{f.One()}),
		"the polynomial H does not generate the sequence")
}
