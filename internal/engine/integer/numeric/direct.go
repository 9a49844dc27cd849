package numeric

import (
	"context"
	"math"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/product/csr"
)

const factorPhase = "factoring in floating point"

// triangular holds the factors of a matrix, each ready for a forward substitution: a row
// has the inverse of its pivot on the diagonal, and before that minus its other entries
// over the pivot. The upper factor has its rows and columns in reverse order.
type triangular struct {
	lower, upper *matrix
	rows, cols   []uint32  // of the matrix, in the order of the pivots
	scales       []float64 // by which its rows were multiplied, in that order, or nil
}

func (f *triangular) start() solveFunc {
	n := len(f.rows)
	y := make(block, n)
	return func(_ context.Context, x, b block) int {
		for k, i := range f.rows {
			y[k] = b[i]
		}
		for k, c := range f.scales {
			y[k] = times(c, &y[k])
		}
		f.lower.product(y, y, 0, n)
		slices.Reverse(y)
		f.upper.product(y, y, 0, n)
		for k, j := range f.cols {
			x[j] = y[n-1-k]
		}
		return 1
	}
}

// A fill is the shape of a Cholesky factor.
type fill struct {
	order, place    []uint32 // the rows in the order of the pivots, and the inverse of that
	parent          []int    // in the elimination tree, or -1
	counts          []int    // of the entries below the diagonal in each column
	entries, update float64  // the sums of the counts, and of half their squares
}

// reach lists the earlier columns in which row k of the factor has entries, each before
// its ancestors, at the end of stack. It extends the tree as it goes.
func (f *fill) reach(a *matrix, k int, seen, stack []int) []int {
	top := len(stack)
	seen[k] = k + 1
	cols, _ := a.row(int(f.order[k]))
	for _, j := range cols {
		length := 0
		for i := int(f.place[j]); i < k && seen[i] != k+1; i = f.parent[i] {
			if f.parent[i] < 0 {
				f.parent[i] = k
			}
			seen[i], stack[length] = k+1, i
			length++
		}
		top -= length
		copy(stack[top:], stack[:length])
	}
	return stack[top:]
}

// fillOf returns the shape of the factor of a symmetric matrix, or nil if it would have more
// entries than the limit.
func (a *matrix) fillOf(order []uint32, limit float64) *fill {
	n := a.order()
	f := &fill{order: order, place: csr.Places(order, len(order)), parent: slices.Repeat([]int{-1}, n), counts: make([]int, n)}
	seen, stack := make([]int, n), make([]int, n)
	for k := range n {
		row := f.reach(a, k, seen, stack)
		for _, i := range row {
			f.update += float64(f.counts[i])
			f.counts[i]++
		}
		if f.entries += float64(len(row)); f.entries > limit {
			return nil
		}
	}
	return f
}

// cholesky factors the matrix as L·D·Lᵀ, a row of L at a time. It returns nil if a pivot
// is not positive.
func (s *system) cholesky(ctx context.Context, f *fill) (*solver, error) {
	meter := run.Phase(ctx, factorPhase, int64(f.update))
	defer meter.Done()
	n := s.order()
	size := int(f.entries) + n
	lower := &matrix{make([]int, 1, n+1), make([]uint32, 0, size), make([]float64, 0, size)}

	// Column i of L is row n-1-i of the upper factor, with its diagonal entry first.
	upper := &matrix{make([]int, n+1), make([]uint32, size), make([]float64, size)}
	for i, count := range slices.Backward(f.counts) {
		upper.ptr[n-i] = upper.ptr[n-1-i] + count + 1
	}
	pivots, work := make([]float64, n), make([]float64, n) // work is in reverse order too
	filled, seen, stack := make([]int, n), make([]int, n), make([]int, n)
	for k, row := range f.order {
		cols, values := s.row(int(row))
		for t, j := range cols {
			if i := int(f.place[j]); i <= k {
				work[n-1-i] = values[t]
			}
		}
		pivot, updates := work[n-1-k], 0
		work[n-1-k] = 0
		for _, i := range f.reach(&s.matrix, k, seen, stack) {
			x, first := work[n-1-i], upper.ptr[n-1-i]+1
			end := first + filled[i]
			column := upper.val[first:end]
			for t, j := range upper.col[first:end] {
				work[j] += column[t] * x
			}
			l := -x / pivots[i]
			work[n-1-i], upper.col[end], upper.val[end] = 0, uint32(n-1-k), l
			lower.col, lower.val = append(lower.col, uint32(i)), append(lower.val, l)
			pivot, updates, filled[i] = pivot+l*x, updates+filled[i], filled[i]+1
		}
		if !(pivot > 0) || ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first := upper.ptr[n-1-k]
		pivots[k], upper.col[first], upper.val[first] = pivot, uint32(n-1-k), 1/pivot
		lower.col, lower.val = append(lower.col, uint32(k)), append(lower.val, 1)
		lower.ptr = append(lower.ptr, len(lower.col))
		meter.Add(int64(updates))
	}
	factors := &triangular{lower: lower, upper: upper, rows: f.order, cols: f.order}
	return &solver{factors.start, sumOfLogs(pivots)}, nil
}

// denseLU factors the matrix with partial pivoting. It returns nil if a pivot is zero.
func (s *system) denseLU(ctx context.Context) (*solver, error) {
	n := s.order()
	e := newElimination(ctx, n)
	defer e.meter.Done()
	scales := make([]float64, n)
	for i := range n {
		cols, values := s.row(i)
		scales[i] = math.Ldexp(1, -bitLen(largestOf(values)))
		for k, j := range cols {
			e.a.Row(i)[j] = scales[i] * values[k]
		}
	}
	f := &triangular{cols: slices.Clone(e.rows), scales: make([]float64, n)}
	if !e.factor(ctx, 0, n) {
		return nil, ctx.Err()
	}

	ptr := make([]int, n+1)
	for i := range n {
		ptr[i+1] = ptr[i] + i + 1
	}
	f.rows, f.lower, f.upper = e.rows, &matrix{ptr, nil, make([]float64, ptr[n])}, &matrix{ptr, nil, make([]float64, ptr[n])}
	pivots := make([]float64, n)
	for i := range n {
		row, lower, upper := e.a.Row(i), f.lower.val[ptr[i]:], f.upper.val[ptr[n-1-i]:]
		for j, v := range row[:i] {
			lower[j] = -v
		}
		c := 1 / row[i]
		for j := i + 1; j < n; j++ {
			upper[n-1-j] = -c * row[j]
		}
		lower[i], upper[n-1-i], pivots[i], f.scales[i] = 1, c, row[i], scales[f.rows[i]]
	}
	return &solver{f.start, sumOfLogs(pivots) - sumOfLogs(scales)}, nil
}
