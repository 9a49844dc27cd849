package check

import (
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
)

// span checks that the rank of A is at least r if lower is set, and at most r if upper
// is. The prover compresses A to P·A·Q, of an order a little above r, and solves for
// challenges. Section 7.5, after Dumas and Kaltofen, and Eberly.
//
// Lower: if the rank were below r, the image of P·A would be too small to hold ρ independent
// combinations of the random columns W. Upper: the kernel vectors Q·K show that A·Q has rank at
// most r, and solving A·Q·X = A·V for a random V shows that A·Q has the whole image of A.
func (c *checker[E]) span(a operator.Operator[E], r int, lower, upper bool) {
	if !lower && !upper {
		return
	}
	defer c.release(c.held)
	t, rho := withLayout(c, tall.LayoutFor(a)), c.Width(2)
	n1, n2 := a.Shape()
	a = t.layout.Lift(c.ctx, a)

	qt := t.compression(n2, r)
	q, size := operator.Transpose(qt), operator.Rows(qt)
	var p operator.Operator[E]
	var w, v tall.Block[E]
	if lower {
		p = t.compression(n1, r)
		w = t.draw("W", operator.Rows(p), rho+operator.Rows(p)-r)
	}
	if upper && size < n2 {
		v = t.draw("V", n2, rho)
	}

	if lower {
		weights, y := t.block("C", w.Width, rho), t.block("Y", size, rho)
		require(t.hasFullRank(weights), "the columns of C are dependent")
		require(t.apply(p, t.apply(a, t.apply(q, y))).Equal(t.times(w, weights).Block), "the response Y does not solve PAQY = WC")
	}
	if upper {
		qk := t.apply(q, t.block("K", size, size-r))
		require(t.hasFullRank(qk), "the kernel vectors QK are dependent")
		require(isZero(t.apply(a, qk).Data...), "the vectors QK are not in the kernel")
	}
	if upper && size < n2 {
		qx := t.apply(q, t.block("X", size, rho))
		t.layout.Carrier.SubVec(qx.Data, qx.Data, v.Data)
		require(isZero(t.apply(a, qx).Data...), "the response X does not solve AQX = AV")
	}
}

// compression receives a compression of n indices for the rank r.
func (t *tallChecker[E]) compression(n, r int) operator.Operator[E] {
	keep, kept := make([]bool, n), 0
	for k, bits := range t.plain.receive("keep", (n+7)/8) {
		for i := 8 * k; bits != 0; i, bits = i+1, bits>>1 {
			require(i < n, "the padding of the kept indices is not zero")
			keep[i], kept = bits&1 == 1, kept+int(bits&1)
		}
	}
	mixed, layers := t.plain.number("mixed", 0, n-kept), t.plain.number("layers", 0, seeded.MaxMixingLayers)
	slack := kept + mixed - r
	require(0 <= slack && slack <= maxSlack, "a compression's size is not from the rank to 255 above it")
	t.plain.keep(product(8, n) + (t.plain.price.element+4)*product(n-kept, layers))
	t.plain.spend(product(n-kept, layers) * (300 + t.plain.price.operation)) // two words of the hash for each index
	return seeded.NewCompression(t.layout.Carrier, keep, mixed, layers, t.plain.word("mix"))
}

// maxSlack bounds the widths of W and K, and with them the checker's work.
const maxSlack = 255
