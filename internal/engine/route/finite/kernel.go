package finite

import (
	"cmp"
	"context"
	"fmt"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/route/explain"
)

// denseKernel reduces random vectors of the kernel. The whole matrix has so many more vectors
// in its basis, and so many more columns.
func denseKernel[E gf.Elem](ctx context.Context, p *planner[E], a operator.Operator[E], moreVectors, moreCols int) (*rational.Matrix, *Rank[E], error) {
	c := p.peel(ctx, a)
	rows, cols := a.Shape()
	reserve := func(qualifier string, vectors int) error {
		what := fmt.Sprintf("the kernel has a basis of %s%d vectors of length %d, whose reduction", qualifier, vectors+moreVectors, cols+moreCols)
		return p.Reserve(ctx, what, c.Prices().BlockBytes(cost.KernelCopies*cols, vectors))
	}
	// The kernel is at least as large as the matrix is wider than high. If even that is too
	// much, the rank is sought only while it is cheap, so that the refusal can name the size.
	refusal := reserve("at least ", max(cols-rows, 0))
	found, err := findRank(ctx, c, func(step explain.Candidate, _ bool) (bool, error) {
		return refusal == nil || step.Time < cost.RankForARefusal, nil
	})
	if !found {
		return nil, nil, cmp.Or(err, refusal)
	}
	if err := reserve("", cols-c.Rank); err != nil {
		return nil, nil, err
	}
	basis, err := c.Basis(ctx)
	return basis, spanOf(c), err
}
