// Package attempt holds what the randomised methods share: a memory budget, and
// the source of their random choices.
//
// Such a method gives a wrong answer with a tiny probability. The proof of that
// answer then fails, and the prover makes another attempt.
package attempt

import (
	"context"
	"encoding/binary"
	"fmt"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
)

// Options steer one attempt. They never change a right answer.
type Options struct {
	Memory int64 // bytes, or 0 for no limit

	// Number counts earlier answers that failed their proofs. A later attempt asks
	// for more evidence, and uses no unit that an earlier one saved.
	Number int

	// Seed moves every prime, point, projection and right-hand side. It is 0 on the
	// first attempt. Later it should depend on the matrix, so that no matrix can
	// be built to defeat every attempt.
	Seed uint64
}

// Fits reports whether that many bytes are within the budget.
func (o Options) Fits(bytes float64) bool { return o.Memory <= 0 || bytes <= float64(o.Memory) }

// Reserve comes before a step that will hold so many bytes. It returns an error if they are
// more than the budget, or than the system allows.
func (o Options) Reserve(ctx context.Context, what string, bytes float64) error {
	if !o.Fits(bytes) {
		return cost.Exceeds(what, bytes, float64(o.Memory))
	}
	return run.Reserve(ctx, what, bytes)
}

// AtOnce returns how many tasks to run at a time, if they share some bytes and each holds
// more. That is one for each thread as far as memory allows, and may be 0.
func (o Options) AtOnce(ctx context.Context, shared, each float64) int {
	tasks := run.Threads(ctx)
	for tasks > 0 && o.Reserve(ctx, "", shared+cost.Mul(float64(tasks), each)) != nil {
		tasks--
	}
	return tasks
}

// Krylov returns the options for the Krylov methods of this attempt.
func (o Options) Krylov() krylov.Options { return krylov.Options{Seed: o.Seed} }

// Begin returns the scope of the saved units, and the seed, for a task on the
// matrix with the given hash. Runs share a scope only if they make the same choices.
func (o Options) Begin(ctx context.Context, task string, hash []byte) (context.Context, uint64) {
	name := fmt.Sprintf("%s-%x-%d", task, hash[:10], o.Number)
	if o.Seed != 0 {
		name += fmt.Sprintf("-%x", o.Seed)
	}
	return resume.Scope(ctx, name), binary.LittleEndian.Uint64(hash) + uint64(o.Number)<<32 + o.Seed
}

// ForBlock returns the context for a diagonal block of a matrix of order n. A small
// block of a large matrix saves no units and reports no progress of its own.
func ForBlock(ctx context.Context, size, n int) context.Context {
	if size <= cost.SmallBlockOrder && 2*size < n {
		return run.Silent(resume.Unsaved(ctx))
	}
	return ctx
}
