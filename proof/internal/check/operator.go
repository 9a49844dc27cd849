package check

import (
	"wproof/gf"
	"wproof/internal/seeded"
	"wproof/internal/sparse"
)

// An operator is B = Γ·A, or A alone if gamma is nil, or the transpose of that.
type operator[E gf.Elem] struct {
	a          *sparse.Matrix[E]
	gamma      *seeded.Gamma[E]
	transposed bool
}

func plain[E gf.Elem](a *sparse.Matrix[E]) operator[E] { return operator[E]{a: a} }

func (b operator[E]) transpose() operator[E] { return operator[E]{b.a, b.gamma, !b.transposed} }

// cost is the field operations in a product with one column.
func (b operator[E]) cost() float64 {
	layers := 0
	if b.gamma != nil {
		layers = len(b.gamma.Layers)
	}
	return float64(b.a.Nonzeros()) + product(b.a.Rows, 1+layers)
}

// apply returns B·x.
func (c *checker[E]) apply(b operator[E], x gf.Block[E]) gf.Block[E] {
	c.spend(b.cost() * float64(x.Cols))
	c.used.Products++
	c.used.Columns += int64(x.Cols)

	a := b.a
	if b.transposed {
		a = a.T()
		if b.gamma != nil {
			x = x.Clone()
			b.gamma.MulT(x)
		}
	}
	c.afford(a.Rows, x.Cols)
	y := gf.NewBlock[E](a.Rows, x.Cols)
	a.Mul(y, x)
	if b.gamma != nil && !b.transposed {
		b.gamma.Mul(y)
	}
	return y
}

// preconditioner receives Γ of order n ≥ 1. Whatever the prover sends, det Γ = ±1. Section 5.
func (c *checker[E]) preconditioner(n int) *seeded.Gamma[E] {
	layers := c.number("layers", 0, seeded.MaxLayers)
	c.spend(float64(c.afford(n, layers)))
	return seeded.NewGamma(c.F, n, layers, c.word("Gamma"))
}

// projections receives the prover's U and V, of n rows. Section 5.
func (c *checker[E]) projections(n, s1, s2 int) (u, v gf.Block[E]) {
	c.spend(float64(c.afford(n, s1+s2)))
	u = seeded.Block(c.F, "U", c.word("U"), n, s1)
	v = seeded.Block(c.F, "V", c.word("V"), n, s2)
	return u, v
}
