package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/testkit/cputest"
)

func gamma(t testing.TB, f gf.Field[uint64], n, layer int) *sparse.Matrix[uint64] {
	return explicit.Factors[uint64](t.Context(), seeded.NewGamma(f, n, 2, 1))[layer].(*sparse.Matrix[uint64])
}

func TestWrapping(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		if cpu.AVX2 {
			t.Skip("the vector kernels are faster")
		}
		for _, p := range []uint64{1<<32 + 15, 1<<44 + 7, 1<<61 - 1, 1<<61 + 1001, 3<<60 + 1, 1<<62 - 1} {
			const n = 5000 // enough for several parts
			f, rng := field(p), rand.New(rand.NewPCG(p, 8))
			p = f.Char().Uint64()
			u := build(f, rng, 3, n, func(i int) int { return 900 * i }, func(int, int) uint64 { return f.FromInt(rng.Int64N(4) - 1) })
			with := func(a *sparse.Matrix[uint64], layer int) *Wrapping {
				return NewWrapping([]*sparse.Matrix[uint64]{a, gamma(t, f, n, layer)}, u)
			}
			// Many rows reach the limit, with either sign.
			rows := func(limit int64) *sparse.Matrix[uint64] {
				return build(f, rng, n, n, func(i int) int { return i % 7 }, func(i, length int) uint64 {
					return f.FromInt([]int64{1, -1, 1 - 2*rng.Int64N(2)}[i%3] * (limit / int64(length)))
				})
			}
			limit := with(rows(1), 0).limit
			if limit < 63 || with(rows(limit+1), 0) != nil || with(rows(1), 1) != nil {
				t.Fatalf("modulo %d the limit is %d, or a matrix of the wrong kind was taken", p, limit)
			}
			a := rows(limit)
			c, w := with(a, 0).NewChain(2), gf.NewBlock[uint64](n, 4)
			c.Load(w)
			for i := range n { // elements as large as a step can leave them, and with the most and the least below their tops
				x := [4]uint64{4*p - 1, (4*p-1)>>c.shift<<c.shift - uint64(i%2), uint64(i%2) * (4*p - 1), rng.Uint64N(4 * p)}
				c.put(&c.w[i], x[0], x[1], x[2], x[3])
				copy(w.Row(i), []uint64{x[0] % p, x[1] % p, x[2] % p, x[3] % p})
			}
			for step := range 4 {
				seen := slices.Repeat([]uint64{1}, u.Rows*w.Cols)
				if c.Project(seen); !slices.Equal(seen, times(u, w).Data) {
					t.Fatalf("modulo %d projection %d is wrong", p, step)
				}
				c.Step(nil)
				w = times(gamma(t, f, n, 0), times(a, w))
				got := gf.NewBlock[uint64](n, w.Cols)
				if c.Store(got); !got.Equal(w) {
					t.Fatalf("modulo %d step %d is wrong", p, step)
				}
				if step == 1 {
					w = edgyBlock(p, rng, n, 3)
					c.Load(w)
				}
			}
		}
	})
}

// BenchmarkStep reports nanoseconds for a row and a column of a determinant's sequence.
func BenchmarkStep(b *testing.B) {
	const n = 20000
	f, rng := field(1<<61-1), rand.New(rand.NewPCG(5, 5))
	factors := []*sparse.Matrix[uint64]{random(f, rng, n, 10, false), gamma(b, f, n, 0)}
	u := build(f, rng, 8, n, func(int) int { return n / 8 }, func(int, int) uint64 { return 1 })
	cputest.Bench(b, func(b *testing.B) {
		c, seen := Compile(factors, u, nil, 8).NewChain(1), make([]uint64, 64)
		c.Load(edgyBlock(1<<61-1, rng, n, c.width))
		steps := []func(){func() { c.Project(seen); c.Step(nil) }}
		if w := NewWrapping(factors, u); w != nil {
			wrapping := w.NewChain(1)
			wrapping.Load(edgyBlock(1<<61-1, rng, n, c.width))
			steps = append(steps, func() { wrapping.Project(seen); wrapping.Step(nil) })
		}
		for i, ns := range fastest(b, steps...) {
			b.ReportMetric(ns/float64(n*c.width), []string{"ns", "ns-wrapping"}[i])
		}
	})
}
