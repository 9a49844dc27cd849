package prove

import (
	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/route/finite"
	"wproof/proof/internal/protocol"
)

// det returns det A.
func (p *prover[E]) det(a operator.Operator[E]) (E, sender) {
	switch {
	case operator.Rows(a) == 0:
		return p.F.One(), func() {}
	case claim.IsPaper(p.plan.Scheme):
		return p.detFromTerms(a)
	}
	w := must(p.engine.Det(p.step, a))
	switch {
	case w.Kernel != nil:
		return w.Value, p.kernel(w.Kernel)
	case w.Pivots == nil:
		return w.Value, func() { p.core(operator.Rows(a), w.Core) }
	}
	return w.Value, func() {
		if p.plan.Scheme == claim.Hybrid {
			p.number("r", len(w.Pivots.D))
		}
		p.hybrid(w.Pivots, w.Core)
	}
}

func (p *prover[E]) kernel(x []E) sender { return func() { p.send("kernel", x) } }

// hybrid proves some pivots, and the determinant of their core if they leave one.
func (p *prover[E]) hybrid(x *finite.Pivots[E], w *finite.Divisor[E]) {
	if w == nil {
		p.complete(x)
		return
	}
	f, n := p.F, x.Height-len(x.D)
	p.pivots(x)
	m, y := p.core(n, w)
	if len(x.D) == 0 {
		return
	}
	gamma := seeded.NewGamma(f, n, w.Layers, w.GammaSeed)
	var in []gf.Block[E]
	protocol.Horner(f, m, blocks.Column(y), nil, gf.Block[E]{}, func(g gf.Block[E]) gf.Block[E] {
		in = append(in, g)
		sg := operator.Apply(x.Core, g)
		p.send("Sg", sg.Data)
		return operator.Apply(gamma, sg)
	}, func(int, gf.Block[E]) {})
	p.schurForm(x, p.Draw("Lambda", n, len(in)), protocol.Join(in))
}

// core proves the characteristic polynomial of Γ·S, of order n.
func (p *prover[E]) core(n int, w *finite.Divisor[E]) (m, y []E) {
	p.preconditioner(w)
	p.send("H", w.H[:n])
	return p.divisor(n, w)
}

func (p *prover[E]) preconditioner(w *finite.Divisor[E]) {
	p.number("layers", w.Layers)
	p.word("Gamma", w.GammaSeed)
}

// detFromTerms finds choices that give a sequence of full rank. In a large field
// the first almost always do. Otherwise block Wiedemann, which is far quicker
// than a certified sequence, finds a kernel vector or a Γ that works.
func (p *prover[E]) detFromTerms(a operator.Operator[E]) (E, sender) {
	var zero E
	if p.F.Order().BitLen() > 15 {
		first := &finite.Divisor[E]{Layers: 1, GammaSeed: 1, USeed: 1, VSeed: 1}
		if value, send := p.tryTerms(a, first, 0); value != zero {
			return value, send
		}
	}
	found := must(p.engine.Det(p.step, a))
	if found.Kernel != nil {
		return zero, p.kernel(found.Kernel)
	}
	w := *found.Core
	for try := range maxProjections {
		if value, send := p.tryTerms(a, &w, 2+try); value != zero {
			return value, send
		}
		w.USeed, w.VSeed = p.projectionSeed(try), p.projectionSeed(try)
	}
	panic(run.Stop{Err: ErrWrongValue})
}

// maxProjections bounds the search for projections that keep a whole minimal
// polynomial. Even over GF(2) and at n = 2^31, over one pair in 2,500 does.
const maxProjections = 1 << 16

// tryTerms returns det A, or zero if these choices do not show it.
func (p *prover[E]) tryTerms(a operator.Operator[E], w *finite.Divisor[E], spare int) (value E, _ sender) {
	f, n, s1, s2 := p.F, operator.Rows(a), p.s.Block[0], p.s.Block[1]
	gamma := seeded.NewGamma(f, n, w.Layers, w.GammaSeed)
	b := operator.Compose(gamma, a)
	u, v := seeded.Block(f, "U", w.USeed, n, s1), seeded.Block(f, "V", w.VSeed, n, s2)
	length := min((n+s1-1)/s1+(n+s2-1)/s2+spare, 2*n)
	s, send := p.sequence(b, u, v, length)
	generator := must(p.engine.BlockGenerator(p.ctx, f, s.Data, s1, s2))
	if !generator.Separated || generator.Rank != n {
		return value, nil
	}
	return f.Mul(gamma.Det(), protocol.Signed(f, generator.Det0(), n)), func() {
		p.preconditioner(w)
		p.word("U", w.USeed)
		p.word("V", w.VSeed)
		p.number("length", length)
		p.send("S", s.Data)
		send()
	}
}
