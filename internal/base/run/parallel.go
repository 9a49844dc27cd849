package run

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sort"
	"sync"
	"sync/atomic"
)

// A Panic is a panic that Parallel carried over from another goroutine.
type Panic struct {
	Value any    // what was passed to panic
	Stack []byte // where that happened
}

func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Parallel calls fn for i = 0..n-1, starting them in that order, on up to
// Threads(ctx) goroutines. The context that fn gets has its share of the
// threads. A failure cancels that context, and Parallel returns once every
// running call has. A panic in fn is raised again on the caller's goroutine.
//
// Once ctx is cancelled no further call starts, so the error must be looked at
// even if fn cannot fail. Work that has to finish, such as one product whose
// result may be saved, should pass context.WithoutCancel(ctx).
func Parallel(ctx context.Context, n int, fn func(ctx context.Context, i int) error) error {
	s, threads := get(ctx), Threads(ctx)
	s.parallel = s.parallel || n > 1
	workers := min(n, threads)
	if workers <= 1 {
		inner := s.in(ctx)
		for i := range n {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := fn(inner, i); err != nil {
				return err
			}
		}
		return nil
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	t := team{n: n, fn: fn, cancel: cancel}
	var wg sync.WaitGroup
	for w := range workers {
		s.threads = (threads + w) / workers
		inner := s.in(ctx)
		if w == workers-1 {
			t.work(inner)
		} else {
			wg.Go(func() { t.work(inner) })
		}
	}
	wg.Wait()
	if t.panicked != nil {
		panic(t.panicked)
	}
	return t.err
}

// A team is the state that the goroutines of one Parallel share.
type team struct {
	n      int
	fn     func(context.Context, int) error
	cancel context.CancelFunc
	next   atomic.Int64

	mu       sync.Mutex
	err      error
	errAt    int
	panicked *Panic
}

// work takes the next call that nobody has taken, until none is left or one fails.
func (t *team) work(ctx context.Context) {
	defer t.catch()
	for {
		i := int(t.next.Add(1) - 1)
		if i >= t.n {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = t.fn(ctx, i)
		}
		if err != nil {
			t.fail(i, err)
			return
		}
	}
}

// fail keeps the most telling error: a cause before the cancellations that it
// brought about, and of two causes the one with the lower index.
func (t *team) fail(i int, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.err == nil || !errors.Is(err, context.Canceled) && (i < t.errAt || errors.Is(t.err, context.Canceled)) {
		t.err, t.errAt = err, i
	}
	t.cancel()
}

// catch is deferred. It keeps the first panic for the caller's goroutine, and cancels the other
// calls.
func (t *team) catch() {
	v := recover()
	if v == nil {
		return
	}
	p, nested := v.(*Panic)
	if !nested {
		p = &Panic{Value: v, Stack: debug.Stack()}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.panicked == nil {
		t.panicked = p
	}
	t.cancel()
}

// Each is Parallel for jobs that cannot fail, and that all run even if ctx is cancelled.
func Each(ctx context.Context, n int, job func(i int)) {
	if crew := get(ctx).crew; crew != nil {
		crew(n, job)
		return
	}
	_ = Parallel(context.WithoutCancel(ctx), n, func(_ context.Context, i int) error {
		job(i)
		return nil
	})
}

// Rows shares out rows among so many goroutines, with about as many entries for each.
// Row i has the entries from starts[i] up to starts[i+1].
func Rows(parts int, starts []int, do func(from, to int)) {
	var wg sync.WaitGroup
	from, rows := 0, len(starts)-1
	for part := 1; part < parts; part++ {
		lo, hi := from, sort.SearchInts(starts, starts[rows]/parts*part)
		wg.Go(func() { do(lo, hi) })
		from = hi
	}
	do(from, rows)
	wg.Wait()
}
