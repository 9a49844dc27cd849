// Package factored splits a monic polynomial into factors that a person can read. Modulo a prime
// they are irreducible. Over the rationals they are its linear and quadratic factors, and the
// squarefree parts that those leave, which may split further.
//
// Nothing rests on it: whoever prints the factors multiplies them back first.
package factored

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/run"
)

// A Power is a monic polynomial, from degree 0, with its exponent.
type Power = factor.Power[*big.Rat]

// A Budget counts work in the steps of a check, which are about nanoseconds.
type Budget struct {
	Spent, Limit float64

	// Splitting, unless it is 0, bounds the steps that go to splitting the squarefree parts. A
	// part for which they do not suffice is left whole, and that is no error.
	Splitting float64
}

// ErrBudget says that the next piece of work would pass the limit. Spent then includes it.
var ErrBudget = errors.New("factoring takes too long")

func (b *Budget) spend(steps float64) {
	if b.Spent += steps; b.Spent > b.Limit {
		run.StopIf(ErrBudget)
	}
}

// inField returns the account for products of polynomials modulo a prime of so many bits.
func (b *Budget) inField(bits int) factor.Spender {
	each := 8 + float64(bits)/5
	if limbs := math.Ceil(float64(bits) / 64); limbs > 1 {
		each = 10 * limbs * (6 + limbs)
	}
	return func(products float64, degree int) {
		b.spend(products * each * (float64(degree)*math.Log2(float64(degree)+1) + 20))
	}
}

// split returns the factors that find gives for a squarefree part, within b.Splitting.
func (b *Budget) split(part []*big.Rat, find func(*Budget) [][]*big.Rat) (factors [][]*big.Rat) {
	if len(part) == 2 {
		return [][]*big.Rat{part}
	} else if b.Splitting == 0 {
		return find(b)
	}
	var err error
	own := Budget{Limit: b.Splitting}
	func() {
		defer run.Catch(&err)
		factors = find(&own)
	}()
	if b.Splitting = max(b.Splitting-own.Spent, 1); err != nil {
		return [][]*big.Rat{part}
	}
	return factors
}

// Of returns the factors of a monic polynomial, modulo a prime unless that is nil. They ascend by
// degree, and then by their coefficients from the top. The only error is [ErrBudget].
func Of(c []*big.Rat, prime *big.Int, b *Budget) (powers []Power, err error) {
	defer run.Catch(&err)
	zeros := slices.IndexFunc(c, func(x *big.Rat) bool { return x.Sign() != 0 })
	switch c = c[zeros:]; {
	case len(c) == 1:
	case prime == nil:
		powers = overRationals(c, b)
	case prime.BitLen() <= 64:
		powers = overField[uint64](c, prime, b)
	default:
		powers = overField[[16]uint64](c, prime, b)
	}
	if zeros > 0 {
		powers = append(powers, Power{Base: []*big.Rat{new(big.Rat), big.NewRat(1, 1)}, Exponent: zeros})
	}
	slices.SortFunc(powers, compare)
	var merged []Power
	for _, g := range powers {
		if last := len(merged) - 1; last >= 0 && compare(merged[last], g) == 0 {
			merged[last].Exponent += g.Exponent
		} else {
			merged = append(merged, g)
		}
	}
	return merged, nil
}

func compare(f, g Power) int {
	order := cmp.Compare(len(f.Base), len(g.Base))
	for i := len(f.Base) - 1; i >= 0 && order == 0; i-- {
		order = f.Base[i].Cmp(g.Base[i])
	}
	return order
}

// overField may list a factor several times: once for each digit of its exponent in base p.
func overField[E gf.Elem](c []*big.Rat, prime *big.Int, b *Budget) (powers []Power) {
	f, err := gf.New[E](prime)
	if err != nil { // a statement that is not checked may have any modulus
		return []Power{{Base: c, Exponent: 1}}
	}
	numbers := func(g []E) []*big.Rat {
		list := make([]*big.Rat, len(g))
		for i, x := range g {
			list[i] = new(big.Rat).SetInt(f.Big(x))
		}
		return list
	}
	b.inField(f.Bits())(factor.GCDProducts, len(c))
	a := make([]E, len(c))
	for i, x := range c {
		a[i] = f.FromBig(x.Num())
	}
	for scale := 1; ; scale *= int(prime.Int64()) {
		var found [][]E
		for _, part := range factor.Squarefree(f, a) {
			if part.Exponent > 1 || len(part.Base) < len(a) { // so there was more than one gcd
				b.inField(f.Bits())(2*factor.GCDProducts, part.Exponent*len(part.Base))
			}
			found = append(found, factor.Raise(f, part.Base, part.Exponent))
			for _, g := range b.split(numbers(part.Base), func(b *Budget) (list [][]*big.Rat) {
				for _, g := range factor.IrreduciblesWithin(f, part.Base, b.inField(f.Bits())) {
					list = append(list, numbers(g))
				}
				return list
			}) {
				powers = append(powers, Power{Base: g, Exponent: scale * part.Exponent})
			}
		}
		rest := factor.Quotient(f, a, factor.Product(f, found))
		if len(rest) == 1 {
			return powers
		}
		a = nil // the rest is its p-th power
		for i := 0; i < len(rest); i += int(prime.Int64()) {
			a = append(a, rest[i])
		}
	}
}
