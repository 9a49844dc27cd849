// Package verify checks and inspects proofs. It holds none of the code that makes
// them, so a program that imports it alone is smaller, and builds sooner.
//
// A proof is one CBOR item, defined by spec/PROOF_FORMAT.md. [Check] needs no
// network and no trust in whoever made the proof. Package proof offers the same
// types and functions, beside the one that makes proofs.
package verify

import (
	"context"
	"errors"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/job/phases"
	"wproof/proof/internal/bundle"
)

const (
	// FormatVersion is the format of a proof about a list of entries.
	FormatVersion = bundle.Version
	// ExpressionVersion is the format of a proof about an expression.
	ExpressionVersion = bundle.ExpressionVersion
	// FieldVersion is the format of a proof over an extension field, and the newest that Check reads.
	FieldVersion = bundle.FieldVersion
	// DefaultSecurity is the level, in bits, that Check demands.
	DefaultSecurity = 128
	// MaxSecurity is the highest level, half the bits of the hash.
	MaxSecurity = bundle.MaxSecurity
)

// The claims. They are untyped, so they fit any string.
const (
	ClaimDet       = claim.Det       // the determinant
	ClaimRank      = claim.Rank      // the rank
	ClaimKernel    = claim.Kernel    // a basis of the right kernel
	ClaimSolve     = claim.Solve     // a solution of A·X = V, or UᵀX, or that there is none
	ClaimMinPoly   = claim.MinPoly   // the minimal polynomial
	ClaimCharPoly  = claim.CharPoly  // the characteristic polynomial
	ClaimPower     = claim.Power     // the block A^D·V
	ClaimSequence  = claim.Sequence  // the terms Uᵀ·Aⁱ·V
	ClaimSignature = claim.Signature // how many eigenvalues are above, below and at a number
	ClaimSmith     = claim.Smith     // the Smith normal form
)

// The schemes, which docs/schemes.md compares.
const (
	SchemeCompact     = claim.Compact
	SchemeElimination = claim.Elimination
	SchemeHybrid      = claim.Hybrid
	SchemeSpan        = claim.Span
	SchemeCheckpoint  = claim.Checkpoint
	SchemeDense       = claim.Dense
	SchemeLevels      = claim.Levels
	SchemeLog         = claim.Log
	SchemeLogSingle   = claim.LogSingle
)

// Progress is either a Notice for the user, or news of a phase of the work.
// Total is zero where a phase's length is unknown. Names of phases may change
// between releases.
type Progress struct {
	Phase       string
	Done, Total int64
	Notice      string
}

// Errors that leave a proof without a verdict.
var (
	// ErrNewer is wrapped by the error for an unknown version, claim or scheme.
	ErrNewer = bundle.ErrNewer
	// ErrNeedMatrix is the error for a detached proof without its matrix.
	ErrNeedMatrix = errors.New("the proof is detached: give its matrix too")
)

// A RejectedError is the verdict on a proof that is false, damaged, too weak or
// about another matrix. No other error is a verdict.
type RejectedError struct{ Reason string }

func (e *RejectedError) Error() string { return e.Reason }

// A LimitError says that the work would pass a limit on time or memory.
type LimitError struct{ Reason string }

func (e *LimitError) Error() string { return e.Reason }

// An OptionError says that options do not fit each other, the matrix or the
// proof. It names them by their fields.
type OptionError struct{ Reason string }

func (e *OptionError) Error() string { return e.Reason }

// withSettings puts the threads and the listener in the context, where the arithmetic looks for
// them.
func withSettings(ctx context.Context, threads int, report func(Progress)) context.Context {
	if threads > 0 {
		ctx = run.WithThreads(ctx, threads)
	}
	if report == nil {
		return ctx
	}
	return phases.Watch(ctx, func(p phases.Progress) { report(Progress(p)) })
}
