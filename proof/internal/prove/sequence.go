package prove

import (
	"math/big"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
)

// sequence returns count terms Uᵀ·Bⁱ·V, at least one. The caller sends them, or
// puts them in the statement, before it runs the sender.
func (p *prover[E]) sequence(b operator.Operator[E], u, v gf.Block[E], count int) (gf.Block[E], sender) {
	switch p.plan.Scheme {
	case claim.Compact:
		return p.compact(b, u, v, count)
	case claim.Log, claim.LogSingle:
		return p.logarithmic(b, u, v, count)
	}
	return p.strided(b, u, v, count)
}

// terms sends count terms and their certificate.
func (p *prover[E]) terms(b operator.Operator[E], u, v gf.Block[E], count int) {
	s, send := p.sequence(b, u, v, count)
	p.send("S", s.Data)
	send()
}

// chain returns count terms and B^count·V, and shows visit each B^(j·stride)·V on the way.
func (p *prover[E]) chain(b operator.Operator[E], u, v gf.Block[E], count, stride int, visit func(j int, w gf.Block[E])) (s, end gf.Block[E]) {
	var onStride func(int, gf.Block[E]) error
	if visit != nil {
		onStride = func(j int, w gf.Block[E]) error {
			visit(j, w)
			return nil
		}
	}
	p.columns += int64(count) * int64(v.Cols)
	s, end, err := p.engine.Sequence(p.step(), b, u, v, count, max(stride, 1), onStride)
	stopIf(err)
	return s, end
}

// combine returns c(B)·V.
func (p *prover[E]) combine(b operator.Operator[E], v gf.Block[E], c []E) gf.Block[E] {
	if len(c) == 0 {
		return gf.NewBlock[E](v.Rows, v.Cols)
	}
	p.columns += int64(len(c)-1) * int64(v.Cols)
	return must(p.engine.Combine(p.step(), b, v, c))
}

// none is a U that asks for no terms.
func none[E gf.Elem](v gf.Block[E]) gf.Block[E] { return gf.Block[E]{Rows: v.Rows} }

// power returns B^d·V. It reduces an exponent far above n by the minimal
// polynomial; only the claim power has one, so B is then A or Aᵀ.
func (p *prover[E]) power(b operator.Operator[E], v gf.Block[E], d uint64) gf.Block[E] {
	if d == 0 {
		return v
	}
	if !p.plan.ByMinPoly(d, v.Rows) {
		_, end := p.chain(b, none(v), v, int(d), int(d), nil)
		return end
	}
	if p.annihilator == nil {
		p.annihilator = must(p.engine.MinPoly(p.step(), p.a))
	}
	x := append(make([]E, 1), p.F.One())
	return p.combine(b, v, p.engine.PowMod(p.F, x, new(big.Int).SetUint64(d), p.annihilator))
}

func (p *prover[E]) compact(b operator.Operator[E], u, v gf.Block[E], d int) (gf.Block[E], sender) {
	s, z := p.chain(b, u, v, d, d, nil)
	return s, func() {
		p.send("Z", z.Data)
		q, _ := p.engine.DivMod(p.F, append(make([]E, d), p.F.One()), p.SequenceModulus(v.Rows, d))
		p.send("Y", p.combine(b, v, q).Data)
	}
}
