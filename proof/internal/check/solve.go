package check

import (
	"math/big"

	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/proof/internal/protocol"
)

// solve checks what the statement says of the system A·X = V, except that a solution is
// the only one. Section 9.7.
//
// If y has yᵀA = 0 and yᵀV ≠ 0, no X can solve it. If Z has AᵀZ = U, then UᵀX = ZᵀV for every solution X.
func (c *checker[E]) solve(part protocol.Part, image protocol.Image[E]) {
	defer c.release(c.held)
	a, claimed := image.A, c.s.Solution
	n1, n2 := a.Shape()
	c.keep(product(32, c.s.Right.Cols())) // even a block of no rows has columns
	v := c.vectors(protocol.Part{Indices: part.Rows}, c.s.Right)
	if claimed == nil {
		y := c.block("y", n1, 1)
		require(isZero(c.apply(operator.Transpose(a), y).Data...), "the vector y is not in the left kernel")
		require(!isZero(c.dot(y, v).Data...), "the vector y does not refute the system")
		return
	}
	scale := image.Value[len(image.Value)-1] // 1 over the denominator
	if c.s.Left == nil {
		x := c.vectors(part, claimed.Numerators)
		c.spend(c.price.operations(x.Rows, x.Cols))
		c.F.Scale(x.Data, x.Data, scale)
		require(c.apply(a, x).Equal(v), "the claimed solution does not solve the system")
		if !claimed.Unique && !protocol.PlainlyDependent(c.s, part) {
			c.kernel(a)
		}
		return
	}
	c.keep(product(32, c.s.Left.Cols()))
	u, x, z := c.vectors(part, c.s.Left), c.block("X", n2, v.Cols), c.block("Z", n1, c.s.Left.Cols())
	require(c.apply(a, x).Equal(v), "the response X does not solve AX = V")
	require(c.apply(operator.Transpose(a), z).Equal(u), "the response Z does not solve the transposed system")
	value := c.vectors(protocol.Part{Indices: sparse.Others[uint32](nil, u.Cols)}, claimed.Numerators)
	c.F.Scale(value.Data, value.Data, scale)
	require(c.dot(u, x).Equal(value), "the value is not the claimed one")
}

// onlySolution checks that the columns of the whole matrix are independent, if the statement says so.
func (c *checker[E]) onlySolution(a operator.Operator[E]) {
	if x := c.s.Solution; x != nil && x.Unique {
		c.span(a, c.s.Cols, c.s.Cols > 0, false)
	}
}

// beforeSolving is the part of an exact system that comes before its challenge primes. Section 10.2.
func beforeSolving(d *dialogue, part protocol.Part) {
	if x := d.s.Solution; x != nil && x.Unique {
		c, image := reduce[uint64](d, new(big.Int).SetUint64(d.word("prime")), part.A)
		c.onlySolution(image.A)
	}
	d.word("nonce") // a true claim can fail at a challenge prime, and then the prover needs others
}
