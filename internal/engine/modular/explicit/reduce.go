package explicit

import (
	"context"
	"errors"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/product/bounded"
)

// Reduce is [bounded.Reduce], with the engine's error for an expression that passes the budget.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], m *rational.Matrix, budget int64) (operator.Operator[E], error) {
	a, err := bounded.Reduce(ctx, f, m, budget)
	if large, ok := errors.AsType[bounded.TooLarge](err); ok {
		err = cost.OverBudget(large)
	}
	return a, err
}
