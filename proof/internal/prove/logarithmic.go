package prove

import (
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
)

// powerScheme returns what sends the scheme's certificate for B^d·V, or nil if it has none.
func (p *prover[E]) powerScheme() func(b operator.Operator[E], v gf.Block[E], d uint64) {
	switch p.plan.Scheme {
	case claim.Log:
		return p.powerHalving
	case claim.LogSingle:
		return p.powerSingle
	}
	return nil
}

// powerHalving is Algorithm 2.
func (p *prover[E]) powerHalving(b operator.Operator[E], v gf.Block[E], d uint64) {
	for ; d > 1; d /= 2 {
		half := p.power(b, v, d/2)
		p.send("Z", half.Data)
		p.send("Z", p.power(b, half, d-d/2).Data)
		b, v = operator.Transpose(b), p.Draw("W", v.Rows, p.Width(1))
	}
}

// powerSingle is Algorithm 3.
func (p *prover[E]) powerSingle(b operator.Operator[E], v gf.Block[E], d uint64) {
	for e := bits.Len64(max(d, 1) - 1); e > 0; e-- {
		var half, z, top gf.Block[E]
		if h := uint64(1) << (e - 1); d > h {
			d -= h
			half = p.power(b, v, h)
			z = p.power(b, half, d)
			top = p.power(b, z, h-d)
		} else {
			z = p.power(b, v, d)
			half = p.power(b, z, h-d)
			top = p.power(b, half, h)
		}
		p.send("Z", half.Data)
		p.send("Z", z.Data)
		p.send("Z", top.Data)
		b, v = operator.Transpose(b), p.Draw("W", v.Rows, p.Width(1))
	}
}

// logarithmic is Algorithms 4 and 5.
func (p *prover[E]) logarithmic(b operator.Operator[E], u, v gf.Block[E], count int) (gf.Block[E], sender) {
	if count <= 3 {
		s, _ := p.chain(b, u, v, count, count, nil)
		return s, func() {}
	}
	h := count / 2
	var half gf.Block[E]
	s, _ := p.chain(b, u, v, 2*h+1, h, func(j int, w gf.Block[E]) {
		if j == 1 {
			half = w.Clone()
		}
	})
	return blocks.Slice(s, u.Cols, 0, count), func() {
		p.send("S", blocks.Slice(s, u.Cols, count, 2*h+1).Data)
		p.send("W", half.Data)
		rho := p.Width(1)
		p.powerScheme()(operator.Transpose(b), p.Draw("X", v.Rows, rho), uint64(h))
		p.terms(b, u, p.delegatedT(b, u, p.Draw("R", (h+1)*u.Cols, rho)), h+1)
	}
}
