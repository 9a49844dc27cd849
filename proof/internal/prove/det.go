package prove

import (
	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/modular/krylov"
	"wproof/proof/internal/protocol"
)

// det returns det A. With rename set, the scheme hybrid takes the name of its
// special case if the elimination takes no pivot or every one.
func (p *prover[E]) det(a operator.Operator[E], rename bool) (E, sender) {
	var zero E
	switch {
	case operator.Rows(a) == 0:
		return p.F.One(), func() {}
	case claim.IsPaper(p.s.Scheme):
		return p.detFromTerms(a)
	case p.s.Scheme == claim.Compact:
		w := must(krylov.Certify(p.step(), a, p.krylovOptions()))
		if w.Kernel != nil {
			return zero, p.kernel(w.Kernel)
		}
		return w.Det, func() { p.core(operator.Rows(a), w) }
	}

	x := p.eliminate(a)
	r := len(x.D)
	if rename && x.Core == nil {
		p.s.Scheme = claim.Elimination
	} else if rename && r == 0 {
		p.s.Scheme = claim.Compact
	}
	value, send := p.hybrid(x)
	if value == zero || p.s.Scheme != claim.Hybrid {
		return value, send
	}
	return value, func() {
		p.number("r", r)
		send()
	}
}

func (p *prover[E]) kernel(x []E) sender { return func() { p.send("kernel", x) } }

func (p *prover[E]) hybrid(x elimination[E]) (E, sender) {
	var zero E
	f, n := p.F, x.a.Rows-len(x.D)
	switch {
	case n == 0:
		return x.Det(), func() { p.complete(x) }
	case x.Core == nil:
		return zero, p.kernel(x.Lift(poly.Resized([]E{f.One()}, n)))
	}
	w := must(krylov.Certify(p.step(), x.Core, p.krylovOptions()))
	if w.Kernel != nil {
		return zero, p.kernel(x.Lift(w.Kernel))
	}
	return f.Mul(x.Det(), w.Det), func() {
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
}

// core proves the characteristic polynomial of Γ·S, of order n.
func (p *prover[E]) core(n int, w *krylov.Witness[E]) (m, y []E) {
	p.preconditioner(w)
	p.send("H", w.H[:n])
	return p.divisor(n, w)
}

func (p *prover[E]) preconditioner(w *krylov.Witness[E]) {
	p.number("layers", w.Layers)
	p.word("Gamma", w.GammaSeed)
}

// detFromTerms finds choices that give a sequence of full rank. In a large field
// the first almost always do. Otherwise block Wiedemann, which is far quicker
// than a certified sequence, finds a kernel vector or a Γ that works.
func (p *prover[E]) detFromTerms(a operator.Operator[E]) (E, sender) {
	var zero E
	if p.F.Order().BitLen() > 15 {
		first := &krylov.Witness[E]{Layers: 1, GammaSeed: 1, USeed: 1, VSeed: 1}
		if value, send := p.tryTerms(a, first, 0); value != zero {
			return value, send
		}
	}
	w := *must(krylov.Certify(p.step(), a, p.krylovOptions()))
	if w.Kernel != nil {
		return zero, p.kernel(w.Kernel)
	}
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
func (p *prover[E]) tryTerms(a operator.Operator[E], w *krylov.Witness[E], spare int) (value E, _ sender) {
	f, n, s1, s2 := p.F, operator.Rows(a), p.s.Block[0], p.s.Block[1]
	gamma := seeded.NewGamma(f, n, w.Layers, w.GammaSeed)
	b := operator.Compose(gamma, a)
	u, v := seeded.Block(f, "U", w.USeed, n, s1), seeded.Block(f, "V", w.VSeed, n, s2)
	length := min((n+s1-1)/s1+(n+s2-1)/s2+spare, 2*n)
	s, send := p.sequence(b, u, v, length)
	generator := must(poly.BlockGenerator(p.ctx, f, s.Data, s1, s2))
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
