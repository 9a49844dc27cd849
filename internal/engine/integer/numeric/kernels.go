package numeric

import (
	"context"
	"math"

	"wproof/internal/base/cpu"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

//go:generate go run -C ../../../_asm ./numeric

// width is the number of doubles in a vector register.
const width = 4

// A lanes holds one row of width vectors, so that an entry of a matrix is fetched
// once for all of them.
type lanes = [width]float64

// A block is width vectors, row by row. No block is empty, and no range of rows.
type block []lanes

// A matrix holds doubles in compressed rows. If col is nil, the entries of each row
// are in the columns 0, 1, 2 and so on.
type matrix struct {
	ptr []int
	col []uint32
	val []float64
}

func (a *matrix) order() int { return len(a.ptr) - 1 }

func (a *matrix) row(i int) ([]uint32, []float64) {
	return a.col[a.ptr[i]:a.ptr[i+1]], a.val[a.ptr[i]:a.ptr[i+1]]
}

// compact returns a without its indices, and with its zeros, if that is smaller.
func (a *matrix) compact() *matrix {
	n := a.order()
	if 3*float64(len(a.val)) < 2*float64(n)*float64(n) {
		return a
	}
	full := &matrix{ptr: make([]int, n+1), val: make([]float64, n*n)}
	for i := range n {
		full.ptr[i+1] = (i + 1) * n
		cols, values := a.row(i)
		for k, j := range cols {
			full.val[i*n+int(j)] = values[k]
		}
	}
	return full
}

// product sets the rows lo to hi of dst to those of a·x. It takes the rows in
// order, so with dst = x it does a forward substitution.
func (a *matrix) product(dst, x block, lo, hi int) {
	if _, _, _ = dst[hi-1], x[a.order()-1], a.ptr[hi]; cpu.AVX2 {
		if a.col == nil {
			denseAVX2(&dst[lo], &x[0], &a.ptr[lo], &a.val[0], hi-lo)
		} else {
			sparseAVX2(&dst[lo], &x[0], &a.ptr[lo], &a.col[0], &a.val[0], hi-lo)
		}
		return
	}
	for i := lo; i < hi; i++ {
		var s0, s1, s2, s3 float64
		values := a.val[a.ptr[i]:a.ptr[i+1]]
		if a.col == nil {
			for k, v := range values {
				y := &x[k]
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
			}
		} else {
			for k, j := range a.col[a.ptr[i]:][:len(values)] {
				v, y := values[k], &x[j]
				s0, s1, s2, s3 = s0+v*y[0], s1+v*y[1], s2+v*y[2], s3+v*y[3]
			}
		}
		dst[i] = lanes{s0, s1, s2, s3}
	}
}

// dot returns the inner product of x and y in each lane.
func dot(x, y block) (sum lanes) {
	if cpu.AVX2 {
		dotAVX2(&sum, &x[0], &y[:len(x)][0], len(x))
		return sum
	}
	var s0, s1, s2, s3 float64
	for i := range y[:len(x)] {
		u, v := &x[i], &y[i]
		s0, s1, s2, s3 = s0+u[0]*v[0], s1+u[1]*v[1], s2+u[2]*v[2], s3+u[3]*v[3]
	}
	return lanes{s0, s1, s2, s3}
}

// addScaled sets dst = x + c·y, with a factor for each lane.
func addScaled(dst, x block, c lanes, y block) {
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

func plus(x, y lanes) lanes { return lanes{x[0] + y[0], x[1] + y[1], x[2] + y[2], x[3] + y[3]} }

func times(c float64, x *lanes) lanes { return lanes{c * x[0], c * x[1], c * x[2], c * x[3]} }

// largest returns the greatest magnitude in x, or NaN if there is one.
func largest(x block) float64 {
	var most uint64 // without their signs, doubles are ordered as their bits are
	for i := range x {
		for _, v := range &x[i] {
			most = max(most, math.Float64bits(v)<<1)
		}
	}
	return math.Float64frombits(most >> 1)
}

// A sums holds two inner products.
type sums [2]lanes

// sweep calls fn on ranges that cover the rows of a, and adds up what it returns. A range
// is short, so that several operations on it find it in the first cache. The threads
// share the ranges if a is large. A sweep is never cancelled.
func (a *matrix) sweep(ctx context.Context, fn func(lo, hi int) sums) sums {
	const rows = 128
	n, parts := a.order(), max(min(run.Threads(ctx), len(a.val)/cost.EntriesForAThread), 1)
	part := func(p int) (total sums) {
		for lo, end := p*n/parts, (p+1)*n/parts; lo < end; lo += rows {
			s := fn(lo, min(lo+rows, end))
			total = sums{plus(total[0], s[0]), plus(total[1], s[1])}
		}
		return total
	}
	if parts == 1 {
		return part(0)
	}
	all := make([]sums, parts)
	run.Each(ctx, parts, func(p int) {
		all[p] = part(p)
	})
	for _, s := range all[1:] {
		all[0] = sums{plus(all[0][0], s[0]), plus(all[0][1], s[1])}
	}
	return all[0]
}
