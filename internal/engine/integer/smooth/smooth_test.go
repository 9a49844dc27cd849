package smooth

import (
	"math/big"
	"math/rand"
	"slices"
	"testing"

	"wproof/internal/base/word"
)

func TestFewResiduesGiveALongProduct(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for _, count := range []int{6, 12, 40} {
		var primes []uint64
		want := big.NewInt(1)
		for p := uint64(2); len(primes) < count; p++ {
			if word.IsPrime(p) {
				primes = append(primes, p)
				want.Mul(want, new(big.Int).Exp(big.NewInt(int64(p)), big.NewInt(rng.Int63n(1+8000/int64(p))), nil))
			}
		}
		product, found := NewProduct(primes), false
		for i := 0; i < product.Residues() && !found; i++ {
			q := NewPrime(rng)
			residue := new(big.Int).Mod(new(big.Int).Neg(want), new(big.Int).SetUint64(q.Q))
			guesses, err := product.Learn(t.Context(), q, residue.Uint64(), want.BitLen())
			if err != nil {
				t.Fatal(err)
			}
			found = slices.ContainsFunc(guesses, func(x *big.Int) bool { return x.Cmp(want) == 0 })
		}
		if !found {
			t.Errorf("%d residues did not give a product of %d primes", product.Residues(), count)
		}
	}
}
