package verify

import (
	"math/big"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// A Statement is what a proof claims.
type Statement struct {
	Claim   string   // one of the constants from [ClaimDet] on
	Modulus *big.Int // the number of elements of the field: a prime unless Field is set, and nil over the rationals

	// Field is nil unless the claim is over an extension field, which Polynomial then defines,
	// as for [gf.NewExtension]. Each entry and each number of the value then stands for the
	// element whose coefficients are its digits in base p. A rank is still a count.
	Field      gf.Field[uint64]
	Polynomial []uint64

	// Value is one number for a determinant or rank, and a polynomial's
	// coefficients from degree 0. A power goes row by row, and a sequence term by
	// term and then row by row. Equal numbers may share memory: do not modify them.
	// A signature is the numbers of eigenvalues above Shift, below it, and equal to it.
	// A Smith form lists each distinct nonzero invariant factor, ascending, and then its count.
	Value []*big.Rat
	// Basis takes the place of Value for a kernel. Its columns are the reduced basis of
	// the right kernel: the last nonzero entry of each is a 1 that is alone in its row,
	// and those rows ascend.
	Basis *matrix.Matrix
	// Solution takes the place of Value for the claim solve. It is nil if the system has none.
	Solution *Solution

	Rows, Cols, Nonzeros int
	Digest               [64]byte // of the matrix
	Embedded             bool     // the proof carries its matrix
	// Expression is empty unless the matrix is an expression. It is then its shape, as
	// [matrix.Matrix.Expression] gives it, and Nonzeros counts the values that it stores.
	Expression string

	Shift       *big.Rat       // nil unless the claim is a signature
	Exponent    uint64         // D in the power A^D·Right
	Terms       int            // N in the sequence Leftᵀ·A^i·Right, for i below N
	Left, Right *matrix.Matrix // nil where the claim has none

	Scheme   string // one of the constants from [SchemeCompact] on
	Security int    // in bits
	Levels   int    // 0 unless the scheme is "levels"
	Block    [2]int // the widths of the prover's projections, or zeros
}

// A Solution is a matrix X with A·X = Right, or if the statement has a Left, the matrix
// Leftᵀ·X that all such X share. It is Numerators divided by Denominator, which is positive.
// The entries need not be in lowest terms, and the numerators may be fractions themselves.
type Solution struct {
	Numerators  *matrix.Matrix
	Denominator *big.Int // 1 modulo a prime
	// Unique says whether X is the only solution, which is proven either way. With a
	// Left that is left open, and Unique is false.
	Unique bool
}

// export returns the statement in its public form. The matrix is nil if it is not at hand.
func export(b *bundle.Bundle, a *rational.Matrix) (*Statement, error) {
	s := &b.Statement
	out := &Statement{
		Claim: s.Claim, Modulus: s.Order(), Field: s.Field, Polynomial: s.Polynomial, Value: s.Numbers,
		Rows: s.Rows, Cols: s.Cols, Nonzeros: s.Nonzeros, Digest: s.Digest, Embedded: b.Matrix != nil,
		Left: (*matrix.Matrix)(s.Left), Right: (*matrix.Matrix)(s.Right),
		Scheme: s.Scheme, Security: s.Security, Levels: s.Levels, Block: s.Block,
	}
	if a != nil {
		out.Expression = (*matrix.Matrix)(a).Expression()
	} else if b.Version == bundle.ExpressionVersion {
		out.Expression = "not in this proof, which is detached"
	}
	switch s.Claim {
	case claim.Kernel:
		out.Value, out.Basis = nil, (*matrix.Matrix)(s.Basis)
		return out, nil
	case claim.Signature:
		out.Shift = &s.Shift
		return out, nil
	case claim.Solve:
		if out.Value = nil; s.Solution != nil {
			out.Solution = &Solution{(*matrix.Matrix)(s.Solution.Numerators), s.Solution.Denominator, s.Solution.Unique}
		}
		return out, nil
	case claim.Power:
		out.Exponent = s.Count
	case claim.Sequence:
		out.Terms = int(s.Count)
	default:
		return out, nil
	}
	var err error
	if s.Modulus.BitLen() <= 64 {
		out.Value, err = unpackValue[uint64](s)
	} else {
		out.Value, err = unpackValue[[16]uint64](s)
	}
	if err != nil {
		return nil, &RejectedError{"the claimed value is damaged: " + err.Error()}
	}
	return out, nil
}

// unpackValue returns the packed elements of a power or a sequence as numbers.
func unpackValue[E gf.Elem](s *bundle.Statement) ([]*big.Rat, error) {
	f, err := protocol.Field[E](s, s.Modulus)
	if err != nil {
		return nil, err
	}
	x := make([]E, s.PackedCount().Int64())
	if err := f.Unpack(x, s.Packed); err != nil {
		return nil, err
	}
	return protocol.Numbers(f, x), nil
}
