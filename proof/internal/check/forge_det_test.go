package check_test

import (
	"context"
	"encoding/binary"
	"slices"

	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
	"wproof/proof/internal/protocol"
)

func (g forger) det(a block) (uint64, func()) {
	n := a.Rows
	switch {
	case g.lies("a zero kernel vector"):
		return 0, func() { g.send("kernel", make([]uint64, n)) }
	case g.lies("a vector outside the kernel"):
		return 0, func() { g.send("kernel", g.solve(a, g.spoil(zeros(n, 1), -1)).Data) }
	case len(g.factor(a, n).d) < n && g.lie != "a repeated pivot":
		return 0, func() { g.send("kernel", g.orthogonal(a).Data) }
	case claim.IsPaper(g.s.Scheme):
		return g.detFromTerms(a)
	}

	x := g.factor(a, map[string]int{claim.Elimination: n, claim.Hybrid: n / 2}[g.s.Scheme])
	g.spoilPivots(&x)
	value, play := g.share(x), func() { g.complete(x) }
	if len(x.d) < n {
		value, play = g.hybrid(x)
	} else if g.lies("a preconditioner on an empty core") {
		value, play = g.f.Add(value, value), func() {
			g.pivots(x)
			g.preconditioner(2)
			g.form(x, zeros(0, g.Width(2)), zeros(0, g.Width(2)))
		}
	}
	return value, func() {
		if g.s.Scheme == claim.Hybrid {
			g.word("r", len(x.d))
		}
		play()
	}
}

func (g forger) spoilPivots(x *factors) {
	blank := func() ([]uint64, []uint64) { return make([]uint64, x.rest.Rows), make([]uint64, x.rest.Cols) }
	rows, cols := x.others()
	switch lower, upper := blank(); {
	case g.lies("a wrong first pivot"):
		x.d[0] = g.f.Add(x.d[0], 1)
	case g.lies("a wrong last pivot"):
		x.d[len(x.d)-1] = g.f.Add(x.d[len(x.d)-1], 1)
	case g.lies("a zero pivot"):
		x.add(rows[0], cols[0], 0, lower, upper)
	case g.lies("an extra pivot"):
		x.add(rows[0], cols[0], 1, lower, upper)
	case g.lies("a repeated pivot"):
		x.add(x.rows[0], cols[0], 1, lower, upper)
	}
}

func (g forger) rankFactors(a block) factors {
	x := g.factor(a, a.Rows)
	if g.lies("a missing pivot") {
		x = g.factor(a, len(x.d)-1)
	}
	g.spoilPivots(&x)
	return x
}

func (g forger) pivots(x factors) {
	rows := must(binary.Append(nil, binary.LittleEndian, x.rows))
	if g.lies("a pivot outside the matrix") {
		binary.LittleEndian.PutUint32(rows, uint32(x.rest.Rows))
	}
	g.bytes("rows", rows)
	g.bytes("cols", must(binary.Append(nil, binary.LittleEndian, x.cols)))
	d := g.f.Pack(nil, x.d)
	if g.lies("padding that is not zero") {
		d[len(d)-1] |= 0x80
	}
	g.bytes("D", d)
}

func (g forger) complete(x factors) {
	g.pivots(x)
	rows, cols := x.others()
	left, right := g.Draw("Lambda", len(rows), g.Width(2)), g.Draw("Phi", len(cols), g.Width(2))
	g.form(x, left, right)
}

func (g forger) form(x factors, left, right block) {
	rows, cols := x.others()
	lambda, phi, rho := protocol.Scatter(left, rows, x.rest.Rows), protocol.Scatter(right, cols, x.rest.Cols), left.Cols
	for k := range slices.Backward(x.d) {
		g.send("sums", slices.Concat(g.dot(blocks.Column(x.upper[k]), phi).Data, g.dot(blocks.Column(x.lower[k]), lambda).Data))
		drawn := g.Draw("pivot", 2*rho, 1).Data
		copy(phi.Row(int(x.cols[k])), drawn[:rho])
		copy(lambda.Row(int(x.rows[k])), drawn[rho:])
	}
}

func (g forger) preconditioner(layers int) {
	g.word("layers", layers)
	g.word("Gamma", 1)
}

// precondition finds a Γ for which the projections of seed 1 show all of Γ·S.
func (g forger) precondition(s block) (gamma block, det uint64, layers int) {
	if g.lies("too many layers") {
		layers = seeded.MaxLayers
	}
	for layers++; ; layers++ {
		gamma, det = g.gamma(s.Rows, layers, 1)
		if h, _, _ := g.rational(g.mul(gamma, s), 1); len(h) > s.Rows || layers >= seeded.MaxLayers {
			return gamma, det, layers
		}
	}
}

func (g forger) projections(n, s1, s2, seed int) (u, v block) {
	return seeded.Block(g.f, "U", uint64(seed), n, s1), seeded.Block(g.f, "V", uint64(seed), n, s2)
}

func (g forger) rational(b block, seed int) (h, phi, psi []uint64) {
	u, v := g.projections(b.Rows, 1, 1, seed)
	return polyalg.Rational(g.f, g.terms(b, u, v, 2*b.Rows).Data)
}

func (g forger) hybrid(x factors) (uint64, func()) {
	s := x.core()
	if g.lies("another core") {
		s = g.spoil(s, 0)
	}
	gamma, det, layers := g.precondition(s)
	if g.lies("a singular preconditioner") {
		clear(gamma.Row(0))
	}
	b, n := g.mul(gamma, s), s.Rows
	h, _, _ := g.rational(b, 1)
	if g.lies("a wrong H") || g.lies("a wrong H, and a y to suit it") || g.lies("a wrong H, and long cofactors") || h[0] == 0 {
		h = g.spoil(blocks.Column(h), 0).Data
	}
	return g.f.Mul(g.share(x), g.f.Mul(det, protocol.Signed(g.f, h[0], n))), func() {
		g.pivots(x)
		g.preconditioner(layers)
		g.send("H", h[:n])
		m, y := g.divisor(b, h, 1)
		if len(x.d) == 0 {
			return
		}
		var in []block
		for k := len(m) - 1; k > 0; k-- {
			in = append(in, g.at(m[k:], b, y))
			g.send("Sg", g.mul(s, in[len(in)-1]).Data)
		}
		g.form(x, g.Draw("Lambda", n, len(in)), protocol.Join(in))
	}
}

func (g forger) divisor(b block, h []uint64, seed int) (m []uint64, y block) {
	n, size := b.Rows, len(h)-1
	u, v := g.projections(n, 1, 1, seed)
	_, phi, psi := g.rational(b, seed)
	suit := g.lie == "a wrong H, and a y to suit it"
	if suit {
		phi, psi = []uint64{1}, nil
	} else if g.lie == "a wrong H, and long cofactors" {
		size = 40 * n // room for an inverse of H modulo many a challenge
	}
	g.word("U", seed)
	g.word("V", seed)
	g.send("phi", append(phi, make([]uint64, size)...)[:size])
	g.send("psi", append(psi, make([]uint64, size)...)[:size])

	m = g.DivisorModulus(n, h)
	y = g.solve(g.at(m, b, identity(n)), v)
	if suit { // P = -1/H mod m
		target := zeros(len(m)-1, 1)
		copy(target.Data, poly.Sub(g.f, nil, polyalg.InvMod(g.f, h, m)))
		y = g.solve(g.hornerPart(m, b, u, identity(n)), target)
	}
	g.send("y", y.Data)
	return m, y
}

func (g forger) detFromTerms(a block) (uint64, func()) {
	n, s1, s2 := a.Rows, g.s.Block[0], g.s.Block[1]
	gamma, det, layers := g.precondition(a)
	length := min(n/s1+n/s2+4, 2*n)
	if g.lies("no preconditioner") {
		gamma, det, layers = identity(n), 1, 0
	} else if g.lies("too short a sequence") {
		length = n/s1 + n/s2 - 1
	}
	u, v := g.projections(n, s1, s2, 1)
	s, play := g.sequence(g.mul(gamma, a), u, v, length)
	generator := must(poly.BlockGenerator(context.Background(), g.f, s.Data, s1, s2))
	value := g.f.Mul(det, protocol.Signed(g.f, generator.Det0(), n))
	return max(value, 1), func() { // 0 would call for a kernel vector
		g.preconditioner(layers)
		g.word("U", 1)
		g.word("V", 1)
		g.word("length", length)
		g.send("S", s.Data)
		play()
	}
}
