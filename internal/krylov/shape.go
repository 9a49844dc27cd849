package krylov

import (
	"context"
	"math"

	"wproof/gf"
	"wproof/internal/run"
)

// A shape is the size of the blocks U and V. It changes speed, never a result.
type shape struct {
	s1, s2 int
	each   int // columns of V in one saved unit
}

var scalar = shape{1, 1, 1}

// scalarOrder is the order up to which blocks gain nothing.
const scalarOrder = 48

type shapeKey struct{}

// WithBlock fixes the columns of U and of V, in place of the fastest choice.
func WithBlock(ctx context.Context, s1, s2 int) context.Context {
	return context.WithValue(ctx, shapeKey{}, [2]int{s1, s2})
}

// groupWidth returns the columns of one job on a cluster. Jobs must agree on
// it, so it does not depend on the CPU.
func groupWidth[E gf.Elem](f gf.Field[E]) int {
	switch p, ok := wordPrime(f); {
	case !ok:
		return 4
	case p == 2:
		return 64
	case p < 1<<32:
		return 16
	}
	return 8
}

// chooseShape gives every thread, or every job of a cluster, a chain of its own.
// The sequence takes n/s1 + n/s2 steps and the response n/s2, while the cost of
// the generator grows with both s1 and s2.
func chooseShape[E gf.Elem](ctx context.Context, f gf.Field[E], n int) (shape, error) {
	if s, ok := ctx.Value(shapeKey{}).([2]int); ok {
		return shape{s[0], s[1], groupWidth(f)}, nil
	}
	if n <= scalarOrder {
		return scalar, nil
	}
	least, each := lanesOf(f)
	groups := run.Threads(ctx)
	if tasks := run.Tasks(ctx); tasks > 0 {
		// One node computes the generator, in time n·s², while each takes n²/s for its chain.
		most := max(min(64, n/8), int(1.2*math.Cbrt(float64(n))))
		if each = groupWidth(f); tasks*each > most {
			each /= 2
		}
		groups = max(1, min(tasks, most/each))
	} else {
		// Past this many columns the generator costs more than they save.
		most := max(least, int(math.Sqrt(float64(n))/8))
		for each > least && each > most {
			each /= 2
		}
		groups = max(1, min(groups, most/each))
	}
	if run.Saving(ctx) {
		// A resumed run keeps the first run's shape, and so its units.
		data, err := run.Once(ctx, fingerprint{}.bytes(f.Order().Bytes()).ints(n).name("shape"), func(context.Context) ([]byte, error) {
			return newEncoder(f).int(each).int(groups).data, nil
		})
		if err != nil {
			return shape{}, err
		}
		d := newDecoder(f, data)
		if e, g := d.int(), d.int(); e > 0 && g > 0 && e <= n && g <= n {
			each, groups = e, g
		}
	}
	return shape{2 * each * groups, each * groups, each}, nil
}
