// Package elim is sparse Gaussian elimination over any field of gf.
//
// It takes the pivots that cause no fill, and then one of three routes:
//
//   - A nearly symmetric pattern gets a minimum degree order or a nested
//     dissection, and is eliminated in a tree of dense fronts.
//   - Any other is eliminated by Markowitz's rule until it is dense enough to be
//     one front, or shows blocks that suit a tree for an order of its columns.
//   - Either may stop early, and leave a core for Wiedemann's method.
//
// What a route costs is known only once its pivots are, so the search is a trial, bounded
// by the price of a rival route. The planner hears its outcome, and accepts it or not.
// The search goes by operation counts and the memory budget, so the pivots never depend
// on the clock, the threads or the CPU.
package elim

import (
	"context"
	"errors"
	"math"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// A Mode says how far to eliminate. A matrix that is not square is always
// eliminated in full.
type Mode int

// The modes.
const (
	Auto    Mode = iota // take the cheapest route, counting Wiedemann's method on the core
	Full                // leave no core
	Partial             // take single pivots while they make the core cheaper
)

// Options steer Factor. The zero value is Auto with no limit on memory.
type Options struct {
	Mode   Mode
	Memory int64 // bytes, or 0 for no limit
	Plan   *Plan // choices to repeat, if they suit the matrix and the mode

	// PivotsOnly says that Sweep, Lift and Solve will not be called, so that L
	// and U need not be kept. It does not change the pivots.
	PivotsOnly bool
	// Dissect lets a nested dissection replace a minimum degree order. It changes
	// the pivots, but never whether a core is left.
	Dissect bool

	// Rival is the time of a route that takes no pivots, or 0 if there is none. It bounds
	// the search of a full elimination, as Wiedemann's method does in the other modes.
	Rival float64

	// Accept is told what the search has found, and says whether to follow it. If not, no
	// pivot is taken, and the core is the whole matrix. Nil accepts whatever beats the rival.
	Accept func(Trial) bool
}

// A Trial is the outcome of a search for pivots.
type Trial struct {
	Rival  float64 // the time of taking no pivots, which is infinite if that is no option
	Best   Offer   // has no Method if nothing beats the rival
	Others []Offer // those that were priced on the way
}

// An Offer is a way to eliminate that the search has priced.
type Offer struct {
	Method      string
	Time, Bytes float64 // the time is what remains once the search has ended
	Core        int     // the order of what it leaves for Wiedemann's method
}

// The methods of an offer.
const (
	SinglePivots  = "single pivots"
	DenseFront    = "a dense front"
	MinimumDegree = "fronts in a minimum degree order"
	Dissection    = "fronts in a nested dissection"
	ColumnOrder   = "fronts in an order of the columns"
)

// tooLarge says that a full elimination does not fit in the budget.
func tooLarge(need, budget float64) error { return cost.Exceeds("elimination", need, budget) }

// errUnfit says that a plan or a tree does not suit the values or the pattern
// that it met. Another route is then taken.
var errUnfit = errors.New("elim: the order does not suit the matrix")

// A problem is what one call of Factor was given.
type problem[E gf.Elem] struct {
	Options
	a      *sparse.Matrix[E]
	prices cost.Prices
	budget float64
}

func newProblem[E gf.Elem](a *sparse.Matrix[E], o Options) *problem[E] {
	j := &problem[E]{Options: o, a: a, prices: cost.PricesOf(a.F), budget: math.Inf(1)}
	if a.Rows != a.Cols {
		j.Mode = Full
	}
	if o.Memory > 0 {
		j.budget = float64(o.Memory)
	}
	return j
}

// Factor eliminates a as far as o.Mode says. Only a full elimination can fail
// with a *cost.OverBudget: the other modes leave a larger core instead.
//
// If the route needs more than the system allows, the error is a *run.MemoryError.
// That limit never changes the route.
//
// Under resume.WithWork a long elimination saves itself, and resumes. The search
// for single pivots is saved only once it has ended.
func Factor[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], o Options) (*Factors[E], error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	j := newProblem(a, o)
	if !resume.Saving(ctx) {
		return j.factor(ctx, func(e *elimination[E]) (*Factors[E], error) { return e.finish(ctx) })
	}
	for faults := 1; ; faults++ {
		x, err := j.resume(ctx)
		if err == nil {
			return x, nil
		}
		if !errors.Is(err, errFault) || faults == mostFaults {
			return nil, err
		}
		run.Notice(ctx, "%v; redoing what was not saved", err)
	}
}

// mostFaults is how many failed checks end an elimination.
const mostFaults = 5

// resume is factor from where it was last saved.
func (j *problem[E]) resume(ctx context.Context) (*Factors[E], error) {
	sv := j.newSaver(ctx)
	if e := sv.load(); e != nil {
		if x, err := sv.finish(e); !errors.Is(err, errUnfit) {
			return x, err
		}
	}
	return j.factor(ctx, sv.finish)
}

// factor tries the plan, then routes with ever fewer orders. One with no order
// suits every matrix.
func (j *problem[E]) factor(ctx context.Context, finish func(*elimination[E]) (*Factors[E], error)) (*Factors[E], error) {
	follow := func(r *route[E], err error) (*Factors[E], error) {
		if err != nil {
			return nil, err
		}
		if r.declined && j.Mode == Full { // there is nothing to save
			return j.begin(r).finish(ctx)
		}
		return finish(j.begin(r))
	}
	if j.suits(j.Plan) {
		if x, err := follow(j.replay(ctx)); !errors.Is(err, errUnfit) {
			return x, err
		}
	}
	for allowed := j.orders(); ; allowed-- {
		if x, err := follow(j.search(ctx, allowed)); allowed == noOrder || !errors.Is(err, errUnfit) {
			return x, err
		}
	}
}

// finish follows the route to its end.
func (e *elimination[E]) finish(ctx context.Context) (*Factors[E], error) {
	if e.tree != nil {
		if err := e.open(ctx); err != nil {
			return nil, err
		}
		defer e.meter.Done()
		if err := e.advance(ctx); err != nil {
			return nil, err
		}
	}
	return e.factors(ctx), nil
}
