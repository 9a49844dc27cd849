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
	"math/big"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/job/phases"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
)

const (
	// FormatVersion is the format of a proof about a list of entries.
	FormatVersion = bundle.Version
	// ExpressionVersion is the format of a proof about an expression, and the newest that Check reads.
	ExpressionVersion = bundle.ExpressionVersion
	// DefaultSecurity is the level, in bits, that Check demands.
	DefaultSecurity = 128
	// MaxSecurity is the highest level, half the bits of the hash.
	MaxSecurity = bundle.MaxSecurity
)

// The claims. They are untyped, so they fit any string.
const (
	ClaimDet      = claim.Det      // the determinant
	ClaimRank     = claim.Rank     // the rank
	ClaimKernel   = claim.Kernel   // a basis of the right kernel
	ClaimMinPoly  = claim.MinPoly  // the minimal polynomial
	ClaimCharPoly = claim.CharPoly // the characteristic polynomial
	ClaimPower    = claim.Power    // the block A^D·V
	ClaimSequence = claim.Sequence // the terms Uᵀ·Aⁱ·V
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

// A Statement is what a proof claims.
type Statement struct {
	Claim   string   // one of the constants from [ClaimDet] on
	Modulus *big.Int // the prime, or nil over the integers and rationals

	// Value is one number for a determinant or rank, and a polynomial's
	// coefficients from degree 0. A power goes row by row, and a sequence term by
	// term and then row by row. Equal numbers may share memory: do not modify them.
	Value []*big.Rat
	// Basis takes the place of Value for a kernel. Its columns are the reduced basis of
	// the right kernel: the last nonzero entry of each is a 1 that is alone in its row,
	// and those rows ascend.
	Basis *matrix.Matrix

	Rows, Cols, Nonzeros int
	Digest               [64]byte // of the matrix
	Embedded             bool     // the proof carries its matrix
	// Expression is empty unless the matrix is an expression. It is then its shape, as
	// [matrix.Matrix.Expression] gives it, and Nonzeros counts the values that it stores.
	Expression string

	Exponent    uint64         // D in the power A^D·Right
	Terms       int            // N in the sequence Leftᵀ·A^i·Right, for i below N
	Left, Right *matrix.Matrix // nil where the claim has none

	Scheme   string // one of the constants from [SchemeCompact] on
	Security int    // in bits
	Levels   int    // 0 unless the scheme is "levels"
	Block    [2]int // the widths of the prover's projections, or zeros
}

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

func withSettings(ctx context.Context, threads int, report func(Progress)) context.Context {
	if threads > 0 {
		ctx = run.WithThreads(ctx, threads)
	}
	if report == nil {
		return ctx
	}
	return phases.Watch(ctx, func(p phases.Progress) { report(Progress(p)) })
}
