package numeric

import (
	"context"
	"math"

	"wproof/internal/base/run"
	"wproof/internal/engine/kernel/floats"
)

// narrow is the number of columns that are eliminated without matrix products.
const narrow = 8

// An elimination is a dense LU factorisation in place. It recurses on halves of the
// columns, as Toledo's does, so that nearly all its work is in matrix products.
type elimination struct {
	a     floats.Matrix
	rows  []uint32  // where each row was at first
	panel []float64 // a copy of narrow columns, which is kinder to the cache
	meter *run.Meter
}

func newElimination(ctx context.Context, n int) *elimination {
	size := int64(n)
	e := &elimination{floats.New(n, n), make([]uint32, n), make([]float64, n*narrow), run.Phase(ctx, factorPhase, size*size*size/3)}
	for i := range e.rows {
		e.rows[i] = uint32(i)
	}
	return e
}

// halve cuts a count above narrow in two, and returns the first part.
func halve(count int) int { return (count/narrow + 1) / 2 * narrow }

// factor takes pivots in the columns lo to hi. It reports whether it found them all, and
// was not cancelled.
func (e *elimination) factor(ctx context.Context, lo, hi int) bool {
	if hi-lo <= narrow {
		return e.factorPanel(lo, hi-lo)
	}
	mid, n := lo+halve(hi-lo), e.a.Rows
	if !e.factor(ctx, lo, mid) {
		return false
	}
	right := e.a.Slice(lo, mid, mid-lo, hi-mid)
	e.substitute(ctx, e.a.Slice(lo, lo, mid-lo, mid-lo), right)
	e.mulSub(ctx, e.a.Slice(mid, mid, n-mid, hi-mid), e.a.Slice(mid, lo, n-mid, mid-lo), right)
	return ctx.Err() == nil && e.factor(ctx, mid, hi)
}

func (e *elimination) factorPanel(lo, cols int) bool {
	count := e.a.Rows - lo
	row := func(i int) *[narrow]float64 { return (*[narrow]float64)(e.panel[i*narrow:]) }
	for i := range count {
		*row(i) = [narrow]float64{}
		copy(row(i)[:cols], e.a.Row(lo + i)[lo:])
	}
	for k := range cols {
		best, most := k, 0.0
		for i := k; i < count; i++ {
			if v := math.Abs(row(i)[k]); v > most {
				best, most = i, v
			}
		}
		if most == 0 {
			return false
		}
		*row(k), *row(best), e.rows[lo+k], e.rows[lo+best] = *row(best), *row(k), e.rows[lo+best], e.rows[lo+k]
		x, y := e.a.Row(lo+k), e.a.Row(lo+best)
		for j := range x {
			x[j], y[j] = y[j], x[j]
		}
		pivot := row(k)
		for i, c := k+1, 1/pivot[k]; i < count; i++ {
			r := row(i)
			r[k] *= c
			for j := k + 1; j < narrow; j++ {
				r[j] -= r[k] * pivot[j]
			}
		}
	}
	for i := range count {
		copy(e.a.Row(lo + i)[lo:], row(i)[:cols])
	}
	return true
}

// substitute replaces b by l⁻¹b, where l is taken as lower triangular with a unit diagonal.
func (e *elimination) substitute(ctx context.Context, l, b floats.Matrix) {
	if l.Rows <= narrow {
		for i := range l.Rows {
			row := b.Row(i)
			for k, c := range l.Row(i)[:i] {
				for j, v := range b.Row(k)[:len(row)] {
					row[j] -= c * v
				}
			}
		}
		return
	}
	half := halve(l.Rows)
	rest := l.Rows - half
	top, bottom := b.Slice(0, 0, half, b.Cols), b.Slice(half, 0, rest, b.Cols)
	e.substitute(ctx, l.Slice(0, 0, half, half), top)
	e.mulSub(ctx, bottom, l.Slice(half, 0, rest, half), top)
	e.substitute(ctx, l.Slice(half, half, rest, rest), bottom)
}

// mulSub sets c -= a·b, unless ctx is cancelled.
func (e *elimination) mulSub(ctx context.Context, c, a, b floats.Matrix) {
	const rows, forAThread = 512, 1 << 21
	work := int64(c.Rows) * int64(a.Cols) * int64(c.Cols)
	threads := int(min(int64(run.Threads(ctx)), work/forAThread+1))
	parts := min((c.Rows/rows/threads+1)*threads, c.Rows)
	_ = run.Parallel(run.WithThreads(ctx, threads), parts, func(_ context.Context, p int) error {
		lo, hi := p*c.Rows/parts, (p+1)*c.Rows/parts
		floats.MulSub(c.Slice(lo, 0, hi-lo, c.Cols), a.Slice(lo, 0, hi-lo, a.Cols), b)
		e.meter.Add(work / int64(parts))
		return nil
	})
}
