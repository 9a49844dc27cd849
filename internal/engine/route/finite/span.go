package finite

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
	"wproof/internal/job/resume"
)

// peel takes the pivots that cause no fill, and keeps them for the next field. It orders that a
// compressed core be written out wherever that fits and is quicker than Wiedemann's method.
func (p *planner[E]) peel(ctx context.Context, a operator.Operator[E]) *rank.Core[E] {
	c := rank.Peel(ctx, a, p.triangle, p.Options)
	if p.triangle = c.Triangle(); !released.Run(ctx) {
		c.UseBytes(ctx)
	}
	_, height, width := c.Size()
	prices, o := c.Prices(), p.Options
	c.Dense = func(order int) bool {
		rows, cols := min(order, height), min(order, width)
		return min(rows, cols) <= cost.AlwaysDense ||
			o.Fits(prices.DenseBytes(rows, cols)) && prices.Dense(rows, cols) <= prices.Wiedemann(max(rows, cols))
	}
	return c
}

// A stepGuard is asked before each step of the search for a rank, and says whether to take it.
// A final step is sure to end the search.
type stepGuard func(step explain.Candidate, final bool) (bool, error)

// findRank sets c.Rank, unless the guard stops it first. The result is never too high. It is too
// low with small probability, and then the certificate's questions keep going unanswered.
func findRank[E gf.Elem](ctx context.Context, c *rank.Core[E], guard stepGuard) (found bool, err error) {
	const unit = "rank"
	left := 0
	if _, saved := resume.Unit(ctx, unit).Load(); !saved {
		if left, found, err = rankOfCore(resume.Scope(ctx, unit), c, guard); !found || err != nil {
			return false, err
		}
	}
	pivots, _, _ := c.Size()
	result, err := resume.Gob[[2]int]().Once(ctx, unit, func(context.Context) ([2]int, error) { return [2]int{pivots + left, c.Layers}, nil })
	c.Rank, c.Layers = result[0], result[1]
	return err == nil, err
}

// rankOfCore writes out ever larger compressions of the core, until one has its rank or
// Wiedemann's method is cheaper. At first the compressions are plain sums with no layers,
// which cost the least and serve for most matrices.
func rankOfCore[E gf.Elem](ctx context.Context, c *rank.Core[E], guard stepGuard) (atLeast int, found bool, err error) {
	defer run.Phase(ctx, "finding the rank", 0).Done()
	_, height, width := c.Size()
	prices, most := c.Prices(), min(height, width)
	whole := most + prices.Slack // no compression needs a higher order
	for order, try := min(prices.Columns, whole), uint64(0); atLeast < most && c.Dense(order); try++ {
		rows, cols := min(order, height), min(order, width)
		step := explain.Candidate{Name: "span, with a dense core", Time: prices.Dense(rows, cols), Bytes: prices.DenseBytes(rows, cols)}
		if goOn, err := guard(step, order == whole); !goOn || err != nil {
			return 0, false, err
		}
		guess, kept, err := c.Guess(ctx, order, try)
		if kept || err != nil {
			return guess, true, err
		}
		// A rank near the order calls for a higher order. A lower one shows poor mixing.
		// Each round raises one of the two, so the loop ends.
		atLeast = max(atLeast, guess)
		if order == whole || guess < max(order-order/8-prices.Slack, order/2) {
			if c.Layers = max(c.Layers+1, cost.MixingLayers); c.Layers > cost.MostMixingLayers {
				return atLeast, true, nil
			}
		}
		if atLeast >= order/2 {
			order = prices.NextOrder(order, whole)
		}
		// A guess may fail, and Wiedemann's method ends early on a low rank anyway.
		if !c.Dense(whole) && prices.Dense(order, order) > cost.RiskedOnAnOrder*prices.Wiedemann(most) {
			break
		}
	}
	if atLeast == most {
		return most, true, nil
	}
	if goOn, err := guard(explain.Candidate{Name: "span, with block Wiedemann on the core", Time: prices.Wiedemann(most)}, true); !goOn || err != nil {
		return 0, false, err
	}
	atLeast, err = c.ByWiedemann(ctx, atLeast)
	return atLeast, true, err
}
