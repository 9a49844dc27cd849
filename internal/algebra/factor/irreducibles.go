package factor

import (
	"io"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
)

// A Spender hears beforehand of about so many products modulo a polynomial of that degree. It may panic.
type Spender func(products float64, degree int)

// GCDProducts is about how many of those products a greatest common divisor costs.
const GCDProducts = 12

// Irreducibles returns the factors of a squarefree polynomial over a prime field, by ascending degree.
func Irreducibles[E gf.Elem](f gf.Field[E], a []E) [][]E {
	return IrreduciblesWithin(f, a, func(float64, int) {})
}

// IrreduciblesWithin is [Irreducibles] with an account of its work.
//
// It separates the degrees by Kaltofen and Shoup's baby steps and giant steps: a factor whose
// degree divides j - i divides x^(p^j) - x^(p^i). Cantor and Zassenhaus's algorithm does the rest.
func IrreduciblesWithin[E gf.Elem](f gf.Field[E], a []E, spend Spender) (factors [][]E) {
	n := len(a) - 1
	if n < 1 {
		return nil
	} else if n == 1 {
		return [][]E{a}
	}
	stride := int(math.Sqrt(float64(n)/2)) + 1
	spend(1.5*float64(f.Char().BitLen())+float64(3*n+GCDProducts*stride), n)
	random, mul, x := seeded.Stream("factors", 1), polyalg.MulMod(f, a), []E{f.FromInt(0), f.One()}
	baby := [][]E{x, polyalg.PowMod(f, x, f.Char(), a)}
	for frobenius := composer(f, baby[1], n, mul); len(baby) <= stride; {
		baby = append(baby, frobenius(baby[len(baby)-1]))
	}
	giant, leap := x, composer(f, baby[stride], n, mul)
	for done := 0; 2*(done+1) < len(a); done += stride {
		giant = leap(giant)
		product := []E{f.One()}
		for _, b := range baby[:stride] {
			product = mul(product, poly.Sub(f, giant, b))
		}
		found := polyalg.GCD(f, a, product) // the factors of degrees up to done + stride
		a = Quotient(f, a, found)
		for d := done + 1; len(found) > 1; d++ {
			spend(GCDProducts, len(found))
			g := polyalg.GCD(f, found, poly.Sub(f, giant, baby[done+stride-d]))
			if found = Quotient(f, found, g); len(g) > 1 {
				factors = append(factors, equalDegree(f, g, d, random, spend)...)
			}
		}
	}
	if len(a) > 1 {
		factors = append(factors, a)
	}
	return factors
}

// composer returns the map from g to g(h) modulo a polynomial of degree n, by Brent and Kung's method.
func composer[E gf.Elem](f gf.Field[E], h []E, n int, mul func(x, y []E) []E) func(g []E) []E {
	k := int(math.Sqrt(float64(n))) + 1
	powers, top := gf.NewBlock[E](k, n), []E{f.One()}
	for i := range k {
		copy(powers.Row(i), top)
		top = mul(top, h)
	}
	return func(g []E) (sum []E) {
		pieces := gf.NewBlock[E](k, n)
		f.MulAdd(pieces, gf.Block[E]{Rows: k, Cols: k, Data: poly.Resized(g, k*k)}, powers)
		for i := k - 1; i >= 0; i-- {
			sum = polyalg.Add(f, mul(sum, top), pieces.Row(i))
		}
		return sum
	}
}

// equalDegree splits a product of distinct irreducibles of degree d.
func equalDegree[E gf.Elem](f gf.Field[E], a []E, d int, random io.Reader, spend Spender) [][]E {
	for len(a) > d+1 {
		// Make a polynomial that vanishes modulo about half of the factors.
		spend(1.5*float64(d*f.Char().BitLen())+GCDProducts, len(a)-1)
		r := make([]E, len(a)-1)
		seeded.Fill(f, r, random)
		test := r
		if f.Kind() != gf.Binary {
			half := new(big.Int).Exp(f.Char(), big.NewInt(int64(d)), nil)
			test = poly.Sub(f, polyalg.PowMod(f, r, half.Rsh(half, 1), a), []E{f.One()})
		} else {
			for range d - 1 {
				test = polyalg.Add(f, r, polyalg.Mod(f, poly.Mul(f, test, test), a))
			}
		}
		if g := polyalg.GCD(f, a, test); len(g) > 1 && len(g) < len(a) {
			return append(equalDegree(f, g, d, random, spend), equalDegree(f, Quotient(f, a, g), d, random, spend)...)
		}
	}
	return [][]E{a}
}
