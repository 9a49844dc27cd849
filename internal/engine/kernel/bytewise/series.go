package bytewise

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/poly"
)

// Series passes to emit, a stretch at a time, the first n coefficients of the row x for which
// x·g = a from degree 0 on. The coefficients of x just below degree 0 are past, and zeros precede
// them. unit is the inverse of g(0). The packing must be a plain one.
//
// The coefficients of x lie end to end, so overlapping windows of them are the rows of a
// Toeplitz matrix. A stretch is thus two dense products: one takes away what the earlier
// coefficients add to x·g, and one divides the rest by g.
func (p Packing) Series(ctx context.Context, a, past, g poly.Matrix[uint64], unit gf.Block[uint64], n int, emit func(poly.Matrix[uint64])) {
	const stretch = 48
	s, d := g.Cols, g.Len()-1
	back, beside := NewRows(d*s, s), NewRows(s, stretch*s) // −g[d], ..., −g[1] stacked, and −g[1], ... in a row
	for k := 1; k <= d; k++ {
		for i, row := range back[(d-k)*s:][:s] {
			for j, x := range g.Data[(k*s+i)*s:][:s] {
				row[j] = p.negative[x]
			}
			if k <= stretch {
				copy(beside[i][(k-1)*s:], row[:s])
			}
		}
	}
	first := p.Rows(unit)
	inverse := append(NewRows((stretch-1)*s, s), first...) // of g, stacked from the highest coefficient
	for at := (stretch - 1) * s; at > 0; at -= s {
		sum := NewRows(s, s)
		p.MulAdd(ctx, sum, beside, inverse[at:], s)
		p.MulAdd(ctx, inverse[at-s:at], first, sum, s)
	}

	x, rest := make([]byte, (d+stretch)*s), make([]byte, 2*stretch*s) // each is followed or preceded by zeros
	old := past.Slice(max(past.Len()-d, 0), past.Len()).Data
	p.Get(x[d*s-len(old):], old)
	windowsOfX, windowsOfRest := make([][]byte, stretch), make([][]byte, stretch)
	for t := range stretch {
		windowsOfX[t], windowsOfRest[t] = x[t*s:], rest[(t+1)*s:]
	}
	sums, next := NewRows(stretch, s), poly.NewMatrix[uint64](1, s, stretch)
	for done := 0; done < n; done += stretch {
		for t, row := range sums {
			clear(row)
			p.Get(row, a.Slice(done+t, done+t+1).Data)
		}
		p.MulAdd(ctx, sums, windowsOfX, back, s)
		for t, row := range sums {
			copy(rest[(stretch+t)*s:], row[:s])
			clear(row)
		}
		p.MulAdd(ctx, sums, windowsOfRest, inverse, s)
		for t, row := range sums {
			copy(x[(d+t)*s:], row[:s])
		}
		p.Put(next.Data, x[d*s:])
		emit(next.Slice(0, n-done))
		clear(x[copy(x, x[stretch*s:]):])
	}
}
