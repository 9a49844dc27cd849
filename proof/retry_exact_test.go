package proof_test

import (
	"math/big"
	"testing"

	"wproof/internal/base/seeded"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

// The matrix is I + t·C for a cyclic shift C. Every prime that a small seed gives
// first divides t, and so sees the identity.
func TestExactValuesAtUnluckyPrimes(t *testing.T) {
	const n = 14
	product := big.NewInt(1)
	for seed := range uint64(4) {
		stream, p := seeded.Stream("prime", seed), new(big.Int)
		for !p.ProbablyPrime(0) {
			p.SetUint64(1<<61 | seeded.Uint64(stream)&(1<<61-1))
		}
		product.Mul(product, p)
		product.Mul(product, p.SetUint64(crt.NewPrimes(seed).Range(0, 1)[0]))
	}
	b, chi := entries.NewBuilder(n, n), testmat.Poly(1)
	for i := range n {
		b.AddInt(i, i, 1)
		b.AddRat(i, (i+1)%n, new(big.Rat).SetInt(product))
		chi = testmat.Product(chi, testmat.Poly(-1, 1))
	}
	a, _ := b.Build()

	// Both polynomials are (x − 1)ⁿ − tⁿ, and as n is even the determinant is the constant term.
	chi[0].Sub(chi[0], product.Exp(product, big.NewInt(n), nil))
	expectValue(t, a, proof.Options{Claim: "det"}, rats(chi[0]))
	expectValue(t, a, proof.Options{Claim: "minpoly"}, rats(chi...))
	expectValue(t, a, proof.Options{Claim: "charpoly"}, rats(chi...))
}
