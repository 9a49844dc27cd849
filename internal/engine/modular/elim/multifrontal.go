package elim

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/dense"
	"wproof/internal/product/csr"
)

// An elimination is a route being followed, by Duff and Reid's multifrontal
// method. A front is the sum of some entries of the matrix and of what its
// children left. A row or column that gets no pivot at home is delayed: it stays
// ready in the parent.
type elimination[E gf.Elem] struct {
	*problem[E]
	*route[E]
	fronts []front[E] // of each node of the tree

	// The entries that each node brings in: their columns and values, and their rows.
	own     csr.Lines[E]
	ownRows []uint32

	keep   bool         // whether to keep L and U, and not only the pivots
	room   atomic.Int64 // how many more elements they may have
	due    func() bool  // if not nil, says when to pause
	paused atomic.Bool
	meter  *run.Meter

	threads    int
	unfinished atomic.Int64 // ranges of the tree
}

// A front is a node's part of the matrix, and the panels taken out of it.
type front[E gf.Elem] struct {
	dense.Front[E] // empty once the parent has it
	panels         []dense.Panel[E]
	stage          stage
}

type stage uint8

const (
	waiting stage = iota
	assembled
	eliminated
)

var errPaused = errors.New("elim: paused")

func (j *problem[E]) begin(r *route[E]) *elimination[E] {
	e := &elimination[E]{problem: j, route: r, keep: !j.PivotsOnly}
	if r.tree != nil {
		e.fronts = make([]front[E], len(r.tree.nodes))
	}
	return e
}

// distribute gives each entry to the earlier of its row's and its column's
// home. It reports whether they all have one.
func (e *elimination[E]) distribute() bool {
	t, a := e.tree, &e.rest
	if len(t.nodes) == 1 {
		return e.takeAll()
	}
	next := make([]int, len(t.nodes)+2)
	for i, home := range t.rowHome {
		for _, j := range a.At(i) {
			v := min(home, t.colHome[j])
			if v == none {
				return false
			}
			next[v+2]++
		}
	}
	for v := range t.nodes {
		next[v+2] += next[v+1]
	}
	e.own = csr.From(csr.Pattern{Ptr: next[:len(t.nodes)+1], Idx: make([]uint32, len(a.Idx))}, make([]E, len(a.Idx)))
	e.ownRows = make([]uint32, len(a.Idx))
	for i, home := range t.rowHome {
		idx, val := a.Line(i)
		for k, j := range idx {
			at := &next[min(home, t.colHome[j])+1]
			e.ownRows[*at], e.own.Idx[*at], e.own.Val[*at] = uint32(i), j, val[k]
			*at++
		}
	}
	return true
}

// takeAll is distribute for a tree of one node, which needs no copy of the entries.
func (e *elimination[E]) takeAll() bool {
	t, a := e.tree, &e.rest
	e.own, e.ownRows = *a, make([]uint32, len(a.Idx))
	e.own.Ptr = []int{0, len(a.Idx)}
	homeless := func(j uint32) bool { return t.colHome[j] == none }
	anyHomeless := slices.Contains(t.colHome, none)
	for i, home := range t.rowHome {
		rows := e.ownRows[a.Ptr[i]:a.Ptr[i+1]]
		if home == none && len(rows) > 0 || anyHomeless && slices.ContainsFunc(a.At(i), homeless) {
			return false
		}
		for k := range rows {
			rows[k] = uint32(i)
		}
	}
	return true
}

// open prepares for advance. The caller must then call e.meter.Done.
func (e *elimination[E]) open(ctx context.Context) error {
	if err := run.Reserve(ctx, "elimination", e.peakBytes()); err != nil {
		return err
	}
	if !e.distribute() {
		return errUnfit
	}
	e.meter = run.Phase(ctx, "eliminating", int64(e.tree.cost))
	room := int64(min(max(e.budget/e.prices.Bytes, 3*e.tree.entries()), 1<<62))
	for v := range e.fronts {
		f := &e.fronts[v]
		if f.stage != waiting {
			e.meter.Add(int64(e.tree.nodes[v].ownCost(&e.prices) - e.ahead(&f.Front)))
		}
		for i := range f.panels {
			room -= int64(f.panels[i].Size())
		}
	}
	e.room.Store(room)
	return nil
}

// peakBytes estimates the most memory that the fronts and the factors will take.
func (e *elimination[E]) peakBytes() float64 {
	bytes := e.tree.bytes(&e.prices) + e.prices.SparseBytes(0, int64(len(e.rest.Idx))+e.singles.entries())
	if !e.keep {
		// Of the factors, only the room of the last front remains.
		root := e.tree.nodes[len(e.tree.nodes)-1]
		bytes -= e.tree.factorBytes(&e.prices) - float64(root.rows)*float64(root.cols)*e.prices.RootBytes
	}
	return bytes
}

// ahead is the cost of what remains to do in a front.
func (e *elimination[E]) ahead(f *dense.Front[E]) float64 {
	if k := min(f.ReadyRows, f.ReadyCols); k > 0 {
		return e.prices.Front(float64(k), float64(len(f.Rows)), float64(len(f.Cols)))
	}
	return 0
}
