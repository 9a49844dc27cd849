package gf

import (
	"errors"
	"math/big"
	"testing"
)

func TestNewRefusals(t *testing.T) {
	// A strong pseudoprime to the first 13 primes, by Sorenson and Webster.
	pseudoprime, _ := new(big.Int).SetString("3317044064679887385961981", 10)
	for _, p := range []*big.Int{big.NewInt(-7), new(big.Int), big.NewInt(1), big.NewInt(561), pseudoprime, near(128, -1), new(big.Int).Neg(near(127, -1))} {
		if _, err := New[[2]uint64](p); !errors.Is(err, ErrComposite) {
			t.Errorf("%v: got error %v", p, err)
		}
	}
	if _, err := New[uint64](near(127, -1)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("127 bits in a word: got error %v", err)
	}
}

func TestIsPrimeRemembersACopy(t *testing.T) {
	p := near(107, -1)
	if !IsPrime(p) || !IsPrime(near(107, -1)) {
		t.Error("2^107 - 1 is prime")
	}
	if IsPrime(p.Add(p, big.NewInt(2))) {
		t.Error("3 divides 2^107 + 1")
	}
}
