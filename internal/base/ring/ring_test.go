package ring_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/base/ring"
	"wproof/internal/testkit/cputest"
)

// The vector kernels were written for primes, and must serve even and composite moduli too.
func TestWordsAgreeWithBig(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 1))
		for bits := 2; bits <= ring.WordBits; bits++ {
			for _, m := range []uint64{1 << (bits - 1), 1<<bits - 1, 1<<bits - 2, 1<<(bits-1) + random.Uint64N(1<<(bits-1))} {
				for _, a := range []uint64{0, 1, m - 1, m - 2, m / 2, random.Uint64N(m)} {
					z, x, want := make([]uint64, 27), make([]uint64, 27), make([]big.Int, 27)
					for i := range z {
						z[i], x[i] = []uint64{m - 1, m / 2, random.Uint64N(m)}[i%3], []uint64{m - 1, m / 2, 0, random.Uint64N(m)}[i%4]
						want[i].Mul(big.NewInt(int64(a)), big.NewInt(int64(x[i]))).Add(&want[i], big.NewInt(int64(z[i]))).Mod(&want[i], big.NewInt(int64(m)))
					}
					ring.Words(m).AddMul(z, x, &a)
					for i := range z {
						if z[i] != want[i].Uint64() {
							t.Fatalf("modulo %d, with the factor %d, entry %d is %d, not %v", m, a, i, z[i], &want[i])
						}
					}
				}
			}
		}
	})
}

func TestBytesAgreeWithIntegers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for m := 2; m < ring.ByteLimit; m++ {
		r := ring.Bytes(m)
		for a := range m {
			z, x, want := make([]uint8, 43), make([]uint8, 43), make([]uint8, 43)
			for i := range z {
				u, v := []int{m - 1, 0, random.IntN(m)}[i%3], []int{m - 1, m / 2, 0, random.IntN(m)}[i%4]
				z[i], x[i], want[i] = r.From(big.NewInt(int64(u-m))), uint8(v), uint8((u+a*v)%m)
			}
			factor := uint8(a)
			if r.AddMul(z, x, &factor); !slices.Equal(z, want) {
				t.Fatalf("modulo %d, with the factor %d: got %v, want %v", m, a, z, want)
			}
			if a > 0 && m%a == 0 {
				first := slices.IndexFunc(want, func(x uint8) bool { return int(x)%a != 0 })
				if got := r.Indivisible(z, big.NewInt(int64(a))); got != first {
					t.Fatalf("the first of %v that %d does not divide is at %d, not %d", z, a, first, got)
				}
			}
		}
	}
}
