package check

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/proof/internal/protocol"
)

// compact checks d terms at the price of two blocks, by their generating
// function modulo m. It does not certify that Z is B^d·V. Section 8.1.
//
// With Z = B^d·V, the polynomial S(x) = Σ S[i]·x^(d-1-i) of the true terms is Uᵀ(xI - B)⁻¹(x^d·V -
// Z). Both are compared modulo a random irreducible m, drawn after the terms and Z. The response Y
// lets Horner's rule find the right side with only deg m products.
func (c *checker[E]) compact(b operator.Operator[E], u, v, s gf.Block[E]) {
	f, n, d, entries := c.F, v.Rows, s.Rows/u.Cols, u.Cols*v.Cols
	z := c.block("Z", n, v.Cols)
	m := c.SequenceModulus(n, d)
	y := c.block("Y", n, v.Cols)
	rho := len(m) - 1

	// Row k of claimed is coefficient k of Σ S[i]·x^(d-1-i) mod m.
	c.keep(c.price.bytes(rho, entries))
	c.spend(c.price.operations(entries, d+1, rho+8))
	claimed, entry := gf.NewBlock[E](rho, entries), make([]E, d)
	for j := range entries {
		for i := range entry {
			entry[d-1-i] = s.Data[i*entries+j]
		}
		protocol.SetColumn(claimed, j, poly.Mod(f, entry, m))
	}

	r := poly.PowMod(f, []E{*new(E), f.One()}, big.NewInt(int64(d)), m)
	apply := func(g gf.Block[E]) gf.Block[E] { return c.apply(b, g) }
	c.spend(c.price.operations(2, rho, n, v.Cols))
	c.keep(c.price.bytes(n, v.Cols))
	c.foresee(float64(rho) * (c.applySteps(b, v.Cols) + c.price.denseProduct(u.Cols, n, v.Cols)))
	image := protocol.Horner(f, m, y, r, v, apply, func(k int, g gf.Block[E]) {
		require(slices.Equal(c.dot(u, g).Data, claimed.Row(k)), "the terms do not match the response Y")
	})
	require(image.Equal(z), "the response Y does not solve m(B)Y + r(B)V = Z")
}
