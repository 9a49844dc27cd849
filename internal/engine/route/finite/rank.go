package finite

import (
	"context"
	"math"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
)

// QuestionOfRank is how the record names the choice between span and an elimination.
const QuestionOfRank = "how to find the rank"

func (p *planner[E]) Rank(ctx context.Context, a operator.Operator[E]) (*Rank[E], error) {
	// An elimination that has saved some of its work has already been chosen.
	if p.Scheme == claim.Elimination || p.Scheme == "" && elim.IsSaved(ctx, explicit.Matrix(ctx, a), p.forProof()) {
		p.Scheme = claim.Elimination
		return p.RankAgain(ctx, a, 0)
	}
	spanBytes, pivotsBytes := cost.SpanBytes(a.Field(), max(a.Shape()), p.Security), p.pivotsBytes(a)
	if !released.Run(ctx) && tall.LayoutFor(a).DigitBits() > 0 {
		spanBytes /= tall.Digits
	}
	r := &race[E]{p: p, a: a, bound: math.Inf(1)}
	r.open = p.Scheme == "" && explicit.Matrix(ctx, a) != nil && (p.mayHold(ctx, pivotsBytes) || pivotsBytes < spanBytes)
	if r.open && !p.mayHold(ctx, spanBytes) {
		if err := r.eliminate(ctx, explain.Candidate{Name: "span", Bytes: spanBytes}, "its certificate takes less memory"); err != nil {
			return nil, err
		}
	}
	if r.pivots == nil {
		if err := run.Reserve(ctx, "the certificate of the rank", spanBytes); err != nil {
			return nil, err
		}
		if err := r.run(ctx); err != nil {
			return nil, err
		}
	}
	if r.pivots != nil {
		p.Scheme = claim.Elimination
		return &Rank[E]{Value: len(r.pivots.D), Pivots: pivotsOf(a, r.pivots)}, nil
	}
	p.Scheme = claim.Span
	return spanOf(r.core), nil
}

func (p *planner[E]) RankAgain(ctx context.Context, a operator.Operator[E], r int) (*Rank[E], error) {
	if p.Scheme == claim.Span {
		c := p.peel(ctx, a)
		c.Rank = r
		return spanOf(c), nil
	}
	x, err := p.eliminate(ctx, a, p.forProof())
	if err != nil {
		return nil, err
	}
	return &Rank[E]{Value: len(x.D), Pivots: pivotsOf(a, x)}, nil
}

func spanOf[E gf.Elem](c *rank.Core[E]) *Rank[E] {
	answer := func(ctx context.Context, ask func(p, qt *seeded.Compression[E]) rank.Question[E]) (*rank.Response[E], error) {
		return c.Answer(ctx, func(b *rank.Compressed[E]) rank.Question[E] { return ask(b.P, b.QT) })
	}
	return &Rank[E]{Value: c.Rank, Answer: answer, Confirm: c.Confirm}
}

// A race decides between span and an elimination, though the price of neither is known. That of
// span follows from the rank, so it takes ever dearer steps. Before each, an elimination gets a
// trial that is bounded by the price of that step. So the loser wastes only a share of
// the winner's time.
type race[E gf.Elem] struct {
	p    *planner[E]
	a    operator.Operator[E]
	core *rank.Core[E]

	open   bool             // an elimination is still a candidate
	bound  float64          // about the most that it would take
	tried  float64          // the price of the step before which it last had a trial
	pivots *elim.Factors[E] // set once it has won
}

func (r *race[E]) run(ctx context.Context) error {
	if r.core = r.p.peel(ctx, r.a); r.open {
		r.bound = r.core.EliminationCost()
	}
	if r.bound <= cost.QuickElimination {
		if err := r.eliminate(ctx, explain.Candidate{Name: "span"}, "it is quick in any case"); r.pivots != nil || err != nil {
			return err
		}
	}
	last := explain.Candidate{Name: "span, by its pivots alone"}
	found, err := findRank(ctx, r.core, func(step explain.Candidate, final bool) (bool, error) {
		var err error
		switch last = step; {
		case !r.open:
		case step.Time > r.bound:
			err = r.eliminate(ctx, step, "")
		case !released.Run(ctx):
			err = r.try(ctx, step, final)
		}
		return r.pivots == nil, err
	})
	if found {
		c := explain.Choice{Question: QuestionOfRank, About: about(r.a), Candidates: []explain.Candidate{last}}
		if r.open {
			c.Candidates = append(c.Candidates, r.byBound())
		}
		explain.Chose(ctx, c)
	}
	return err
}

func (r *race[E]) byBound() explain.Candidate {
	c := explain.Candidate{Name: "elimination, priced by its widest fronts", Bytes: r.p.pivotsBytes(r.a)}
	if !math.IsInf(r.bound, 1) {
		c.Time = r.bound
	}
	return c
}

// eliminate takes the elimination on the strength of its bound. It leaves the race if it does not fit.
func (r *race[E]) eliminate(ctx context.Context, step explain.Candidate, why string) (err error) {
	candidates := []explain.Candidate{step, r.byBound()}
	explain.Chose(ctx, explain.Choice{Question: QuestionOfRank, About: about(r.a), Candidates: candidates, Taken: 1, Why: why})
	r.pivots, err = ifItFits(r.p.eliminate(ctx, r.a, r.p.forProof()))
	r.open = false
	return err
}

// try gives the elimination a trial, unless it has had one before a step that was nearly as
// dear. Its rival is the step with what must follow it.
func (r *race[E]) try(ctx context.Context, step explain.Candidate, final bool) error {
	ns, o := step.Time+r.core.Prices().StepOverhead(r.a.Cost()), r.p.forProof()
	if ns < cost.TrialGrowth*r.tried {
		return nil
	}
	if r.tried, o.Rival = ns, cost.StepsAfterGuess*ns; final {
		o.Rival = cost.StepsAfterLast * ns
	}
	o.Accept = func(t elim.Trial) bool {
		if t.Best.Method == "" {
			return false
		}
		c := choiceOf(t, explain.Candidate{Name: step.Name, Time: t.Rival, Bytes: step.Bytes}, true)
		c.Question, c.About = QuestionOfRank, about(r.a)
		explain.Chose(ctx, c)
		return true
	}
	x, err := r.p.eliminate(ctx, r.a, o)
	if err == nil && x.Core == nil {
		r.pivots = x
	}
	return err
}
