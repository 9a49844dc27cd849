package elim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// A route is some single pivots, and what to do with their Schur complement.
type route[E gf.Elem] struct {
	singles singles[E]
	rest    csr.Lines[E] // the Schur complement, by the rows and columns of A
	tree    *tree        // its fronts, or nil if it is left as the core
	cost    float64      // of the fronts, or of Wiedemann's method on the core

	method   string // as in an Offer
	declined bool   // it takes no pivots, and leaves the matrix to the rival
	replayed bool   // it is that of the problem's plan
}

// search takes single pivots until it knows the cheapest route, and returns it if it is accepted.
func (j *problem[E]) search(ctx context.Context, allowed orders) (*route[E], error) {
	meter := run.Phase(ctx, "choosing pivots", 0)
	defer meter.Done()
	whole := &route[E]{singles: newSingles[E](), rest: csr.Of(j.a), cost: cmp.Or(j.Rival, math.Inf(1)), declined: true}
	small := areSmall(j.a.F, whole.rest.Val)
	if j.Mode != Full {
		whole.cost = j.coreCost(0, int64(j.a.Nonzeros()), small)
	}
	x := &searcher[E]{problem: j, start: whole, meter: meter}
	if hasSingleton(&whole.rest.Pattern, j.a.Cols) {
		x.active = newActive(j.a.F, whole.rest, j.a.Cols)
		if err := x.active.takeSingletons(ctx); err != nil {
			return nil, err
		}
		x.start = x.here(whole.cost)
		if j.Mode != Full {
			x.start.cost = j.coreCost(len(x.start.singles.d), x.active.nonzeros, small)
		}
	}
	x.best = x.start
	if len(x.start.rest.Idx) == 0 || j.Mode != Full && x.start.hasEmptyColumn(j.a.Cols) {
		x.best = &route[E]{singles: x.start.singles, rest: x.start.rest, method: SinglePivots}
	} else if err := x.tryOrders(ctx, allowed); err != nil {
		return nil, err
	}
	trial := Trial{Rival: whole.cost}
	if j.Mode == Full && x.best.tree == nil && len(x.best.rest.Idx) > 0 {
		x.best = whole // a part of an elimination is of no use here
	} else if x.best != whole {
		trial.Best = x.offerOf(x.best)
	}
	trial.Others = slices.DeleteFunc(x.offers, func(o Offer) bool { return o == trial.Best })
	if j.Accept != nil && !j.Accept(trial) {
		return whole, nil
	}
	return x.best, nil
}

// tryOrders tries the orders that are allowed, and Markowitz's rule.
func (x *searcher[E]) tryOrders(ctx context.Context, allowed orders) error {
	if allowed == anyOrder {
		if final, err := x.trySymmetricOrder(ctx); final || err != nil {
			return err
		}
	}
	return x.tryMarkowitz(ctx, allowed != noOrder)
}

// offerOf returns the prices of a route.
func (x *searcher[E]) offerOf(r *route[E]) Offer {
	o := Offer{Method: r.method, Time: r.cost, Bytes: x.prices.SparseBytes(0, int64(len(r.rest.Idx))+r.singles.entries())}
	if r.tree != nil {
		o.Bytes += r.tree.bytes(&x.prices)
	} else if len(r.rest.Idx) > 0 {
		o.Core = x.a.Rows - len(r.singles.d)
	}
	return o
}

// hasEmptyColumn reports whether the core of a matrix of n columns would have
// one. That gives a kernel vector, so there is nothing more to gain.
func (r *route[E]) hasEmptyColumn(n int) bool {
	used, count := make([]bool, n), len(r.singles.d)
	for _, j := range r.rest.Idx {
		if !used[j] {
			used[j] = true
			count++
		}
	}
	return count < n
}

// A searcher looks for a cheaper route than the best so far.
type searcher[E gf.Elem] struct {
	*problem[E]
	start, best *route[E] // start has only the pivots that cause no fill
	active      *active[E]
	offers      []Offer // the orders that it has priced
	meter       *run.Meter
}

// here returns the route that leaves the active matrix as the core.
func (x *searcher[E]) here(ns float64) *route[E] {
	return &route[E]{singles: x.active.done, rest: x.active.rest(), cost: ns, method: SinglePivots}
}

// tryMarkowitz goes on by Markowitz's rule while that may pay. It may try an order of
// the columns if byColumns is set.
func (x *searcher[E]) tryMarkowitz(ctx context.Context, byColumns bool) error {
	if x.active == nil {
		x.active = newActive(x.a.F, x.start.rest, x.a.Cols)
	}
	var (
		s        = x.active
		first    = x.estimate(estimate{})
		now      = first
		lowest   = math.Inf(1) // the least total so far of work done and a core
		weighed  bool          // a core near that one has been compared with best
		improved = now.spent   // the work done when a better core was last in sight
		sparsest = s.nonzeros
	)
	for s.nonzeros > 0 && (x.Mode == Full || len(s.done.d)+s.liveCols == x.a.Cols) {
		if err := ctx.Err(); err != nil {
			return err
		}
		before := now
		s.take(1 + min(s.liveRows, s.liveCols)/cost.BatchRows)
		now, sparsest = x.estimate(before), min(sparsest, s.nonzeros)
		x.meter.Add(now.Pivots - before.Pivots)
		if s.nonzeros == 0 {
			break
		}

		if total := now.spent + now.core; total < lowest {
			lowest, weighed = total, false
			if now.core < x.best.cost {
				improved = now.spent
			}
		} else if !weighed && total > cost.PastMinimum*lowest {
			if weighed = true; now.core < x.best.cost {
				x.best, improved = x.here(now.core), now.spent
			}
		}
		if byColumns && now.structured(before) && now.spent > cost.ColumnOrderAfter*float64(len(x.start.rest.Idx)) {
			byColumns = false
			if err := x.tryColumnOrder(ctx, min(x.best.cost, now.core, now.dense)); err != nil {
				return err
			}
			improved = now.spent
		}

		if err := run.Reserve(ctx, "elimination", now.sparseBytes); err != nil {
			return err
		}
		crowded := now.sparseBytes > x.budget
		ns, bytes := now.forecast(before, &x.prices)
		switch {
		case now.denseBytes <= x.budget && (crowded || now.isDense(before)):
			// It is time for a dense front.
		case math.IsInf(min(x.best.cost, now.core), 1):
			// There is no route but to go on, so fail as soon as it cannot fit. The forecast
			// of memory is trusted only once the entries have doubled.
			if s.nonzeros < 2*sparsest {
				bytes = 0
			}
			if crowded || bytes > x.budget {
				return tooLarge(max(bytes, min(now.sparseBytes, now.denseBytes)), x.budget)
			}
			continue
		default:
			// Some route is known. Go on only while the work since the last gain is a
			// small share of its cost.
			bound, patience := min(x.best.cost, now.core), cost.Patience
			switch {
			case x.Rival > 0 && now.nonzeros < before.nonzeros:
				// An elimination that only shrinks the matrix ends in about linear time.
				patience = math.Inf(1)
			case x.Mode != Partial && ns < bound && bytes < x.budget:
				patience = cost.LongPatience
			case now.spent+now.core > cost.FarPastMinimum*lowest:
				patience = 0
			case first.core-now.core > cost.FastGain*(now.spent-first.spent) && !weighed:
				// A core has full-size entries, so it may still cost more than the matrix
				// did. But its cost is falling much faster than the pivots' is rising.
				patience = cost.LongPatience
			}
			if !crowded && now.spent-improved <= patience*bound {
				continue
			}
		}
		x.settle(now)
		return nil
	}
	x.best = x.here(0)
	return nil
}

// settle takes the active matrix as a dense front or as a core, if that is best.
func (x *searcher[E]) settle(now estimate) {
	switch {
	case now.denseBytes <= x.budget && now.dense < min(now.core, x.best.cost):
		x.best = x.here(now.dense)
		x.best.tree, x.best.method = oneFront(&x.best.rest.Pattern, x.a.Cols, &x.prices), DenseFront
	case now.core < x.best.cost:
		x.best = x.here(now.core)
	}
}

// An estimate gives the time and the memory of each way to finish an active matrix.
// A way that the mode rules out costs infinitely much.
type estimate struct {
	cost.Work
	rows, cols, nonzeros    float64
	spent                   float64 // so far
	core, dense             float64 // to finish from here in each way
	sparseBytes, denseBytes float64
}

func (x *searcher[E]) estimate(before estimate) estimate {
	p, s, never := &x.prices, x.active, math.Inf(1)
	m, n := float64(s.liveRows), float64(s.liveCols)
	v := estimate{Work: s.Work, rows: m, cols: n, nonzeros: float64(s.nonzeros), core: never, dense: never, denseBytes: never}
	v.spent = before.spent + p.Markowitz(s.Since(before.Work), s.nonzeros)
	v.sparseBytes = p.SparseBytes(s.nonzeros, s.done.entries()) + float64(cost.LineBytes*(x.a.Rows+x.a.Cols))
	if x.Mode != Full {
		v.core = x.coreCost(len(s.done.d), s.nonzeros, false)
	}
	if x.Mode != Partial {
		v.dense = p.Front(min(m, n), m, n)
		v.denseBytes = cost.Mul(m*n, p.RootBytes) + p.SparseBytes(0, s.nonzeros/2+s.done.entries())
	}
	return v
}

// isDense reports whether the latest pivots would have been cheaper in a dense matrix.
func (v *estimate) isDense(before estimate) bool {
	return v.spent-before.spent > before.dense-v.dense && cost.DenseFrom*v.nonzeros > v.rows*v.cols
}

// structured reports whether most of the latest updates met an entry, while the
// matrix is far from dense. It is then made of blocks that fronts would suit.
func (v *estimate) structured(before estimate) bool {
	t := v.Since(before.Work)
	return 2*t.Fill < t.Updates && cost.BlocksBelow*v.nonzeros < v.rows*v.cols
}

// forecast guesses, on the low side, the cost and memory of a full elimination from here.
func (v *estimate) forecast(before estimate, p *cost.Prices) (ns, bytes float64) {
	t := v.Since(before.Work)
	rate := (v.nonzeros - before.nonzeros) / float64(t.Pivots)
	if rate <= 0 {
		return 0, 0
	}
	// A pivot's fill grows as the square of the entries in a row, so the matrix
	// is dense after about nonzeros/rate more pivots.
	more := min(v.nonzeros/rate, v.rows, v.cols)
	m, n := v.rows-more, v.cols-more
	bytes = m * p.RootBytes
	if 2*t.Fill > t.Updates { // as in a random matrix, of which over half is left by then
		m, n = max(m, cost.RandomRest*v.rows), max(n, cost.RandomRest*v.cols)
	}
	fill := cost.Work{Fill: int64(max(cost.Mul(m, n)/3-v.nonzeros, 0))}
	ns = p.Front(min(m, n), m, n) + p.Markowitz(fill, int64(v.nonzeros))

	// That holds only among the columns that a row can reach. The share of
	// updates that meet an entry tells how many those are.
	met := float64(t.Updates-t.Fill+4) / float64(t.Updates)
	return ns, cost.LowSide * bytes * min(v.cols-more, v.nonzeros/v.rows/met)
}

// coreCost is the cost of Wiedemann's method on what k pivots leave.
func (j *problem[E]) coreCost(k int, nonzeros int64, small bool) float64 {
	return cost.Wiedemann(j.a.F, j.a.Rows-k, int(nonzeros), small)
}

// areSmall reports whether a sample of the values are small integers, which
// make a product by the matrix cheaper.
func areSmall[E gf.Elem](f gf.Field[E], val []E) bool {
	const samples, bits = 32, cost.SmallEntryBits
	long, allowed := 0, 0
	if f.Kind().IsExtension() {
		allowed = samples / 3 // the diagonal of a shifted matrix
	}
	for at := 0; at < len(val); at += 1 + len(val)/samples {
		if f.Big(val[at]).BitLen() > bits && f.Big(f.Neg(val[at])).BitLen() > bits {
			long++
		}
	}
	return long <= allowed
}
