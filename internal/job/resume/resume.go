// Package resume cuts a computation into named units of work, which are saved
// so that a later run or another job of a cluster can take them up. The context
// says where they go. With a bare context nothing is saved, so an algorithm is
// written once for short runs and long ones.
//
// Nothing here may change a result.
package resume

import (
	"context"

	"wproof/internal/base/run"
)

// settings is the one value that this package keeps in a context. It is
// copied on every change, so a context never sees what its children set.
type settings struct {
	work      *Work
	inherited bool
	scope     string          // empty, or ending in "/"
	local     bool            // inside run.Parallel or Spread, where nothing is handed to a cluster
	credit    func(units int) // is told how many of a Spread's units were already saved
}

type settingsKey struct{}

func get(ctx context.Context) settings {
	s, _ := ctx.Value(settingsKey{}).(settings)
	s.local = s.local || run.InParallel(ctx)
	return s
}

func (s settings) in(ctx context.Context) context.Context {
	return context.WithValue(ctx, settingsKey{}, s)
}
