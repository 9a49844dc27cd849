package route

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
	"wproof/internal/files/expression"
	"wproof/internal/product/bounded"
)

// QuestionOfForm is how the record names the choice between an expression and its entries.
const QuestionOfForm = "how to hold the expression"

// chooseForm refuses an expression that is too large, and writes one out if that is quicker.
// Nobody can count the entries of an expression without writing them, so that is a trial.
func (p *Plan) chooseForm(ctx context.Context) error {
	typical, err := p.typicalImage(ctx)
	if err != nil {
		return err
	}
	p.product = typical.Cost()
	work, most := cost.WrittenForProducts*p.product, math.Inf(1)
	forPivots := cost.WrittenForPivots*p.product + cost.SmallWritten
	if !released.Run(ctx) {
		// Writing takes a few steps for each entry, so the trial may do more work than the entries that pay.
		binary := p.q.Modulus != nil && p.q.Modulus.Cmp(big.NewInt(2)) == 0
		most = max(work, cost.WrittenInPlaceOf(float64(explicit.Nonzeros(typical)), p.product, binary))
		work = max(most, forPivots)
	}
	if p.mayEliminate() {
		work, most = max(work, forPivots), math.Inf(1)
	}
	p.Matrix = p.writeOut(ctx, QuestionOfForm, work, most)
	return nil
}

// typicalImage returns the expression modulo a fixed prime, so that all the primes of an exact
// claim agree on its cost.
func (p *Plan) typicalImage(ctx context.Context) (operator.Operator[uint64], error) {
	for f, try := crt.TypicalField(), 0; ; try++ {
		a, err := bounded.Reduce(ctx, f, p.q.A, p.Memory)
		if _, useless := errors.AsType[*sparse.DenominatorError](err); !useless {
			return a, err
		}
		f = crt.Field(crt.NewPrimes(1).Range(try, try+1)[0])
	}
}

// mayEliminate reports whether the claim and the scheme have a use for pivots.
func (p *Plan) mayEliminate() bool {
	q := p.q
	return q.Claim != claim.MinPoly && q.Claim != claim.Power && q.Claim != claim.Sequence && q.Scheme != claim.Compact && !claim.IsPaper(q.Scheme)
}

// writeOut returns the entries of the expression, unless they take more work than that, pass
// the budget, or are more than most. It then returns the expression.
func (p *Plan) writeOut(ctx context.Context, question string, work, most float64) *rational.Matrix {
	defer run.Phase(ctx, "writing the expression out", 0).Done()
	c := explain.Choice{Question: question, Candidates: []explain.Candidate{{Name: "as a black box"}, {Name: "written out", Time: explain.Endless}}}
	c.About = fmt.Sprintf("a product takes %.3g operations", p.product)
	written := expression.WriteOutCharging(p.q.A, min(work, float64(p.Memory)/cost.WrittenBytes), released.Run(ctx))
	if written != nil {
		entries := float64(written.Nonzeros())
		c.Candidates[1].Time, c.Candidates[1].Bytes, c.Why = 0, cost.WrittenBytes*entries, fmt.Sprintf("it has %.0f entries", entries)
		if c.Taken = 1; entries > most {
			c.Taken, written = 0, nil
		}
	}
	explain.Chose(ctx, c)
	return cmp.Or(written, p.q.A)
}

// forLifting returns the matrix in the form that suits an exact determinant. Lifting needs the
// entries, and is far quicker than Wiedemann's method at each of many primes. So it is worth
// writing out an expression that stays a black box for the proof.
func (p *Plan) forLifting(ctx context.Context) *rational.Matrix {
	if !p.Matrix.IsExpression() {
		return p.Matrix
	}
	const question = QuestionOfForm + " for its exact value"
	work := cost.WrittenForPivots*p.product + cost.SmallWritten
	if !released.Run(ctx) {
		if bordered := expression.Bordered(p.q.A, min(work, float64(p.Memory)/cost.WrittenBytes)); bordered != nil {
			explain.Rule(ctx, question, "as a sparse matrix with a border", "its dense terms have a low rank")
			return bordered
		}
	}
	if p.product > cost.CheapRow*float64(p.q.A.Rows()) {
		work = max(work, cost.WrittenForLifting)
	}
	return p.writeOut(ctx, question, work, math.Inf(1))
}
