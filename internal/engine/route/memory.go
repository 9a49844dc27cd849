package route

import (
	"context"
	"errors"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/route/released"
)

// budgetSource marks the limit that Within sets.
const budgetSource = "the budget is"

// Within runs work with a budget that it must keep. The planner prices its candidates, but
// some steps have no rival. Each of those says what it will hold before it begins, so this
// turns one that would pass the budget into a [*cost.OverBudget] error, which says what it needs.
func Within(ctx context.Context, budget int64, work func(context.Context) error) error {
	limit := max(budget, cost.LeastBudget)
	if systemIsLower := run.Reserve(ctx, "", float64(limit)) != nil; systemIsLower || released.Run(ctx) {
		return work(ctx)
	}
	err := work(run.WithMemoryLimit(ctx, run.MemoryLimit{Bytes: limit, Source: budgetSource}))
	if e, ok := errors.AsType[*run.MemoryError](err); ok && e.Limit.Source == budgetSource {
		return cost.Exceeds(e.What, e.Bytes, float64(budget))
	}
	return err
}
