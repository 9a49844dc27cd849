package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/exact"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/files/expression"
)

// weigh refuses an expression that is too large, and writes one out if that is quicker.
func (d *dialogue) weigh(a *rational.Matrix) {
	// The cost is taken in one field, so that all the primes of an exact claim agree.
	f := crt.TypicalField()
	typical, err := explicit.Reduce(d.ctx, f, a, d.Memory)
	for try := 0; isDenominator(err); try++ {
		f = crt.Field(crt.NewPrimes(1).Range(try, try+1)[0])
		typical, err = explicit.Reduce(d.ctx, f, a, d.Memory)
	}
	d.cost = must(typical, err).Cost()

	work := cost.WrittenForProducts * d.cost
	switch s := d.s; {
	case s.Claim == claim.MinPoly || claim.Named(s.Claim).Needs("right"):
	case s.Scheme != claim.Compact && !claim.IsPaper(s.Scheme):
		work = cost.WrittenForPivots*d.cost + cost.SmallWritten
	}
	d.written = d.writeOut(a, work)
	d.blackBox = d.written == nil
}

func isDenominator(err error) bool {
	_, is := errors.AsType[*sparse.DenominatorError](err)
	return is
}

// writeOut returns the entries of a, or nil if they take more work or memory than that.
func (d *dialogue) writeOut(a *rational.Matrix, work float64) *rational.Matrix {
	return expression.WriteOut(a, min(work, float64(d.Memory)/cost.WrittenBytes))
}

// preferWritten returns an image whose operator is the written matrix, if there is one. A
// prime that suits the expression suits that too.
func (d *dialogue) preferWritten(at image) image {
	if d.written != nil {
		at.A = must(sparse.Reduce(d.ctx, at.A.Field(), d.written))
	}
	return at
}

// entries returns the entries of any operator, for a scheme that eliminates.
func (p *prover[E]) entries(ctx context.Context, a operator.Operator[E]) *sparse.Matrix[E] {
	if m := explicit.Matrix(ctx, a); m != nil {
		return m
	}
	rows, cols := a.Shape()
	const copies = 3 // the entries, their columns, and room to grow
	p.reserve(fmt.Sprintf("the scheme %s needs the matrix written out, which", p.s.Scheme), copies*float64(rows), float64(cols), ": use --scheme auto")
	stopIf(run.Reserve(ctx, "writing the matrix out", copies*float64(rows)*float64(cols)*cost.PricesOf(p.F).Bytes))
	return must(explicit.ByProducts(ctx, a))
}

// exactDet returns the determinant, and a plan for eliminations if there is one.
func (d *dialogue) exactDet(ctx context.Context, a *rational.Matrix) (*big.Rat, *elim.Plan, error) {
	if !d.blackBox {
		return exact.Det(ctx, cmp.Or(d.written, a), d.attempt())
	}
	// Lifting needs the entries, and is far quicker than Wiedemann's method at each of many primes.
	work := cost.WrittenForPivots*d.cost + cost.SmallWritten
	if d.cost > cost.CheapRow*float64(a.Rows()) {
		work = max(work, cost.WrittenForLifting)
	}
	value, _, err := exact.Det(ctx, cmp.Or(d.writeOut(a, work), a), d.attempt())
	return value, nil, err
}
