package elim

import (
	"context"
	"math"

	"wproof/internal/engine/cost"
)

// orders says which fill-reducing orders a search may use. An order can turn out
// unfit, as it is made from the pattern alone.
type orders int

const (
	noOrder orders = iota
	columnOrder
	anyOrder
)

func (j *problem[E]) orders() orders {
	if j.Mode == Partial {
		return noOrder
	}
	return anyOrder
}

// trySymmetricOrder considers a minimum degree order of A + Aᵀ, with the pivots
// near the diagonal. It reports whether Markowitz's rule then has no chance.
func (x *searcher[E]) trySymmetricOrder(ctx context.Context) (final bool, err error) {
	if x.a.Rows != x.a.Cols {
		return false, nil
	}
	p, rest := &x.prices, &x.start.rest
	diagonal := hasDiagonal(&rest.Pattern)
	if diagonal && isNearlyFull(&rest.Pattern) {
		// No order can help.
		t := oneFront(&rest.Pattern, x.a.Cols, p)
		if x.offer(DenseFront, t, t.cost); x.best.tree == t || x.Mode != Full {
			return true, nil
		}
	}
	g, symmetric := symmetrized(&rest.Pattern)
	if g.isThin() || !symmetric && !diagonal {
		return false, nil
	}

	// For a symmetric pattern with a diagonal, no other pivots do much better.
	nearBest := symmetric && diagonal
	var dissected func(limit float64) (*ordering, error)
	if nearBest && x.Dissect {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		dissected = startDissection(ctx, &rest.Pattern)
	}

	// The order's degrees also forecast the cores that single pivots would leave.
	withCore, next := math.Inf(1), g.Count()
	elements, at, err := minimumDegree(ctx, g, nil, func(at *forecast) bool {
		if x.Mode == Auto && at.left <= next {
			next = at.left - at.left/16 - 1
			work := cost.Work{Pivots: int64(at.pivots), Lines: int64(at.entries), Scanned: int64(2 * at.updates), Updates: int64(at.updates), Fill: at.nonzeros}
			core := x.coreCost(len(x.start.singles.d)+at.pivots, at.nonzeros, false)
			withCore = min(withCore, p.Markowitz(work, at.nonzeros)+core)
		}
		return at.updates*p.Dense < cost.SymmetricOrderTime*min(withCore, x.best.cost) && at.entries*p.Bytes < cost.OrderMemory*x.budget
	})
	if err != nil {
		return false, err
	}
	need := at.entries * p.Bytes
	if elements != nil {
		t := newTree(elements, p)
		t.measure(p)
		if diagonal {
			need = x.offer(MinimumDegree, t, t.cost)
		} else {
			need = x.offer(MinimumDegree, t, cost.NoDiagonal*t.cost)
		}
	}
	if x.Mode == Full && x.Rival == 0 && nearBest && need > cost.Hopeless*x.budget {
		return false, tooLarge(need, x.budget)
	}
	final = (nearBest || symmetric && x.best.tree != nil) && x.best.cost < withCore
	if final && dissected != nil && x.best.tree != nil && x.best.cost > cost.DissectionFrom*float64(len(rest.Idx)) {
		if elements, err = dissected(at.updates); elements != nil {
			t := newTree(elements, p)
			t.measure(p)
			x.offer(Dissection, t, t.cost)
		}
	}
	return final, err
}

// offer makes t, a tree for the start, the best route if it is cheaper and fits.
// It returns the memory that it needs.
func (x *searcher[E]) offer(method string, t *tree, ns float64) float64 {
	r := &route[E]{singles: x.start.singles, rest: x.start.rest, tree: t, cost: ns, method: method}
	o := x.offerOf(r)
	if x.offers = append(x.offers, o); o.Bytes <= x.budget && r.cost < x.best.cost {
		x.best = r
	}
	return o.Bytes
}

// tryColumnOrder considers a minimum degree order of Aᵀ A, if its fronts cost less
// than bound. Each row goes whole to the front of its first column. As George
// and Ng showed, that leaves room for any choice of pivots among the rows.
func (x *searcher[E]) tryColumnOrder(ctx context.Context, bound float64) error {
	p, rest := &x.prices, &x.start.rest
	g, ok := columnGraph(&rest.Pattern, x.a.Cols)
	if !ok {
		return nil
	}
	elements, _, err := minimumDegree(ctx, g, nil, func(at *forecast) bool {
		return at.updates*p.Dense < cost.ColumnOrderTime*bound && at.entries*p.Bytes < cost.OrderMemory*x.budget
	})
	if elements == nil {
		return err
	}
	t := newTree(elements, p)
	t.takeWholeRows(&rest.Pattern)
	t.measure(p)
	x.offer(ColumnOrder, t, t.cost)
	return nil
}
