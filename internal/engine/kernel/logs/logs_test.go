package logs

import (
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/extension"
)

func TestProductAndAxpy(t *testing.T) {
	const n = 90
	ptr, idx := []int{0}, []uint32{}
	for _, length := range []uint32{0, 1, 14, 15, 16, 30, 31, 32, n} {
		for j := range length {
			idx = append(idx, j)
		}
		ptr = append(ptr, len(idx))
	}
	for _, field := range [][2]int{{2, 9}, {2, 16}, {3, 3}, {3, 10}, {5, 2}, {7, 5}, {251, 2}} {
		g, _ := gf.NewExtension(uint64(field[0]), extension.FirstIrreducible(uint64(field[0]), field[1]))
		f := Of(g)
		random, ones := seeded.Block(g, "x", 1, n, Width), seeded.Block(g, "x", 0, n, Width)
		clear(random.Row(3))
		largest := slices.Repeat([]uint64{uint64(slices.Max(f.element))}, len(idx)) // every digit is p − 1
		for i, val := range [][]uint64{seeded.Block(g, "a", 1, 1, len(idx)).Data, largest} {
			m, x := sparse.New(t.Context(), g, len(ptr)-1, n, ptr, idx, val), []gf.Block[uint64]{random, ones}[i]
			want, got, src, dst := gf.NewBlock[uint64](m.Rows, Width), gf.NewBlock[uint64](m.Rows, Width), make([]Row, n), make([]Row, m.Rows)
			for j := range src {
				f.Get(&src[j], x.Row(j))
			}
			m.Mul(want, x)
			f.Sparse(m.Arrays()).Mul(dst, src, 1)
			for _, a := range []uint64{0, val[0]} {
				g.Axpy(want.Data, x.Data[:len(want.Data)], a)
				f.Axpy(dst, src, a)
			}
			for j := range dst {
				f.Put(got.Row(j), &dst[j])
			}
			if !got.Equal(want) {
				t.Errorf("GF(%d^%d): got %v, want %v", field[0], field[1], got.Data, want.Data)
			}
		}
	}
}
