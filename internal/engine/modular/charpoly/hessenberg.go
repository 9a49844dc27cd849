package charpoly

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
)

// hessenberg returns the characteristic polynomial of a in n³ operations, over
// any field and with no random choice.
func hessenberg[E gf.Elem](ctx context.Context, a operator.Operator[E]) ([]E, error) {
	var zero E
	f, n := a.Field(), operator.Rows(a)
	_, bytes := cost.Hessenberg(f, n)
	if err := run.Reserve(ctx, "the Hessenberg form", bytes); err != nil {
		return nil, err
	}
	meter := run.Phase(ctx, "dense characteristic polynomial", int64(2*n))
	defer meter.Done()
	h := make([][]E, n)
	for i := range h {
		h[i] = denseRow(a, i)
	}

	// Similarities clear column m-1 below row m.
	u := make([]E, n)
	for m := 1; m < n-1; m++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		meter.Add(1)
		at := m + slices.IndexFunc(h[m:], func(row []E) bool { return row[m-1] != zero })
		if at < m {
			continue
		}
		h[m], h[at] = h[at], h[m]
		inverse := f.Inv(h[m][m-1])
		for _, row := range h {
			row[m], row[at] = row[at], row[m]
		}
		for i := m + 1; i < n; i++ {
			if u[i] = f.Mul(h[i][m-1], inverse); u[i] != zero {
				f.Axpy(h[i][m-1:], h[m][m-1:], f.Neg(u[i]))
			}
		}
		for _, row := range h {
			row[m] = f.Add(row[m], f.Dot(row[m+1:], u[m+1:]))
		}
	}

	// chi[m] belongs to the leading block of order m. Expand along its last column.
	chi := [][]E{{f.One()}}
	for m := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		meter.Add(1)
		next := append([]E{zero}, chi[m]...)
		for i, weight := m, f.Neg(f.One()); weight != zero; i-- {
			f.Axpy(next[:i+1], chi[i], f.Mul(weight, h[i][m]))
			if i == 0 {
				break
			}
			weight = f.Mul(weight, h[i][i-1])
		}
		chi = append(chi, next)
	}
	return chi[n], nil
}

// denseRow returns row i of a square operator.
func denseRow[E gf.Elem](a operator.Operator[E], i int) []E {
	row := gf.NewBlock[E](operator.Rows(a), 1)
	m, ok := a.(*sparse.Matrix[E])
	if !ok {
		row.Data[i] = a.Field().One()
		return operator.Apply(operator.Transpose(a), row).Data
	}
	idx, val := m.Row(i)
	for k, j := range idx {
		row.Data[j] = val[k]
	}
	return row.Data
}
