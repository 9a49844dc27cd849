package prove

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/smith"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/proof/internal/protocol"
)

// smithForm puts the invariant factors into the statement.
func (d *dialogue) smithForm(ctx context.Context, a *rational.Matrix) sender {
	w, err := d.plan.Smith(ctx)
	expect(!errors.Is(err, smith.ErrUnlucky))
	d.s.Numbers = invariantFactors(must(w, err))
	return func() {
		fixed := d.smithWitness(w)
		spans := d.plan.Plan
		spans.Scheme = claim.Span
		for at := range must(protocol.ChallengePrimes(d.ctx, d, protocol.WithNumbers(d.s, fixed), a)) {
			f := at.A.Field()
			p := newProver(d, f)
			det := func(m *route.Minor, a operator.Operator[uint64]) {
				p.engine = finite.For[uint64](&m.Plan.Plan)
				p.knownDet(a, f.FromBig(m.Value))()
			}
			reduce := func(m *rational.Matrix) operator.Operator[uint64] { return must(sparse.Reduce(d.ctx, f, m)) }
			if w.Det != nil {
				det(w.Det, at.A)
				for _, m := range w.Minors {
					det(m, reduce(m.Matrix))
				}
				continue
			}
			core := operator.Operator[uint64](w.Core.Over(f))
			for _, m := range w.Minors {
				det(m, operator.Compose(reduce(m.P), operator.Compose(core, reduce(m.Q))))
			}
			if w.Rank < min(a.Rows(), a.Cols()) {
				p.span(must(finite.For[uint64](&spans).RankAgain(d.ctx, core, w.Rank-len(w.Core.Rows))), false, true)
			}
		}
	}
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
