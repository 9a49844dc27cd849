package matmul

import (
	"context"

	"wproof/gf"
)

// winograd sets c += a b. While all three sizes are at least from, which exceeds 1, it
// takes seven products of half the size, by Winograd's form of Strassen's method.
func (s *splitting) winograd(ctx context.Context, f gf.Field[uint64], c, a, b view, from int) (err error) {
	if min(c.rows, a.cols, c.cols) < from {
		return s.mulAdd(ctx, c, a, b)
	}
	m, k, n := c.rows/2, a.cols/2, c.cols/2
	quarters := func(v view, rows, cols int) (_, _, _, _ view) {
		return v.slice(0, 0, rows, cols), v.slice(0, cols, rows, cols), v.slice(rows, 0, rows, cols), v.slice(rows, cols, rows, cols)
	}
	a11, a12, a21, a22 := quarters(a, m, k)
	b11, b12, b21, b22 := quarters(b, k, n)
	c11, c12, c21, c22 := quarters(c, m, n)
	x, y, z := viewOf(gf.NewBlock[uint64](m, k)), viewOf(gf.NewBlock[uint64](k, n)), viewOf(gf.NewBlock[uint64](m, n))
	byRows := func(op func(z, x, y []uint64)) func(z, x, y view) {
		return func(z, x, y view) {
			for i := range z.rows {
				op(z.row(i), x.row(i), y.row(i))
			}
		}
	}
	add, sub := byRows(f.AddVec), byRows(f.SubVec)
	mulAdd := func(c, a, b view) {
		if err == nil && min(c.rows, a.cols, c.cols) > 0 {
			err = s.winograd(ctx, f, c, a, b, from)
		}
	}

	add(x, a21, a22)
	sub(y, b12, b11)
	mulAdd(z, x, y) // P5
	add(c12, c12, z)
	add(c22, c22, z)
	clear(z.data)
	mulAdd(z, a11, b11) // P1
	add(c11, c11, z)
	mulAdd(c11, a12, b21) // P2
	sub(x, x, a11)
	sub(y, b22, y)
	mulAdd(z, x, y) // P1 + P6
	add(c12, c12, z)
	sub(x, a12, x)
	mulAdd(c12, x, b22) // P3
	sub(y, b21, y)
	mulAdd(c21, a22, y) // -P4
	sub(x, a11, a21)
	sub(y, b22, b12)
	mulAdd(z, x, y) // P1 + P6 + P7
	add(c21, c21, z)
	add(c22, c22, z)

	// An odd size leaves a last term, column or row.
	if a.cols > 2*k {
		mulAdd(c.slice(0, 0, 2*m, 2*n), a.slice(0, 2*k, 2*m, 1), b.slice(2*k, 0, 1, 2*n))
	}
	if c.cols > 2*n {
		mulAdd(c.slice(0, 2*n, 2*m, 1), a.slice(0, 0, 2*m, a.cols), b.slice(0, 2*n, b.rows, 1))
	}
	if c.rows > 2*m {
		mulAdd(c.slice(2*m, 0, 1, c.cols), a.slice(2*m, 0, 1, a.cols), b)
	}
	return err
}
