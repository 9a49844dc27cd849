package prove

import (
	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/engine/cost"
)

// strided is the schemes checkpoint, dense and levels.
func (p *prover[E]) strided(b operator.Operator[E], u, v gf.Block[E], count int) (gf.Block[E], sender) {
	sizes := cost.Sequence{N: v.Rows, Nonzeros: p.engine.Nonzeros(b), Count: count, S1: u.Cols, S2: v.Cols, Rho: p.Width(1)}
	strides := p.plan.Strides(sizes, max(p.s.Levels, 1), p.Stride)
	k := product(strides)
	runs := (count + k - 1) / k
	s, send := p.checkpointed(b, u, v, runs, strides)
	return blocks.Slice(s, u.Cols, 0, count), func() {
		for _, stride := range strides {
			p.number("stride", stride)
		}
		p.send("S", blocks.Slice(s, u.Cols, count, runs*k).Data)
		send()
	}
}

// checkpointed returns runs·K terms, where K is the product of the strides.
func (p *prover[E]) checkpointed(b operator.Operator[E], u, v gf.Block[E], runs int, strides []int) (gf.Block[E], sender) {
	k := product(strides)
	p.reserve("the checkpoints", float64(runs), float64(len(v.Data)), "raise Options.Stride, or use Options.Scheme compact")
	w := make([][]byte, runs)
	s, _ := p.chain(b, u, v, runs*k, k, func(j int, at gf.Block[E]) { w[j-1] = p.pack(at.Data) })
	return s, func() {
		for j := range w {
			p.out.Send("W", w[j])
			w[j] = nil // the writer frees it as the file is joined
		}
		rho := p.Width(1)
		x, r := p.Draw("X", v.Rows, rho), p.Draw("R", k*u.Cols, rho)
		p.transposedSide(b, u, x, r, strides)
	}
}

// transposedSide sends what the scheme delegates of Z and T.
func (p *prover[E]) transposedSide(b operator.Operator[E], u, x, r gf.Block[E], strides []int) {
	switch {
	case p.plan.Scheme == claim.Checkpoint:
	case len(strides) == 1:
		p.krylovSpace(operator.Transpose(b), x, strides[0])
		if u.Cols > 0 {
			p.krylovSpace(operator.Transpose(b), u, strides[0]-1)
		}
	default:
		_, send := p.checkpointed(operator.Transpose(b), none(x), x, strides[0], strides[1:])
		send()
		if u.Cols > 0 {
			gamma, send := p.checkpointed(b, u, p.delegatedT(b, u, r), strides[0], strides[1:])
			p.send("S", gamma.Data)
			send()
		}
	}
}

func (p *prover[E]) krylovSpace(b operator.Operator[E], v gf.Block[E], d int) {
	p.reserve("a Krylov space", float64(d), float64(len(v.Data)), "lower Options.Stride, or use Options.Scheme compact")
	if d > 0 {
		p.chain(b, none(v), v, d, 1, func(_ int, g gf.Block[E]) { p.send("space", g.Data) })
	}
	p.Challenge("Y")
}

// delegatedT sends T = Σ (Bᵀ)ⁱ·U·R[i], and returns the challenge Ψ.
func (p *prover[E]) delegatedT(b operator.Operator[E], u, r gf.Block[E]) gf.Block[E] {
	t := gf.NewBlock[E](u.Rows, r.Cols)
	add := func(i int, g gf.Block[E]) { p.F.MulAdd(t, g, blocks.Slice(r, u.Cols, i, i+1)) }
	add(0, u)
	if rest := r.Rows/u.Cols - 1; rest > 0 {
		p.unsaved(func() { p.chain(operator.Transpose(b), none(u), u, rest, 1, add) })
	}
	p.send("T", t.Data)
	return p.Draw("Psi", t.Rows, t.Cols)
}

func product(factors []int) int {
	k := 1
	for _, f := range factors {
		k *= f
	}
	return k
}
