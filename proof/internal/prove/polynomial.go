package prove

import (
	"errors"
	"slices"

	"wproof/gf"
	"wproof/internal/extension"
	"wproof/internal/invariant"
	"wproof/internal/krylov"
	"wproof/internal/poly"
	"wproof/internal/seeded"
	"wproof/internal/sparse"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// minimal returns the minimal polynomial, and the play that shows it has no lower degree.
func (p *prover[E]) minimal(a *sparse.Matrix[E]) ([]E, play) {
	if a.Rows == 0 {
		return []E{p.F.One()}, func() {}
	}
	if bundle.IsPaper(p.s.Scheme) {
		h := must(krylov.MinPoly(p.step(), a))
		return h, func() { p.nothingSmaller(a, h) }
	}
	w := must(krylov.Minimal(p.step(), a))
	return w.H, func() { p.divisor(a.Rows, w) }
}

func (p *prover[E]) minPoly(a *sparse.Matrix[E]) ([]E, play) {
	h, send := p.minimal(a)
	return h, func() {
		send()
		if len(h)-1 < a.Rows {
			p.annihilates(a, h)
		}
	}
}

// nothingSmaller finds projections that keep all of H, the minimal polynomial, and proves them.
func (p *prover[E]) nothingSmaller(a *sparse.Matrix[E], h []E) {
	f, n, count := p.F, a.Rows, 2*(len(h)-1)
	if count == 0 {
		return
	}
	if !bundle.IsPaper(p.s.Scheme) {
		w, err := krylov.Divisor(p.step(), a, h)
		expect(!errors.Is(err, krylov.ErrWrongPolynomial))
		p.divisor(n, must(w, err))
		return
	}
	tries := maxProjections
	if f.Order().BitLen() > 40 {
		tries = 4
	}
	for try := range tries {
		seed := uint64(try + 1)
		u, v := seeded.Block(f, "U", seed, n, p.s.Block[0]), seeded.Block(f, "V", seed, n, p.s.Block[1])
		s, send := p.sequence(krylov.Operator[E]{A: a}, u, v, count)
		generator := poly.Generator(f, protocol.Fold(f, s, count))
		if slices.Equal(generator, h) {
			p.word("U", seed)
			p.word("V", seed)
			p.send("S", s.Data)
			send()
			return
		}
		expect(len(poly.Mod(f, h, generator)) == 0)
	}
	stopIf(ErrWrongValue)
}

func (p *prover[E]) annihilates(a *sparse.Matrix[E], h []E) {
	rho := p.Width(2)
	p.reserve("the terms that show H(A) = 0", float64(len(h)), float64(rho*rho), "")
	u, v := p.Draw("U", a.Rows, rho), p.Draw("V", a.Rows, rho)
	p.terms(krylov.Operator[E]{A: a}, u, v, len(h))
}

func (p *prover[E]) charPoly(a *sparse.Matrix[E]) ([]E, play) {
	h, send := p.minimal(a)
	if len(h)-1 < a.Rows {
		h = must(invariant.CharPoly(p.step(), a, h, p.invariantOptions()))
	} else if p.s.Scheme != bundle.Elimination || a.Rows == 0 {
		return h, func() {
			p.number("field", 0)
			send()
		}
	}
	return h, func() { p.byPoints(a, h) }
}

// knownCharPoly proves a characteristic polynomial that was found elsewhere.
func (p *prover[E]) knownCharPoly(a *sparse.Matrix[E], h []E) {
	squarefree := len(poly.GCD(p.F, h, poly.Derivative(p.F, h))) == 1 // so it is the minimal polynomial too
	if a.Rows > 0 && (!squarefree || p.s.Scheme == bundle.Elimination) {
		p.byPoints(a, h)
		return
	}
	p.number("field", 0)
	p.nothingSmaller(a, h)
}

// byPoints proves a characteristic polynomial at points of the field, or of an
// extension if that needs far fewer.
func (p *prover[E]) byPoints(a *sparse.Matrix[E], h []E) {
	var modulus []uint64
	words, ok := any(a).(*sparse.Matrix[uint64])
	if ok {
		modulus = extension.Choose(p.F.Char().Uint64(), a.Rows)
	}
	if modulus == nil {
		p.number("field", 1)
		p.atPoints(a, h)
		return
	}
	degree := len(modulus) - 1
	p.number("field", degree)
	p.send("modulus", any(modulus[:degree]).([]E))
	field := must(gf.NewExtension(p.F.Char().Uint64(), modulus))
	newProver(p.dialogue, field).atPoints(sparse.Extend(p.ctx, words, field), any(h).([]uint64))
}

func (p *prover[E]) atPoints(a *sparse.Matrix[E], h []E) {
	for _, point := range p.Points(a.Rows) {
		p.knownDet(a.Shifted(p.ctx, point), poly.Eval(p.F, h, point))
	}
}

// knownDet proves a determinant that the transcript has already fixed.
func (p *prover[E]) knownDet(a *sparse.Matrix[E], want E) {
	value, send := p.det(a, false)
	expect(value == want)
	send()
}
