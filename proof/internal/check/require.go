package check

import "fmt"

// A Rejection says why a proof proves nothing.
type Rejection string

func (r Rejection) Error() string { return string(r) }

// stop carries an error up to Verify, so that no caller can overlook it.
type stop struct{ err error }

// require rejects the proof unless the condition holds.
func require(holds bool, reason string, args ...any) {
	if !holds {
		panic(stop{Rejection(fmt.Sprintf(reason, args...))})
	}
}

// stopIf ends the check without a verdict.
func stopIf(err error) {
	if err != nil {
		panic(stop{err})
	}
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case stop:
		*err = r.err
	default:
		panic(r)
	}
}
