// Package released holds all that exists only to finish the runs of earlier releases.
//
// A run's saved units are of use only on the route that saved them. So where the planner
// has come to choose otherwise, it asks here whether the run must keep the earlier choice.
// Runs that began in release 0.1, with proof format 1 or 2:
//
//   - weigh an elimination for a rank by its bound alone, and make no trial of it;
//   - hold the blocks of span modulo a small odd prime at a word for each element, at the prices of that;
//   - write an expression out by its count of operations, whatever the field, and count
//     the zeros that a row of ones may give;
//   - give no border to a sparse matrix plus one of low rank;
//   - look for no short generator of a black box before the whole sequence;
//   - find a kernel as a dense basis, and an exact one by primes alone;
//   - take the memory budget as a guide, and are never refused for passing it.
//
// Those of proof format 1 also take large primes and Dixon's lifting for every determinant.
package released

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"wproof/internal/job/resume"
)

// Run reports whether the work directory of ctx was begun by release 0.1.
func Run(ctx context.Context) bool { return resume.Inherited(ctx) }

// FirstRoute reports whether the units of a block's determinant are those of the release
// with proof format 1, and otherwise returns the scope in which no unit can be mistaken for
// one of those. That release began with a round of primes, of which the bound called for so
// many. Later ones save the answer to this question before any other unit.
func FirstRoute(ctx context.Context, primes int) (_ context.Context, first bool, err error) {
	if resume.Saving(ctx) {
		first, err = resume.Gob[bool]().Once(ctx, "began-in-release", func(context.Context) (bool, error) {
			return hasFirstUnits(ctx, primes), nil
		})
	}
	if !first {
		ctx = resume.Scope(ctx, "route-2")
	}
	return ctx, first, err
}

func hasFirstUnits(ctx context.Context, primes int) bool {
	if _, ok := resume.Unit(ctx, "divisor").Load(); ok {
		return true
	}
	tasks := max(resume.Tasks(ctx), 1)
	for _, count := range slices.Compact([]int{tasks, min(tasks, max(primes, 2))}) {
		round := resume.Scope(ctx, fmt.Sprintf("primes-1-%d-in-%d", count, count))
		for unit := range count {
			if _, ok := resume.Unit(round, strconv.Itoa(unit)).Load(); ok {
				return true
			}
		}
	}
	return false
}
