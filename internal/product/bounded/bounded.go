// Package bounded takes a matrix into a field only if its products fit in memory.
package bounded

import (
	"context"
	"fmt"
	"unsafe"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/structured"
)

// A method holds at least so many vectors of the matrix's size, and multiplies by so many at once.
const heldVectors, blockWidth = 32, 8

// leastBudget is the bytes that are always allowed. A smaller budget only steers the methods.
const leastBudget = 8 << 30

// A TooLarge error says that the products with an expression would pass the budget.
type TooLarge string

func (e TooLarge) Error() string { return string(e) }

// Reduce is [structured.Reduce] with a guard. A short expression can stand for any size, so it
// first compares the memory that products would take with a budget and with the system's limit.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], m *rational.Matrix, budget int64) (operator.Operator[E], error) {
	if !m.IsExpression() {
		return structured.Reduce(ctx, f, m)
	}
	limit, element := float64(max(budget, leastBudget)), float64(unsafe.Sizeof(f.One()))
	fits := func(bytes float64) error {
		if bytes > limit {
			return TooLarge(fmt.Sprintf("the expression is too large: its order or an inner size calls for %.3g GB or more, and the budget is %.3g GB",
				bytes/1e9, limit/1e9))
		}
		return run.Reserve(ctx, "a product with the expression", bytes)
	}
	vectors := heldVectors * float64(longestSide(m))
	held := 16*float64(m.Extent()) + element*(float64(m.Nonzeros())+vectors)
	if err := fits(held); err != nil {
		return nil, err
	}
	a, err := structured.Reduce(ctx, f, m)
	if err != nil {
		return nil, err
	}
	// Blocks of the matrix's own size are counted above. Only a Kronecker product makes longer ones.
	scratch := max(float64(operator.Scratch(a))-vectors, 0)
	return a, fits(held + a.(*structured.Node[E]).Tables + element*blockWidth*scratch)
}

func longestSide(m *rational.Matrix) int {
	side := max(m.Rows(), m.Cols())
	for _, p := range m.Parts() {
		side = max(side, longestSide(p))
	}
	return side
}
