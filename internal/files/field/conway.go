package field

import (
	"fmt"
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/base/element"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/word"
)

// maxCandidates bounds the search for one of Conway's polynomials to a few seconds. It is a count
// and no time, so that a field has its polynomial on every machine or on none.
func maxCandidates(p uint64) uint64 {
	if p == 2 {
		return 1 << 19
	}
	return 1 << 16
}

var conwayFields sync.Map // from p and k to a func() (Field, error)

// Conway returns GF(p^k) with Conway's polynomial, as GAP, Magma, Sage and the MeatAxe take it.
func Conway(p uint64, k int) (Field, error) {
	search, _ := conwayFields.LoadOrStore([2]uint64{p, uint64(k)}, sync.OnceValues(func() (Field, error) { return searchConway(p, k) }))
	return search.(func() (Field, error))()
}

// searchConway follows the definition, which is Richard Parker's. Write a polynomial as
// x^k − a₁x^(k−1) + a₂x^(k−2) − …, with each a from 0 to p − 1. Conway's has the least list a₁, a₂, …
// among those whose root generates the units, and has the roots of Conway's polynomials as its norms
// to the subfields. The norm to GF(p) is the last a.
func searchConway(p uint64, k int) (Field, error) {
	if err := fits(p, uint64(k)); err != nil {
		return nil, err
	} else if k == 1 {
		return gf.NewExtension(p, []uint64{0, 1})
	}
	tooSlow := fmt.Errorf("finding Conway's polynomial for GF(%d^%d) would take too long: name an irreducible one of degree %[2]d, in the form %[1]d:POLYNOMIAL", p, k)
	var subfields []element.Code // the largest, but for GF(p)
	for _, r := range primeFactors(uint64(k)) {
		if sub, err := Conway(p, k/int(r)); err != nil {
			return nil, tooSlow
		} else if int(r) < k {
			subfields = append(subfields, element.CodeOf(sub))
		}
	}
	order, m := units(p, k), append(make([]uint64, k), 1)
	primes, norm := primeFactors(order), PrimitiveRoot(p)
	for count := range maxCandidates(p) {
		for i, a, rest := 0, norm, count; i < k; i, a, rest = i+1, rest%p, rest/p {
			if m[i] = a; (k-i)%2 == 1 {
				m[i] = word.Sub(0, a, p)
			}
		}
		f, err := gf.NewExtension(p, m)
		if err != nil {
			continue
		}
		x := X(f)
		if !slices.ContainsFunc(subfields, func(sub element.Code) bool {
			return poly.Eval(f, Polynomial(sub.F), Power(f, x, order/units(p, sub.Degree))) != 0
		}) && !slices.ContainsFunc(primes, func(r uint64) bool { return Power(f, x, order/r) == 1 }) {
			return f, nil
		}
	}
	return nil, tooSlow
}

// units returns p^k − 1, which must fit in a word.
func units(p uint64, k int) uint64 {
	q := uint64(1)
	for range k {
		q *= p
	}
	return q - 1 // right even if p^k is 2^64
}

// PrimitiveRoot returns the least generator of the units modulo a prime.
func PrimitiveRoot(p uint64) uint64 {
	m, primes := word.New(p), primeFactors(p-1)
	for g := uint64(1); ; g++ {
		if !slices.ContainsFunc(primes, func(r uint64) bool { return m.Pow(g, (p-1)/r) == 1 }) {
			return g
		}
	}
}

// primeFactors returns the distinct primes that divide n ≥ 1, by Pollard's rho.
func primeFactors(n uint64) []uint64 {
	switch {
	case n == 1:
		return nil
	case word.IsPrime(n):
		return []uint64{n}
	}
	m, d := word.New(n), 2-n%2
	for c := uint64(1); d == 1 || d == n; c++ {
		step := func(x uint64) uint64 { return m.Add(m.Mul(x, x), c%n) }
		slow, fast := c%n, c%n
		for d = 1; d == 1; d = rational.GCD(m.Sub(slow, fast), n) {
			slow, fast = step(slow), step(step(fast))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(append(primeFactors(d), primeFactors(n/d)...))))
}
