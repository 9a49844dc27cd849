package numeric

import (
	"context"
	"math"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/engine/kernel/quads"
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
			y[k] = quads.Times(c, &y[k])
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
	*etree.Tree
	order, place []uint32 // the rows in the order of the pivots, and the inverse of that
}

// updates returns how often an entry below the diagonal is updated.
func (f *fill) updates() float64 { return f.Products - f.Entries }

// fillOf returns the shape of the factor of a symmetric matrix, or nil if it would have more
// entries than the limit.
func (a *matrix) fillOf(order []uint32, limit float64) *fill {
	place, lower := csr.Places(order, len(order)), csr.NewPattern(len(order), len(a.Idx)/2)
	for k, i := range order {
		for _, j := range a.At(int(i)) {
			if int(place[j]) < k {
				lower.Idx = append(lower.Idx, place[j])
			}
		}
		lower.End()
	}
	if tree := etree.New(lower, limit, math.Inf(1)); tree != nil {
		return &fill{tree, order, place}
	}
	return nil
}

// cholesky factors the matrix as L·D·Lᵀ, a row of L at a time. It returns nil if a pivot
// is not positive.
func (s *system) cholesky(ctx context.Context, f *fill) (*solver, error) {
	meter := run.Phase(ctx, factorPhase, int64(f.updates()))
	defer meter.Done()
	n := s.Count()
	size := int(f.Entries) + n
	lower := newMatrix(make([]int, 1, n+1), make([]uint32, 0, size), make([]float64, 0, size))

	// Column i of L is row n-1-i of the upper factor, with its diagonal entry first.
	upper := newMatrix(make([]int, n+1), make([]uint32, size), make([]float64, size))
	for i, node := range slices.Backward(f.Nodes) {
		upper.Ptr[n-i] = upper.Ptr[n-1-i] + int(node.Outer) + 1
	}
	pivots, work := make([]float64, n), make([]float64, n) // work is in reverse order too
	filled := make([]int, n)
	for k, row := range f.order {
		cols, values := s.Line(int(row))
		for t, j := range cols {
			if i := int(f.place[j]); i <= k {
				work[n-1-i] = values[t]
			}
		}
		pivot, updates := work[n-1-k], 0
		work[n-1-k] = 0
		for _, earlier := range f.Row(k) {
			i := int(earlier)
			x, first := work[n-1-i], upper.Ptr[n-1-i]+1
			end := first + filled[i]
			column := upper.Val[first:end]
			for t, j := range upper.Idx[first:end] {
				work[j] += column[t] * x
			}
			l := -x / pivots[i]
			work[n-1-i], upper.Idx[end], upper.Val[end] = 0, uint32(n-1-k), l
			lower.Idx, lower.Val = append(lower.Idx, uint32(i)), append(lower.Val, l)
			pivot, updates, filled[i] = pivot+l*x, updates+filled[i], filled[i]+1
		}
		if !(pivot > 0) || ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first := upper.Ptr[n-1-k]
		pivots[k], upper.Idx[first], upper.Val[first] = pivot, uint32(n-1-k), 1/pivot
		lower.Idx, lower.Val = append(lower.Idx, uint32(k)), append(lower.Val, 1)
		lower.Ptr = append(lower.Ptr, len(lower.Idx))
		meter.Add(int64(updates))
	}
	factors := &triangular{lower: lower, upper: upper, rows: f.order, cols: f.order}
	return &solver{factors.start, sumOfLogs(pivots)}, nil
}

// denseLU factors the matrix with partial pivoting. It returns nil if a pivot is zero.
func (s *system) denseLU(ctx context.Context) (*solver, error) {
	n := s.Count()
	e := newElimination(ctx, n)
	defer e.meter.Done()
	scales := make([]float64, n)
	for i := range n {
		cols, values := s.Line(i)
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
	f.rows, f.lower, f.upper = e.rows, newMatrix(ptr, nil, make([]float64, ptr[n])), newMatrix(ptr, nil, make([]float64, ptr[n]))
	pivots := make([]float64, n)
	for i := range n {
		row, lower, upper := e.a.Row(i), f.lower.Val[ptr[i]:], f.upper.Val[ptr[n-1-i]:]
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
