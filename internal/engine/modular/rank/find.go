package rank

import (
	"context"
	"errors"
	"fmt"

	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// Guess writes out a compression of the core to that order, and returns its rank. If kept
// is set, that is the rank of the core, except with probability about 2^-40.
func (c *Core[E]) Guess(ctx context.Context, order int, try uint64) (rank int, kept bool, err error) {
	// If A·Q·X = A·V has a solution X for a random V, then P and Q have kept the rank.
	_, cols := c.a.Shape()
	q := Question[E]{V: c.Random("V", c.options.Seed+try|1<<63, cols, c.prices.TestColumns)}
	if _, rank, err = c.compress(order, c.Layers, try).solve(ctx, q, true); errors.Is(err, ErrUnlucky) {
		return rank, false, nil
	}
	return rank, true, err
}

// ByWiedemann returns the rank of the core, which is known to be at least so much. The
// result is never too high, and is too low with small probability.
func (c *Core[E]) ByWiedemann(ctx context.Context, atLeast int) (int, error) {
	c.Layers = max(c.Layers, cost.MixingLayers)
	rank, err := c.compress(min(c.rows, c.cols)+c.prices.Slack, c.Layers, 0).rankByWiedemann(ctx, atLeast)
	return max(rank, atLeast), err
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
