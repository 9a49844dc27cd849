package finite

import (
	"context"
	"errors"
	"fmt"
	"math"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
)

// QuestionOfPivots is how the record names the choice of an elimination.
const QuestionOfPivots = "how far to eliminate"

const byWiedemann = "Wiedemann's method, with no pivots"

// forProof returns the options of an elimination whose pivots go into the proof.
func (p *Plan) forProof() elim.Options {
	return elim.Options{Mode: p.Mode, Memory: p.Memory, Plan: p.Order, Dissect: true}
}

// eliminate takes pivots for the proof, and keeps their order for the next field.
func (p *planner[E]) eliminate(ctx context.Context, a operator.Operator[E], o elim.Options) (*elim.Factors[E], error) {
	if err := run.Reserve(ctx, "the certificate of the pivots", p.pivotsBytes(a)); err != nil {
		return nil, err
	}
	m, err := p.entries(ctx, a)
	if err != nil {
		return nil, err
	}
	x, err := factorMatrix(ctx, m, o)
	if err == nil && (o.Mode != elim.Full || x.Core == nil) {
		p.Order = x.Plan()
	}
	return x, err
}

// factorMatrix is [elim.Factor]. Unless the options say who is to judge its trial, it takes the
// pivots if they pay. In the mode Auto, those that leave a core must gain enough to make up
// for the longer proof.
func factorMatrix[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], o elim.Options) (*elim.Factors[E], error) {
	if o.Accept == nil {
		o.Accept = func(t elim.Trial) bool {
			accept, why := t.Best.Method != "", ""
			if o.Mode == elim.Auto && t.Best.Core > 0 && t.Best.Time > cost.CoreGain*t.Rival {
				accept, why = false, "the pivots gain too little to make up for a longer proof"
			}
			c := choiceOf(t, explain.Candidate{Name: byWiedemann, Time: t.Rival}, accept)
			c.Question, c.About, c.Why = QuestionOfPivots, about[E](a), why
			explain.Chose(ctx, c)
			return accept
		}
	}
	return elim.Factor(ctx, a, o)
}

// choiceOf lists the rival of a trial, if it had one, and then its offers.
func choiceOf(t elim.Trial, rival explain.Candidate, accepted bool) (c explain.Choice) {
	if !math.IsInf(t.Rival, 1) {
		c.Candidates = append(c.Candidates, rival)
	}
	for _, o := range append(t.Others, t.Best) {
		candidate := explain.Candidate{Name: "elimination by " + o.Method, Time: max(o.Time, 1), Bytes: o.Bytes}
		if o.Method == "" {
			candidate = explain.Candidate{Name: "elimination by " + elim.SinglePivots, Time: explain.Endless}
		} else if o.Core > 0 {
			candidate.Name = o.Method + ", then Wiedemann's method"
		}
		c.Candidates = append(c.Candidates, candidate)
	}
	if accepted {
		c.Taken = len(c.Candidates) - 1
	}
	return c
}

// ifItFits makes an elimination a trial that the memory budget bounds: it returns nil, and
// no error, for one that has passed the budget.
func ifItFits[E gf.Elem](x *elim.Factors[E], err error) (*elim.Factors[E], error) {
	if _, over := errors.AsType[*cost.OverBudget](err); over {
		return nil, nil
	}
	return x, err
}

// entries returns the entries of any operator, for a scheme that eliminates.
func (p *planner[E]) entries(ctx context.Context, a operator.Operator[E]) (*sparse.Matrix[E], error) {
	if m := explicit.Matrix(ctx, a); m != nil {
		return m, nil
	}
	const copies = 3 // the entries, their columns, and room to grow
	rows, cols := a.Shape()
	what := fmt.Sprintf("the scheme %s needs the matrix written out, which", p.Scheme)
	bytes := copies * float64(rows) * float64(cols) * cost.PricesOf(a.Field()).Bytes
	if !p.Fits(bytes) {
		return nil, cost.Exceeds(what, bytes, float64(p.Memory)).Advise("use Options.Scheme auto")
	}
	if err := run.Reserve(ctx, "writing the matrix out", bytes); err != nil {
		return nil, err
	}
	return explicit.ByProducts(ctx, a)
}

// pivotsBytes returns the memory that the certificate of a's pivots takes to make and to check.
func (p *planner[E]) pivotsBytes(a operator.Operator[E]) float64 {
	return cost.PivotsBytes(a.Field(), max(a.Shape()), p.Security)
}

// mayHold reports whether the budget has room for a certificate. In a tiny field, whose
// challenges have many columns, that takes far more than the work that finds the value.
func (p *Plan) mayHold(ctx context.Context, bytes float64) bool {
	return bytes <= cost.LeastBudget || p.Fits(bytes) || released.Run(ctx)
}
