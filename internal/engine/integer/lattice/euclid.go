package lattice

import (
	"math/big"
	"math/bits"
)

// Denominator returns the denominator of the fraction that is x modulo m, if
// its two terms together are margin bits shorter than m, and otherwise nil. It
// may miss a fraction that has a term longer than half of m.
//
// The pairs (r, t) with r ≡ t·x form a lattice, and Euclid's algorithm on m and
// x passes through its short vectors: this is Wang's rational reconstruction.
func Denominator(x, m *big.Int, margin int) *big.Int {
	a, b := new(big.Int).Set(m), new(big.Int).Mod(x, m)
	steps := euclid(a, b, m.BitLen()/2)
	t := steps[3].Abs(steps[3])
	if b.BitLen()+t.BitLen()+margin > m.BitLen() {
		return nil
	}
	// A fault in those steps would give a false divisor.
	if a.Mul(t, x); a.Mod(a, m).Cmp(b) != 0 && a.Add(a, b).Cmp(m) != 0 {
		return nil
	}
	return t
}

// A transform is a 2×2 matrix of determinant ±1, row by row.
type transform [4]*big.Int

func unchanged() transform {
	return transform{big.NewInt(1), new(big.Int), new(big.Int), big.NewInt(1)}
}

// apply replaces the column (x, y) by t times it.
func (t transform) apply(x, y *big.Int) {
	var p, q, r big.Int
	p.Mul(t[0], x)
	q.Mul(t[1], y)
	r.Mul(t[2], x)
	x.Add(&p, &q)
	y.Add(&r, p.Mul(t[3], y))
}

// euclid reduces a ≥ b ≥ 0 in place until b has at most stop bits, and returns
// the transform that does so.
//
// Steps are found from leading bits, by recursion, as in Schönhage's half-gcd.
// The last of those may be slightly off. That does no harm, since any transform
// keeps the lattice, and the steps near the stop are taken on the whole numbers.
func euclid(a, b *big.Int, stop int) transform {
	if a.BitLen() < 64 {
		return euclidWords(a, b, stop)
	}
	const guard = 3
	t := unchanged()
	var q, p big.Int
	for b.BitLen() > stop {
		size := a.BitLen()
		gain := min(size-stop-guard, max((size-stop)/2, 28), size/2-2*guard)
		if gain > guard && size-b.BitLen() < gain {
			drop := uint(size - 2*gain - 2*guard)
			part := euclid(new(big.Int).Rsh(a, drop), new(big.Int).Rsh(b, drop), gain+2*guard)
			part.apply(a, b)
			part.apply(t[0], t[2])
			part.apply(t[1], t[3])
			t.normalize(a, b)
			if a.BitLen() < size || b.BitLen() <= stop {
				continue
			}
		}
		q.QuoRem(a, b, a)
		t[0].Sub(t[0], p.Mul(&q, t[2]))
		t[1].Sub(t[1], p.Mul(&q, t[3]))
		t.normalize(a, b)
	}
	return t
}

// normalize restores a ≥ b ≥ 0, doing the same to the rows of t.
func (t *transform) normalize(a, b *big.Int) {
	for row, x := range []*big.Int{a, b} {
		if x.Sign() < 0 {
			x.Neg(x)
			t[2*row].Neg(t[2*row])
			t[2*row+1].Neg(t[2*row+1])
		}
	}
	if a.Cmp(b) < 0 {
		*a, *b = *b, *a
		*t = transform{t[2], t[3], t[0], t[1]}
	}
}

// euclidWords is euclid for a below 2^63.
func euclidWords(a, b *big.Int, stop int) transform {
	x, y := a.Int64(), b.Int64()
	var t0, t1, t2, t3 int64 = 1, 0, 0, 1
	for bits.Len64(uint64(y)) > stop {
		q := x / y
		x, y, t0, t1, t2, t3 = y, x-q*y, t2, t3, t0-q*t2, t1-q*t3
	}
	a.SetInt64(x)
	b.SetInt64(y)
	return transform{big.NewInt(t0), big.NewInt(t1), big.NewInt(t2), big.NewInt(t3)}
}
