package prove

import (
	"context"
	"iter"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

// A task does the part of a certificate's work that needs no challenge, and returns the sender of it.
type task func(*dialogue) sender

// together does tasks about matrices of one size, and sends their certificates in order. It
// does several at once as far as threads and memory allow. The proof is the same either way.
func (d *dialogue) together(size cost.Size, tasks iter.Seq[task]) {
	var group []task
	for t := range tasks {
		if group = append(group, t); len(group) >= d.plan.AtOnce(d.ctx, size) {
			d.doGroup(group)
			group = nil
		}
	}
	d.doGroup(group)
}

// doGroup gives each task a copy of the dialogue. A task that meets a zero pivot leaves
// a new order, which the next should have started from, so the rest are then done again.
func (d *dialogue) doGroup(group []task) {
	for len(group) > 1 {
		order, copies, senders, errs := d.plan.Order, make([]dialogue, len(group)), make([]sender, len(group)), make([]error, len(group))
		stopIf(run.Parallel(d.ctx, len(group), func(ctx context.Context, i int) error {
			defer run.Catch(&errs[i])
			copies[i] = *d
			copies[i].steps, copies[i].columns = 0, 0
			copies[i].ctx = run.WithThreads(d.ctx, run.Threads(ctx)) // ctx itself ends with this call
			senders[i] = group[i](&copies[i])
			return nil
		}))
		for i := 0; len(group) > 0 && d.plan.Order == order; i, group = i+1, group[1:] {
			stopIf(errs[i])
			copies[i].ctx = d.ctx
			senders[i]()
			senders[i] = nil // lets go of the factors
			d.plan, d.steps, d.columns = copies[i].plan, d.steps+copies[i].steps, d.columns+copies[i].columns
		}
	}
	for _, t := range group {
		t(d)()
	}
}
