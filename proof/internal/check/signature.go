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

// signature counts the eigenvalues of M = σI - A by their signs. It takes those from M's exact pivots, or
// from the factors of its characteristic polynomial, and then checks these modulo challenge primes. Section 10.3.
func signature(d *dialogue, a *rational.Matrix) {
	n, byPivots, before := a.Rows(), d.s.Scheme == claim.Elimination, d.held
	counts := map[int]int{d.s.Shift.Sign(): d.s.Rows - n} // the indices that the part leaves out
	var p pivots[uint64]
	var ratios []protocol.Ratio
	if byPivots {
		p, ratios = d.pivotSigns(n, counts)
	} else {
		ratios = d.factorSigns(n, counts)
	}
	for i, sign := range []int{-1, 1, 0} { // above σ, below it, and equal to it
		require(d.s.Numbers[i].Num().Int64() == int64(counts[sign]), "the signs do not give the claimed signature")
	}

	primes, err := protocol.SignaturePrimes(d.ctx, d.in, d.s, a, ratios)
	if err != nil {
		stopIf(Limit(err.Error()))
	}
	held := d.held
	for image := range inRounds(d, protocol.PrimeCount(d.s, a), primes) {
		d.release(held)
		d.spend(8 * (held - before)) // for reducing the ratios, which is linear in their bytes
		c, m, integers := newChecker(d, image.A.Field()), operator.Shift(image.A, image.Value[0]), image.Value[1:]
		c.keepImage(a)
		x := c.keepTables(image.A).draw("X", n, c.Width(1))
		require(slices.Equal(c.apply(image.A, x).Data, c.apply(operator.Transpose(image.A), x).Data), "the matrix is not symmetric")
		if !byPivots {
			c.charPoly(m, multiplyOut(c, integers, ratios))
			continue
		}
		for k := range p.d {
			p.d[k] = c.F.Mul(integers[2*k], c.F.Inv(integers[2*k+1]))
		}
		c.complete(m, p)
	}
}

// ratio receives so many integers, of which the last must be positive.
func (d *dialogue) ratio(label string, count, exponent int) protocol.Ratio {
	var list []*big.Int
	for i := range count {
		w := d.word(label)
		bytes := d.receive(label, int(min(w/2, math.MaxInt)))
		d.keep(product(2, len(bytes)) + 200)
		if list = append(list, new(big.Int).SetBytes(bytes)); w%2 == 1 {
			list[i].Neg(list[i])
		}
	}
	require(list[count-1].Sign() > 0, "a denominator or a leading coefficient is not positive")
	return protocol.Ratio{Integers: list, Exponent: exponent}
}

// pivotSigns receives exact pivots, and counts by Sylvester's law of inertia.
func (d *dialogue) pivotSigns(n int, counts map[int]int) (p pivots[uint64], values []protocol.Ratio) {
	r := d.number("r", 0, n)
	p.rows, p.cols = d.indices("rows", r, n), d.indices("cols", r, n)
	p.d, p.coreRows, p.coreCols = make([]uint64, r), sparse.Others(p.rows, n), sparse.Others(p.cols, n)
	nextSign := func() int {
		values = append(values, d.ratio("D", 2, 1))
		return values[len(values)-1].Integers[0].Sign()
	}
	counts[0] += n - r
	for k := 0; k < r; k = len(values) {
		sign := nextSign()
		require(sign != 0, "an exact pivot is zero")
		if counts[sign]++; p.rows[k] != p.cols[k] {
			require(k+1 < r && p.rows[k+1] == p.cols[k] && p.cols[k+1] == p.rows[k], "a pivot off the diagonal is not followed by its mirror image")
			require(nextSign() == sign, "the pivots of a pair differ in sign")
			counts[-sign]++
		}
	}
	return p, values
}

// factorSigns receives the factors of a polynomial of degree n, and counts by Descartes' rule of
// signs, which is exact where all roots are real.
func (d *dialogue) factorSigns(n int, counts map[int]int) (factors []protocol.Ratio) {
	for n > 0 {
		degree := d.number("degree", 1, n)
		g := d.ratio("factor", degree+1, d.number("exponent", 1, n/degree))
		nonzero := slices.DeleteFunc(slices.Clone(g.Integers), func(x *big.Int) bool { return x.Sign() == 0 })
		zeros := slices.Index(g.Integers, nonzero[0])
		changes := len(slices.CompactFunc(nonzero, func(x, y *big.Int) bool { return x.Sign() == y.Sign() })) - 1
		counts[0] += g.Exponent * zeros
		counts[1] += g.Exponent * changes
		counts[-1] += g.Exponent * (degree - zeros - changes)
		factors, n = append(factors, g), n-degree*g.Exponent
	}
	return factors
}

// multiplyOut returns the monic product of some factors, given the residues of all their coefficients.
func multiplyOut(c *checker[uint64], residues []uint64, factors []protocol.Ratio) []uint64 {
	mul := func(x, y []uint64) []uint64 {
		size := len(x) + len(y)
		c.afford(c.price.bytes(32, size))
		c.spend(min(c.price.operations(len(x), len(y)), 6*c.price.transform*float64(size)*math.Log2(float64(size))) + c.price.operations(4, size))
		return poly.Mul(c.F, x, y)
	}
	h := []uint64{1}
	for _, g := range factors {
		h, residues = mul(h, word.Power([]uint64{1}, residues[:len(g.Integers)], big.NewInt(int64(g.Exponent)), mul)), residues[len(g.Integers):]
	}
	c.keep(c.price.bytes(len(h)))
	return poly.Monic(c.F, h)
}
