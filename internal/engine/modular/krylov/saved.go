package krylov

import (
	"context"
	"errors"
	"math"
	"strconv"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
)

// ErrFaulty says that the same work failed its check again and again.
var ErrFaulty = errors.New("the same computation keeps failing its check: this machine's memory or processor is faulty")

// maxRedo is how often a stretch is redone before that is reported.
const maxRedo = 8

// A journal is the saved progress of an iteration, as a list of parts. Each part holds
// the terms of some steps, the states visited in them, and the state after them.
// The last part is rewritten as it grows, until it holds a visit. So an iteration with
// no visits has one part, and no visit is written twice.
type journal[E gf.Elem] struct {
	job          *iteration[E]
	terms, state gf.Block[E]
	at           int // steps taken and checked

	name    string
	part    int
	from    int // the first step of the open part
	visited [][]E
	slot    *resume.Slot
	unsaved bool
}

func partName(name string, part int) string { return name + "-" + strconv.Itoa(part) }

// runSaved does what run does, but saves as it goes, and resumes. Every stretch of
// steps is checked before it is visited or saved. If keep is set the end is saved too.
func (w *iteration[E]) runSaved(ctx context.Context, name string, keep bool) (terms, end gf.Block[E], err error) {
	j := &journal[E]{job: w, name: name}
	j.terms, j.state = w.room()
	if err := j.replay(ctx); err != nil || j.at == w.steps {
		return j.terms, j.state, err
	}
	err = j.extend(ctx)
	if j.unsaved && (keep && err == nil || ctx.Err() != nil) {
		if failed := j.save(ctx); failed != nil {
			err = failed
		}
	}
	return j.terms, j.state, err
}

// replay takes up the parts that are saved, and repeats their visits.
func (j *journal[E]) replay(ctx context.Context) error {
	s, cols := j.job.sys.outputs(), j.job.start.Cols
	for {
		j.slot = resume.Unit(ctx, partName(j.name, j.part))
		data, ok := j.slot.Load()
		if !ok {
			return nil
		}
		d := newDecoder(j.job.sys.f, data)
		from, to := d.int(), d.int()
		if from != j.at || to <= from || to > j.job.steps {
			return nil // it follows an earlier part that was lost and redone
		}
		terms, state := d.block((to-from)*s, cols), d.block(j.job.sys.n, cols)
		var visited []gf.Block[E]
		for j.job.visit != nil && len(visited) < to/j.job.stride-from/j.job.stride {
			visited = append(visited, d.block(j.job.sys.n, cols))
		}
		if d.err != nil {
			return nil //nolint:nilerr // an unreadable part is redone
		}
		copy(j.terms.Data[from*s*cols:], terms.Data)
		j.state, j.at = state, to
		j.job.meter.Add(int64(to-from) * int64(cols))
		if len(visited) == 0 {
			return nil
		}
		for k, w := range visited {
			if err := j.job.visit(from/j.job.stride+1+k, w); err != nil {
				return err
			}
		}
		j.part, j.from = j.part+1, to
	}
}

func (j *journal[E]) save(ctx context.Context) error {
	s := j.job.sys.outputs()
	e := newEncoder(j.job.sys.f).int(j.from).int(j.at)
	e.elems(blocks.Rows(j.terms, j.from*s, j.at*s).Data).elems(j.state.Data)
	for _, w := range j.visited {
		e.elems(w)
	}
	if err := j.slot.Save(e.data); err != nil {
		return err
	}
	if j.unsaved = false; len(j.visited) > 0 {
		j.part, j.from, j.visited = j.part+1, j.at, nil
		j.slot = resume.Unit(ctx, partName(j.name, j.part))
	}
	return nil
}

// extend iterates to the end, a checked stretch at a time.
func (j *journal[E]) extend(ctx context.Context) error {
	// A check costs about two steps, and preparing the checks about one stretch.
	// An interruption loses a stretch, so on a large matrix that is kept short.
	longest := min(max(1<<28/(explicit.Nonzeros(j.job.sys.factors[0])+j.job.sys.n+1), 200), 2048)
	stretch := min(max(int(3*math.Sqrt(float64(j.job.steps))), 16), longest)
	t, check := j.job.newChainGroup(ctx, j.state), newFaultCheck(j.job)
	next := gf.NewBlock[E](j.job.sys.n, j.job.start.Cols)
	for failures := 0; j.at < j.job.steps; {
		to := j.job.nextStop(j.at, stretch)
		p, err := check.probe(ctx, to-j.at)
		if err != nil {
			return err
		}
		want := p.predict(j.job, j.at, j.state)
		if err := t.advance(ctx, j.at, to, j.terms, next); err != nil {
			return err
		}
		terms := blocks.Rows(j.terms, j.at*j.job.sys.outputs(), to*j.job.sys.outputs())
		fault.Expose(ctx, "chain", word.View[uint64](next.Data))
		if terms.Rows > 0 {
			fault.Expose(ctx, "terms", word.View[uint64](terms.Data))
		}
		if !p.confirms(j.job.sys.f, want, terms, next) {
			if failures++; failures > maxRedo {
				return ErrFaulty
			}
			run.Notice(ctx, "steps %d to %d of a Krylov chain failed their check, which points to a hardware fault; redoing them", j.at+1, to)
			j.job.meter.Add(int64(j.at-to) * int64(next.Cols))
			check.reset()
			t.load(j.state)
			continue
		}
		j.state, next, j.at, j.unsaved, failures = next, j.state, to, true, 0
		if j.job.visits(to) {
			j.visited = append(j.visited, j.state.Clone().Data)
			if err := j.job.visit(to/j.job.stride, j.state); err != nil {
				return err
			}
		}
		if to < j.job.steps && j.slot.Due() {
			if err := j.save(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// once saves a list of vectors as a unit. It asks for the name only when saving.
func once[E gf.Elem](ctx context.Context, f gf.Field[E], name func() string, fn func(context.Context) ([][]E, error)) ([][]E, error) {
	if !resume.Saving(ctx) {
		return fn(ctx)
	}
	// The units that fn saves have names of their own, so it keeps this scope.
	return vectors(f).Once(ctx, name(), func(context.Context) ([][]E, error) { return fn(ctx) })
}
