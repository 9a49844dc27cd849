// Package announce tells the user what a long exact run will cost, before it begins.
package announce

import (
	"context"
	"fmt"
	"time"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
)

// Primes tells the user what an exact run will cost, if it is long. It takes at most
// that many primes. The time of each, and the least time of all, are in nominal nanoseconds.
func Primes(ctx context.Context, what string, primes int, each, least float64) {
	most := float64(primes) * each
	if least*most < cost.LongRun*cost.LongRun || primes < 4 {
		return
	}
	span := "roughly " + duration(most)
	if least < most/2 {
		span = "roughly " + duration(least) + " to " + duration(most)
	}
	tell(ctx, what, primes*crt.PrimeBits, span, each)
}

// Total is Primes for a value of so many bits whose whole time can be foreseen.
func Total(ctx context.Context, what string, bits int, each, total float64) {
	if total >= cost.LongRun {
		tell(ctx, what, bits, "roughly "+duration(total), each)
	}
}

// Rest says how long the primes will take for what a lifting has left, if that is long.
func Rest(ctx context.Context, bits int, total float64) {
	if total >= cost.LongRun {
		run.Notice(ctx, "lifting left up to %d digits to the primes, which may take %s on one core", digits(bits), duration(total))
	}
}

// Signature says how long the exact pivots will take, if that is long.
func Signature(ctx context.Context, total float64) {
	if total >= cost.LongRun {
		run.Notice(ctx, "the exact pivots may take roughly %s on one core", duration(total))
	}
}

func digits(bits int) int { return int(0.302 * float64(bits)) }

func tell(ctx context.Context, what string, bits int, span string, each float64) {
	one := "about " + duration(each)
	if each < 0.5e9 {
		one = "under a second"
	}
	run.Notice(ctx, "the exact %s may reach %d digits and take %s on one core; modulo a prime (Options.Modulus) takes %s",
		what, digits(bits), span, one)
}

// duration words a rough number of nanoseconds.
func duration(ns float64) string {
	const day = 24 * time.Hour
	for _, unit := range []struct {
		size time.Duration
		name string
	}{{365 * day, "years"}, {day, "days"}, {time.Hour, "hours"}, {time.Minute, "minutes"}, {time.Second, "seconds"}} {
		if count := ns / float64(unit.size); count >= 2 {
			return fmt.Sprintf("%.0f %s", count, unit.name)
		}
	}
	return "a second"
}
