// Package coprime splits numbers into coprime ones, by gcds alone.
package coprime

import (
	"math/big"
	"slices"
)

// Bases returns coprime numbers above 1, of whose powers each of the given positive ones is a product.
func Bases(numbers ...*big.Int) (bases []*big.Int) {
	for waiting := slices.Clone(numbers); len(waiting) > 0; {
		x, g := waiting[len(waiting)-1], new(big.Int)
		waiting = waiting[:len(waiting)-1]
		if i := slices.IndexFunc(bases, func(b *big.Int) bool { return g.GCD(nil, nil, x, b).BitLen() > 1 }); i >= 0 {
			x, _ = Remove(x, g)
			b, _ := Remove(bases[i], g)
			waiting, bases = append(waiting, x, b, g), slices.Delete(bases, i, i+1)
		} else if x.BitLen() > 1 {
			bases = append(bases, x)
		}
	}
	return bases
}

// Remove divides x, which is not zero, by a number above 1 as often as it can, and says how often.
func Remove(x, by *big.Int) (rest *big.Int, power int) {
	q, r := new(big.Int).QuoRem(x, by, new(big.Int))
	if r.Sign() != 0 {
		return x, 0
	}
	rest, power = Remove(q, new(big.Int).Mul(by, by))
	if q, _ = new(big.Int).QuoRem(rest, by, r); r.Sign() == 0 {
		return q, 2*power + 2
	}
	return rest, 2*power + 1
}

// Without returns the largest divisor of n, which is not zero, that is coprime to m.
func Without(n, m *big.Int) *big.Int {
	n = new(big.Int).Abs(n)
	for g := new(big.Int).GCD(nil, nil, n, m); g.BitLen() > 1; g.GCD(nil, nil, n, g.Mul(g, g)) {
		n.Quo(n, g)
	}
	return n
}
