package factored

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/poly"
)

// smallFactors returns the linear and quadratic factors of a squarefree polynomial, and then the rest.
//
// It finds the roots in GF(p²), and lifts them until the sum and the product of two would show if
// they were rational. A root, two conjugates, or any two roots in GF(p) are then tried by division.
func smallFactors(c []*big.Rat, s scales, b *Budget) (factors [][]*big.Rat) {
	z := newSieve(c, s, b)
	f, found := factorsInSquare(c, b)
	const margin = 32 // so that few candidates are false
	moduli := []*big.Int{f.Char()}
	for z.modulus = f.Char(); z.modulus.BitLen() < z.bits[1]+margin; moduli = append(moduli, z.modulus) {
		b.spend(words(z.modulus) * words(z.modulus))
		z.modulus = new(big.Int).Mul(z.modulus, z.modulus)
	}
	var roots []*big.Int
	for _, g := range found {
		r, x := ring{}, element{f.Big(f.Neg(g[0])), new(big.Int)}
		if len(g) == 3 {
			r, x = ring{h0: *f.Big(g[0]), h1: *f.Big(g[1])}, element{new(big.Int), big.NewInt(1)}
		}
		for _, r.modulus = range moduli[1:] {
			x = r.newton(z.rest, x, b)
		}
		if r.modulus = z.modulus; len(g) == 3 {
			z.try(new(big.Int).Add(x[0], r.conjugate(x)[0]), func() *big.Int { return r.norm(x) })
		} else if !z.try(x[0], nil) {
			roots = append(roots, x[0])
		}
	}
	for len(roots) > 0 {
		x, others := roots[0], roots[1:]
		roots = others
		if k := slices.IndexFunc(others, func(y *big.Int) bool {
			return z.try(new(big.Int).Add(x, y), func() *big.Int { return new(big.Int).Mul(x, y) })
		}); k >= 0 {
			roots = slices.Delete(others, k, k+1)
		}
	}
	if len(z.factors) == 0 {
		return [][]*big.Rat{c}
	} else if len(z.rest) == 1 {
		return z.factors
	}
	rest, lead := make([]*big.Rat, len(z.rest)), z.rest[len(z.rest)-1]
	for i, x := range z.rest {
		b.spend(gcdSteps(x, lead))
		rest[i] = new(big.Rat).SetFrac(x, lead)
	}
	return append(z.factors, rest)
}

// factorsInSquare returns the linear and the quadratic factors modulo a prime that leaves c squarefree.
func factorsInSquare(c []*big.Rat, b *Budget) (gf.Field[uint64], [][]uint64) {
	spend, x := b.inField(primeBits), []uint64{0, 1}
	for f, a := range images(c, b) {
		if len(polyalg.GCD(f, a, polyalg.Derivative(f, a))) == 1 {
			spend(3*primeBits+factor.GCDProducts, len(a))
			power := polyalg.PowMod(f, x, new(big.Int).Mul(f.Char(), f.Char()), a)
			return f, factor.IrreduciblesWithin(f, polyalg.GCD(f, a, poly.Sub(f, power, x)), spend)
		}
	}
	panic("factored: the primes have run out")
}

// A sieve takes factors out of a polynomial.
type sieve struct {
	*Budget
	factors [][]*big.Rat
	rest    []*big.Int // with no common divisor

	// A factor's sum of roots and its product of roots, times these scales, are integers of at most so many bits.
	scale   [2]*big.Int
	bits    [2]int
	modulus *big.Int
}

func newSieve(c []*big.Rat, s scales, b *Budget) *sieve {
	z, radius := &sieve{Budget: b, rest: primitive(c, b), scale: [2]*big.Int{s.at(1), s.at(2)}}, 0
	for i := 1; i < len(c); i++ { // Fujiwara's bound on the roots
		x := c[len(c)-1-i]
		radius = max(radius, (x.Num().BitLen()-x.Denom().BitLen()+1)/i+2)
	}
	z.bits[0] = z.scale[0].BitLen() + radius + 1
	z.bits[1] = max(z.scale[1].BitLen()+2*radius, z.bits[0])
	return z
}

// primitive returns the least multiple of a monic polynomial that has integer coefficients.
func primitive(c []*big.Rat, b *Budget) []*big.Int {
	all, list := commonDenominator(c, b), make([]*big.Int, len(c))
	for i, x := range c {
		b.spend(2 * words(all) * (words(x.Num()) + words(x.Denom())))
		list[i] = new(big.Int).Quo(all, x.Denom())
		list[i].Mul(list[i], x.Num())
	}
	return list
}

// try takes out the factor whose roots have that sum and product modulo z.modulus, if there is one.
// With no product it has one root.
func (z *sieve) try(sum *big.Int, product func() *big.Int) bool {
	rational := func(i int, x *big.Int) *big.Rat {
		z.spend(4*words(z.modulus)*words(z.modulus) + 200)
		if x = nearest(new(big.Int).Mul(x, z.scale[i]), z.modulus); x.BitLen() > z.bits[i] {
			return nil
		}
		z.spend(gcdSteps(x, z.scale[i]))
		return new(big.Rat).SetFrac(x, z.scale[i])
	}
	g := []*big.Rat{rational(0, new(big.Int).Neg(sum)), big.NewRat(1, 1)}
	if g[0] != nil && product != nil {
		g = slices.Insert(g, 0, rational(1, product()))
	}
	if g[0] == nil || len(g) > len(z.rest) {
		return false
	}
	h, r := primitive(g, z.Budget), slices.Clone(z.rest)
	d, size := len(h)-1, words(slices.MaxFunc(h, (*big.Int).CmpAbs))
	for k := len(r) - 1; k >= 0; k-- { // the quotient takes the place of r[d:]
		z.spend(8*size*words(r[k]) + 200)
		if k < d && r[k].Sign() != 0 {
			return false
		} else if k < d {
			continue
		}
		q, remainder := new(big.Int).QuoRem(r[k], h[d], new(big.Int))
		if r[k] = q; remainder.Sign() != 0 {
			return false
		}
		for i, x := range h[:d] {
			r[k-d+i] = new(big.Int).Sub(r[k-d+i], remainder.Mul(q, x))
		}
	}
	z.factors, z.rest = append(z.factors, g), r[d:]
	return true
}

// A ring is the polynomials in t modulo an integer and modulo t² + h1·t + h0.
type ring struct {
	modulus *big.Int
	h0, h1  big.Int
}

// An element is x[0] + x[1]·t.
type element [2]*big.Int

// mulAdd returns x·y + z.
func (r *ring) mulAdd(x, y, z element) (sum element) {
	var top, t big.Int
	top.Mul(x[1], y[1])
	low, high := new(big.Int).Mul(x[0], y[0]), new(big.Int).Mul(x[0], y[1])
	low.Sub(low, t.Mul(&top, &r.h0)).Add(low, z[0])
	high.Add(high, t.Mul(x[1], y[0])).Sub(high, t.Mul(&top, &r.h1)).Add(high, z[1])
	return element{low.Mod(low, r.modulus), high.Mod(high, r.modulus)}
}

func constant(x *big.Int) element { return element{x, new(big.Int)} }

func (r *ring) conjugate(x element) element {
	t := new(big.Int).Mul(x[1], &r.h1)
	return element{t.Sub(x[0], t), new(big.Int).Neg(x[1])}
}

func (r *ring) norm(x element) *big.Int {
	return r.mulAdd(x, r.conjugate(x), constant(new(big.Int)))[0]
}

// newton doubles the digits of a simple root of g.
func (r *ring) newton(g []*big.Int, x element, b *Budget) element {
	zero, size := constant(new(big.Int)), words(r.modulus)
	value, slope := zero, zero
	for _, c := range slices.Backward(g) {
		b.spend(size*(16*size+2*words(c)) + 500)
		slope, value = r.mulAdd(slope, x, value), r.mulAdd(value, x, constant(c))
	}
	inverse := new(big.Int).ModInverse(r.norm(slope), r.modulus)
	return r.mulAdd(r.mulAdd(value, r.conjugate(slope), zero), constant(inverse.Neg(inverse)), x)
}
