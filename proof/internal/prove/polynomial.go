package prove

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/element"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/route"
	"wproof/internal/files/field"
	"wproof/proof/internal/protocol"
)

// minimal returns the minimal polynomial, and the sender that shows it has no lower degree.
func (p *prover[E]) minimal(a operator.Operator[E]) ([]E, sender) {
	if operator.Rows(a) == 0 {
		return []E{p.F.One()}, func() {}
	}
	if claim.IsPaper(p.plan.Scheme) {
		h := must(p.engine.MinPoly(p.step(), a))
		return h, func() { p.nothingSmaller(a, h)() }
	}
	w := must(p.engine.Minimal(p.step(), a))
	return w.H, func() { p.divisor(operator.Rows(a), w) }
}

func (p *prover[E]) minPoly(a operator.Operator[E]) ([]E, sender) {
	h, send := p.minimal(a)
	return h, func() {
		send()
		if len(h)-1 < operator.Rows(a) {
			p.annihilates(a, h)
		}
	}
}

// nothingSmaller finds projections that keep all of H, the minimal polynomial, and returns their sender.
func (p *prover[E]) nothingSmaller(a operator.Operator[E], h []E) sender {
	f, n, count := p.F, operator.Rows(a), 2*(len(h)-1)
	if count == 0 {
		return func() {}
	}
	if !claim.IsPaper(p.plan.Scheme) {
		w := must(p.engine.Divisor(p.step(), a, h))
		return func() { p.divisor(n, w) }
	}
	tries := maxProjections
	if f.Order().BitLen() > 40 {
		tries = 4
	}
	for try := range tries {
		seed := p.projectionSeed(try)
		u, v := seeded.Block(f, "U", seed, n, p.s.Block[0]), seeded.Block(f, "V", seed, n, p.s.Block[1])
		s, send := p.sequence(a, u, v, count)
		generator := p.engine.Generator(f, protocol.Fold(f, s, count))
		if slices.Equal(generator, h) {
			return func() {
				p.word("U", seed)
				p.word("V", seed)
				p.send("S", s.Data)
				send()
			}
		}
		_, rest := p.engine.DivMod(f, h, generator)
		expect(len(rest) == 0)
	}
	panic(run.Stop{Err: ErrWrongValue})
}

func (p *prover[E]) annihilates(a operator.Operator[E], h []E) {
	rho := p.Width(2)
	p.reserve("the terms that show H(A) = 0", float64(len(h)), float64(rho*rho), "")
	u, v := p.Draw("U", operator.Rows(a), rho), p.Draw("V", operator.Rows(a), rho)
	p.terms(a, u, v, len(h))
}

func (p *prover[E]) charPoly(a operator.Operator[E]) ([]E, sender) {
	h, send := p.minimal(a)
	n := operator.Rows(a)
	isMinimal := len(h)-1 == n
	if !isMinimal {
		h = must(p.engine.CharPoly(p.step(), a, h))
	}
	if p.plan.ByPoints(p.ctx, n, isMinimal) {
		return h, func() { p.byPoints(a, h) }
	}
	return h, p.asMinimal(send)
}

// knownCharPoly returns the sender for a characteristic polynomial that was found elsewhere.
func (p *prover[E]) knownCharPoly(a operator.Operator[E], h []E) sender {
	if p.plan.ByPoints(p.ctx, operator.Rows(a), p.engine.IsSquarefree(p.F, h)) {
		return func() { p.byPoints(a, h) }
	}
	return p.asMinimal(p.nothingSmaller(a, h))
}

// asMinimal proves a characteristic polynomial, given the sender for it as the minimal one.
func (p *prover[E]) asMinimal(send sender) sender {
	return func() {
		p.number("field", 0)
		send()
	}
}

// byPoints proves a characteristic polynomial at points of the field, or of an
// extension if that needs far fewer.
func (p *prover[E]) byPoints(a operator.Operator[E], h []E) {
	modulus := route.PointsModulus(p.F.Char(), p.s.Field, operator.Rows(a))
	if modulus == nil {
		p.number("field", 1)
		p.atPoints(a, h)
		return
	}
	degree := len(modulus) - 1
	p.number("field", degree)
	newProver(p.dialogue, must(gf.New[uint64](p.F.Char()))).send("modulus", modulus[:degree])
	there := newProver(p.dialogue, must(gf.NewExtension(p.F.Char().Uint64(), modulus)))
	if p.s.Field == nil {
		there.atPoints(protocol.Extend(p.ctx, a, there.F), any(h).([]uint64))
		return
	}
	from := element.CodeOf(p.s.Field)
	root := field.Root(there.F, p.s.Polynomial)
	there.send("root", []uint64{root})
	there.atPoints(from.EmbedMatrix(p.ctx, any(a).(*sparse.Matrix[uint64]), there.F, root), from.Embed(nil, any(h).([]uint64), there.F, root))
}

func (p *prover[E]) atPoints(a operator.Operator[E], h []E) {
	n := operator.Rows(a)
	p.together(cost.Size{Order: n, Nonzeros: p.engine.Nonzeros(a) + n, Bits: p.F.Bits()}, func(yield func(task) bool) {
		for _, point := range p.Points(n) {
			if !yield(func(d *dialogue) sender {
				return newProver(d, p.F).knownDet(p.engine.Shift(d.ctx, a, point), poly.Eval(p.F, h, point))
			}) {
				return
			}
		}
	})
}

// knownDet returns the sender for a determinant that the transcript has already fixed.
func (p *prover[E]) knownDet(a operator.Operator[E], want E) sender {
	value, send := p.det(a)
	expect(value == want)
	return send
}
