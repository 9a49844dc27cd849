package check

import (
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/proof/internal/protocol"
)

// The places of the counts in a signature. They are those of the negative, the positive
// and the zero eigenvalues of M = σI - A.
const above, below, equal = 0, 1, 2

// placeOf returns where an eigenvalue of M with that sign counts.
func placeOf(sign int) int { return [3]int{above, equal, below}[sign+1] }

// signature counts the signs of M's exact pivots, or of the roots of its characteristic
// polynomial, and then checks those numbers modulo challenge primes. Section 10.3.
func signature(d *dialogue, a *rational.Matrix) {
	n, byPivots, before := a.Rows(), d.s.Scheme == claim.Elimination, d.held
	var counts [3]int
	var ratios []protocol.Ratio
	var p pivots[uint64]
	if byPivots {
		r := d.number("r", 0, n)
		p.rows, p.cols = d.indices("rows", r, n), d.indices("cols", r, n)
		p.coreRows, p.coreCols = sparse.Others(p.rows, n), sparse.Others(p.cols, n)
		ratios, counts = d.pivotSigns(p)
	} else {
		ratios, counts = d.factorSigns(n)
	}
	counts[placeOf(d.s.Shift.Sign())] += d.s.Rows - n
	for i, count := range counts {
		require(d.s.Numbers[i].Num().Int64() == int64(count), "the signs do not give the claimed signature")
	}

	primes, count, err := protocol.SignaturePrimes(d.ctx, d.in, d.s, a, ratios)
	if err != nil {
		stopIf(Limit(err.Error()))
	}
	held := d.held
	for image := range inRounds(d, count, primes) {
		d.release(held)
		d.spend(8 * (held - before)) // for reducing the ratios, which is linear in their bytes
		c := newChecker(d, image.A.Field())
		c.keepImage(a)
		x := c.keepTables(image.A).draw("X", n, c.Width(1))
		require(slices.Equal(c.apply(image.A, x).Data, c.apply(operator.Transpose(image.A), x).Data), "the matrix is not symmetric")
		if m := operator.Shift(image.A, image.Value[0]); byPivots {
			p.d = nil
			for _, q := range image.Quotients {
				p.d = append(p.d, q[0])
			}
			c.complete(m, p)
		} else {
			c.charPoly(m, multiplyOut(c, image.Quotients, ratios))
		}
	}
}

// ratio receives so many integers, of which the last must be positive.
func (d *dialogue) ratio(label string, count, exponent int) protocol.Ratio {
	var list []*big.Int
	for range count {
		w := d.word(label)
		bytes := d.receive(label, int(min(w/2, math.MaxInt)))
		d.keep(float64(len(bytes)) + 200)
		x := new(big.Int).SetBytes(bytes)
		if list = append(list, x); w%2 == 1 {
			x.Neg(x)
		}
	}
	require(list[count-1].Sign() > 0, "a denominator or a leading coefficient is not positive")
	return protocol.Ratio{Integers: list, Exponent: exponent}
}

// pivotSigns receives the values of the pivots, and counts by Sylvester's law of inertia.
func (d *dialogue) pivotSigns(p pivots[uint64]) (values []protocol.Ratio, counts [3]int) {
	sign := func(k int) int { return values[k].Integers[0].Sign() }
	for k := range p.rows {
		values = append(values, d.ratio("D", 2, 1))
		require(sign(k) != 0, "an exact pivot is zero")
	}
	counts[equal] = len(p.coreRows)
	for k := 0; k < len(values); k++ {
		place := placeOf(sign(k))
		if counts[place]++; p.rows[k] != p.cols[k] {
			k++
			require(k < len(values) && p.rows[k] == p.cols[k-1] && p.cols[k] == p.rows[k-1], "a pivot off the diagonal is not followed by its mirror image")
			require(sign(k) == sign(k-1), "the pivots of a pair differ in sign")
			counts[above+below-place]++
		}
	}
	return values, counts
}

// factorSigns receives the factors of a polynomial of degree n, and counts by Descartes' rule of
// signs, which is exact where all roots are real.
func (d *dialogue) factorSigns(n int) (factors []protocol.Ratio, counts [3]int) {
	for n > 0 {
		degree := d.number("degree", 1, n)
		exponent := d.number("exponent", 1, n/degree)
		g := d.ratio("factor", degree+1, exponent)
		zeros, changes, last := 0, 0, 0
		for i, x := range g.Integers {
			if last == 0 {
				zeros, last = i, x.Sign()
			} else if x.Sign() == -last {
				changes, last = changes+1, -last
			}
		}
		counts[above] += exponent * (degree - zeros - changes)
		counts[below] += exponent * changes
		counts[equal] += exponent * zeros
		factors, n = append(factors, g), n-degree*exponent
	}
	return factors, counts
}

// multiplyOut returns the product of the powers of some monic polynomials.
func multiplyOut(c *checker[uint64], bases [][]uint64, factors []protocol.Ratio) []uint64 {
	mul := func(x, y []uint64) []uint64 {
		size := len(x) + len(y)
		c.afford(c.price.bytes(32, size))
		c.spend(min(c.price.operations(len(x), len(y)), 6*c.price.transform*float64(size)*math.Log2(float64(size))) + c.price.operations(4, size))
		return poly.Mul(c.F, x, y)
	}
	h := []uint64{c.F.One()}
	for k, g := range bases {
		h = mul(h, word.Power(h[len(h)-1:], g, big.NewInt(int64(factors[k].Exponent)), mul))
	}
	c.keep(c.price.bytes(len(h)))
	return h
}
