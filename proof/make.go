package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/route"
	"wproof/internal/product/bounded"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/prove"
	"wproof/proof/internal/write"
	"wproof/transcript"
)

// maxAttempts bounds how often a value may fail its own proof. An early stop of
// the remaindering or an unlucky prime can do that, but hardly twice.
const maxAttempts = 4

// Make computes a claim about a, and returns its proof after checking it. The
// error is an [*OptionError], a [*LimitError] or that of the context, unless the
// machine is faulty.
func Make(ctx context.Context, a *matrix.Matrix, o Options) ([]byte, *Statement, error) {
	blank, err := o.statement(a)
	if err != nil {
		return nil, nil, err
	}
	ctx = withSettings(ctx, o.Threads, o.Progress)
	for try := 0; ; try++ {
		data, s, err := makeOnce(ctx, *blank, (*rational.Matrix)(a), o, try)
		switch {
		case errors.As(err, new(*cost.OverBudget)), errors.As(err, new(bounded.TooLarge)):
			return nil, nil, &LimitError{Reason: err.Error()}
		case errors.Is(err, prove.ErrUndefined):
			return nil, nil, &OptionError{Reason: err.Error()}
		case !errors.Is(err, prove.ErrWrongValue):
			return data, s, err
		case try == maxAttempts-1:
			return nil, nil, fmt.Errorf("%d attempts failed, which points to faulty hardware or a bug: %w", maxAttempts, err)
		}
		run.Notice(ctx, "%v; trying again", err)
	}
}

func makeOnce(ctx context.Context, s bundle.Statement, a *rational.Matrix, o Options, try int) ([]byte, *Statement, error) {
	choices := attempt.Options{Memory: cmp.Or(o.Memory, DefaultMemory), Number: try, Seed: seedOf(&s, try)}
	var w *write.Writer
	work := func(ctx context.Context) (err error) {
		w, _, err = prove.Prove(ctx, &s, a, prove.Options{Options: choices, Stride: o.Stride})
		return err
	}
	var err error
	if choices.Memory == DefaultMemory { // which only steers the planner
		err = work(ctx)
	} else {
		err = route.Within(ctx, choices.Memory, work)
	}
	if err != nil {
		return nil, nil, err
	}
	var embedded []byte
	if !o.Detached {
		embedded = a.Encode()
	}
	data := w.Finish(embedded)

	// The check starts from the bytes, as a reader's does, but with no limit on its work.
	defer run.Phase(ctx, "checking the proof", 0).Done()
	statement, err := Check(ctx, data, CheckOptions{Matrix: (*matrix.Matrix)(a), MinSecurity: s.Security, MaxWork: math.MaxInt})
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	if _, short := errors.AsType[*run.MemoryError](err); short {
		return nil, nil, err
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w (%s)", prove.ErrWrongValue, err.Error()) // not wrapped, as it is no verdict for the caller
	}
	return data, statement, nil
}

// seedOf returns the source of the prover's free choices. The first attempt makes
// the same ones for every matrix, so a matrix can be built to defeat them. A
// retry's are a hash of the question, which no matrix can anticipate.
func seedOf(s *bundle.Statement, try int) uint64 {
	if try == 0 {
		return 0
	}
	t := transcript.New("wproof retry")
	t.Absorb("question", fmt.Appendf(nil, "%x %v %d", s.Digest, s.Modulus, try))
	return seeded.Uint64(t.Challenge("seed")) | 1
}
