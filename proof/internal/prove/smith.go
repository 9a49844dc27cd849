package prove

import (
	"context"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/proof/internal/protocol"
)

// smithForm puts the invariant factors into the statement.
func (d *dialogue) smithForm(ctx context.Context, a *rational.Matrix) sender {
	w := must(d.plan.Smith(ctx))
	d.s.Numbers = invariantFactors(w)
	return func() {
		counted := *d.s // the heights of some messages count as those of the value do
		for _, m := range d.smithWitness(w) {
			for k := range m.Nonzeros() {
				counted.Numbers = append(counted.Numbers, m.Rat(k))
			}
		}
		for at := range must(protocol.ChallengePrimes(d.ctx, d, &counted, a)) {
			f := at.A.Field()
			p := newProver(d, f)
			det := func(m *route.Minor, a operator.Operator[uint64]) {
				p.engine = finite.For[uint64](&m.Plan.Plan)
				p.knownDet(a, f.FromBig(m.Value))()
			}
			if w.Det != nil {
				det(w.Det, at.A)
				for _, m := range w.Minors {
					det(m, must(sparse.Reduce(d.ctx, f, m.Matrix)))
				}
				continue
			}
			images := must(w.Images(d.ctx, f))
			for k, m := range w.Minors {
				det(m, images[k])
			}
			if w.Rank < min(a.Rows(), a.Cols()) {
				spanByMinor(p, w.Core.Over(f), w.Minors[0], images[0])
			}
		}
	}
}

// spanByMinor sends the upper half of span, given a nonsingular submatrix P·S·Q that has the rank of S.
// Its columns span all the others, so the compression keeps those and mixes none.
func spanByMinor(p *prover[uint64], s operator.Operator[uint64], m *route.Minor, image *sparse.Matrix[uint64]) {
	_, rows := m.P.Pattern()
	cols, places := m.Q.Pattern()
	keep := make([]bool, m.Q.Rows())
	for _, j := range cols {
		keep[j] = true
	}
	p.compression(seeded.NewCompression(p.F, keep, 0, 0, 0))
	v := p.Draw("V", len(keep), p.Width(2))
	if len(rows) == 0 {
		return
	}
	x := blocks.Gather(gf.NewBlock[uint64](len(rows), v.Cols), operator.Apply(s, v), rows)
	stopIf(m.SolveImage(p.step(), image, x))
	p.send("X", blocks.Gather(gf.NewBlock[uint64](x.Rows, x.Cols), x, places).Data)
}

// invariantFactors lists each distinct factor, and then its count.
func invariantFactors(w *route.Smith) (numbers []*big.Rat) {
	factors := slices.Concat(slices.Repeat([]*big.Int{big.NewInt(1)}, w.Rank-len(w.Orders)), w.Orders)
	if last := w.Rank - 1; last >= 0 {
		factors[last] = new(big.Int).Mul(factors[last], w.Tail)
	}
	for from, i := 0, 1; i <= len(factors); i++ {
		if i == len(factors) || factors[i].Cmp(factors[from]) != 0 {
			numbers, from = append(numbers, new(big.Rat).SetInt(factors[from]), big.NewRat(int64(i-from), 1)), i
		}
	}
	return numbers
}

// smithWitness sends all that comes before the challenge primes, and returns the messages whose heights count.
func (d *dialogue) smithWitness(w *route.Smith) (fixed []*rational.Matrix) {
	send := func(label string, m *rational.Matrix) *rational.Matrix {
		data := m.Encode()
		d.number("size", len(data))
		d.out.Send(label, data)
		return m
	}
	integer := func(label string, x *big.Int) *rational.Matrix {
		b := entries.NewBuilder(1, 1)
		b.AddRat(0, 0, new(big.Rat).SetInt(x))
		return send(label, must(b.Build()))
	}
	d.number("units", len(w.Core.Rows))
	d.indices("rows", w.Core.Rows)
	d.indices("cols", w.Core.Cols)
	if w.Det == nil {
		d.number("minors", len(w.Minors))
	} else {
		d.number("minors", 0)
		fixed = append(fixed, integer("d", w.Det.Value))
		integer("tail", w.Tail)
	}
	for _, m := range w.Minors {
		fixed = append(fixed, send("P", m.P), send("Q", m.Q), integer("d", m.Value))
	}
	send("X", w.X)
	send("Y", w.Y)
	return fixed
}
