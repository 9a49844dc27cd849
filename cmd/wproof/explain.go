package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"wproof/internal/engine/route/explain"
	"wproof/proof"
)

// withExplanation follows --explain. It prints each of the planner's choices as it is made,
// and returns the function that prints the times of the steps. The lines go to tell, which keeps
// them apart from a bar of progress.
func withExplanation(ctx context.Context, c *cli.Context, tell func(proof.Progress)) (context.Context, func()) {
	if !c.Bool("explain") {
		return ctx, func() {}
	}
	say := func(lines []string) {
		for _, line := range lines {
			if c.Bool("quiet") {
				fmt.Fprintln(os.Stderr, "wproof:", line)
			} else {
				tell(proof.Progress{Notice: line})
			}
		}
	}
	began, record := time.Now(), &explain.Record{OnChoice: func(choice explain.Choice) { say(choice.Lines()) }}
	return explain.With(ctx, record), func() { say(record.StepLines(time.Since(began))) }
}
