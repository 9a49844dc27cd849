package resume

import (
	"context"
	"strings"
	"time"
)

// A Store keeps units of work by name. A name is one or more words of
// [a-z0-9-]+ joined by "/". The methods are safe for concurrent use.
type Store interface {
	// Load returns what was last saved under name, if that is there and intact.
	// The caller may modify it.
	Load(name string) ([]byte, bool)
	// Save replaces the unit atomically, and does not keep hold of data.
	// Partial marks a snapshot of unfinished work, as opposed to a result.
	Save(name string, data []byte, partial bool) error
	// Discard forgets the unit.
	Discard(name string)
	// Expect notes that the units name/0 .. name/(n-1) are wanted, for those who
	// ask what is left to do.
	Expect(name string, n int)
}

// Work says where and how often a computation is saved, and who shares in it.
type Work struct {
	Store Store
	Every time.Duration // how long a unit runs between snapshots; zero is at every chance

	// Tasks is the number of cluster tasks to divide the work among, or zero.
	Tasks int
	// Inherited says that a release which chose its routes otherwise began the work.
	Inherited bool

	// Distribute, if set, is given each outermost Spread that lacks units. It
	// either computes them all, or returns an error that wraps ErrHandedOver.
	Distribute func(ctx context.Context, b Batch) error
}

// WithWork makes the computation below ctx save itself, and resume.
func WithWork(ctx context.Context, w Work) context.Context {
	s := get(ctx)
	s.work, s.inherited = &w, w.Inherited
	return s.in(ctx)
}

// Unsaved turns saving off below ctx, for work that is cheaper to redo.
func Unsaved(ctx context.Context) context.Context {
	s := get(ctx)
	s.work = nil
	return s.in(ctx)
}

// Saving reports whether units below ctx are kept.
func Saving(ctx context.Context) bool { return get(ctx).work != nil }

// Inherited returns [Work.Inherited], even where saving has been turned off.
func Inherited(ctx context.Context) bool { return get(ctx).inherited }

// Scope prefixes the names of the units below ctx. A name matches [a-z0-9-]+,
// and must identify the computation within the enclosing scope.
func Scope(ctx context.Context, name string) context.Context {
	s := get(ctx)
	s.scope = s.path(name) + "/"
	return s.in(ctx)
}

// A Place is a scope, kept so that a later call can find the units saved there.
type Place struct{ scope string }

// Here returns the scope of ctx.
func Here(ctx context.Context) Place { return Place{get(ctx).scope} }

// At returns ctx in the scope p.
func At(ctx context.Context, p Place) context.Context {
	s := get(ctx)
	s.scope = p.scope
	return s.in(ctx)
}

func (s settings) path(name string) string {
	if name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" {
		panic("resume: the unit name " + name + " does not match [a-z0-9-]+")
	}
	return s.scope + name
}

// A Slot is the place of one unit, for one goroutine at a time.
//
// Saved bytes outlive the release that wrote them. So whoever changes a unit's
// layout or meaning must also change its name: the old unit is then ignored.
type Slot struct {
	ctx   context.Context
	work  *Work
	name  string
	saved time.Time
}

// Unit returns the slot of that name in the scope of ctx.
func Unit(ctx context.Context, name string) *Slot {
	s := get(ctx)
	return &Slot{ctx: ctx, work: s.work, name: s.path(name), saved: time.Now()}
}

// Load returns the unit's bytes, if they were saved and are intact.
func (u *Slot) Load() ([]byte, bool) {
	if u.work == nil {
		return nil, false
	}
	return u.work.Store.Load(u.name)
}

// Due reports whether to save now: the interval has passed since the slot was
// made or last saved, or the context is cancelled. It is false unless Saving.
func (u *Slot) Due() bool {
	return u.work != nil && (time.Since(u.saved) >= u.work.Every || u.ctx.Err() != nil)
}

// Save replaces the unit's bytes. It works after cancellation too.
func (u *Slot) Save(data []byte) error { return u.save(data, true) }

func (u *Slot) save(data []byte, partial bool) error {
	if u.work == nil {
		return nil
	}
	err := u.work.Store.Save(u.name, data, partial)
	u.saved = time.Now()
	return err
}

// Discard forgets the unit, because it is wrong or no longer needed.
func (u *Slot) Discard() {
	if u.work != nil {
		u.work.Store.Discard(u.name)
	}
}

// Once returns the bytes of Unit(ctx, name), computing and saving them first
// if need be. It runs fn in Scope(ctx, name).
func Once(ctx context.Context, name string, fn func(ctx context.Context) ([]byte, error)) ([]byte, error) {
	if data, ok := Unit(ctx, name).Load(); ok {
		return data, nil
	}
	return compute(ctx, name, fn)
}

func compute(ctx context.Context, name string, fn func(ctx context.Context) ([]byte, error)) ([]byte, error) {
	data, err := fn(Scope(ctx, name))
	if err != nil {
		return nil, err
	}
	if err := Unit(ctx, name).save(data, false); err != nil {
		return nil, err
	}
	return data, nil
}
