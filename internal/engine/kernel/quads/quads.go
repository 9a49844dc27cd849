// Package quads works on four vectors of doubles at once, one in each lane of a register,
// so that an entry of a matrix is fetched once for all of them. Rounding depends on the CPU,
// but sums of products of integers are exact if their magnitudes add up to at most 2^53.
package quads

//go:generate go run -C ../../../_asm ./quads

import (
	"math"

	"wproof/internal/base/cpu"
	"wproof/internal/product/csr"
)

// Width is the number of vectors in a block.
const Width = 4

// A Row holds one entry of each vector.
type Row = [Width]float64

// A Block is Width vectors, row by row. No block is empty, and no range of rows.
type Block []Row

// Product sets the rows lo to hi of dst to those of a·x. It takes the rows in
// order, so with dst = x it does a forward substitution. If a has no indices, the
// entries of each row are in the columns 0, 1, 2 and so on.
func Product(dst Block, a *csr.Lines[float64], x Block, lo, hi int) {
	if _, _, _ = dst[hi-1], x[a.Count()-1], a.Ptr[hi]; cpu.AVX2 {
		if a.Idx == nil {
			denseAVX2(&dst[lo], &x[0], &a.Ptr[lo], &a.Val[0], hi-lo)
		} else {
			sparseAVX2(&dst[lo], &x[0], &a.Ptr[lo], &a.Idx[0], &a.Val[0], hi-lo)
		}
		return
	}
	for i := lo; i < hi; i++ {
		var s0, s1, s2, s3 float64
		values := a.Val[a.Ptr[i]:a.Ptr[i+1]]
		if a.Idx == nil {
			for k, v := range values {
				y := &x[k]
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
			}
		} else {
			for k, j := range a.Idx[a.Ptr[i]:][:len(values)] {
				v, y := values[k], &x[j]
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
			}
		}
		dst[i] = Row{s0, s1, s2, s3}
	}
}

// Dot returns the inner product of x and y in each lane.
func Dot(x, y Block) (sum Row) {
	if cpu.AVX2 {
		dotAVX2(&sum, &x[0], &y[:len(x)][0], len(x))
		return sum
	}
	var s0, s1, s2, s3 float64
	for i := range y[:len(x)] {
		u, v := &x[i], &y[i]
		s0, s1, s2, s3 = s0+u[0]*v[0], s1+u[1]*v[1], s2+u[2]*v[2], s3+u[3]*v[3]
	}
	return Row{s0, s1, s2, s3}
}

// AddScaled sets dst = x + c·y, with a factor for each lane.
func AddScaled(dst, x Block, c Row, y Block) {
	x, y = x[:len(dst)], y[:len(dst)]
	if cpu.AVX2 {
		addScaledAVX2(&dst[0], &x[0], &c, &y[0], len(dst))
		return
	}
	for i := range dst {
		d, u, v := &dst[i], &x[i], &y[i]
		d[0], d[1], d[2], d[3] = u[0]+c[0]*v[0], u[1]+c[1]*v[1], u[2]+c[2]*v[2], u[3]+c[3]*v[3]
	}
}

// Plus returns x + y.
func Plus(x, y Row) Row { return Row{x[0] + y[0], x[1] + y[1], x[2] + y[2], x[3] + y[3]} }

// Times returns c·x.
func Times(c float64, x *Row) Row { return Row{c * x[0], c * x[1], c * x[2], c * x[3]} }

// Largest returns the greatest magnitude in x, or NaN if there is one.
func Largest(x Block) float64 {
	var most uint64 // without their signs, doubles are ordered as their bits are
	for i := range x {
		for _, v := range &x[i] {
			most = max(most, math.Float64bits(v)<<1)
		}
	}
	return math.Float64frombits(most >> 1)
}
