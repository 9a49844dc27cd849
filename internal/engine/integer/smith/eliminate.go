package smith

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

var one = big.NewInt(1)

// An elimination factors a dense matrix as L·D·U, modulo a power of a base. Each pivot is a unit
// times the least power of the base that is left, and D holds those powers. U has a diagonal of ones.
//
// The rows are eliminated in place. Whenever no unit is left, all that remains is divided by the base.
type elimination[T any] struct {
	ring          ring.Ring[T]
	base, modulus *big.Int

	rows, pivots []*row[T] // the second in the order of elimination
	cols         []uint32  // the column that stands in each place
	levels       []int     // each pivot's power of the base
	opposites    []T       // -1 over each pivot's unit

	split *big.Int // a proper divisor of the base, if a pivot has shown one
}

// A row has had so many pivots applied. A pivot's row holds L up to the diagonal, and then -U.
type row[T any] struct {
	values  []T
	index   uint32
	applied int
}

// eliminate takes pivots from the rows of a window until it has enough, or the base splits, or
// none of at most that power is left. It uses the rows up.
func eliminate[T any](ctx context.Context, r ring.Ring[T], base, modulus *big.Int, rows [][]T, w Selection, enough, power int) (*elimination[T], error) {
	e := &elimination[T]{ring: r, base: base, modulus: modulus, cols: slices.Clone(w.Cols)}
	for i, values := range rows {
		e.rows = append(e.rows, &row[T]{values: values, index: w.Rows[i]})
	}
	meter := run.Phase(ctx, "eliminating the core", int64(enough))
	defer meter.Done()
	done := func() bool { return len(e.pivots) == enough || e.split != nil }
	for level, waiting := 0, e.rows; ; level++ {
		var multiples []*row[T]
		for batch := range slices.Chunk(waiting, cost.SmithRows) {
			if done() || ctx.Err() != nil {
				return e, ctx.Err()
			}
			e.catchUp(batch)
			for t, x := range batch {
				if e.catchUp(batch[t : t+1]); !done() && e.pivot(x, level) {
					meter.Add(1)
				} else {
					multiples = append(multiples, x)
				}
			}
		}
		if waiting = multiples; done() || level == power {
			return e, nil
		}
		run.Each(ctx, (len(waiting)+cost.SmithRows-1)/cost.SmithRows, func(k int) {
			batch := waiting[k*cost.SmithRows : min((k+1)*cost.SmithRows, len(waiting))]
			e.catchUp(batch)
			for _, x := range batch {
				divide(x.values[len(e.pivots):], base)
			}
		})
	}
}

// catchUp applies all pivots to some rows, which share each while it is in the cache.
func (e *elimination[T]) catchUp(batch []*row[T]) {
	first := slices.MinFunc(batch, func(x, y *row[T]) int { return x.applied - y.applied }).applied
	for p := first; p < len(e.pivots); p++ {
		for _, x := range batch {
			if x.applied == p {
				e.ring.Reduce(x.values[p : p+1])
				e.ring.AddMul(x.values[p+1:], e.pivots[p].values[p+1:], &x.values[p])
				x.applied++
			}
		}
	}
	for _, x := range batch {
		e.ring.Reduce(x.values[len(e.pivots):])
	}
}

// pivot takes the first entry of x that is no multiple of the base, and reports whether there is one.
func (e *elimination[T]) pivot(x *row[T], level int) bool {
	p := len(e.pivots)
	q := p + e.ring.Indivisible(x.values[p:], e.base)
	if q < p {
		return false
	}
	unit := integer(&x.values[q])
	if g := new(big.Int).GCD(nil, nil, unit, e.base); g.Cmp(one) != 0 {
		e.split = g
		return false
	}
	inverse := new(big.Int).ModInverse(unit, e.modulus)
	if q != p {
		e.cols[p], e.cols[q] = e.cols[q], e.cols[p]
		for _, y := range e.rows {
			y.values[p], y.values[q] = y.values[q], y.values[p]
		}
	}
	e.pivots, e.levels, e.opposites = append(e.pivots, x), append(e.levels, level), append(e.opposites, e.ring.From(inverse.Neg(inverse)))
	e.scale(x.values[p+1:], &e.opposites[p])
	return true
}

func (e *elimination[T]) scale(z []T, a *T) {
	scaled := make([]T, len(z))
	e.ring.AddMul(scaled, z, a)
	e.ring.Reduce(scaled)
	copy(z, scaled)
}

// selection returns the rows and columns of the pivots.
func (e *elimination[T]) selection() Selection {
	s := Selection{Cols: slices.Clone(e.cols[:len(e.pivots)])}
	for _, x := range e.pivots {
		s.Rows = append(s.Rows, x.index)
	}
	return s
}

// A triangle names a factor to solve with. A solve with L is for the opposite of the right side.
type triangle struct{ lower, transposed bool }

// solve solves a system in place, for w columns. The right side may stop short of the last pivots
// if it is zero there and the system is upper triangular.
func (e *elimination[T]) solve(f triangle, z []T, w int) {
	n := len(z) / w
	for turn := range n {
		i, from, to := turn, 0, turn
		if f.lower == f.transposed {
			i, from, to = n-1-turn, n-turn, n
		}
		sum := z[i*w:][:w]
		for p := from; p < to; p++ {
			entry := &e.pivots[i].values[p]
			if f.transposed {
				entry = &e.pivots[p].values[i]
			}
			e.ring.AddMul(sum, z[p*w:][:w], entry)
		}
		if e.ring.Reduce(sum); f.lower {
			e.scale(sum, &e.opposites[i])
		}
	}
}

// inverse returns w columns of U⁻¹, or on the left w rows of L⁻¹ as columns, from the given one on.
// It leaves out the zeros below them.
func (e *elimination[T]) inverse(from, w int, left bool) []T {
	z, sign := make([]T, (from+w)*w), one
	if left {
		sign = big.NewInt(-1)
	}
	for t := range w {
		z[(from+t)*w+t] = e.ring.From(sign)
	}
	e.solve(triangle{left, left}, z, w)
	return z
}

// integer returns an element of a ring as a number, which must not be modified.
func integer[T any](x *T) *big.Int {
	if word, ok := any(x).(*uint64); ok {
		return new(big.Int).SetUint64(*word)
	}
	return any(x).(*big.Int)
}

// divide divides multiples of a number by it.
func divide[T any](z []T, by *big.Int) {
	switch z := any(z).(type) {
	case []uint64:
		for i, by := 0, by.Uint64(); i < len(z); i++ {
			z[i] /= by
		}
	case []big.Int:
		for i := range z {
			z[i].Quo(&z[i], by)
		}
	}
}
