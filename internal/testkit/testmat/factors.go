package testmat

import (
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
)

// Poly returns the polynomial with the given coefficients.
func Poly(c ...int64) []*big.Int {
	p := make([]*big.Int, len(c))
	for i, v := range c {
		p[i] = big.NewInt(v)
	}
	return p
}

// Product returns the product of nonzero polynomials.
func Product(factors ...[]*big.Int) []*big.Int {
	p, t := Poly(1), new(big.Int)
	for _, f := range factors {
		next := Poly(make([]int64, len(p)+len(f)-1)...)
		for i, x := range p {
			for j, y := range f {
				next[i+j].Add(next[i+j], t.Mul(x, y))
			}
		}
		p = next
	}
	return p
}

// Mod returns the residues of integers modulo p, in 0..p-1.
func Mod(c []*big.Int, p *big.Int) []*big.Int {
	out := make([]*big.Int, len(c))
	for i, x := range c {
		out[i] = new(big.Int).Mod(x, p)
	}
	return out
}

// A Known is an integer matrix with its polynomials. They hold over the
// integers and, reduced, modulo every prime.
type Known struct {
	A                 *rational.Matrix
	MinPoly, CharPoly []*big.Int
}

// WithFactors returns a sparse matrix with the given invariant factors: at least
// one, all monic, each dividing the next. It is their companion matrices, hidden
// by a similarity that is invertible over the integers.
func WithFactors(seed uint64, factors ...[]*big.Int) Known {
	var rows []map[int]*big.Int
	for _, f := range factors {
		first, d := len(rows), len(f)-1
		for i := range d {
			row := map[int]*big.Int{first + d - 1: new(big.Int).Neg(f[i])}
			if i > 0 {
				row[first+i-1] = big.NewInt(1)
			}
			rows = append(rows, row)
		}
	}
	n, r := len(rows), source(seed)
	add := func(i, j int, sign int64, v *big.Int) {
		if rows[i][j] == nil {
			rows[i][j] = new(big.Int)
		}
		rows[i][j].Add(rows[i][j], new(big.Int).Mul(v, big.NewInt(sign)))
	}
	for range n {
		// Conjugate by the identity plus sign at (i, j).
		i, j, sign := r.IntN(n), r.IntN(n), 1-2*r.Int64N(2)
		if i == j {
			continue
		}
		for k, v := range rows[j] {
			add(i, k, sign, v)
		}
		for k := range n {
			if v := rows[k][i]; v != nil && v.Sign() != 0 {
				add(k, j, -sign, v)
			}
		}
	}
	b, perm := entries.NewBuilder(n, n), r.Perm(n)
	for i, row := range rows {
		for j, v := range row {
			b.AddRat(perm[i], perm[j], new(big.Rat).SetInt(v))
		}
	}
	return Known{Build(b), factors[len(factors)-1], Product(factors...)}
}

// Nilpotent returns a matrix similar to nilpotent Jordan blocks of the given
// orders, which must not decrease.
func Nilpotent(seed uint64, orders ...int) Known {
	factors := make([][]*big.Int, len(orders))
	for i, d := range orders {
		factors[i] = Poly(append(make([]int64, d), 1)...)
	}
	return WithFactors(seed, factors...)
}

// Derogatory is WithFactors for a random chain of count factors. Each is the one
// before times up to two small polynomials, which recur, so that powers are common.
func Derogatory(count int, seed uint64) Known {
	r := source(^seed)
	pool := [][]*big.Int{Poly(0, 1), Poly(1, 1), Poly(-1, 1), Poly(1, 1, 1)}
	for d := 1; d <= 4; d++ {
		c := make([]int64, d, d+1)
		for i := range c {
			c[i] = small(r)
		}
		pool = append(pool, Poly(append(c, 1)...))
	}
	factors, f := make([][]*big.Int, count), pool[r.IntN(len(pool))]
	for i := range factors {
		for range 2 {
			if r.IntN(count) < 2 {
				f = Product(f, pool[r.IntN(len(pool))])
			}
		}
		factors[i] = f
	}
	return WithFactors(seed, factors...)
}

// KnownHypercube returns the d-cube with its polynomials, of which the minimal one
// holds only modulo primes above d.
func KnownHypercube(d int) Known {
	k := Known{A: Hypercube(d), MinPoly: Poly(1), CharPoly: Poly(1)}
	for i := range int64(d + 1) {
		root := Poly(2*i-int64(d), 1)
		k.MinPoly = Product(k.MinPoly, root)
		for range new(big.Int).Binomial(int64(d), i).Int64() {
			k.CharPoly = Product(k.CharPoly, root)
		}
	}
	return k
}
