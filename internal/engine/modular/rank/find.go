package rank

import (
	"context"
	"errors"
	"fmt"

	"wproof/internal/base/run"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// ErrTooDear says that the next step of Find would cost more than it was allowed.
var ErrTooDear = errors.New("the rank would cost more than its limit")

// Find sets Rank. The result is never too high, and is too low with small probability,
// in which case Solve keeps failing. Find gives up with ErrTooDear before a step of more
// than limit nominal nanoseconds.
func (c *Core[E]) Find(ctx context.Context, limit float64) error {
	found, err := resume.Gob[[2]int]().Once(ctx, "rank", func(ctx context.Context) ([2]int, error) {
		left, err := c.rankOfCore(ctx, limit)
		return [2]int{len(c.inverse) + left, c.layers}, err
	})
	if err == nil {
		c.Rank, c.layers = found[0], found[1]
	}
	return err
}

// rankOfCore writes out ever larger compressions of the core, until one has its rank
// or Wiedemann's method is cheaper. At first the compressions are plain sums with no
// layers, which cost the least and serve for most matrices.
func (c *Core[E]) rankOfCore(ctx context.Context, limit float64) (found int, err error) {
	defer run.Phase(ctx, "finding the rank", 0).Done()
	most := min(c.rows, c.cols)
	whole := most + c.prices.Slack // no compression needs a higher order
	for order, try := min(c.prices.Columns, whole), uint64(0); found < most && c.isDense(order); try++ {
		if c.prices.Dense(min(order, c.rows), min(order, c.cols)) > limit {
			return 0, ErrTooDear
		}
		// If A·Q·X = A·V has a solution X for a random V, then P and Q have kept the rank.
		_, cols := c.a.Shape()
		q := Question[E]{V: c.Random("V", c.options.Seed+try|1<<63, cols, c.prices.TestColumns)}
		_, rankOfB, err := c.compress(order, c.layers, try).solve(ctx, q, true)
		if !errors.Is(err, ErrUnlucky) {
			return rankOfB, err
		}
		// A rank near the order calls for a higher order. A lower one shows poor mixing.
		// Each round raises one of the two, so the loop ends.
		found = max(found, rankOfB)
		if order == whole || rankOfB < max(order-order/8-c.prices.Slack, order/2) {
			if c.layers = max(c.layers+1, cost.MixingLayers); c.layers > cost.MostMixingLayers {
				return found, nil
			}
		}
		if found >= order/2 {
			order = c.prices.NextOrder(order, whole)
		}
		// A guess may fail, and Wiedemann's method ends early on a low rank anyway.
		if !c.isDense(whole) && c.prices.Dense(order, order) > cost.RiskedOnAnOrder*c.prices.Wiedemann(most) {
			break
		}
	}
	if found == most {
		return found, nil
	}
	if c.prices.Wiedemann(most) > limit {
		return 0, ErrTooDear
	}
	c.layers = max(c.layers, cost.MixingLayers)
	byBlocks, err := c.compress(whole, c.layers, 0).rankByWiedemann(ctx, found)
	return max(found, byBlocks), err
}

// Answer tries compressions until one answers the question that ask puts for it. It
// returns ErrUnlucky if so many fail that Rank is probably wrong.
func (c *Core[E]) Answer(ctx context.Context, ask func(*Compressed[E]) Question[E]) (*Response[E], error) {
	for try := range cost.CompressionTries {
		compressed := c.Compress(try)
		if compressed == nil {
			break
		}
		r, err := compressed.Solve(resume.Scope(ctx, fmt.Sprint("compression-", try)), ask(compressed))
		if !errors.Is(err, ErrUnlucky) {
			return r, err
		}
	}
	return nil, ErrUnlucky
}

// Confirm returns ErrUnlucky if Rank is too low, except with probability about 2^-40.
func (c *Core[E]) Confirm(ctx context.Context) error {
	if c.Rank-len(c.inverse) == min(c.rows, c.cols) {
		return nil
	}
	_, err := c.kernelVectors(ctx, 0, c.prices.TestColumns)
	return err
}

// kernelVectors returns count random vectors of the kernel, and a few more.
func (c *Core[E]) kernelVectors(ctx context.Context, batch, count int) (tall.Block[E], error) {
	_, cols := c.a.Shape()
	v := c.Random("kernel", c.options.Seed+uint64(batch)|1<<63, cols, count)
	r, err := c.Answer(resume.Scope(ctx, fmt.Sprint("kernel-", batch)), func(*Compressed[E]) Question[E] {
		return Question[E]{V: v, Upper: true}
	})
	if err != nil {
		return v, err
	}
	return r.kernel, nil
}
