package check

import (
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// claimedRank returns the rank that the claim rank or kernel states, which decoding has bounded.
func claimedRank(s *bundle.Statement) int {
	if s.Claim == claim.Kernel {
		return s.Cols - s.Basis.Cols()
	}
	return int(s.Numbers[0].Num().Int64())
}

// rank checks that A has rank r. Section 9.2.
func (c *checker[E]) rank(a operator.Operator[E], r int) {
	if c.s.Scheme == claim.Span {
		c.span(a, r, r > 0, r < min(a.Shape()))
		return
	}
	c.complete(a, c.pivots(a, r))
}

// rankAtLeast is the part of an exact rank or kernel that is checked at the prover's prime. Section 10.
func (c *checker[E]) rankAtLeast(a operator.Operator[E], r int) {
	if c.s.Scheme == claim.Span {
		c.span(a, r, r > 0, false)
		return
	}
	c.rank(a, r)
}

// rankAtMost is the part of an exact rank that is checked at each challenge prime.
func (c *checker[E]) rankAtMost(a operator.Operator[E], r int) {
	if c.s.Scheme == claim.Span {
		c.span(a, r, false, true)
		return
	}
	c.rank(a, c.number("r", 0, r))
}

// inKernel checks that A·N = 0 for the statement's basis N, whose nonzero entries are
// those of image.Value. It multiplies by random combinations of N's columns, so that
// their number does not matter. Section 9.6.
func (c *checker[E]) inKernel(part protocol.Part, image protocol.Image[E]) {
	defer c.release(c.held)
	t, rho := newTallChecker(c), c.Width(1)
	r := t.draw("R", c.s.Basis.Cols(), rho)
	_, n := image.A.Shape()
	c.keep(c.price.bytes(n, r.Cols))
	c.spend(t.carrier.price.sparseProduct(float64(len(image.Value)), r.Cols) + product(100, len(image.Value)))
	x := t.layout.New(n, rho)
	rows, cols := c.s.Basis.Pattern()
	for k, value := range image.Value {
		if i, kept := slices.BinarySearch(part.Indices, rows[k]); kept {
			t.layout.Carrier.Axpy(x.Row(i), r.Row(int(cols[k])), value)
		}
	}
	require(isZero(t.apply(t.layout.Lift(c.ctx, image.A), x).Data...), "a vector of the basis is not in the kernel")
}
