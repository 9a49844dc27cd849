package check

import (
	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
)

// apply returns B·x.
func (c *checker[E]) apply(b operator.Operator[E], x gf.Block[E]) gf.Block[E] {
	c.afford(c.price.bytes(operator.Rows(b)+operator.Scratch(b), x.Cols))
	c.spend(c.applySteps(b, x.Cols))
	c.used.Products++
	c.used.Columns += int64(x.Cols)
	return operator.Apply(b, x)
}

// applySteps is the price of a product of B with so many columns. Each further node of an
// expression is charged as a call, however small its blocks are.
func (c *checker[E]) applySteps(b operator.Operator[E], cols int) float64 {
	return c.price.sparseProduct(b.Cost(), cols) + callSteps*(operator.Calls(b, cols)-1)
}

// preconditioner receives Γ of order n ≥ 1. Whatever the prover sends, det Γ = ±1. Section 5.
func (c *checker[E]) preconditioner(n int) *seeded.Gamma[E] {
	layers := c.number("layers", 0, seeded.MaxLayers)
	c.keepSamples(n, layers)
	c.keep(product(4, n, layers))                           // the permutations,
	c.spend(product(n, layers) * (150 + c.price.operation)) // which take a word of the hash for each row
	return seeded.NewGamma(c.F, n, layers, c.word("Gamma"))
}

// projections receives the prover's U and V, of n rows. Section 5.
func (c *checker[E]) projections(n, s1, s2 int) (u, v gf.Block[E]) {
	c.keepSamples(n, s1+s2)
	u = seeded.Block(c.F, "U", c.word("U"), n, s1)
	v = seeded.Block(c.F, "V", c.word("V"), n, s2)
	return u, v
}
