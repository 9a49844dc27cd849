//go:build unix

package main

import (
	"os"
	"os/signal"
	"syscall"
)

// With a listener, a write to a closed pipe returns an error instead of killing
// the process. Ignoring the signal would do the same, but children inherit that.
func init() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
