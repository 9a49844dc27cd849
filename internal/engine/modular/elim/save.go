package elim

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/dense"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// grace is how long a cancelled run may take to reach a state that it can save.
const grace = 2 * time.Second

// A saver saves one elimination: snapshots while fronts remain, and the result
// if it is dearer to repeat than to save. It checks each before it saves it.
type saver[E gf.Elem] struct {
	problem   *problem[E]
	ctx       context.Context
	snapshot  *resume.Slot
	saved     *stream   // the latest state saved, or nil
	complete  bool      // that is the result
	notBefore time.Time // no snapshot is due before this
}

func (j *problem[E]) newSaver(ctx context.Context) *saver[E] {
	ctx = resume.Scope(ctx, "elimination-"+j.fingerprint())
	return &saver[E]{problem: j, ctx: ctx, snapshot: resume.Unit(ctx, "snapshot")}
}

// IsSaved reports whether Factor, called in the same scope, would go on from saved work.
func IsSaved[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], o Options) bool {
	if a == nil || !resume.Saving(ctx) {
		return false
	}
	sv := newProblem(a, o).newSaver(ctx)
	_, complete := resume.Unit(sv.ctx, "factors").Load()
	_, partial := sv.snapshot.Load()
	return complete || partial
}

// fingerprint tells apart the problems that may share a scope.
func (j *problem[E]) fingerprint() string {
	h, f := sha256.New(), j.a.F
	_, _ = fmt.Fprintln(h, f.Order(), j.a.Rows, j.a.Cols, j.Mode, j.Memory)
	if p := j.Plan; p != nil {
		_, _ = fmt.Fprintln(h, p.mode, len(p.pivotRows), int64(p.entries))
		h.Write(word.View[byte](p.pivotRows))
	}
	l, hash := layoutOf(f), func(b []byte) { h.Write(b) }
	for i := range j.a.Rows {
		idx, val := j.a.Row(i)
		h.Write(word.View[byte]([]int{len(idx)}))
		h.Write(word.View[byte](idx))
		l.each(word.View[uint64](val), hash)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

// load returns the elimination as it was last saved, or nil.
func (sv *saver[E]) load() *elimination[E] {
	for _, unit := range []*resume.Slot{resume.Unit(sv.ctx, "factors"), sv.snapshot} {
		head, ok := unit.Load()
		if !ok {
			continue
		}
		s, r := openStream(sv.ctx, head, layoutOf(sv.problem.a.F)), new(route[E])
		r.transfer(s)
		e := sv.problem.begin(r)
		if e.transfer(s); s.err == nil {
			e.keep, sv.saved, sv.complete = true, s, unit != sv.snapshot
			return e
		}
		unit.Discard()
		s.discard()
	}
	return nil
}

// finish is e.finish with saving.
func (sv *saver[E]) finish(e *elimination[E]) (*Factors[E], error) {
	work := e.plan().cost
	if e.tree == nil {
		work -= e.cost
	}
	shared := resume.Tasks(sv.ctx) > 0
	if e.keep = e.keep || shared || work > cost.WorthSaving; !e.keep || sv.complete {
		return e.finish(sv.ctx)
	}
	if e.tree != nil {
		if err := sv.advance(e); err != nil {
			return nil, err
		}
	}
	x := e.factors(sv.ctx)
	bytes := cost.Mul(sv.problem.prices.Moved, x.plan.entries) + sv.problem.prices.SparseBytes(0, int64(len(e.rest.Idx)))
	pays := work > cost.WorthSaving && x.plan.cost > cost.WorkPerSave*cost.SaveByte*bytes
	switch {
	case sv.problem.PivotsOnly && !shared && x.Core == nil:
		// The caller saves the little that it needs.
		var err error
		if sv.saved != nil {
			err = e.check(sv.ctx)
		}
		if err == nil {
			sv.forget()
		}
		return x, err
	case shared || pays || sv.saved != nil || sv.snapshot.Due():
		return x, sv.save(e, true)
	}
	return x, nil
}

// advance eliminates the fronts, with pauses for snapshots.
func (sv *saver[E]) advance(e *elimination[E]) error {
	if err := e.open(sv.ctx); err != nil {
		return err
	}
	defer e.meter.Done()
	graceful, cancel := context.WithCancel(context.WithoutCancel(sv.ctx))
	defer cancel()
	defer context.AfterFunc(sv.ctx, func() { time.AfterFunc(grace, cancel) })()

	e.due = func() bool { return sv.ctx.Err() != nil || sv.snapshot.Due() && time.Now().After(sv.notBefore) }
	for {
		if err := e.advance(graceful); !errors.Is(err, errPaused) {
			if errors.Is(err, errUnfit) {
				sv.forget()
			}
			return err
		}
		if err := sv.save(e, false); err != nil {
			return err
		}
		if err := sv.ctx.Err(); err != nil {
			return err
		}
	}
}

// save checks e and replaces what was saved before.
func (sv *saver[E]) save(e *elimination[E], complete bool) error {
	start := time.Now()
	if err := e.check(sv.ctx); err != nil {
		return err
	}
	s := &stream{ctx: sv.ctx, layout: layoutOf(sv.problem.a.F)}
	if sv.saved != nil {
		s.generation = sv.saved.generation + 1
	}
	e.route.transfer(s)
	if e.transfer(s); s.err == nil && complete {
		_, s.err = resume.Once(sv.ctx, "factors", func(context.Context) ([]byte, error) { return s.head(), nil })
	} else if s.err == nil {
		s.err = sv.snapshot.Save(s.head())
	}
	if s.err != nil {
		s.discard()
		return s.err
	}
	if complete {
		sv.forget()
	} else if sv.saved != nil {
		sv.saved.discard()
	}
	s.part = nil
	sv.saved, sv.notBefore = s, time.Now().Add(cost.WorkPerSave*time.Since(start))
	return nil
}

// forget discards the snapshot.
func (sv *saver[E]) forget() {
	if sv.saved != nil {
		sv.snapshot.Discard()
		sv.saved.discard()
		sv.saved = nil
	}
}

// Each transfer method writes its receiver to the stream, or reads it from there.
// The order of the fields is part of the format of a work directory.

func transferLines[E gf.Elem](s *stream, l *csr.Lines[E]) {
	slice(s, &l.Ptr)
	slice(s, &l.Idx)
	vector(s, &l.Val)
}

func (r *route[E]) transfer(s *stream) {
	slice(s, &r.singles.rows)
	slice(s, &r.singles.cols)
	vector(s, &r.singles.d)
	vector(s, &r.singles.inverse)
	transferLines(s, &r.singles.lower)
	transferLines(s, &r.singles.upper)
	transferLines(s, &r.rest)
	value(s, &r.cost)
	value(s, &r.replayed)
	hasTree := r.tree != nil
	if value(s, &hasTree); !hasTree {
		return
	}
	if s.reading {
		r.tree = new(tree)
	}
	slice(s, &r.tree.nodes)
	slice(s, &r.tree.rowHome)
	slice(s, &r.tree.colHome)
	value(s, &r.tree.cost)
}

func (e *elimination[E]) transfer(s *stream) {
	for v := range e.fronts {
		f := &e.fronts[v]
		const packedFlag = 1 << 7
		flagged := f.stage
		if f.Packed {
			flagged |= packedFlag
		}
		value(s, &flagged)
		f.stage, f.Packed = flagged&^packedFlag, flagged&packedFlag != 0
		value(s, &f.ReadyRows)
		value(s, &f.ReadyCols)
		slice(s, &f.Rows)
		slice(s, &f.Cols)
		if s.reading && s.err == nil {
			f.Data = newFrontData[E](len(f.Rows), len(f.Cols), f.Packed)
		}
		elements(s, f.Data)
		length(s, &f.panels)
		for i := range f.panels {
			transferPanel(s, &f.panels[i])
		}
	}
}

// transferPanel marks a packed panel by negating its number of pivots.
func transferPanel[E gf.Elem](s *stream, p *dense.Panel[E]) {
	shape := [3]int{len(p.D), len(p.Rows), len(p.Cols)}
	if p.Packed {
		shape[0] = -shape[0]
	}
	if value(s, &shape); s.reading {
		k, m, n, packed := max(shape[0], -shape[0]), shape[1], shape[2], shape[0] < 0
		*p = dense.NewPanel(k, m, packed, make([]uint32, m+n), make([]E, dense.PanelSize(k, m, n, packed)))
	}
	contents(s, p.Rows)
	contents(s, p.Cols)
	for _, part := range p.Parts() {
		elements(s, part)
	}
}
