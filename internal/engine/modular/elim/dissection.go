package elim

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// A dissection cuts a graph into small domains by George's nested dissection. Each
// separator is a level of a breadth-first search, after George and Liu.
type dissection struct {
	graph
	depth []int32 // of the separator that holds each vertex, from 1, or 0
	seen  []int32 // the last search to reach each vertex
	stamp int32

	// The last search reached order[levels[d]:levels[d+1]] at distance d.
	order  []uint32
	levels []int
}

// dissect returns a stage for each vertex of g, or nil if it found no separator. The
// domains have stage 0, and a separator has a later stage than all that it separates.
func dissect(ctx context.Context, g graph) ([]int32, error) {
	n := g.Count()
	d := &dissection{graph: g, depth: make([]int32, n), seen: make([]int32, n), order: make([]uint32, 0, n)}
	var open []uint32 // the vertices of the parts that may be cut further
	for i := range uint32(n) {
		if len(g.At(int(i))) > int(crowded(n)) {
			d.depth[i] = 1
		} else {
			open = append(open, i)
		}
	}
	depth := int32(1)
	for ; depth < cost.DissectionDepth; depth++ {
		var next []uint32
		before := d.stamp
		for _, i := range open {
			if d.seen[i] > before || d.depth[i] != 0 {
				continue
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if d.search(i); len(d.order) > cost.DomainSize && d.cut(depth+1) {
				next = append(next, d.order...)
			}
		}
		if open = next; len(open) == 0 {
			break
		}
	}
	if depth == 1 {
		return nil, nil
	}
	for i, at := range d.depth {
		if at != 0 {
			d.depth[i] = depth + 1 - at
		}
	}
	return d.depth, nil
}

// search finds the levels of the part that holds root.
func (d *dissection) search(root uint32) {
	d.stamp++
	d.order, d.levels, d.seen[root] = append(d.order[:0], root), append(d.levels[:0], 0), d.stamp
	for from := 0; from < len(d.order); from = d.levels[len(d.levels)-1] {
		d.levels = append(d.levels, len(d.order))
		for _, i := range d.order[from:] {
			for _, j := range d.At(int(i)) {
				if d.seen[j] != d.stamp && d.depth[j] == 0 {
					d.seen[j], d.order = d.stamp, append(d.order, j)
				}
			}
		}
	}
}

// cut splits the part that was last searched, and reports whether it could. It tries two more
// searches, each from the far end of the one before, and takes the level that is smallest
// for the product of the sizes of its two sides.
func (d *dissection) cut(depth int32) bool {
	var best []uint32
	var least float64
	for range 2 {
		farthest := d.order[d.levels[len(d.levels)-2]:]
		d.search(slices.MinFunc(farthest, func(i, j uint32) int { return len(d.At(int(i))) - len(d.At(int(j))) }))
		for t := 1; t+2 < len(d.levels); t++ {
			near, far := d.levels[t], len(d.order)-d.levels[t+1]
			level := d.order[near:d.levels[t+1]]
			ratio := float64(len(level)) / (float64(near) * float64(far))
			if min(near, far) >= len(level) && min(near, far)*cost.LeastSide >= len(d.order) && (best == nil || ratio < least) {
				best, least = append(best[:0], level...), ratio
			}
		}
	}
	for _, i := range best {
		d.depth[i] = depth
	}
	return best != nil
}

// dissectedOrder returns a minimum degree order of a square pattern that keeps to a nested
// dissection. It is nil if there is none, or once watch says false.
func dissectedOrder(ctx context.Context, a *csr.Pattern, watch func(*forecast) bool) (*ordering, forecast, error) {
	g, _ := symmetrized(a)
	stages, err := dissect(ctx, g)
	if stages == nil {
		return nil, forecast{}, err
	}
	return minimumDegree(ctx, g, stages, watch)
}

// startDissection returns a function that gives the dissected order of a, if that takes fewer
// multiplications than limit. With a thread to spare it begins at once, until ctx ends.
func startDissection(ctx context.Context, a *csr.Pattern) func(limit float64) (*ordering, error) {
	var most atomic.Pointer[float64]
	var at forecast
	find := sync.OnceValues(func() (o *ordering, err error) {
		o, at, err = dissectedOrder(ctx, a, func(at *forecast) bool { return most.Load() == nil || at.updates < *most.Load() })
		return o, err
	})
	if run.Threads(ctx) > 1 {
		go func() {
			defer func() { _ = recover() }() // find raises it again for its other caller
			_, _ = find()
		}()
	}
	return func(limit float64) (*ordering, error) {
		most.Store(&limit)
		if o, err := find(); err != nil || at.updates < limit {
			return o, err
		}
		return nil, nil
	}
}

// DissectedOrder returns an order of the diagonal of a square matrix that causes little
// fill, by nested dissection. It is nil if the pattern has no small separators, or if
// the order would take more than limit multiplications.
func DissectedOrder[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], limit float64) ([]uint32, error) {
	rows := csr.Of(a)
	o, _, err := dissectedOrder(ctx, &rows.Pattern, func(at *forecast) bool { return at.updates < limit })
	return o.vertices(), err
}

// DiagonalOrder returns an order of the diagonal of a square pattern by minimum degree, within a
// nested dissection if that is asked for. It is nil if there is no such dissection, or if the factors
// would have more than so many entries, or take more than so many multiplications.
func DiagonalOrder(ctx context.Context, a *csr.Pattern, dissected bool, entries, products float64) (_ []uint32, err error) {
	var stages []int32
	g, _ := symmetrized(a)
	if dissected {
		if stages, err = dissect(ctx, g); stages == nil {
			return nil, err
		}
	}
	o, _, err := minimumDegree(ctx, g, stages, func(at *forecast) bool { return at.entries <= entries && at.updates <= products })
	order := o.vertices()
	if dissected {
		// Minimum degree takes a separator early where that causes no fill. That makes the tree of a band one long chain.
		slices.SortStableFunc(order, func(i, j uint32) int { return cmp.Compare(stages[i], stages[j]) })
	}
	return order, err
}

// vertices lists the vertices in order. It returns nil if o is.
func (o *ordering) vertices() []uint32 {
	if o == nil {
		return nil
	}
	order := sparse.Others[uint32](nil, len(o.home))
	slices.SortStableFunc(order, func(i, j uint32) int { return cmp.Compare(o.home[i], o.home[j]) })
	return order
}
