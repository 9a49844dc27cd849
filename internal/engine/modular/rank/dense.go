package rank

import (
	"context"
	"fmt"
	"slices"

	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/echelon"
	"wproof/internal/job/resume"
)

// relationsByElimination returns the rank of B, and relations among the columns of
// [sides | B], each as a column. They are all that involve sides, and enough of the others.
func (c *Compressed[E]) relationsByElimination(ctx context.Context, sides tall.Block[E]) (_ tall.Block[E], rankOfB int, err error) {
	rows, cols := c.P.Mixed, c.QT.Mixed
	if err := run.Reserve(ctx, "a dense elimination", c.Core.prices.DenseBytes(rows, cols+sides.Width)); err != nil {
		return sides, 0, err
	}
	// B goes first, so that its pivots are taken before those of the right sides.
	m := c.Core.New(rows, cols+sides.Width)
	if err := c.writeOut(ctx, m); err != nil {
		return sides, 0, err
	}
	c.Core.Place(m, cols, sides)
	form, err := c.Core.Reduce(ctx, m)
	if err != nil {
		return sides, 0, err
	}
	firstSide, _ := slices.BinarySearch(form.Free, cols)
	rankOfB = cols - firstSide
	wanted := max(firstSide-c.Core.prices.Slack, 0)
	kernel := c.Core.Kernel(form, wanted, len(form.Free))
	return echelon.Stack(echelon.Rows(kernel, cols, kernel.Rows), echelon.Rows(kernel, 0, cols)), rankOfB, nil
}

// writeOut puts B into the first columns of m. Groups of columns are units of work.
func (c *Compressed[E]) writeOut(ctx context.Context, m tall.Block[E]) error {
	cols, each := c.QT.Mixed, c.Core.prices.RoundBlock(c.Core.prices.Columns)
	if m.Rows == 0 || cols == 0 {
		return nil
	}
	b, groups := c.core(), (cols+each-1)/each
	meter := run.Phase(ctx, "compressing", int64(groups))
	defer meter.Done()
	// Each group fills whole words of m, so the groups can be placed at the same time.
	fill := func(ctx context.Context, m tall.Block[E], from, to, at int) error {
		return run.Parallel(ctx, to-from, func(_ context.Context, i int) error {
			first := (from + i) * each
			units := c.Core.New(cols, min(each, cols-first))
			for j := range units.Width {
				c.Core.SetOne(units, first+j, j)
			}
			c.Core.Place(m, at+i*each, tall.Block[E]{Block: operator.Apply(b, units.Block), Width: units.Width})
			meter.Add(1)
			return nil
		})
	}
	count := min(groups, int(c.Core.prices.Products(cols)/cost.RankUnit))
	if !resume.Saving(ctx) || count < 2 {
		return fill(ctx, m, 0, groups, 0)
	}

	span := func(unit int) (from, to int, part tall.Block[E]) {
		from, to = groups*unit/count, groups*(unit+1)/count
		return from, to, c.Core.New(m.Rows, min(to*each, cols)-from*each)
	}
	name := fmt.Sprintf("columns-%d-%d-%d-%x-%d", cols, m.Rows, max(len(c.P.Layers), len(c.QT.Layers)), c.seed, count)
	saved, err := resume.Spread(resume.Counting(ctx, meter, int64(groups/count)), name, count, func(ctx context.Context, unit int) ([]byte, error) {
		from, to, part := span(unit)
		err := fill(ctx, part, from, to, 0)
		return c.Core.Carrier.Pack(nil, part.Data), err
	})
	for unit, data := range saved {
		from, _, part := span(unit)
		if c.Core.Carrier.Unpack(part.Data, data) != nil {
			resume.Unit(resume.Scope(ctx, name), fmt.Sprint(unit)).Discard()
			return resume.ErrMalformed
		}
		c.Core.Place(m, from*each, part)
		saved[unit] = nil
	}
	return err
}
