package elim

import (
	"context"
	"errors"
	"sync/atomic"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

// A nodeRange is a range of nodes for one goroutine.
type nodeRange struct{ from, to int }

// A division shares a tree among goroutines. They take the ranges, which are whole
// subtrees, and whichever finishes the last child of a node above those goes on with
// that node. So none of them ever waits for another.
type division struct {
	ranges  []nodeRange
	parent  map[int]int           // of each child of a node above the ranges
	waiting map[int]*atomic.Int32 // how many children of such a node are not done
}

func (t *tree) divide(threads int) division {
	if threads == 1 {
		return division{ranges: []nodeRange{{0, len(t.nodes)}}}
	}
	d := division{parent: map[int]int{}, waiting: map[int]*atomic.Int32{}}
	share := max(t.cost/float64(8*threads), cost.SubtreeThread)
	for v, load := len(t.nodes)-1, share; v >= 0; v-- {
		n := &t.nodes[v]
		if n.cost > share && int(n.first) < v {
			d.waiting[v], load = new(atomic.Int32), share
			for c := range t.children(v) {
				d.parent[c] = v
				d.waiting[v].Add(1)
			}
			continue
		}
		if load >= share {
			d.ranges, load = append(d.ranges, nodeRange{to: v + 1}), 0
		}
		v, load = int(n.first), load+n.cost
		d.ranges[len(d.ranges)-1].from = v
	}
	return d
}

// next hears that node v is done, and returns its parent if that can now begin.
func (d *division) next(v int) (int, bool) {
	up, ok := d.parent[v]
	return up, ok && d.waiting[up].Add(-1) == 0
}

// errMoreThreads ends a call of Eliminate, so that the next may use the threads that have come free.
var errMoreThreads = errors.New("elim: more threads are free")

// threadsEach returns a goroutine's share of the threads. It grows as the others run out of ranges.
func (e *elimination[E]) threadsEach() int { return max(e.threads/int(e.unfinished.Load()), 1) }

// advance eliminates the fronts. If it returns errPaused, then every front is
// between two panels, and it may be called again.
func (e *elimination[E]) advance(ctx context.Context) error {
	e.threads = run.Threads(ctx)
	d := e.tree.divide(e.threads)
	e.paused.Store(false)
	e.unfinished.Store(int64(len(d.ranges)))
	idle := make(chan *worker[E], e.threads) // no more run at once
	err := run.Parallel(ctx, len(d.ranges), func(ctx context.Context, i int) error {
		var w *worker[E]
		select {
		case w = <-idle:
		default:
			w = e.newWorker()
		}
		defer func() { idle <- w }()
		defer e.unfinished.Add(-1)
		for leaf := d.ranges[i].from; leaf < d.ranges[i].to; leaf++ {
			for v, ready := leaf, true; ready; v, ready = d.next(v) {
				if e.paused.Load() {
					return nil
				}
				// A pause is no failure: that would cancel the other threads in mid-panel.
				if err := w.process(ctx, v); errors.Is(err, errPaused) {
					return nil
				} else if err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil && e.paused.Load() {
		return errPaused
	}
	return err
}
