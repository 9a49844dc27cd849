package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"golang.org/x/crypto/blake2b"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/check"
	"wproof/proof/internal/describe"
)

// CheckOptions say what Check demands. The zero value suits a proof that carries
// its matrix.
type CheckOptions struct {
	// Matrix, if not nil, is what the proof must be about.
	Matrix *matrix.Matrix
	// MinSecurity is the least level to accept, in bits; 0 is DefaultSecurity.
	MinSecurity int
	// Fresh repeats the test of the scheme "checkpoint" with the system's own randomness.
	Fresh bool
	// MaxWork multiplies the limits on time and memory, which follow from the
	// sizes of the proof and the matrix; 0 is 1. If a valid proof needed more than 1,
	// a notice names the least that is enough.
	MaxWork int
	// Spent, if not nil, hears how many steps a valid proof took, and how many MaxWork 1 allows it.
	// A step is about a nanosecond. Further work on the claim can then keep to the same limit.
	Spent func(steps, limit float64)

	Threads  int            // 0 is every core
	Progress func(Progress) // may be nil
}

// Check returns what a proof proves. The caller must still see that this is the
// claim that it cares about: the matrix, the modulus and the value.
//
// A [*RejectedError] is the verdict that it proves nothing. Any other error, such
// as [ErrNewer], [ErrNeedMatrix] or a [*LimitError], leaves the question open.
func Check(ctx context.Context, data []byte, o CheckOptions) (*Statement, error) {
	b, err := open(data, o)
	if err != nil {
		return nil, err
	}
	if o.Fresh && b.Statement.Scheme != claim.Checkpoint {
		return nil, &OptionError{"CheckOptions.Fresh applies to the scheme checkpoint, and this proof uses " + b.Statement.Scheme}
	}
	a := (*rational.Matrix)(o.Matrix)
	if a == nil {
		if a, err = embedded(b); err != nil {
			return nil, err
		}
	}
	ctx = withSettings(ctx, o.Threads, o.Progress)
	used, err := check.Verify(ctx, b, a, check.Options{
		MinSecurity: cmp.Or(o.MinSecurity, DefaultSecurity), Fresh: o.Fresh, Bytes: len(data), MaxWork: float64(max(o.MaxWork, 1)),
	})
	var rejection check.Rejection
	var limit check.Limit
	switch {
	case errors.As(err, &rejection):
		return nil, &RejectedError{string(rejection)}
	case errors.As(err, &limit):
		return nil, &LimitError{string(limit)}
	case err != nil:
		return nil, err
	}
	if work := max(math.Ceil(used.Work), float64(b.Work)); work > 1 {
		run.Notice(ctx, "this proof is costly to check for its size: readers will need CheckOptions.MaxWork %.0f", work)
	}
	if o.Spent != nil {
		o.Spent(used.Steps, used.Limit)
	}
	return export(b, a)
}

// open takes a proof apart.
func open(data []byte, o CheckOptions) (*bundle.Bundle, error) {
	if o.MinSecurity < 0 || o.MinSecurity > MaxSecurity {
		return nil, &OptionError{fmt.Sprintf("CheckOptions.MinSecurity must be from 1 to %d bits, not %d", MaxSecurity, o.MinSecurity)}
	}
	b, err := bundle.Decode(data, int64(max(o.MaxWork, 1)))
	switch {
	case errors.Is(err, ErrNewer):
		return nil, err
	case errors.Is(err, bundle.ErrNotAProof):
		return nil, &RejectedError{describe.NotAProof(data)}
	case errors.Is(err, bundle.ErrLimit):
		return nil, &LimitError{err.Error()}
	case err != nil:
		return nil, &RejectedError{err.Error()}
	case b.Matrix != nil && blake2b.Sum512(b.Matrix) != b.Statement.Digest:
		return nil, &RejectedError{"the embedded matrix does not have the proof's digest"}
	}
	return b, nil
}

// embedded decodes the matrix that a proof carries. open has compared it with the digest.
func embedded(b *bundle.Bundle) (*rational.Matrix, error) {
	if b.Matrix == nil {
		return nil, ErrNeedMatrix
	}
	decode := rational.Decode
	if b.Version == bundle.ExpressionVersion {
		decode = rational.DecodeExpression
	}
	a, err := decode(b.Matrix)
	if err != nil {
		return nil, &RejectedError{"the embedded matrix is damaged: " + err.Error()}
	}
	return a, nil
}
