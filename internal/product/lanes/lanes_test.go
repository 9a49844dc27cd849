package lanes

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/cputest"
)

// primes lie on both sides of every bound that the kernels have.
var primes = []uint64{
	3, 101, 65521, 8388617, 67108859, 1<<31 - 1, 1<<31 + 11, 1<<32 - 5, 1<<32 + 15, 1<<44 + 7, 1<<52 - 47, 1<<52 + 21,
	1<<61 - 1, 9223372034707292143, 1<<63 - 25, 1<<63 + 29, 1<<64 - 1<<32 + 1, 1<<64 - 59,
}

func field(p uint64) gf.Field[uint64] {
	x := new(big.Int).SetUint64(p)
	for !x.ProbablyPrime(10) {
		x.Sub(x, big.NewInt(2))
	}
	f, err := gf.New[uint64](x)
	if err != nil {
		panic(err)
	}
	return f
}

// build returns a matrix with rows of the given lengths at random columns.
func build(f gf.Field[uint64], rng *rand.Rand, rows, cols int, length func(i int) int, value func(i, length int) uint64) *sparse.Matrix[uint64] {
	ptr, idx, val := []int{0}, []uint32(nil), []uint64(nil)
	for i := range rows {
		row := make([]uint32, length(i))
		for k := range row {
			row[k] = rng.Uint32N(uint32(cols))
		}
		slices.Sort(row)
		row = slices.Compact(row)
		for _, j := range row {
			if a := value(i, len(row)); a != 0 {
				idx, val = append(idx, j), append(val, a)
			}
		}
		ptr = append(ptr, len(idx))
	}
	return sparse.New(context.Background(), f, rows, cols, ptr, idx, val)
}

// edgy returns a matrix whose rows reach the limits of each kernel.
func edgy(f gf.Field[uint64], rng *rand.Rand, rows, cols int) *sparse.Matrix[uint64] {
	p := f.Char().Uint64()
	length := func(i int) int {
		if i%5 == 0 {
			return []int{0, 1, 256, 900}[i/5%4]
		}
		return rng.IntN(9)
	}
	return build(f, rng, rows, cols, length, func(i, length int) uint64 {
		most := int64(min(length, MaxTerms))
		switch i % 11 {
		case 0, 1:
			return f.FromInt((1<<(30+i%11) - 1) / most)
		case 2, 3:
			return f.FromInt(-(1<<(28+i%11) - 1) / most)
		case 4:
			return f.Mul(p-1, f.Inv(f.FromInt(1<<32))) // the largest limbs, once scaled
		case 5:
			return p / 2
		case 6, 7:
			return rng.Uint64N(p)
		case 8:
			if rng.IntN(4) == 0 {
				return rng.Uint64N(p)
			}
		}
		return f.FromInt(rng.Int64N(19) - 9)
	})
}

// Rows of ±1 fill the unit kernel's 32-bit sums to their limit, on both sides of it.
func TestUnits(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, p := range []uint64{3, 42013, 8388617, 33554393, 67108859, 1<<31/3 - 1, 1<<31/3 + 1001} {
			f, rng := field(p), rand.New(rand.NewPCG(p, 7))
			m := build(f, rng, 400, 400, func(i int) int { return []int{i % 9, i % 70, 700}[min(i%20/9, 2)] }, func(i, _ int) uint64 {
				return f.FromInt([]int64{1, -1, 1 - 2*rng.Int64N(2), rng.Int64N(4) - 1}[i%4])
			})
			for _, cols := range []int{8, 16} {
				s := NewProduct(m, cols).stage
				// A lazy result may be nearly p in size, which put never gives.
				x, dst, src := gf.NewBlock[uint64](m.Cols, s.width), make([]uint64, s.slots*s.stride()), make([]uint64, m.Cols*s.stride())
				for i := range x.Data {
					v := []int64{int64(s.P - 1), 1 - int64(s.P), rng.Int64N(int64(s.P))}[i%s.width%3]
					x.Data[i], word.View[int32](src)[i] = f.FromInt(v), int32(v)^int32(s.raise)
				}
				s.mul(dst, src, alone)
				got := gf.NewBlock[uint64](m.Rows, s.width)
				for i, at := range s.slot {
					s.get(got.Row(i), dst, int(at), s.factor(s.up))
				}
				if !got.Equal(reference(m, x)) {
					t.Errorf("modulo %d the product with %d columns is wrong", s.P, s.width)
				}
			}
		}
	})
}

// edgyBlock returns a block whose columns are extreme, or random.
func edgyBlock(p uint64, rng *rand.Rand, rows, cols int) gf.Block[uint64] {
	b, half := gf.NewBlock[uint64](rows, cols), newConstants(p, false).half
	edges, first := []uint64{p - half, p - half - 1, p - 1, 0, low % p, (low - 1) % p}, rng.IntN(9)
	for i := range b.Data {
		if b.Data[i] = rng.Uint64N(p); (first+i%cols)%9 < len(edges) {
			b.Data[i] = edges[(first+i%cols)%9]
		}
	}
	return b
}

// reference multiplies with math/big.
func reference(m *sparse.Matrix[uint64], x gf.Block[uint64]) gf.Block[uint64] {
	z, p := gf.NewBlock[uint64](m.Rows, x.Cols), m.F.Char()
	var sum, a, b, product big.Int
	for i := range z.Data {
		idx, val := m.Row(i / x.Cols)
		sum.SetInt64(0)
		for k, j := range idx {
			sum.Add(&sum, product.Mul(a.SetUint64(val[k]), b.SetUint64(x.Row(int(j))[i%x.Cols])))
		}
		z.Data[i] = sum.Mod(&sum, p).Uint64()
	}
	return z
}

func times(m *sparse.Matrix[uint64], x gf.Block[uint64]) gf.Block[uint64] {
	z := gf.NewBlock[uint64](m.Rows, x.Cols)
	m.Mul(z, x)
	return z
}

func TestProduct(t *testing.T) {
	for _, p := range primes {
		f, rng := field(p), rand.New(rand.NewPCG(p, 1))
		m := edgy(f, rng, 223, 1100)
		x := edgyBlock(f.Char().Uint64(), rng, m.Cols, 17)
		want := reference(m, x)
		if !times(m, x).Equal(want) {
			t.Errorf("modulo %d the product of package sparse is wrong", p)
		}
		cputest.Each(t, func(t *testing.T) {
			for _, cols := range []int{1, 3, 8, 16} {
				got := gf.NewBlock[uint64](m.Rows, x.Cols)
				if NewProduct(m, cols).Mul(got, x, 1); !got.Equal(want) {
					t.Errorf("modulo %d the kernels for %d columns are wrong", p, cols)
				}
			}
		})
	}
}

// Chains feed unfinished results back in, which a single product does not.
func TestChain(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, p := range primes {
			f, rng := field(p), rand.New(rand.NewPCG(p, 2))
			const n = 301
			p = f.Char().Uint64()
			factors := []*sparse.Matrix[uint64]{edgy(f, rng, n, n), edgy(f, rng, n, n)}[:1+rng.IntN(2)]
			u, v := edgy(f, rng, 17, n), edgy(f, rng, n, 3)
			for _, cols := range []int{1, 3, 8, 16} {
				program := Compile(factors, u, v, cols)
				cols = min(cols, program.Width())
				c, w := program.NewChain(1), edgyBlock(p, rng, n, cols)
				c.Load(w)
				for step := range 4 {
					in, seen := edgyBlock(p, rng, v.Cols, cols), make([]uint64, u.Rows*cols)
					if c.Project(seen); !slices.Equal(seen, times(u, w).Data) {
						t.Fatalf("modulo %d, %d columns: projection %d is wrong", p, cols, step)
					}
					c.Step(in.Data)
					for _, m := range factors {
						w = times(m, w)
					}
					f.AddVec(w.Data, w.Data, times(v, in).Data)
				}
				got := gf.NewBlock[uint64](n, cols)
				if c.Store(got); !got.Equal(w) {
					t.Fatalf("modulo %d, %d columns: the state is wrong", p, cols)
				}
			}
		}
	})
}

func TestHorner(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, p := range primes {
			f, rng := field(p), rand.New(rand.NewPCG(p, 3))
			p = f.Char().Uint64()
			m := edgy(f, rng, 131, 131)
			for _, cols := range []int{1, 3, 8, 16} {
				program := Compile([]*sparse.Matrix[uint64]{m}, nil, nil, cols)
				v := edgyBlock(p, rng, m.Rows, min(cols, program.Width()))
				h, want, got := program.NewHorner(v, 1), gf.NewBlock[uint64](v.Rows, v.Cols), v.Clone()
				for _, c := range []uint64{p / 2, 0, p - 1, rng.Uint64N(p), p/2 + 1} {
					h.Step(nil)
					h.Add(c)
					want = times(m, want)
					f.Axpy(want.Data, v.Data, c)
				}
				if h.Store(got); !got.Equal(want) {
					t.Fatalf("modulo %d, %d columns: the sum is wrong", p, cols)
				}
			}
		}
	})
}

func TestThreads(t *testing.T) {
	f, rng := field(1<<61-1), rand.New(rand.NewPCG(3, 3))
	m := random(f, rng, 60000, 7, false)
	x := edgyBlock(1<<61-1, rng, m.Cols, 4)
	got := gf.NewBlock[uint64](m.Rows, x.Cols)
	if NewProduct(m, x.Cols).Mul(got, x, 3); !got.Equal(times(m, x)) {
		t.Error("the product on three threads is wrong")
	}
}

// random returns a square matrix with entries in ±1..±9, or uniform ones.
func random(f gf.Field[uint64], rng *rand.Rand, n, perRow int, full bool) *sparse.Matrix[uint64] {
	p := f.Char().Uint64()
	return build(f, rng, n, n, func(int) int { return perRow }, func(int, int) uint64 {
		if full {
			return rng.Uint64N(p)
		}
		return f.FromInt((1 + rng.Int64N(9)) * (1 - 2*rng.Int64N(2)))
	})
}

var alone = crew.New(1)

// operands returns a stage of m, and two blocks for it.
func operands(m *sparse.Matrix[uint64], cols int) (s *stage, dst, src []uint64) {
	s = NewProduct(m, cols).stage
	dst, src = allocate[uint64](s.slots*s.stride()), allocate[uint64](m.Cols*s.stride())
	x := edgyBlock(s.P, rand.New(rand.NewPCG(4, 4)), m.Cols, s.width)
	for i := range m.Cols {
		s.put(src, i, x.Row(i))
	}
	return s, dst, src
}

// BenchmarkKernels reports nanoseconds for a row of the product, in all its columns.
func BenchmarkKernels(b *testing.B) {
	for _, c := range []struct {
		p         uint64
		n, perRow int
		full      bool
	}{
		{1<<61 - 1, 20000, 10, false}, {1<<61 - 1, 20000, 3, true}, {1<<61 - 1, 40000, 14, true}, {1<<61 - 1, 253008, 3, false},
		{1<<64 - 59, 20000, 10, false}, {67108859, 20000, 10, false}, {1<<31 - 1, 20000, 14, true},
	} {
		m := random(field(c.p), rand.New(rand.NewPCG(5, 5)), c.n, c.perRow, c.full)
		b.Run(fmt.Sprintf("p=%x,%dx%d,full=%v", c.p, c.n, c.perRow, c.full), func(b *testing.B) {
			cputest.Bench(b, func(b *testing.B) {
				least, most := Widths(c.p)
				for _, cols := range slices.Compact([]int{1, least, most}) {
					b.Run(fmt.Sprint("columns=", cols), func(b *testing.B) {
						s, dst, src := operands(m, cols)
						b.ReportMetric(fastest(b, func() { s.mul(dst, src, alone) })[0]/float64(c.n), "ns/row")
					})
				}
			})
		})
	}
}

// BenchmarkBlockGain reports how many times faster a column of the block product
// is than the plain product with one column.
func BenchmarkBlockGain(b *testing.B) {
	m := random(field(1<<61-1), rand.New(rand.NewPCG(5, 5)), 20000, 10, false)
	m = sparse.New(run.WithThreads(b.Context(), 1), m.F, m.Rows, m.Cols, csr.Of(m).Ptr, csr.Of(m).Idx, csr.Of(m).Val)
	x, y := edgyBlock(1<<61-1, rand.New(rand.NewPCG(6, 6)), m.Cols, 1), gf.NewBlock[uint64](m.Rows, 1)
	cputest.Bench(b, func(b *testing.B) {
		s, dst, src := operands(m, 8)
		ns := fastest(b, func() { m.Mul(y, x) }, func() { s.mul(dst, src, alone) })
		b.ReportMetric(ns[0]/ns[1]*float64(s.width), "times")
	})
}

// fastest runs the functions in turn, and returns the least time of each.
func fastest(b *testing.B, fns ...func()) []float64 {
	ns := slices.Repeat([]float64{math.Inf(1)}, len(fns))
	for b.Loop() {
		for i, fn := range fns {
			fn() // fills the cache
			start := time.Now()
			fn()
			ns[i] = min(ns[i], float64(time.Since(start)))
		}
	}
	b.ReportMetric(0, "ns/op")
	return ns
}
