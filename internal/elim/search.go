package elim

import (
	"context"
	"math"

	"wproof/gf"
	"wproof/internal/run"
)

// A route is some single pivots, and what to do with their Schur complement.
type route[E gf.Elem] struct {
	singles singles[E]
	rest    lines[E] // the Schur complement, by the rows and columns of A
	tree    *tree    // its fronts, or nil if it is left as the core
	cost    float64  // of the fronts, or of Wiedemann's method on the core

	replayed bool // it is that of the job's plan
}

// search takes single pivots until it knows the cheapest route. It considers a
// minimum degree order if ordered is set.
func (j *job[E]) search(ctx context.Context, ordered bool) (*route[E], error) {
	meter := run.Phase(ctx, "choosing pivots", 0)
	defer meter.Done()

	start := &route[E]{singles: newSingles[E](), rest: linesOf(j.a), cost: math.Inf(1)}
	var s *active[E]
	if start.rest.hasSingleton(j.a.Cols) {
		s = newActive(j.a.F, start.rest, j.a.Cols)
		if err := s.takeSingletons(ctx); err != nil {
			return nil, err
		}
		start.singles, start.rest = s.done, s.rest()
	}
	if len(start.rest.idx) == 0 {
		start.cost = 0
		return start, nil
	}
	if j.Mode != Full {
		start.cost = j.coreCost(len(start.singles.d), int64(len(start.rest.idx)), areSmall(j.a.F, start.rest.val))
	}

	best := start
	if ordered {
		r, final, err := j.order(ctx, start)
		if err != nil || final {
			return r, err
		}
		best = r
	}
	if s == nil {
		s = newActive(j.a.F, start.rest, j.a.Cols)
	}
	return j.explore(ctx, s, best, meter)
}

// order returns the route by a minimum degree order if there is one that beats
// start, or else start. It also says whether Markowitz's rule has no chance.
func (j *job[E]) order(ctx context.Context, start *route[E]) (r *route[E], final bool, err error) {
	if j.a.Rows != j.a.Cols {
		return start, false, nil
	}
	graph, ok := start.rest.symmetrized()
	if !ok {
		return start, false, nil
	}

	// The order's degrees also forecast the cores that single pivots would leave.
	hybrid, next := start.cost, len(start.rest.ptr)
	taken := len(start.singles.d)
	watch := func(at *forecast) bool {
		if j.Mode == Auto && at.left <= next {
			next = at.left - at.left/16 - 1
			spent := j.prices.singles(float64(at.pivots), 4*at.updates+2*lineVisits*at.entries, at.updates)
			hybrid = min(hybrid, spent+j.coreCost(taken+at.pivots, at.nonzeros, false))
		}
		return at.updates*j.prices.dense < 2*hybrid && at.entries*j.prices.bytes < 64*j.budget
	}
	elements, outlook, err := minimumDegree(ctx, graph, watch)
	if err != nil {
		return nil, false, err
	}
	need := outlook.entries * j.prices.bytes
	var t *tree
	if elements != nil {
		t = newTree(elements, &j.prices)
		need = t.bytes(&j.prices)
	}
	need += j.prices.sparseBytes(float64(len(start.rest.idx)), float64(start.singles.entries()))
	switch {
	case j.Mode == Full && need > 4*j.budget && start.rest.hasDiagonal():
		// Pivots off the diagonal do not do that much better.
		return nil, false, tooLarge(need, j.budget)
	case t == nil || need > j.budget || t.cost > start.cost:
		return start, false, nil
	}
	return &route[E]{singles: start.singles, rest: start.rest, tree: t, cost: t.cost}, t.cost < hybrid/1.5, nil
}

// explore goes on by Markowitz's rule while that may lead to a cheaper route
// than best.
func (j *job[E]) explore(ctx context.Context, s *active[E], best *route[E], meter *run.Meter) (*route[E], error) {
	var (
		now       = j.survey(s)
		lowest    = math.Inf(1) // the least total of work done and a core, so far
		bestSince = now.spent   // the work done when best was last improved
		passed    bool          // a core has been weighed since lowest
	)
	keepCore := func() {
		if now.core < best.cost {
			best, bestSince = &route[E]{singles: s.done, rest: s.rest(), cost: now.core}, now.spent
		}
	}
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		before := now
		s.take(1 + min(s.liveRows, s.liveCols)/128)
		meter.Add(int64(len(s.done.d) - before.pivots))
		if s.nonzeros == 0 {
			return &route[E]{singles: s.done, rest: s.rest()}, nil
		}
		now = j.survey(s)
		ahead := j.look(s, before, now)

		if total := now.spent + now.core; total < lowest {
			lowest, passed = total, false
			if now.core < best.cost {
				bestSince = now.spent
			}
		} else if !passed && total > 1.01*lowest {
			passed = true
			keepCore()
		}

		crowded := now.sparseBytes > j.budget
		if j.Mode != Partial && now.denseBytes <= j.budget && (crowded || ahead.denseNow) {
			if keepCore(); now.dense < best.cost {
				r := &route[E]{singles: s.done, rest: s.rest(), cost: now.dense}
				r.tree = oneFront(r.rest, j.a.Cols, &j.prices)
				return r, nil
			}
			return best, nil
		}
		if j.Mode == Full && best.tree == nil {
			if crowded || ahead.bytes > 2*j.budget {
				return nil, tooLarge(max(ahead.bytes, min(now.sparseBytes, now.denseBytes)), j.budget)
			}
			continue
		}

		// Past the best route so far, go on only while that wastes little.
		bound, patience := min(best.cost, now.core), 0.1
		if j.Mode != Partial && ahead.cost < bound && ahead.bytes < j.budget {
			patience = 0.3
		} else if now.spent+now.core > 1.3*lowest {
			patience = 0
		}
		if crowded || now.spent-bestSince > patience*bound {
			keepCore()
			return best, nil
		}
	}
}

// A survey is the state of an active matrix, in costs and bytes.
type survey struct {
	pivots                  int
	nonzeros, updates, fill int64
	spent                   float64 // so far
	core, dense             float64 // to finish from here in each way
	sparseBytes, denseBytes float64
}

func (j *job[E]) survey(s *active[E]) survey {
	p, k := &j.prices, len(s.done.d)
	m, n := float64(s.liveRows), float64(s.liveCols)
	v := survey{
		pivots: k, nonzeros: s.nonzeros, updates: s.updates, fill: s.fill,
		spent:       p.singles(float64(k), float64(s.visits), float64(s.updates)),
		core:        math.Inf(1),
		dense:       p.front(min(m, n), m, n),
		sparseBytes: p.sparseBytes(float64(s.nonzeros), float64(s.done.entries())),
	}
	v.denseBytes = m*n*p.bytes + p.sparseBytes(0, float64(s.nonzeros+s.done.entries()))
	if j.Mode != Full {
		v.core = j.coreCost(k, s.nonzeros, false)
	}
	return v
}

// An outlook is a guess at a full elimination from here, on the low side.
type outlook struct {
	denseNow    bool // a pivot has become cheaper in a dense matrix
	cost, bytes float64
}

func (j *job[E]) look(s *active[E], before, now survey) outlook {
	m, n := float64(s.liveRows), float64(s.liveCols)
	o := outlook{denseNow: now.spent-before.spent > before.dense-now.dense && float64(s.nonzeros) > m*n/256}

	// A pivot's fill grows as the square of the entries in a row, so at the
	// present rate the matrix is dense after nonzeros/rate more pivots.
	rate := float64(now.nonzeros-before.nonzeros) / float64(now.pivots-before.pivots)
	if rate <= 0 {
		return o
	}
	more := min(2*float64(s.nonzeros)/rate, min(m, n))
	m, n = m-more, n-more

	// That holds only among the columns that a row can reach. The share of
	// updates that meet an entry tells how many those are.
	updates := float64(now.updates - before.updates)
	met := (updates - float64(now.fill-before.fill) + 4) / updates
	reach := min(n, float64(s.nonzeros)/float64(s.liveRows)/met/4)
	o.cost, o.bytes = j.prices.front(min(m, n), m, n), m*reach*j.prices.bytes
	return o
}
