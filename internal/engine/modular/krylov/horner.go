package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/resume"
)

// Combine returns c(B)·V.
func Combine[E gf.Elem](ctx context.Context, b operator.Operator[E], v gf.Block[E], c []E) (gf.Block[E], error) {
	if err := checkShapes(b, v); err != nil {
		return gf.Block[E]{}, err
	}
	return systemOf(ctx, b).combine(ctx, "combination", v, c)
}

// combine is Combine, under the name of a phase.
func (c *system[E]) combine(ctx context.Context, phase string, v gf.Block[E], coeffs []E) (gf.Block[E], error) {
	s := v.Cols
	if len(coeffs) == 0 || s == 0 {
		return gf.NewBlock[E](c.n, s), ctx.Err()
	}
	if s == 1 || s <= cost.HornerColumns && resume.Saving(ctx) {
		stack := gf.NewBlock[E](len(coeffs)*s, s)
		for i := range stack.Rows {
			stack.Row(i)[i%s] = coeffs[i/s]
		}
		return c.horner(ctx, phase, explicit.Block(ctx, c.f, v), stack)
	}
	name := func() string {
		return c.fingerprint().bytes(newEncoder(c.f).elems(v.Data).elems(coeffs).data).name("combination")
	}
	data, err := once(ctx, c.f, name, func(ctx context.Context) ([][]E, error) {
		meter := run.Phase(ctx, phase, int64(len(coeffs)-1)*int64(s))
		defer meter.Done()
		sum, err := c.combineUnsaved(ctx, v, coeffs, meter)
		return [][]E{sum.Data}, err
	})
	if err != nil {
		return gf.Block[E]{}, err
	}
	return gf.Block[E]{Rows: c.n, Cols: s, Data: data[0]}, nil
}

// Horner returns Σ Bⁱ·V·c[i], where stack holds the blocks c[i] from i = 0. The shapes must fit.
func Horner[E gf.Elem](ctx context.Context, phase string, b, v operator.Operator[E], stack gf.Block[E]) (gf.Block[E], error) {
	return systemOf(ctx, b).horner(ctx, phase, v, stack)
}

func (c *system[E]) horner(ctx context.Context, phase string, v operator.Operator[E], stack gf.Block[E]) (gf.Block[E], error) {
	_, height := v.Shape()
	steps := stack.Rows / height
	meter := run.Phase(ctx, phase, int64(steps)*int64(stack.Cols))
	defer meter.Done()
	w := iteration[E]{sys: c.with(nil, v), start: gf.NewBlock[E](c.n, stack.Cols), steps: steps, feed: backwards(stack, height), meter: meter}
	_, end, err := w.run(ctx)
	return end, err
}

// combineUnsaved is combine with a chain for each group of columns.
func (c *system[E]) combineUnsaved(ctx context.Context, v gf.Block[E], coeffs []E, meter *run.Meter) (gf.Block[E], error) {
	threads, sum := run.Threads(ctx), gf.NewBlock[E](v.Rows, v.Cols)
	e := c.engine(threadShare(c.f, v.Cols, threads), len(coeffs))
	each := e.width()
	groups := ceilDiv(v.Cols, each)
	return sum, run.Parallel(ctx, groups, func(ctx context.Context, i int) error {
		own := columns(v, i*each, min((i+1)*each, v.Cols)).Clone()
		h := e.horner(own, max(1, threads/groups))
		err := hornerSteps(ctx, h, len(coeffs), func(k int) {
			if h.Add(coeffs[k]); k > 0 {
				meter.Add(int64(own.Cols))
			}
		})
		h.Store(own)
		setColumns(sum, i*each, own)
		return err
	})
}

// hornerSteps is Horner's rule on a chain that starts at zero. add(k) adds the
// coefficient of B^k to its state, for k from count-1 down to 0.
func hornerSteps[E gf.Elem](ctx context.Context, c chain[E], count int, add func(k int)) error {
	for k := count - 1; k >= 0 && ctx.Err() == nil; k-- {
		if add(k); k > 0 {
			c.Step(nil)
		}
	}
	return ctx.Err()
}
