package gf

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

// randomExtension returns a field whose modulus has random coefficients below
// the given degree, and none between that and its own. If they are few, their
// negatives are small, as the fast paths want.
func randomExtension(p uint64, d, below int) (Field[uint64], []uint64) {
	rng := rand.New(rand.NewPCG(p, uint64(d)))
	modulus := make([]uint64, d+1)
	modulus[d] = 1
	for {
		for i := range below {
			if modulus[i] = rng.Uint64N(p); below < d {
				modulus[i] = (p - modulus[i]%min(p, 20)) % p
			}
		}
		if f, err := NewExtension(p, modulus); err == nil {
			return f, modulus
		}
	}
}

func TestExtensionFields(t *testing.T) {
	for _, c := range [][3]int64{
		{2, 2, 2}, {2, 33, 33}, {2, 64, 64}, {2, 64, 5}, {3, 2, 2}, {3, 4, 4}, {3, 17, 17}, {3, 32, 32}, {3, 32, 6},
		{5, 4, 1}, {7, 21, 21}, {13, 16, 3}, {101, 9, 2}, {127, 9, 9}, {251, 8, 8}, {251, 8, 2}, {1021, 6, 2}, {4093, 5, 5}, {2097143, 3, 2}, {65521, 4, 1}, {65521, 4, 4},
		{2097143, 3, 3}, {1<<32 - 5, 2, 2}, {101, 1, 1},
	} {
		t.Run(fmt.Sprintf("%d^%d/%d", c[0], c[1], c[2]), func(t *testing.T) {
			f, modulus := randomExtension(uint64(c[0]), int(c[1]), int(c[2]))
			conform(t, f, model{big.NewInt(c[0]), modulus[:c[1]]}, (*big.Int).Uint64)
		})
	}
}

// TestIrreducibleCounts tries every monic polynomial, against Gauss's count.
func TestIrreducibleCounts(t *testing.T) {
	for _, c := range [][3]uint64{
		{2, 2, 1}, {2, 3, 2}, {2, 4, 3}, {2, 6, 9}, {2, 7, 18}, {2, 12, 335},
		{3, 2, 3}, {3, 4, 18}, {3, 6, 116}, {3, 8, 810}, {5, 4, 150}, {5, 5, 624}, {7, 3, 112}, {31, 2, 465},
	} {
		p, d, found := c[0], c[1], uint64(0)
		for modulus := append(make([]uint64, d), 1); modulus[d] == 1; {
			if _, err := NewExtension(p, modulus); err == nil {
				found++
			} else if !errors.Is(err, ErrReducible) {
				t.Fatal(err)
			}
			for i := range modulus {
				if modulus[i] = (modulus[i] + 1) % p; modulus[i] != 0 {
					break
				}
			}
		}
		if found != c[2] {
			t.Errorf("GF(%d) has %d irreducibles of degree %d, want %d", p, found, d, c[2])
		}
	}
}

func TestMalformedExtensions(t *testing.T) {
	for name, c := range map[string]struct {
		p       uint64
		modulus []uint64
		want    error
	}{
		"zero":      {0, []uint64{1, 0, 1}, ErrComposite},
		"composite": {9, []uint64{1, 0, 1}, ErrComposite},
		"empty":     {3, nil, nil},
		"constant":  {3, []uint64{1}, nil},
		"not monic": {3, []uint64{2, 0, 2}, nil},
		"unreduced": {3, []uint64{4, 0, 1}, nil},
		"65 bits":   {2, append(make([]uint64, 65), 1), ErrTooLarge},
		"66 bits":   {1<<32 + 15, []uint64{1, 0, 1}, ErrTooLarge},
	} {
		if _, err := NewExtension(c.p, c.modulus); err == nil || c.want != nil && !errors.Is(err, c.want) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}
