package prove

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/elim"
	"wproof/proof/internal/protocol"
)

// An elimination is a matrix with its factors.
type elimination[E gf.Elem] struct {
	*elim.Factors[E]
	a *sparse.Matrix[E]
}

func (d *dialogue) elimOptions() elim.Options {
	return elim.Options{Mode: d.mode, Memory: d.Memory, Plan: d.plan, Dissect: true}
}

func (p *prover[E]) eliminate(b operator.Operator[E]) elimination[E] {
	return must(p.eliminateIn(p.step(), b))
}

// eliminateIn is eliminate within a step that the caller has begun.
func (p *prover[E]) eliminateIn(ctx context.Context, b operator.Operator[E]) (elimination[E], error) {
	a := p.entries(ctx, b)
	x, err := elim.Factor(ctx, a, p.elimOptions())
	if err == nil {
		p.plan = x.Plan()
	}
	return elimination[E]{x, a}, err
}

func (p *prover[E]) pivots(x elimination[E]) {
	p.indices("rows", x.Rows)
	p.indices("cols", x.Cols)
	p.send("D", x.D)
}

// schurForm answers the rounds that reduce leftᵀ·S·right to a form in A.
func (p *prover[E]) schurForm(x elimination[E], left, right gf.Block[E]) {
	rho := left.Cols
	lambda := protocol.Scatter(left, sparse.Others(x.Rows, x.a.Rows), x.a.Rows)
	phi := protocol.Scatter(right, sparse.Others(x.Cols, x.a.Cols), x.a.Cols)
	row := make([]E, 2*rho)
	stopIf(x.Sweep(p.ctx, lambda, phi, func(k int, upper, lower []E) {
		copy(row, upper)
		copy(row[rho:], lower)
		p.send("sums", row)
		p.Fill("pivot", row)
		copy(phi.Row(int(x.Cols[k])), row[:rho])
		copy(lambda.Row(int(x.Rows[k])), row[rho:])
	}))
}

// complete proves an elimination that leaves nothing.
func (p *prover[E]) complete(x elimination[E]) {
	p.pivots(x)
	rho, r := p.Width(2), len(x.D)
	left, right := p.Draw("Lambda", x.a.Rows-r, rho), p.Draw("Phi", x.a.Cols-r, rho)
	p.schurForm(x, left, right)
}
