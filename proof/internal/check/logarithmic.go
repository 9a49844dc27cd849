package check

import (
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
)

// This file holds the schemes log and log-single: §5 of Dumas, Kaltofen and
// Thomé, and sections 8.3 and 8.4 of the spec.

// powerScheme returns the scheme's certificate for B^d·V, or nil if it has none.
func (c *checker[E]) powerScheme() func(b operator.Operator[E], v gf.Block[E], d uint64) gf.Block[E] {
	switch c.s.Scheme {
	case claim.Log:
		return c.powerHalving
	case claim.LogSingle:
		return func(b operator.Operator[E], v gf.Block[E], d uint64) gf.Block[E] {
			z, _ := c.powerSingle(b, v, d, bits.Len64(max(d, 1)-1))
			return z
		}
	}
	return nil
}

// powerHalving is Algorithm 2. It returns B^d·V.
//
// The prover sends the half power and the whole. Both are tested against Y = (Bᵀ)^(d/2)·W for a
// random W, so one certificate with half the exponent is all that remains.
func (c *checker[E]) powerHalving(b operator.Operator[E], v gf.Block[E], d uint64) gf.Block[E] {
	timesOdd := func(x gf.Block[E]) gf.Block[E] {
		if d%2 == 1 {
			return c.apply(b, x)
		}
		return x
	}
	if d <= 1 {
		return timesOdd(v)
	}
	defer c.release(c.held)
	sent := c.blocks("Z", 2, v)
	w := c.draw("W", v.Rows, c.Width(1))
	y := c.powerHalving(operator.Transpose(b), w, d/2)
	half, z := c.unpack(sent[0]), c.unpack(sent[1])
	require(c.dot(w, half).Equal(c.dot(y, v)), "a half power is wrong")
	require(c.dot(w, z).Equal(c.dot(y, timesOdd(half))), "a power does not follow from its half")
	return z
}

// powerSingle is Algorithm 3. For d ≤ 2^e it returns B^d·V and B^(2^e)·V, at the
// price of one product.
func (c *checker[E]) powerSingle(b operator.Operator[E], v gf.Block[E], d uint64, e int) (z, top gf.Block[E]) {
	if e == 0 {
		top = c.apply(b, v)
		if d == 0 {
			return v, top
		}
		return top, top
	}
	defer c.release(c.held)
	sent := c.blocks("Z", 3, v)
	w := c.draw("W", v.Rows, c.Width(1))
	rest, h := d, uint64(1)<<(e-1)
	if d > h {
		rest -= h
	}
	y, yTop := c.powerSingle(operator.Transpose(b), w, rest, e-1)
	half, z, top := c.unpack(sent[0]), c.unpack(sent[1]), c.unpack(sent[2])
	from := v
	if d > h {
		from = half
	}
	require(c.dot(w, half).Equal(c.dot(yTop, v)), "a power of two is wrong")
	require(c.dot(w, top).Equal(c.dot(yTop, half)), "a power of two does not follow from its half")
	require(c.dot(w, z).Equal(c.dot(y, from)), "a power does not follow from the powers of two")
	return z, top
}

// logarithmic is Algorithms 4 and 5. It checks terms 0 to d by reducing them to
// terms 0 to ⌈d/2⌉ of another sequence.
func (c *checker[E]) logarithmic(b operator.Operator[E], u, v, s gf.Block[E]) {
	d := s.Rows/u.Cols - 1
	if d <= 2 {
		c.keep(c.price.bytes(v.Rows, v.Cols, max(d-1, 0)))
		for i := 0; i <= d; i++ {
			if i > 0 {
				v = c.apply(b, v)
			}
			require(c.dot(u, v).Equal(blocks.Slice(s, u.Cols, i, i+1)), "one of the first terms is wrong")
		}
		return
	}
	h, rho := (d+1)/2, c.Width(1)
	s = c.padded(s, 2*h+1, u, v)
	half := c.block("W", v.Rows, v.Cols)
	x := c.draw("X", v.Rows, rho)
	z := c.powerScheme()(operator.Transpose(b), x, uint64(h))
	require(c.dot(x, half).Equal(c.dot(z, v)), "the middle checkpoint is wrong")

	r := c.draw("R", (h+1)*u.Cols, rho)
	t := c.delegatedT(b, u, r, func(psi, gamma gf.Block[E]) { c.logarithmic(b, u, psi, gamma) })
	require(c.dot(r, blocks.Slice(s, u.Cols, 0, h+1)).Equal(c.dot(t, v)), "the first half of the terms is wrong")
	require(c.dot(r, blocks.Slice(s, u.Cols, h, 2*h+1)).Equal(c.dot(t, half)), "the second half of the terms is wrong")
}
