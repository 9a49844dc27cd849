package prove

import (
	"errors"
	"slices"
	"testing"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/elim"
)

// Each task must start from the plan that the one before left, and its error must wait its turn.
func TestTasksSeeWhatTheyWouldInTurn(t *testing.T) {
	for _, threads := range []int{1, 3, 8} {
		plans := []*elim.Plan{{}, {}}
		d := &dialogue{ctx: run.WithThreads(t.Context(), threads)}
		d.plan.Order, d.plan.Scheme = plans[0], claim.Hybrid
		var tasks []task
		var sent []int
		for i := range 7 {
			tasks = append(tasks, func(d *dialogue) sender {
				seen := slices.Index(plans, d.plan.Order)
				if d.columns++; i == 1 {
					d.plan.Order = plans[1]
				}
				expect(i < 6)
				return func() { sent = append(sent, 10*i+seen) }
			})
		}
		err := func() (err error) {
			defer run.Catch(&err)
			d.together(cost.Size{Order: 10, Nonzeros: 10, Bits: 64}, slices.Values(tasks))
			return nil
		}()
		if !slices.Equal(sent, []int{0, 10, 21, 31, 41, 51}) || !errors.Is(err, ErrWrongValue) || d.columns < 6 || d.columns > 7 {
			t.Errorf("%d threads: sent %v, counted %d, and got %v", threads, sent, d.columns, err)
		}
	}
}
