// Package check is the checker: every equation that a verdict rests on. It
// follows spec/PROOF_FORMAT.md, uses its names, and shares no code with the
// prover but the packages bundle and protocol and the arithmetic below them.
//
// Each condition is one call of require, which ends the check when it fails.
// "make mutate" removes them one at a time, and demands that a test then fails.
package check

import (
	"context"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/structured"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// Options are the reader's choices.
type Options struct {
	MinSecurity int
	Fresh       bool    // repeat the checkpoint test with the system's randomness
	Bytes       int     // the size of the proof file
	MaxWork     float64 // scales the limits on time and memory
}

// Verify returns a nil error only if b proves its statement about a. Otherwise
// the error is a Rejection, a Limit, a *run.MemoryError, or that of the context.
func Verify(ctx context.Context, b *bundle.Bundle, a *rational.Matrix, o Options) (used Usage, err error) {
	defer run.Catch(&err)
	s := &b.Statement
	require(s.Security >= o.MinSecurity,
		"the proof has %d bits of security, and %d are required (see CheckOptions.MinSecurity)", s.Security, o.MinSecurity)
	require(s.Digest == a.Digest(), "the proof is about another matrix")
	require(s.Rows == a.Rows() && s.Cols == a.Cols() && s.Nonzeros == a.Nonzeros(),
		"the proof misstates the size of its matrix")
	require(a.IsExpression() == (b.Version == bundle.ExpressionVersion), "the proof's format version does not fit its matrix")
	require((s.Field != nil) == (b.Version == bundle.FieldVersion), "the proof's format version does not fit its field")

	size := float64(o.Bytes)
	if b.Matrix == nil {
		size += product(3, a.Nonzeros()) // no entry's encoding is shorter
	}
	d := &dialogue{ctx: ctx, in: b.NewReader(), s: s, fresh: o.Fresh, budget: newBudget(size, o.MaxWork)}
	d.keep(float64(o.Bytes) + product(24, a.Nonzeros())) // the file, the matrix and its part
	if a.IsExpression() {                                // its part is the whole, however short its encoding
		d.keep(product(32, a.Extent()))
	}
	part := protocol.Restrict(s, a)
	switch p := s.Modulus; {
	case p == nil:
		overRationals(d, part)
	case p.BitLen() <= 64:
		overPrime[uint64](d, p, part)
	case p.BitLen() <= 256: // gf still uses two limbs where they suffice, and one more type would slow the build
		overPrime[[4]uint64](d, p, part)
	default:
		overPrime[[16]uint64](d, p, part)
	}
	err = d.in.Close()
	require(err == nil, "%v", err)
	return d.used, nil
}

// overPrime checks a claim modulo p, or in the statement's extension of that field. Section 9.
func overPrime[E gf.Elem](d *dialogue, p *big.Int, part protocol.Part) {
	c, image := reduce[E](d, p, part.A)
	switch d.s.Claim {
	case claim.Det:
		c.claimDet(part, image)
	case claim.Rank:
		c.rank(image.A, claimedRank(d.s))
	case claim.Kernel:
		c.rankAtLeast(image.A, claimedRank(d.s))
		c.inKernel(part, image)
	case claim.Solve:
		c.onlySolution(image.A)
		c.solve(part, image)
	case claim.MinPoly:
		c.minPoly(image.A, image.Value)
	case claim.CharPoly:
		c.charPoly(image.A, image.Value)
	case claim.Power:
		c.claimPower(part, image.A)
	case claim.Sequence:
		c.claimSequence(part, image.A)
	default:
		panic("check: no rule for the claim " + d.s.Claim)
	}
}

// reduce takes the matrix and the claimed numbers modulo a number from the proof.
func reduce[E gf.Elem](d *dialogue, p *big.Int, a *rational.Matrix) (*checker[E], protocol.Image[E]) {
	f, err := protocol.Field[E](d.s, p)
	require(err == nil, "%v", err)
	c := newChecker(d, f)
	c.keepImage(a)
	numbers := d.s.Numbers
	if d.s.Claim == claim.Rank { // a count is no element
		numbers = nil
	}
	image, err := protocol.Reduce(d.ctx, f, a, numbers)
	stopIf(d.ctx.Err())
	require(err == nil, "the prime divides a denominator of the matrix or the claim, or an entry is outside the field")
	return c.keepTables(image.A), image
}

// keepImage charges for the claimed numbers and a sparse matrix in the field, with its transpose.
func (c *checker[E]) keepImage(a *rational.Matrix) {
	c.spend(c.price.operations(8, a.Nonzeros()+len(c.s.Numbers)) + product(30, a.Extent()))
	c.keep(c.price.bytes(2*a.Nonzeros()+len(c.s.Numbers)) + product(8, a.Nonzeros()+a.Extent()))
}

// keepTables charges for the transforms in an expression, which its first product makes, and for one batch of columns.
func (c *checker[E]) keepTables(a operator.Operator[E]) *checker[E] {
	if n, ok := a.(*structured.Node[E]); ok && n.Tables > 0 {
		c.keep(n.Tables + 32e6)
		c.spend(4 * n.Tables)
	}
	return c
}
