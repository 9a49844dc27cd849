package krylov

import (
	"cmp"
	"context"
	"strconv"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// An iteration is some steps of a system from a given state.
type iteration[E gf.Elem] struct {
	sys   *system[E]
	start gf.Block[E]
	steps int
	feed  gf.Block[E] // the input c of each step, stacked
	width int         // the columns that a chain should take, or 0 for a thread's share

	before int // steps that earlier iterations took, which count for the visits; 0 in a work directory
	stride int
	visit  func(j int, w gf.Block[E]) error // sees the state after j·stride steps
	meter  *run.Meter                       // counts one for each step of each column
}

// run returns Uᵀ·W before each step, stacked, and the last W.
func (w *iteration[E]) run(ctx context.Context) (terms, end gf.Block[E], err error) {
	if resume.Saving(ctx) && w.steps > cost.FewSteps {
		return w.runSaved(ctx, w.name(), true)
	}
	terms, end = w.room()
	t := w.newChainGroup(ctx, end)
	for at := 0; at < w.steps; {
		to := w.nextStop(at, w.steps)
		if err := t.advance(ctx, at, to, terms, end); err != nil {
			return terms, end, err
		}
		if at = to; w.visits(at) {
			if err := w.visit((w.before+at)/w.stride, end); err != nil {
				return terms, end, err
			}
		}
	}
	return terms, end, ctx.Err()
}

// room returns room for the terms, and a copy of the first state.
func (w *iteration[E]) room() (terms, state gf.Block[E]) {
	return gf.NewBlock[E](w.steps*w.sys.outputs(), w.start.Cols), w.start.Clone()
}

// nextStop returns where a stretch from at ends: after most steps, at a visit,
// or with the iteration.
func (w *iteration[E]) nextStop(at, most int) int {
	to := min(at+most, w.steps)
	if w.visit != nil {
		to = min(to, ((w.before+at)/w.stride+1)*w.stride-w.before)
	}
	return to
}

func (w *iteration[E]) visits(at int) bool { return w.visit != nil && (w.before+at)%w.stride == 0 }

// A chainGroup is the chains that share an iteration's columns. They never
// wait for each other between two stops.
type chainGroup[E gf.Elem] struct {
	job    *iteration[E]
	chains []chain[E]
	each   int // columns in every chain but the last
}

func (w *iteration[E]) newChainGroup(ctx context.Context, state gf.Block[E]) *chainGroup[E] {
	cols, threads := w.start.Cols, run.Threads(ctx)
	e := w.sys.engine(max(1, min(cols, cmp.Or(w.width, threadShare(w.sys.f, cols, threads)))), w.steps)
	t := &chainGroup[E]{job: w, each: e.width()}
	count := ceilDiv(cols, t.each)
	for range count {
		t.chains = append(t.chains, e.chain(max(1, threads/count)))
	}
	t.load(state)
	return t
}

// span returns the columns of chain i.
func (t *chainGroup[E]) span(i int) (from, to int) {
	return i * t.each, min((i+1)*t.each, t.job.start.Cols)
}

func (t *chainGroup[E]) load(state gf.Block[E]) {
	for i, c := range t.chains {
		from, to := t.span(i)
		c.Load(columns(state, from, to))
	}
}

// advance takes steps first to last-1. It fills in their terms, and copies out
// the state after them.
func (t *chainGroup[E]) advance(ctx context.Context, first, last int, terms, state gf.Block[E]) error {
	s, k := t.job.sys.outputs(), t.job.sys.inputs()
	return run.Parallel(ctx, len(t.chains), func(ctx context.Context, i int) error {
		c := t.chains[i]
		from, to := t.span(i)
		term, in := gf.NewBlock[E](s, to-from), gf.NewBlock[E](k, to-from)
		for step := first; step < last; step++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if s > 0 {
				c.Project(term.Data)
				setColumns(blocks.Rows(terms, step*s, (step+1)*s), from, term)
			}
			for r := range k {
				copy(in.Row(r), t.job.feed.Row(step*k + r)[from:])
			}
			c.Step(in.Data)
			t.job.meter.Add(int64(to - from))
		}
		if len(t.chains) == 1 {
			c.Store(state)
			return nil
		}
		own := gf.NewBlock[E](t.job.sys.n, to-from)
		c.Store(own)
		setColumns(state, from, own)
		return nil
	})
}

// spread does what run does, in units of work that a cluster can share. A unit is
// a group of each columns. The iteration must have no feed and no visits.
func (w *iteration[E]) spread(ctx context.Context, each int) (terms, end gf.Block[E], err error) {
	if !resume.Saving(ctx) {
		return w.run(ctx)
	}
	cols := w.start.Cols
	name, units := w.name()+"-"+strconv.Itoa(each), ceilDiv(cols, each)
	ctx = resume.Counting(ctx, w.meter, int64(w.steps)*int64(min(each, cols)))
	group := func(ctx context.Context, i int) ([][]E, error) {
		part := *w
		part.start = columns(w.start, i*each, min((i+1)*each, cols))
		terms, end, err := part.runSaved(ctx, "so-far", false)
		return [][]E{terms.Data, end.Data}, err
	}
	err = vectors(w.sys.f).Spread(ctx, name, units, group, func(i int, saved [][]E) {
		if i == 0 {
			terms, end = w.room()
		}
		width := min(each, cols-i*each)
		setColumns(terms, i*each, blocks.View(saved[0], terms.Rows, width))
		setColumns(end, i*each, blocks.View(saved[1], w.sys.n, width))
		resume.Unit(resume.Scope(resume.Scope(ctx, name), strconv.Itoa(i)), partName("so-far", 0)).Discard()
	})
	return terms, end, err
}
