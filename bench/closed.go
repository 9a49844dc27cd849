package main

import (
	"math/big"
	"slices"
	"strings"
)

// isHypercubePolynomial compares coefficients modulo 2^61 - 1, at one point, with
// the product of (x - n + 2k)^C(n, k).
func isHypercubePolynomial(answer string, n int) bool {
	p, x := big.NewInt(1<<61-1), int64(0x123456789abcdef)
	got, want := new(big.Int), big.NewInt(1)
	for _, word := range slices.Backward(strings.Fields(answer)) {
		c, ok := new(big.Int).SetString(word, 10)
		if !ok {
			return false
		}
		got.Mod(got.Add(got.Mul(got, big.NewInt(x)), c), p)
	}
	for k := range int64(n) + 1 {
		factor := new(big.Int).Exp(big.NewInt(x-int64(n)+2*k), new(big.Int).Binomial(int64(n), k), p)
		want.Mod(want.Mul(want, factor), p)
	}
	return got.Cmp(want) == 0
}

// countsGridTrees compares an integer, modulo three primes, with the number of
// spanning trees of the n x n grid: the product of the nonzero sums of two
// eigenvalues of a path's Laplacian, over n².
func countsGridTrees(answer string, n int) bool {
	trees, ok := new(big.Int).SetString(answer, 10)
	order := int64(2 * n)
	for p, found := 1<<30/order*order+1, 0; ok && found < 3; p += order {
		if !big.NewInt(p).ProbablyPrime(0) {
			continue
		}
		found++
		w := rootsOfUnity(order, p)
		eigenvalue := func(k int) int64 { return 2 + 2*p - w[k] - w[(2*n-k)%(2*n)] }
		want := int64(1)
		for k := 1; k < n*n; k++ {
			want = want * ((eigenvalue(k/n) + eigenvalue(k%n)) % p) % p
		}
		got := new(big.Int).Mul(trees, big.NewInt(int64(n*n)))
		ok = got.Mod(got, big.NewInt(p)).Int64() == want
	}
	return ok
}

// rootsOfUnity returns the powers of an element of that order, which divides p - 1.
func rootsOfUnity(order, p int64) []int64 {
	for g := int64(2); ; g++ {
		w := new(big.Int).Exp(big.NewInt(g), big.NewInt((p-1)/order), big.NewInt(p)).Int64()
		powers := []int64{1}
		for x := w; x != 1; x = x * w % p {
			powers = append(powers, x)
		}
		if int64(len(powers)) == order {
			return powers
		}
	}
}
