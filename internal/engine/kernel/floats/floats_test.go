package floats

import (
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/testkit/cputest"
)

// random returns a matrix of integers, whose products are exact.
func random(r *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = float64(r.IntN(1<<21) - 1<<20)
	}
	return m
}

func checkProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 150 {
		m, k, n := r.IntN(20), r.IntN(20), r.IntN(50)
		if trial%15 == 0 {
			k, n = k+BlockDepth, n+BlockCols
		}
		a, b := random(r, m+1, k+3).Slice(1, 2, m, k), random(r, k+2, n+1).Slice(1, 1, k, n)
		whole := random(r, m+2, n+2)
		want := slices.Clone(whole.Data)
		for i := range m {
			for j := range n {
				for l := range k {
					want[(i+1)*whole.Stride+j+1] -= a.Row(i)[l] * b.Row(l)[j]
				}
			}
		}
		MulSub(whole.Slice(1, 1, m, n), a, b)
		if !slices.Equal(whole.Data, want) {
			t.Fatalf("%dx%d times %dx%d is wrong, or touches its surroundings", m, k, k, n)
		}
	}
}

func TestProducts(t *testing.T) { cputest.Each(t, checkProducts) }

func TestMulOverwrites(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		a, b, got, want := random(r, 9, 7), random(r, 7, 43), random(r, 9, 43), New(9, 43)
		var p Packed
		p.Reshape(b.Rows, b.Cols)
		for i := range b.Rows {
			p.SetRow(i, b.Row(i), -1)
		}
		p.Mul(got, a)
		if MulSub(want, a, b); !slices.Equal(got.Data, want.Data) {
			t.Error("the old entries show in the product")
		}
	})
}

func BenchmarkMulSub(b *testing.B) {
	const n = 768
	r := rand.New(rand.NewPCG(5, 6))
	x, y, z := random(r, n, n), random(r, n, n), New(n, n)
	cputest.Bench(b, func(b *testing.B) {
		for b.Loop() {
			MulSub(z, x, y)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(n*n*n), "ns/product")
	})
}
