package lattice

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"wproof/internal/testkit/testmat"
)

func randomOfLength(r *rand.Rand, bits int) *big.Int {
	x := new(big.Int).SetBit(new(big.Int), bits, 1)
	for k := range bits {
		x.SetBit(x, k, r.UintN(2))
	}
	return x
}

func TestDenominator(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for digits := 3; digits < 400; digits += 1 + digits/16 {
		m := new(big.Int).Exp(big.NewInt(1<<61-1), big.NewInt(int64(digits)), nil)
		most := (m.BitLen()-margin)/2 - 2
		for _, sizes := range [][2]int{{most, most}, {r.IntN(most), r.IntN(most)}, {0, most}, {most, 0}} {
			want := new(big.Rat).SetFrac(randomOfLength(r, sizes[0]), randomOfLength(r, sizes[1]))
			if digits%2 == 0 {
				want.Neg(want)
			}
			if got := Denominator(testmat.Residue(want, m), m, margin); got == nil || got.Cmp(want.Denom()) != 0 {
				t.Errorf("terms of %v bits modulo %d bits: wrong denominator", sizes, m.BitLen())
			}
		}
		if Denominator(randomOfLength(r, m.BitLen()), m, margin) != nil {
			t.Errorf("a random number of %d bits was taken for a fraction", m.BitLen())
		}
	}
}
