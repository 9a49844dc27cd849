package matmul

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/testkit/cputest"
)

// The primes lie on both sides of each change in the number of limbs.
var primes = []uint64{3, 65521, 1<<24 - 3, 27397079, 1<<25 - 39, 1<<32 + 15, 1<<46 - 21, 1<<47 - 115, 1<<48 - 59, 1<<61 - 1, 1<<62 - 57, 1<<63 - 25, 1<<64 - 59}

func field(t testing.TB, p uint64) gf.Field[uint64] {
	f, err := gf.New[uint64](new(big.Int).SetUint64(p))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func filled(rows, cols int, value func() uint64) gf.Block[uint64] {
	b := gf.NewBlock[uint64](rows, cols)
	for i := range b.Data {
		b.Data[i] = value()
	}
	return b
}

// compare checks a product against gf's, which shares no code with it.
func compare(t *testing.T, f gf.Field[uint64], m, k, n int, value func() uint64, product func(c, a, b gf.Block[uint64]) error) {
	t.Helper()
	a, b, got := filled(m, k, value), filled(k, n, value), filled(m, n, value)
	want := got.Clone()
	f.MulAdd(want, a, b)
	if err := product(got, a, b); err != nil || !got.Equal(want) {
		t.Errorf("modulo %v, %dx%d times %dx%d is wrong (error %v)", f.Char(), m, k, k, n, err)
	}
}

func TestMulAdd(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, p := range append(primes, 2) {
			f := field(t, p)
			for i, size := range [][3]int{{0, 3, 2}, {5, 0, 7}, {37, 21, 43}, {13, 300, 270}, {500, 70, 101}} {
				compare(t, f, size[0], size[1], size[2], func() uint64 { return r.Uint64N(p) }, func(c, a, b gf.Block[uint64]) error {
					return MulAdd(run.WithThreads(t.Context(), 1+i%3*2), f, c, a, b)
				})
			}
		}
	})
}

// The residues next to rest have the largest limbs, so they give the largest sums.
func TestLargestSumsAreExact(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		for _, p := range primes {
			f, s := field(t, p), splittingFor(p)
			if s == nil {
				continue
			}
			opposite := s.m.Add(s.rest, s.m.Reduce(2*s.half-8)) // for two limbs
			for _, x := range []uint64{s.rest, s.m.Sub(s.rest, s.m.Reduce(8)), opposite} {
				near := func() uint64 { return s.m.Add(x, r.Uint64N(min(p, 8))) }
				compare(t, f, 7, 2*s.depth, 11, near, func(c, a, b gf.Block[uint64]) error {
					return s.mulAdd(t.Context(), viewOf(c), viewOf(a), viewOf(b))
				})
			}
		}
	})
}

func TestWinograd(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 40 {
		p := []uint64{65521, 1<<64 - 59}[trial%2]
		f := field(t, p)
		compare(t, f, 4+r.IntN(30), 4+r.IntN(30), 4+r.IntN(30), func() uint64 { return r.Uint64N(p) }, func(c, a, b gf.Block[uint64]) error {
			return splittingFor(p).winograd(t.Context(), f, viewOf(c), viewOf(a), viewOf(b), 4)
		})
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := gf.NewBlock[uint64](200, 200)
	if err := MulAdd(ctx, field(t, 65521), a.Clone(), a, a); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkMulAdd(b *testing.B) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, p := range []uint64{65521, 1<<46 - 21, 1<<61 - 1} {
		for _, size := range [][3]int{{24, 24, 24}, {16, 16, 1000}, {100, 32, 100}, {1000, 128, 1000}, {1024, 1024, 1024}} {
			f, m, k, n := field(b, p), size[0], size[1], size[2]
			value := func() uint64 { return r.Uint64N(p) }
			x, y, z, ctx := filled(m, k, value), filled(k, n, value), filled(m, n, value), run.WithThreads(b.Context(), 1)
			for _, by := range []string{"matmul", "gf"} {
				b.Run(fmt.Sprintf("%d-bit/%dx%dx%d/%s", f.Bits(), m, k, n, by), func(b *testing.B) {
					for b.Loop() {
						if by == "gf" {
							f.MulAdd(z, x, y)
						} else if err := MulAdd(ctx, f, z, x, y); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*m*k*n), "ns/product")
				})
			}
		}
	}
}
