package run

// A Stop is a panic that carries an error to [Catch].
type Stop struct{ Err error }

// StopIf hands an error, if there is one, straight to the nearest deferred [Catch].
// No caller in between can overlook it.
//
//go:noinline // for a quicker build
func StopIf(err error) {
	if err != nil {
		panic(Stop{err})
	}
}

// Catch is deferred, and stores the error of a [Stop]. Other panics go on.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case Stop:
		*err = r.Err
	default:
		panic(r)
	}
}
