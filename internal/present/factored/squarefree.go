package factored

import (
	"iter"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/rational"
	"wproof/internal/base/word"
)

// primeBits is the length of the primes modulo which a rational polynomial is factored.
const primeBits = 62

func overRationals(c []*big.Rat, b *Budget) (powers []Power) {
	s := scalesOf(c, b)
	for _, part := range squarefree(c, s, b) {
		for _, g := range b.split(part.Base, func(b *Budget) [][]*big.Rat { return smallFactors(part.Base, s, b) }) {
			powers = append(powers, Power{Base: g, Exponent: part.Exponent})
		}
	}
	return powers
}

// words is the length of a number, for its prices.
func words(x *big.Int) float64 { return float64(x.BitLen()/64 + 4) }

// gcdSteps is the price of a greatest common divisor, or of the lowest terms of a fraction.
func gcdSteps(x, y *big.Int) float64 { return 10 * words(x) * words(y) }

// commonDenominator returns the least one.
func commonDenominator(c []*big.Rat, b *Budget) *big.Int {
	all := big.NewInt(1)
	for _, x := range c {
		if !x.IsInt() {
			all.Mul(all, missing(x.Denom(), all, b))
		}
	}
	return all
}

// missing returns the least number whose product with x is a multiple of d.
func missing(d, x *big.Int, b *Budget) *big.Int {
	b.spend(2 * words(d) * (max(words(x)-words(d), 0) + 4))
	t := new(big.Int).Rem(x, d)
	b.spend(gcdSteps(d, t))
	return t.Quo(d, t.GCD(nil, nil, t, d))
}

// scales clear the denominators of every monic factor of a polynomial. By Gauss's lemma all does so
// for any coefficient. The roots times root are algebraic integers, so root^i serves the i-th from the top.
type scales struct{ all, root *big.Int }

func scalesOf(c []*big.Rat, b *Budget) scales {
	s, power := scales{commonDenominator(c, b), big.NewInt(1)}, big.NewInt(1)
	for i := 1; i < len(c) && s.all.BitLen() > 1; i++ {
		if i*s.root.BitLen() > 16*s.all.BitLen() { // the powers have outgrown their use
			return scales{s.all, s.all}
		}
		if more := missing(c[len(c)-1-i].Denom(), power.Mul(power, s.root), b); more.BitLen() > 1 {
			power.Exp(s.root.Mul(s.root, more), big.NewInt(int64(i)), nil)
			b.spend(words(power) * words(power))
		}
	}
	return s
}

// at returns the shorter scale for the i-th coefficient from the top.
func (s scales) at(i int) *big.Int {
	if i*s.root.BitLen() >= s.all.BitLen() {
		return s.all
	}
	return new(big.Int).Exp(s.root, big.NewInt(int64(i)), nil)
}

// images yields a polynomial modulo one prime after another, and charges for a gcd of each.
func images(c []*big.Rat, b *Budget) iter.Seq2[gf.Field[uint64], []uint64] {
	var bits int64
	for _, x := range c {
		bits += rational.Height(x)
	}
	return func(yield func(gf.Field[uint64], []uint64) bool) {
		for p := uint64(1<<primeBits - 1); ; p -= 2 {
			if !word.IsPrime(p) {
				continue
			}
			b.spend(float64(bits)/8 + 500*float64(len(c)) + 50e3)
			b.inField(primeBits)(factor.GCDProducts, len(c))
			f, _ := gf.New[uint64](new(big.Int).SetUint64(p))
			a, unit := make([]uint64, len(c)), uint64(1)
			for i, x := range c {
				if a[i] = f.FromBig(x.Num()); !x.IsInt() && unit != 0 {
					unit = f.Inv(f.FromBig(x.Denom()))
					a[i] = f.Mul(a[i], unit)
				}
			}
			if unit != 0 && !yield(f, a) {
				return
			}
		}
	}
}

// squarefree returns the squarefree parts, by remaindering until a prime changes none of them.
// An unlucky prime makes roots meet, and so shows fewer.
func squarefree(c []*big.Rat, s scales, b *Budget) (parts []Power) {
	var shape []factor.Power[uint64]
	var values, multipliers []*big.Int
	modulus := new(big.Int)
	for f, a := range images(c, b) {
		found := factor.Squarefree(f, a)
		var residues []uint64
		for _, g := range found {
			residues = append(residues, g.Base[:len(g.Base)-1]...)
		}
		if len(residues) == len(c)-1 {
			return []Power{{Base: c, Exponent: 1}}
		}
		if len(residues) > len(values) {
			shape, values, multipliers = found, nil, nil
			modulus.SetInt64(1)
			for _, g := range found {
				for i := len(g.Base) - 1; i > 0; i-- {
					values, multipliers = append(values, new(big.Int)), append(multipliers, s.at(i))
					b.spend(words(multipliers[len(values)-1]) * words(multipliers[len(values)-1]))
				}
			}
		}
		if !slices.EqualFunc(found, shape, func(g, h factor.Power[uint64]) bool { return g.Exponent == h.Exponent && len(g.Base) == len(h.Base) }) {
			continue
		}
		settled, inverse := true, f.Inv(f.FromBig(modulus))
		for i, v := range values {
			b.spend(10 * (words(modulus) + words(multipliers[i])))
			digit := f.Mul(inverse, f.Sub(f.Mul(residues[i], f.FromBig(multipliers[i])), f.FromBig(v)))
			step := nearest(f.Big(digit), f.Char())
			v.Add(v, step.Mul(step, modulus))
			settled = settled && digit == 0
		}
		if modulus.Mul(modulus, f.Char()); settled {
			break
		}
	}
	for _, g := range shape {
		var base []*big.Rat
		for range len(g.Base) - 1 {
			b.spend(gcdSteps(values[0], multipliers[0]))
			base, values, multipliers = append(base, new(big.Rat).SetFrac(values[0], multipliers[0])), values[1:], multipliers[1:]
		}
		parts = append(parts, Power{Base: append(base, big.NewRat(1, 1)), Exponent: g.Exponent})
	}
	return parts
}

// nearest returns the residue of x modulo m that is nearest to 0.
func nearest(x, m *big.Int) *big.Int {
	r := new(big.Int).Mod(x, m)
	if less := new(big.Int).Sub(r, m); less.CmpAbs(r) < 0 {
		return less
	}
	return r
}
