// Package proof makes and checks proofs of the determinant, rank, kernel, minimal or
// characteristic polynomial, a power or a Krylov sequence of a sparse matrix.
//
// A proof is one CBOR item, defined by spec/PROOF_FORMAT.md. [Check] needs no
// network and no trust in whoever ran [Make]. A program that only checks can import
// package [verify] instead, which leaves the prover out.
package proof

import (
	"context"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/job/phases"
	"wproof/proof/verify"
)

const (
	// FormatVersion is the format of a proof about a list of entries.
	FormatVersion = verify.FormatVersion
	// ExpressionVersion is the format of a proof about an expression.
	ExpressionVersion = verify.ExpressionVersion
	// FieldVersion is the format of a proof over an extension field, and the newest that Check reads.
	FieldVersion = verify.FieldVersion
	// DefaultSecurity is the level, in bits, that Make gives and Check demands.
	DefaultSecurity = verify.DefaultSecurity
	// MaxSecurity is the highest level, half the bits of the hash.
	MaxSecurity = verify.MaxSecurity
	// DefaultMemory is the budget, in bytes, within which Make plans an elimination.
	DefaultMemory int64 = 8 << 30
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
	SchemeAuto = "auto" // lets Make choose; no proof has it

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

// These types are those of package [verify], which describes their fields.
type (
	// A Statement is what a proof claims.
	Statement = verify.Statement
	// A Solution is the value of the claim "solve".
	Solution = verify.Solution
	// CheckOptions say what Check demands.
	CheckOptions = verify.CheckOptions
	// Contents is what a proof says, unchecked.
	Contents = verify.Contents
	// A Part is a share of a proof's bytes.
	Part = verify.Part
	// Progress is either a notice for the user, or news of a phase of the work.
	Progress = verify.Progress

	// A RejectedError is the verdict that a proof proves nothing. No other error is a verdict.
	RejectedError = verify.RejectedError
	// A LimitError says that the work would pass a limit on time or memory.
	LimitError = verify.LimitError
	// An OptionError says that options do not fit each other, the matrix or the proof.
	OptionError = verify.OptionError
)

// Errors that leave a proof without a verdict.
var (
	// ErrNewer is wrapped by the error for an unknown version, claim or scheme.
	ErrNewer = verify.ErrNewer
	// ErrNeedMatrix is the error for a detached proof without its matrix.
	ErrNeedMatrix = verify.ErrNeedMatrix
)

// Check returns what a proof proves. It is [verify.Check]. The caller must still see
// that this is the claim that it cares about: the matrix, the modulus and the value.
func Check(ctx context.Context, data []byte, o CheckOptions) (*Statement, error) {
	return verify.Check(ctx, data, o)
}

// Inspect opens a proof without checking it. It is [verify.Inspect].
func Inspect(data []byte, o CheckOptions) (*Contents, error) { return verify.Inspect(data, o) }

func withSettings(ctx context.Context, threads int, report func(Progress)) context.Context {
	if threads > 0 {
		ctx = run.WithThreads(ctx, threads)
	}
	if report == nil {
		return ctx
	}
	return phases.Watch(ctx, func(p phases.Progress) { report(Progress(p)) })
}
