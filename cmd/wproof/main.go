// Command wproof computes the determinant, rank or a polynomial of a sparse
// matrix together with a proof, and checks such proofs. docs/commands.md is its
// manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"wproof/internal/option"
	"wproof/internal/present/report"
	"wproof/proof"
)

// Exit statuses. Only a proven claim makes check exit with exitDone.
const (
	exitDone      = 0
	exitRejected  = 1
	exitNoVerdict = 2
)

func main() {
	go tuneCollector()
	os.Exit(exitStatus(dispatch(untilSignal(), os.Args[1:])))
}

// untilSignal returns a context that ends when a signal asks the command to stop.
func untilSignal() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	const hangup = syscall.Signal(1) // SIGHUP, which not every system names
	if signal.Ignored(hangup) {      // as under nohup
		return ctx
	}
	// A closing terminal and its shell each send SIGHUP. The handler therefore
	// stays in place, so that the second one does not cut the saving short.
	ctx, _ = signal.NotifyContext(ctx, hangup)
	return ctx
}

// exitStatus prints an error as one line, and returns its exit status.
func exitStatus(err error) int {
	if err == nil {
		return exitDone
	}
	text := worded(err.Error())
	if _, rejected := errors.AsType[*proof.RejectedError](err); rejected {
		fmt.Fprintln(os.Stderr, "REJECTED:", text)
		return exitRejected
	}
	if text == context.Canceled.Error() {
		text = "interrupted"
	}
	fmt.Fprintln(os.Stderr, "wproof:", text)
	return exitNoVerdict
}

// worded makes a message of the library fit to print. It is the one place where
// the fields that such a message names become the command's flags.
func worded(message string) string { return report.Clean(option.AsFlags(message)) }

// note tells the user something beside the result, unless --quiet was given.
func note(c *cli.Context, format string, args ...any) {
	if !c.Bool("quiet") {
		fmt.Fprintln(os.Stderr, report.Clean(fmt.Sprintf(format, args...)))
	}
}
