// Package elim is sparse Gaussian elimination over any field of gf.
//
// It takes the pivots that cause no fill, and then one of three routes:
//
//   - A nearly symmetric pattern gets a minimum degree order, and is eliminated
//     in a tree of dense fronts.
//   - Any other is eliminated by Markowitz's rule until it is dense enough to be
//     one front.
//   - Either may stop early, and leave a core for Wiedemann's method.
//
// The route comes from operation counts and the memory budget, so the pivots
// never depend on the clock, the threads or the CPU.
package elim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"wproof/gf"
	"wproof/internal/sparse"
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
}

// A MemoryError says that a full elimination does not fit in the budget.
type MemoryError struct {
	Need, Budget int64 // bytes; Need is an estimate, on the low side
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("elimination needs an estimated %s of memory or more, and the budget is %s", size(e.Need), size(e.Budget))
}

func size(bytes int64) string {
	x, units := float64(bytes), []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for x >= 1000 {
		x, units = x/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", x, units[0])
}

func tooLarge(need, budget float64) error {
	return &MemoryError{Need: int64(min(need, 1<<62)), Budget: int64(min(budget, 1<<62))}
}

// errUnfit says that a plan or a tree does not suit the values or the pattern
// that it met. Another route is then taken.
var errUnfit = errors.New("elim: the order does not suit the matrix")

// A job is one call of Factor.
type job[E gf.Elem] struct {
	Options
	a      *sparse.Matrix[E]
	prices prices
	budget float64
}

// Factor eliminates a as far as o.Mode says. Only a full elimination can fail
// with a *MemoryError: the other modes leave a larger core instead.
func Factor[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], o Options) (*Factors[E], error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	j := &job[E]{Options: o, a: a, prices: pricesOf(a.F), budget: math.Inf(1)}
	if a.Rows != a.Cols {
		j.Mode = Full
	}
	if o.Memory > 0 {
		j.budget = float64(o.Memory)
	}
	return j.factor(ctx)
}

func (j *job[E]) factor(ctx context.Context) (*Factors[E], error) {
	if j.suits(j.Plan) {
		if x, err := j.replay(ctx); !errors.Is(err, errUnfit) {
			return x, err
		}
	}
	for ordered := j.Mode != Partial; ; ordered = false {
		r, err := j.search(ctx, ordered)
		if err != nil {
			return nil, err
		}
		if x, err := j.finish(ctx, r, nil); !ordered || !errors.Is(err, errUnfit) {
			return x, err
		}
	}
}

// finish follows a route to its end. The plan is nil unless the route came from it.
func (j *job[E]) finish(ctx context.Context, r *route[E], plan *Plan) (*Factors[E], error) {
	if plan == nil {
		plan = j.newPlan(r)
	}
	x := newFactors(j.a, r.singles, plan)
	if r.tree == nil {
		x.setCore(ctx, r.rest)
		return x, nil
	}
	panels, err := j.eliminateFronts(ctx, r)
	if err != nil {
		return nil, err
	}
	x.addPanels(panels)
	return x, nil
}
