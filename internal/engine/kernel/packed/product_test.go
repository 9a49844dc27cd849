package packed

import (
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/base/bitvec"
	"wproof/internal/testkit/cputest"
)

func TestMulAddAndTranspose(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		matrix := func(rows, cols int) (m []bitvec.Vec) {
			for range rows {
				row := make(bitvec.Vec, bitvec.Words(cols))
				for j := range cols {
					row[j/64] |= rng.Uint64N(2) << (j % 64)
				}
				m = append(m, row)
			}
			return m
		}
		rowsOf := func(m []bitvec.Vec) Row { return func(i int) bitvec.Vec { return m[i] } }
		for _, shape := range [][3]int{{3, 70, 65}, {8, 1, 1}, {9, 0, 600}, {70, 64, 5000}, {600, 130, 513}, {20, 200, 4700}} {
			rows, inner, cols := shape[0], shape[1], shape[2]
			a, b, c := matrix(rows, inner), matrix(inner, cols), matrix(rows, cols)
			transposed := matrix(inner, rows)
			Transpose(rowsOf(transposed), rowsOf(a), rows, inner)
			var want []bitvec.Vec
			for _, row := range c {
				want = append(want, slices.Clone(row))
			}
			for k, column := range transposed {
				for i := range column.Ones {
					want[i].Add(b[k])
				}
			}
			if MulAdd(rowsOf(c), rowsOf(a), rowsOf(b), rows, inner, bitvec.Words(cols)); !slices.EqualFunc(c, want, slices.Equal) {
				t.Errorf("%v: a wrong product", shape)
			}
		}
	})
}
