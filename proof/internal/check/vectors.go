package check

import (
	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/proof/internal/protocol"
)

// claimSequence checks the statement's terms Uᵀ·Aⁱ·V. Section 9.5.
func (c *checker[E]) claimSequence(part protocol.Part, a operator.Operator[E]) {
	u, v := c.vectors(part, c.s.Left), c.vectors(part, c.s.Right)
	s := c.unpackToKeep(packed{c.s.Packed, int(c.s.Count) * u.Cols, v.Cols})
	if operator.Rows(a) == 0 || c.s.Count == 0 {
		require(isZero(s.Data...), "the terms of an empty matrix are zero")
		return
	}
	c.sequence(a, u, v, s)
}

// claimPower checks the statement's block A^d·V. Section 9.5.
func (c *checker[E]) claimPower(part protocol.Part, a operator.Operator[E]) {
	v := c.vectors(part, c.s.Right)
	whole := c.unpack(packed{c.s.Packed, c.s.Rows, v.Cols})
	c.keep(c.price.bytes(v.Rows, v.Cols))
	z := blocks.Gather(gf.NewBlock[E](len(part.Indices), whole.Cols), whole, part.Indices)
	require(protocol.Scatter(z, part.Indices, whole.Rows).Equal(whole), "the power is not zero in an empty row")
	if operator.Rows(a) == 0 {
		return
	}
	if power := c.powerScheme(); power != nil {
		require(power(a, v, c.s.Count).Equal(z), "the power is not the claimed one")
		return
	}
	// The other schemes certify terms only. Z is fixed, so a random U exposes a false one.
	u := c.draw("U", operator.Rows(a), c.Width(1))
	d := int(c.s.Count)
	last := blocks.Slice(c.terms(a, u, v, d+1), u.Cols, d, d+1)
	require(last.Equal(c.dot(u, z)), "the power does not match the last term")
}

// vectors returns the statement's U or V in the field.
func (c *checker[E]) vectors(part protocol.Part, v *rational.Matrix) gf.Block[E] {
	c.keep(c.price.bytes(len(part.Indices), v.Cols()))
	b, err := protocol.Vectors(c.F, part, v)
	require(err == nil, "the prime divides a denominator of the vectors, or an entry of theirs is outside the field")
	return b
}
