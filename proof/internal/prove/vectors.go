package prove

import (
	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/proof/internal/protocol"
)

func (p *prover[E]) claimSequence(part protocol.Part, a operator.Operator[E]) sender {
	u, v, count := p.vectors(part, p.s.Left), p.vectors(part, p.s.Right), int(p.s.Count)
	p.reserve("the terms", float64(count), float64(u.Cols)*float64(v.Cols), "")
	if operator.Rows(a) == 0 || count == 0 {
		p.s.Packed = p.pack(make([]E, count*u.Cols*v.Cols))
		return func() {}
	}
	s, send := p.sequence(a, u, v, count)
	p.s.Packed = p.pack(s.Data)
	return send
}

func (p *prover[E]) claimPower(part protocol.Part, a operator.Operator[E]) sender {
	p.a = a
	b, v, d := a, p.vectors(part, p.s.Right), p.s.Count
	p.reserve("the power", float64(p.s.Rows), float64(v.Cols), "")
	if operator.Rows(a) == 0 {
		return func() {}
	}
	power := p.powerScheme()
	if power == nil {
		p.reserve("the terms up to this exponent", float64(d), float64(p.Width(1))*float64(v.Cols), "use Options.Scheme log-single")
	}
	p.s.Packed = p.pack(protocol.Scatter(p.power(b, v, d), part.Indices, p.s.Rows).Data)
	if power != nil {
		return func() { power(b, v, d) }
	}
	return func() { p.terms(b, p.Draw("U", operator.Rows(a), p.Width(1)), v, int(d)+1) }
}

func (p *prover[E]) vectors(part protocol.Part, v *rational.Matrix) gf.Block[E] {
	p.reserve("the vectors", float64(len(part.Indices)), float64(v.Cols()), "")
	return must(protocol.Vectors(p.F, part, v))
}
