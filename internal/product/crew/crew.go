// Package crew shares very short jobs among threads.
//
// Waking a sleeping thread takes about a tenth of a millisecond, which is as long
// as a whole step of a Krylov chain may take. So a crew's helpers stay awake for a
// moment after their work, in case more comes. They then end by themselves.
package crew

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"wproof/internal/base/run"
)

// linger is how long a thread polls before it gives up its core.
const linger = 300 * time.Microsecond

// A Crew is the caller's thread and some helpers.
type Crew struct {
	threads int
	helpers atomic.Int64 // that are running
	current atomic.Pointer[batch]
}

// New returns a crew of up to so many threads, but no more than can run at once.
func New(threads int) *Crew { return &Crew{threads: max(min(threads, runtime.GOMAXPROCS(0)), 1)} }

// Threads returns the size of the crew.
func (c *Crew) Threads() int { return c.threads }

// A batch is the jobs of one call of Do.
type batch struct {
	jobs          int64
	job           func(int)
	next, done    atomic.Int64
	finished      sync.WaitGroup
	firstPanicked atomic.Pointer[run.Panic]
}

// Do calls job for 0 to jobs-1, and returns when all have. A panic in one is raised
// again on the caller's goroutine.
func (c *Crew) Do(jobs int, job func(int)) {
	if c.threads == 1 || jobs <= 1 {
		for i := range jobs {
			job(i)
		}
		return
	}
	b := &batch{jobs: int64(jobs), job: job}
	b.finished.Add(1)
	c.current.Store(b)
	for c.helpers.Load() < int64(min(c.threads, jobs)-1) {
		c.helpers.Add(1)
		go c.help()
	}
	// The caller takes every job that no helper has, so a late helper delays nothing.
	b.work()
	poll(func() bool { return b.done.Load() == b.jobs })
	b.finished.Wait()
	c.current.CompareAndSwap(b, nil)
	if p := b.firstPanicked.Load(); p != nil {
		panic(p)
	}
}

func (c *Crew) help() {
	defer c.helpers.Add(-1)
	var b *batch
	for poll(func() bool { b = c.current.Load(); return b != nil && b.next.Load() < b.jobs }) {
		b.work()
	}
}

// work runs jobs until none is left to start.
func (b *batch) work() {
	for i := b.next.Add(1) - 1; i < b.jobs; i = b.next.Add(1) - 1 {
		b.run(int(i))
	}
}

func (b *batch) run(i int) {
	defer func() {
		if v := recover(); v != nil {
			b.firstPanicked.CompareAndSwap(nil, &run.Panic{Value: v, Stack: debug.Stack()})
		}
		if b.done.Add(1) == b.jobs {
			b.finished.Done()
		}
	}()
	b.job(i)
}

// poll reports whether ready comes true within the time to linger.
func poll(ready func() bool) bool {
	for start := time.Now(); time.Since(start) < linger; runtime.Gosched() {
		for range 1 << 11 {
			if ready() {
				return true
			}
		}
	}
	return false
}
