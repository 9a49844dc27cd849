package prove

import (
	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/route/finite"
	"wproof/proof/internal/protocol"
)

func (p *prover[E]) pivots(x *finite.Pivots[E]) {
	p.indices("rows", x.Rows)
	p.indices("cols", x.Cols)
	p.send("D", x.D)
}

// schurForm answers the rounds that reduce leftᵀ·S·right to a form in A.
func (p *prover[E]) schurForm(x *finite.Pivots[E], left, right gf.Block[E]) {
	rho := left.Cols
	lambda := protocol.Scatter(left, sparse.Others(x.Rows, x.Height), x.Height)
	phi := protocol.Scatter(right, sparse.Others(x.Cols, x.Width), x.Width)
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
func (p *prover[E]) complete(x *finite.Pivots[E]) {
	p.pivots(x)
	p.zeroCore(x)
}

// zeroCore is complete for pivots that have been sent.
func (p *prover[E]) zeroCore(x *finite.Pivots[E]) {
	rho, r := p.Width(2), len(x.D)
	left, right := p.Draw("Lambda", x.Height-r, rho), p.Draw("Phi", x.Width-r, rho)
	p.schurForm(x, left, right)
}
