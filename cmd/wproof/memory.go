package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
)

// limitVariable names the setting that replaces the limit which wproof finds.
const limitVariable = "WPROOF_MEMORY_LIMIT"

// withinMemory makes action stop with advice where the system would let it crash.
func withinMemory(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		limit := least(append(systemLimits(), slurmLimit(os.Getenv))...)
		if text := os.Getenv(limitVariable); text != "" {
			size, err := parseSize(text)
			if err != nil {
				return fmt.Errorf("%s=%.60q: %w", limitVariable, text, err)
			}
			limit = run.MemoryLimit{Bytes: size, Source: limitVariable + " allows"}
		}
		if limit.Bytes == 0 {
			return action(c)
		}
		if os.Getenv("GOMEMLIMIT") == "" {
			debug.SetMemoryLimit(limit.Bytes / 10 * 9) // the rest is for what the collector does not count
		}
		guardMemory(limit.Bytes, fmt.Sprintf("wproof: out of memory: %s only %.3g GB; %s", limit.Source, float64(limit.Bytes)/1e9, memoryAdvice(c)))
		c.Context = run.WithMemoryLimit(c.Context, limit)
		err := action(c)
		if e, ok := errors.AsType[*run.MemoryError](err); ok && strings.HasPrefix(e.What, "reading") {
			return fmt.Errorf("%w; %s", err, moreMemory) // no flag makes a file smaller
		} else if ok {
			return fmt.Errorf("%w; %s", err, memoryAdvice(c))
		}
		return err
	}
}

const moreMemory = "raise that limit or use a larger machine"

// memoryAdvice says what may let a command fit.
func memoryAdvice(c *cli.Context) string {
	advice := "try fewer --threads"
	switch scheme := c.String("scheme"); {
	case c.Command.Name != "make" || c.String("claim") == claim.Kernel:
		return moreMemory
	case scheme == claim.Elimination && c.String("claim") == claim.Rank:
		advice = "try --scheme span"
	case scheme == claim.Elimination:
		advice = "try --scheme compact"
	case !claim.IsPaper(scheme): // the planner then takes leaner routes, and under auto a leaner scheme
		advice = "try a lower --memory"
	case c.String("claim") != claim.Power:
		advice += " or --scheme compact"
	}
	return advice + "; or else " + moreMemory
}

// least returns the lowest of the limits that are known.
func least(limits ...run.MemoryLimit) (lowest run.MemoryLimit) {
	for _, limit := range limits {
		if limit.Bytes > 0 && (lowest.Bytes == 0 || limit.Bytes < lowest.Bytes) {
			lowest = limit
		}
	}
	return lowest
}

// slurmLimit returns a Slurm job's memory on this node. A job may have inherited one
// of the two sizes from the job that submitted it, so the larger one counts.
func slurmLimit(getenv func(string) string) run.MemoryLimit {
	value := func(name string) int64 {
		n, _ := strconv.ParseInt(getenv("SLURM_"+name), 10, 32) // 0 if it is not set
		return n
	}
	cpus := max(value("CPUS_ON_NODE"), value("CPUS_PER_TASK"))
	mebibytes := max(value("MEM_PER_NODE"), value("MEM_PER_CPU")*cpus)
	return run.MemoryLimit{Bytes: mebibytes << 20, Source: "Slurm's allocation (--mem) is"}
}
