// Package run carries the circumstances of a computation in its context: how
// many threads it may use, who hears of its progress, and where it saves its
// work. With a bare context it uses every core, reports nothing and saves
// nothing, so an algorithm is written once for all of these.
//
// Nothing here may change a result. The package imports only the standard
// library, because the checker links it.
package run

import (
	"context"
	"runtime"
)

// settings is the one value that this package keeps in a context. It is
// copied on every change, so a context never sees what its children set.
type settings struct {
	threads  int
	reporter *reporter
	silent   bool
	work     *Work
	scope    string          // empty, or ending in "/"
	local    bool            // inside Parallel or Spread, where nothing is handed to a cluster
	credit   func(units int) // told how many units a Spread found saved
	fault    func(site string, words []uint64)
}

type settingsKey struct{}

func get(ctx context.Context) settings {
	s, _ := ctx.Value(settingsKey{}).(settings)
	return s
}

func (s settings) in(ctx context.Context) context.Context {
	return context.WithValue(ctx, settingsKey{}, s)
}

// WithThreads limits the work below ctx to n threads. Zero means every core.
func WithThreads(ctx context.Context, n int) context.Context {
	s := get(ctx)
	s.threads = n
	return s.in(ctx)
}

// Threads returns how many threads the work below ctx may use, at least one.
func Threads(ctx context.Context) int {
	if n := get(ctx).threads; n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// WithFault makes Fault call hook, so that a test can play faulty hardware.
// The hook may be called from several goroutines at once.
func WithFault(ctx context.Context, hook func(site string, words []uint64)) context.Context {
	s := get(ctx)
	s.fault = hook
	return s.in(ctx)
}

// Fault offers live state to the hook of WithFault, which may change it.
func Fault(ctx context.Context, site string, words []uint64) {
	if hook := get(ctx).fault; hook != nil {
		hook(site, words)
	}
}
