package prove

import (
	"context"
	"math/big"

	"wproof/internal/engine/cost"
	"wproof/internal/engine/route"
	"wproof/proof/internal/protocol"
)

// signature finds the counts, and returns the sender of the exact numbers whose signs give them.
func (d *dialogue) signature(ctx context.Context, part protocol.Part) sender {
	s, n, w := d.s, part.A.Rows(), must(d.plan.Signature(ctx))
	w.Count(s.Shift.Sign(), s.Rows-n)
	s.Numbers = []*big.Rat{big.NewRat(int64(w.Above), 1), big.NewRat(int64(w.Below), 1), big.NewRat(int64(w.Equal), 1)}
	if w.At != nil {
		return func() { d.exactPivots(part, w) }
	}
	return func() { d.exactFactors(part, w) }
}

func (d *dialogue) exactPivots(part protocol.Part, w *route.Signature) {
	d.number("r", len(w.Rows))
	d.indices("rows", w.Rows)
	d.indices("cols", w.Cols)
	var ratios []protocol.Ratio
	for _, pivot := range w.Pivots {
		ratios = append(ratios, d.ratio("D", pivot[:], 1))
	}
	for at := range must(protocol.SignaturePrimes(d.ctx, d, d.s, part.A, ratios)) {
		p := newProver(d, at.A.Field())
		p.Challenge("X")
		x := must(w.At(d.ctx, p.F))
		expect(x != nil)
		p.zeroCore(x)
	}
}

func (d *dialogue) exactFactors(part protocol.Part, w *route.Signature) {
	var ratios []protocol.Ratio
	for _, g := range w.Factors {
		d.number("degree", len(g.Base)-1)
		d.number("exponent", g.Exponent)
		ratios = append(ratios, d.ratio("factor", g.Base, g.Exponent))
	}
	primes := must(protocol.SignaturePrimes(d.ctx, d, d.s, part.A, ratios))
	d.together(cost.Size{Order: part.A.Rows(), Nonzeros: part.A.Nonzeros(), Bits: 64}, func(yield func(task) bool) {
		for at := range primes {
			if !yield(func(d *dialogue) sender {
				p := newProver(d, at.A.Field())
				m := p.engine.Shift(d.ctx, d.inPlannedForm(at).A, at.Value[0])
				send := p.knownCharPoly(m, must(w.Product(d.ctx, at.A, at.Value[1:])))
				return func() {
					p.Challenge("X")
					send()
				}
			}) {
				return
			}
		}
	})
}

// ratio sends some integers, each as its length and sign and then its bytes.
func (d *dialogue) ratio(label string, integers []*big.Int, exponent int) protocol.Ratio {
	for _, x := range integers {
		bytes := x.Bytes()
		d.number(label, 2*len(bytes)-min(x.Sign(), 0))
		d.out.Send(label, bytes)
	}
	return protocol.Ratio{Integers: integers, Exponent: exponent}
}
