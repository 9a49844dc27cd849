package wiedemann

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/route/finite"
	"wproof/matrix"
)

// ErrNoSolution is the error of [Solve] for a system that has none.
var ErrNoSolution = errors.New("the system has no solution")

// Solve returns an X with a·X = b over f, or [ErrNoSolution]. Either answer is always right. The matrix
// may have any shape and rank, and b has a row for each of its rows. Pivots are taken as far as they pay,
// so which of several solutions it returns may depend on Options.Memory.
func Solve[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix, b gf.Block[E]) (gf.Block[E], error) {
	return ForMatrix(f, a, Options{}).Solve(ctx, b)
}

// Solve returns a solution of A·X = b.
func (s *Solver[E]) Solve(ctx context.Context, b gf.Block[E]) (none gf.Block[E], err error) {
	rows, cols := s.shape()
	if b.Rows != rows || b.Cols < 1 || len(b.Data) != b.Rows*b.Cols {
		return none, fmt.Errorf("a %dx%d block of %d elements is no right side for a %dx%d matrix", b.Rows, b.Cols, len(b.Data), rows, cols)
	}
	return solve(ctx, s, func(ctx context.Context, a operator.Operator[E], o krylov.Options) (gf.Block[E], error) {
		const attempts = 8
		for try := 0; ; try++ {
			choices := attempt.Options{Memory: cmp.Or(o.Memory, 1<<30), Number: try, Seed: uint64(try) << 32}
			system, err := finite.New[E](&finite.Plan{Options: choices}).System(ctx, a)
			if err != nil {
				return none, err
			}
			switch x, err := system.Solve(ctx, none, b); {
			case err == nil && x.Y != nil:
				return none, cmp.Or(ctx.Err(), ErrNoSolution)
			case err == nil:
				return x.X, ctx.Err()
			case !finite.IsUnlucky(err) || try == attempts:
				return none, err
			}
		}
	})
}
