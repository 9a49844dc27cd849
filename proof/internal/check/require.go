package check

import (
	"fmt"

	"wproof/internal/base/run"
)

// A Rejection says why a proof proves nothing.
type Rejection string

func (r Rejection) Error() string { return string(r) }

// require rejects the proof unless the condition holds.
//
//go:noinline // for a quicker build
func require(holds bool, reason string, args ...any) {
	if !holds {
		run.StopIf(Rejection(fmt.Sprintf(reason, args...)))
	}
}

// stopIf ends the check without a verdict.
func stopIf(err error) { run.StopIf(err) }
