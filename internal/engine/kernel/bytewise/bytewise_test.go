package bytewise

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/tall"
	"wproof/internal/testkit/cputest"
)

// fields has each kind of kernel, at both ends of its range.
func fields(t testing.TB) (list []gf.Field[uint64]) {
	for _, m := range [][]uint64{
		{3, 0, 1}, {5, 0, 1}, {13, 0, 1}, {17, 0, 1}, {251, 0, 1}, {3, 1, 0, 1}, {3, 2, 2, 1},
		{2, 1, 1, 1}, {2, 1, 1, 0, 1}, {2, 1, 1, 0, 0, 1}, {2, 1, 0, 1, 0, 0, 1}, {2, 1, 1, 0, 1, 1, 0, 0, 0, 1},
	} {
		f, err := gf.NewExtension(m[0], m[1:])
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, f)
	}
	return list
}

func inEachField(t *testing.T, test func(t *testing.T, f gf.Field[uint64], p Packing)) {
	cputest.Each(t, func(t *testing.T) {
		for _, f := range fields(t) {
			t.Run(f.Order().String(), func(t *testing.T) { test(t, f, Plain(f)) })
		}
	})
}

// blocksOf returns a random block, and one whose sums grow fastest.
func blocksOf(f gf.Field[uint64], label string, rows, cols int, worst uint64) []gf.Block[uint64] {
	return []gf.Block[uint64]{seeded.Block(f, label, 1, rows, cols), {Rows: rows, Cols: cols, Data: slices.Repeat([]uint64{worst}, rows*cols)}}
}

func TestDenseProduct(t *testing.T) {
	inEachField(t, func(t *testing.T, f gf.Field[uint64], p Packing) {
		for _, size := range [][3]int{{1, 1, 1}, {7, 0, 3}, {5, 523, 65}, {band + 6, 4, 9}} {
			m, k, n := size[0], size[1], size[2]
			for i, a := range blocksOf(f, "a", m, k, 1) {
				b, c := blocksOf(f, "b", k, n, f.Neg(1))[i], blocksOf(f, "c", m, n, f.Neg(1))[i]
				want := c.Clone()
				f.MulAdd(want, a, b)
				if p.MulAddBlocks(t.Context(), c, a, b); !c.Equal(want) {
					t.Errorf("the product of size %v is wrong", size)
				}
			}
		}
	})
}

func TestDenseProductOnThreads(t *testing.T) {
	f := fields(t)[1]
	a, b, c := seeded.Block(f, "a", 1, 203, 600), seeded.Block(f, "b", 1, 600, 500), gf.NewBlock[uint64](203, 500)
	want := c.Clone()
	f.MulAdd(want, a, b)
	if Plain(f).MulAddBlocks(run.WithThreads(t.Context(), 3), c, a, b); !c.Equal(want) {
		t.Error("the product is wrong")
	}
}

func TestSparseProductAndAxpy(t *testing.T) {
	inEachField(t, func(t *testing.T, f gf.Field[uint64], p Packing) {
		const n = 300
		ptr, idx := []int{0}, []uint32{}
		for _, length := range []int{0, 1, 2, 6, 7, 18, 19, 0, 125, n} {
			for _, j := range slices.Sorted(slices.Values(rand.New(rand.NewPCG(1, uint64(length))).Perm(n)[:length])) {
				idx = append(idx, uint32(j))
			}
			ptr = append(ptr, len(idx))
		}
		for i, val := range blocksOf(f, "a", 1, len(idx), 1) {
			m, x := sparse.New(t.Context(), f, len(ptr)-1, n, ptr, idx, val.Data), blocksOf(f, "x", n, Width, f.Neg(1))[i]
			want, got, src, dst := gf.NewBlock[uint64](m.Rows, Width), gf.NewBlock[uint64](m.Rows, Width), Lines(n), Lines(m.Rows)
			for j := range src {
				p.Get(src[j][:], x.Row(j))
			}
			m.Mul(want, x)
			p.Sparse(m.Arrays()).Mul(dst, src, 1)
			for j := range dst {
				f.Axpy(want.Row(j), x.Row(j), val.Data[j])
				p.Axpy(dst[j][:], src[j][:], byte(val.Data[j]))
				p.Put(got.Row(j), dst[j][:])
			}
			if !got.Equal(want) {
				t.Error("the product is wrong")
			}
		}
	})
}

func TestCarriedDigits(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, prime := range []int64{3, 7, 11, 31, 251} {
			f, _ := gf.New[uint64](big.NewInt(prime))
			l := tall.LayoutFor(sparse.New(t.Context(), f, 0, 0, []int{0}, nil, nil))
			pack := func(b gf.Block[uint64]) tall.Block[uint64] {
				return l.Build(b.Rows, b.Cols, func(chunk gf.Block[uint64]) { copy(chunk.Data, b.Data) })
			}
			a, b, want := seeded.Block(f, "a", 1, 9, 21), seeded.Block(f, "b", 1, 21, 75), seeded.Block(f, "c", 1, 9, 75)
			c := pack(want)
			f.MulAdd(want, a, b)
			Carried(l.Carrier).MulAddBlocks(t.Context(), c.Block, pack(a).Block, pack(b).Block)
			if !c.Equal(pack(want).Block) || !l.Plain(c, 0, c.Rows).Equal(want) {
				t.Errorf("the product modulo %d is wrong", prime)
			}
		}
	})
}

func TestGeneratorIsThatOfPoly(t *testing.T) {
	inEachField(t, func(t *testing.T, f gf.Field[uint64], p Packing) {
		for _, size := range [][4]int{{2, 1, 9, 0}, {3, 5, 0, 0}, {5, 3, 14, 2}, {4, 4, 11, 11}, {9, 66, 4, 0}} {
			s1, s2, length, zeros := size[0], size[1], size[2], size[3]
			terms := seeded.Block(f, "terms", 1, length*s1, s2)
			clear(terms.Data[:zeros*s1*s2])
			for i := 0; i < terms.Rows && zeros > 0; i++ { // a repeated column makes the degrees uneven
				terms.Row(i)[0] = terms.Row(i)[1]
			}
			want, _ := poly.BlockGenerator(t.Context(), f, terms.Data, s1, s2)
			profile, columns, err := p.Generator(t.Context(), terms.Data, s1, s2)
			if err != nil || fmt.Sprint(profile) != fmt.Sprint(want.Profile) {
				t.Fatalf("size %v: got %v and %v, want %v", size, profile, err, want.Profile)
			}
			got := poly.NewMatrix[uint64](s2, s2, profile.Degree()+1)
			p.Stack(got.Data, columns)
			for k := range got.Len() {
				if !got.Coeff(k).Equal(want.Coeff(k)) {
					t.Errorf("size %v: coefficient %d differs", size, k)
				}
			}
		}
	})
}

func TestSeries(t *testing.T) {
	inEachField(t, func(t *testing.T, f gf.Field[uint64], p Packing) {
		const s, n, before = 3, 101, 7
		for _, d := range []int{0, 5, 60} {
			g := poly.Matrix[uint64]{Rows: s, Cols: s, Data: seeded.Block(f, "g", 1, (d+1)*s, s).Data}
			copy(g.Data, []uint64{1, 1, 0, 0, 1, 0, 0, 0, 1})
			unit := gf.Block[uint64]{Rows: s, Cols: s, Data: []uint64{1, f.Neg(1), 0, 0, 1, 0, 0, 0, 1}}
			x := poly.Matrix[uint64]{Rows: 1, Cols: s, Data: seeded.Block(f, "x", 1, before+n, s).Data}
			a := poly.NewRing(t.Context(), f).Middle(x, g, before, before+n)
			var got []uint64
			p.Series(t.Context(), a, x.Slice(0, before), g, unit, n, func(m poly.Matrix[uint64]) { got = append(got, m.Data...) })
			if !slices.Equal(got, x.Data[before*s:]) {
				t.Errorf("the series for degree %d is wrong", d)
			}
		}
	})
}

func BenchmarkKernels(b *testing.B) {
	const n, each = 20000, 10
	for _, f := range fields(b) {
		p, name := Plain(f), f.Order().String()
		b.Run("dense/"+name, func(b *testing.B) {
			x, y, z := p.Rows(seeded.Block(f, "x", 1, 128, 128)), p.Rows(seeded.Block(f, "y", 1, 128, 8192)), NewRows(128, 8192)
			for b.Loop() {
				p.MulAdd(run.WithThreads(b.Context(), 1), z, x, y, 8192)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(128*128*8192), "ns/product")
		})
		b.Run("sparse/"+name, func(b *testing.B) {
			ptr, idx, random := make([]int, n+1), make([]uint32, n*each), rand.New(rand.NewPCG(1, 2))
			for k := range idx {
				ptr[k/each+1], idx[k] = k+1, random.Uint32N(n)
			}
			m, src, dst := p.Sparse(ptr, idx, seeded.Block(f, "a", 1, n, each).Data), Lines(n), Lines(n)
			for b.Loop() {
				m.Mul(dst, src, 1)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(n*each*Width), "ns/product")
		})
	}
}
