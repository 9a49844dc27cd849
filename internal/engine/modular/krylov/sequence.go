package krylov

import (
	"context"
	"errors"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/resume"
)

// Sequence returns Uᵀ·Bⁱ·V for i < count, stacked in count·u.Cols rows, and
// B^count·V. U may have no columns.
//
// If visit is not nil it sees w = B^(j·stride)·V for j = 1, 2, ... while
// j·stride ≤ count. It must neither keep nor modify w. Under resume.WithWork the
// chain is checked for faults and saved, and a resumed call repeats every visit.
func Sequence[E gf.Elem](ctx context.Context, b operator.Operator[E], u, v gf.Block[E], count, stride int, visit func(j int, w gf.Block[E]) error) (terms, end gf.Block[E], err error) {
	if err := checkShapes(b, u, v); err != nil {
		return terms, end, err
	}
	if count < 0 || visit != nil && stride < 1 {
		return terms, end, errors.New("a sequence needs a count of at least 0 and a stride of at least 1")
	}
	c := systemOf(ctx, b)
	if u.Cols > 0 {
		c.project = explicit.Block(ctx, c.f, u).T()
	}
	return c.sequence(ctx, v, count, stride, visit)
}

// Terms is Sequence with no visits, for a Uᵀ that is an operator. The shapes must fit.
func Terms[E gf.Elem](ctx context.Context, b, ut operator.Operator[E], v gf.Block[E], count int) (terms, end gf.Block[E], err error) {
	return systemOf(ctx, b).with(ut, nil).sequence(ctx, v, count, 0, nil)
}

func (c *system[E]) sequence(ctx context.Context, v gf.Block[E], count, stride int, visit func(j int, w gf.Block[E]) error) (terms, end gf.Block[E], err error) {
	if err := run.Reserve(ctx, "a Krylov sequence", sequenceBytes[E](v.Rows, c.outputs(), v.Cols, count)); err != nil {
		return terms, end, err
	}
	meter := run.Phase(ctx, "sequence", int64(count)*int64(v.Cols))
	defer meter.Done()
	w := &iteration[E]{sys: c, start: v, steps: count, stride: stride, visit: visit, meter: meter}
	if tasks := resume.Tasks(ctx); tasks > 0 && visit == nil && v.Cols > 0 && count*explicit.Nonzeros(c.factors[0]) >= cost.ClusterProducts {
		return w.spread(ctx, max(groupWidth(c.f), ceilDiv(v.Cols, tasks)))
	}
	return w.run(ctx)
}
