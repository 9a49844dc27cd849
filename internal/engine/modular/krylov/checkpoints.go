package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/resume"
)

// Horner's rule for y = Σ Bⁱ·V·c[i] takes a step of one column for each term, and the
// steps cannot overlap. But the sequence has already passed through the checkpoints
// W[j] = B^(j·K)·V, and with them
//
//	y = Σ Bⁱ·z[i] for i < K,  where z[i] = Σ W[j]·c[j·K+i].
//
// That leaves K steps. The rest is a dense product, which is quick, and which any number
// of threads can share.

// planCheckpoints makes the sequence keep checkpoints, if they will pay and fit. In a
// work directory it keeps none, since there Horner's rule must be checked and saved.
func (k *scalarSequence[E]) planCheckpoints(ctx context.Context, opts Options) {
	nonzeros := 0
	for _, a := range k.sys.factors {
		nonzeros += explicit.Nonzeros(a)
	}
	count := cost.ResponseCheckpoints(k.sys.f, k.sys.n, nonzeros, k.s2, run.Threads(ctx))
	bytes := shapeBytes(k.sys.f, k.sys.n, k.shape) + 8*float64(k.sys.n)*float64(count*k.s2+checkpointBatch)
	if count == 0 || resume.Saving(ctx) || opts.Memory > 0 && bytes > float64(opts.Memory) || run.Reserve(ctx, "checkpoints", 2*bytes) != nil {
		return
	}
	k.stride, k.keep = ceilDiv(ceilDiv(k.sys.n, k.s2)+1, count), count
}

// The vectors z[i] are found in batches, a panel of rows at a time.
const (
	checkpointBatch = 64
	checkpointPanel = 512
)

// evaluateAtCheckpoints is evaluate. It returns nil if the checkpoints would save little.
func (k *scalarSequence[E]) evaluateAtCheckpoints(ctx context.Context, phase string, stack []E) ([]E, error) {
	terms := len(stack) / k.s2
	if len(k.checkpoints) == 0 || terms <= 2*k.stride {
		return nil, nil
	}
	last := min(len(k.checkpoints), (terms-1)/k.stride)
	steps := max(k.stride, terms-last*k.stride) // the last checkpoint takes all the terms that are left
	if steps > 2*k.stride {
		return nil, nil
	}
	meter := run.Phase(ctx, phase, int64(steps))
	defer meter.Done()
	points := append([]gf.Block[E]{k.first()}, k.checkpoints[:last]...)
	chain := k.sys.with(nil, nil).engine(1, steps).chain(run.Threads(ctx))
	batch := ceilDiv(steps, ceilDiv(steps, checkpointBatch))
	y, z := gf.NewBlock[E](k.sys.n, 1), gf.NewBlock[E](batch, k.sys.n)
	for to := steps; to > 0; to -= batch {
		from := max(to-batch, 0)
		c := gf.NewBlock[E](len(points)*k.s2, to-from)
		for row := range c.Rows {
			j := row / k.s2
			for i := from; i < to && j*k.stride+i < terms && (i < k.stride || j == last); i++ {
				c.Row(row)[i-from] = stack[(j*k.stride+i)*k.s2+row%k.s2]
			}
		}
		if err := combinations(ctx, k.sys.f, z, points, c); err != nil {
			return nil, err
		}
		for i := to - 1; i >= from && ctx.Err() == nil; i-- {
			chain.Load(y)
			chain.Step(nil)
			chain.Store(y)
			k.sys.f.AddVec(y.Data, y.Data, z.Row(i-from))
			meter.Add(1)
		}
	}
	return y.Data, ctx.Err()
}

// combinations sets row i of z to the product of the checkpoints, side by side, with column i of c.
func combinations[E gf.Elem](ctx context.Context, f gf.Field[E], z gf.Block[E], points []gf.Block[E], c gf.Block[E]) error {
	parts := min(run.Threads(ctx), ceilDiv(z.Cols, checkpointPanel))
	return run.Parallel(ctx, parts, func(ctx context.Context, part int) error {
		left, product := gf.NewBlock[E](checkpointPanel, c.Rows), gf.NewBlock[E](checkpointPanel, c.Cols)
		for from := part * checkpointPanel; from < z.Cols; from += parts * checkpointPanel {
			rows := min(checkpointPanel, z.Cols-from)
			for j, w := range points {
				setColumns(left, j*w.Cols, blocks.Rows(w, from, from+rows))
			}
			clear(product.Data)
			if err := matmul.MulAdd(ctx, f, blocks.Rows(product, 0, rows), blocks.Rows(left, 0, rows), c); err != nil {
				return err
			}
			for i := range c.Cols {
				to := z.Row(i)[from:][:rows]
				for r := range to {
					to[r] = product.Data[r*c.Cols+i]
				}
			}
		}
		return nil
	})
}
