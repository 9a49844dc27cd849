package sparse

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"wproof/gf"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/testkit/cputest"
)

func TestProductsInOtherFields(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		overPrime[uint64](t, 1, 0)
		overPrime[[2]uint64](t, 2, -1)
		overPrime[[2]uint64](t, 64, 13)
		overPrime[[2]uint64](t, 128, -159)
		overPrime[[4]uint64](t, 128, -159)
		overPrime[[4]uint64](t, 128, 51)
		overPrime[[4]uint64](t, 256, -189)
		overPrime[[16]uint64](t, 521, -1)
		overPrime[[16]uint64](t, 1024, -105)
		for _, p := range []uint64{2, 3, 101, 65521} {
			f, err := gf.NewExtension(p, extension.Choose(p, 1<<20))
			if err != nil {
				t.Fatal(err)
			}
			compareWithScalars(t, f)
		}
	})
}

func overPrime[E gf.Elem](t *testing.T, bits uint, offset int64) {
	p := new(big.Int).Lsh(big.NewInt(1), bits)
	f, err := gf.New[E](p.Add(p, big.NewInt(offset)))
	if err != nil {
		t.Fatal(err)
	}
	compareWithScalars(t, f)
}

// compareWithScalars multiplies by rows of every length, with entries of every size.
func compareWithScalars[E gf.Elem](t *testing.T, f gf.Field[E]) {
	const n = 40
	stream := rand.NewChaCha8([32]byte{})
	rng, pool := rand.New(stream), make([]E, 6)
	if err := f.Sample(pool, stream); err != nil {
		t.Fatal(err)
	}
	for _, x := range []int64{0, 1, 7, maxSmall - 1, maxSmall} {
		pool = append(pool, f.FromInt(x), f.FromInt(-x))
	}
	ptr, idx, val := []int{0}, []uint32{}, []E{}
	for i := range n + 2 {
		for j := range i % (n + 1) {
			if x := pool[rng.IntN(len(pool))]; x != *new(E) {
				idx, val = append(idx, uint32(j)), append(val, x)
			}
		}
		ptr = append(ptr, len(idx))
	}
	m := New(t.Context(), f, n+2, n, ptr, idx, val)
	for _, s := range []int{0, 1, 5} {
		src, got, want := gf.NewBlock[E](n, s), gf.NewBlock[E](m.Rows, s), gf.NewBlock[E](m.Rows, s)
		for i := range src.Data {
			src.Data[i], got.Data[i] = pool[rng.IntN(len(pool))], f.One()
		}
		for i := range m.Rows {
			for k := ptr[i]; k < ptr[i+1]; k++ {
				for c, x := range src.Row(int(idx[k])) {
					want.Row(i)[c] = f.Add(want.Row(i)[c], f.Mul(val[k], x))
				}
			}
		}
		if m.Mul(got, src); !got.Equal(want) {
			t.Errorf("wrong product with %d columns in the field of order %v", s, f.Order())
		}
	}
}
