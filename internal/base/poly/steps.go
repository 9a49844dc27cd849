package poly

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/run"
)

// basisRow is one row of an order basis under construction, and what is left
// of its residual. Both are runs of whole coefficients.
type basisRow[E gf.Elem] struct {
	residual, basis []E
	pivot           bool // basis has yet to be multiplied by x
}

// steps is solve for a few terms, taken one at a time (the M-basis algorithm).
// Each step is one dense product, on rows that hold residual and basis end to end.
func (o *orderBasis[E]) steps(e Matrix[E], cols int, last bool) Matrix[E] {
	m, s1, n := e.Rows, o.s1, e.Len()
	rows := make([]basisRow[E], m)
	start := o.ring.zeros(m, n*s1+m, 1)
	defer o.ring.free(start)
	for i := range rows {
		row := start.Coeff(0).Row(i)
		for k := range n {
			copy(row[k*s1:], e.Data[(k*m+i)*s1:][:s1])
		}
		row[n*s1+i] = o.f.One()
		rows[i] = basisRow[E]{residual: row[:n*s1], basis: row[n*s1:]}
	}
	constant, weights := gf.NewBlock[E](s1, m), gf.NewBlock[E](o.s2, s1)
	var pivots []int
	for k := range n {
		// The pivots are the first independent rows in order of degree. There are
		// always s1: so it is at the start, and a pivot keeps its constant term.
		order := o.byDegree()
		for at, i := range order {
			for j, x := range rows[i].residual[:s1] {
				constant.Data[j*m+at] = x
			}
		}
		pivots, _ = Echelon(o.f, constant, pivots[:0])

		left := (n - k) * s1
		width := left + basisLength(rows, m)*m
		o.scratch[k%2] = slices.Grow(o.scratch[k%2][:0], m*width)
		work := o.scratch[k%2][:m*width] // the pivots, then the others
		o.others = o.others[:0]
		for at, i := range order {
			slot := at - len(o.others)
			pivot := slot < s1 && pivots[slot] == at
			if pivot {
				o.degrees[i]++
			} else {
				slot = s1 + len(o.others)
				for j := range s1 {
					weights.Data[len(o.others)*s1+j] = constant.Data[j*m+at]
				}
				o.others = append(o.others, i)
			}
			to := work[slot*width:][:width]
			copy(to[:left], rows[i].residual)
			rows[i].copyBasis(to[left:], m)
			rows[i] = basisRow[E]{to[:left], to[left:], pivot}
			if !pivot {
				rows[i].residual = to[s1:left]
			}
		}
		o.f.Scale(weights.Data, weights.Data, o.f.Neg(o.f.One()))
		// Threads share the rows, of which the kernels take four at a time.
		all, parts := Matrix[E]{1, width, work}, max(min(run.Threads(o.ring.ctx), o.s2/4, o.s2*s1*width>>13), 1)
		run.Each(o.ring.ctx, parts, func(i int) {
			from, to := o.s2*i/parts, o.s2*(i+1)/parts
			o.f.MulAdd(stacked(all.Slice(s1+from, s1+to)), stacked(Matrix[E]{1, s1, weights.Data}.Slice(from, to)), stacked(all.Slice(0, s1)))
		})
	}
	return o.collect(rows, cols, last)
}

// basisLength trims the rows, of m entries each, and returns how many
// coefficients the longest has.
func basisLength[E gf.Elem](rows []basisRow[E], m int) int {
	longest := 0
	for i := range rows {
		row := &rows[i]
		row.basis = Trim(row.basis)
		length := len(row.basis)
		if row.pivot {
			length += m
		}
		longest = max(longest, length)
	}
	return (longest + m - 1) / m
}

// copyBasis fills to with the row, of m entries.
func (row *basisRow[E]) copyBasis(to []E, m int) {
	if row.pivot {
		clear(to[:m])
		to = to[m:]
	}
	clear(to[copy(to, row.basis):])
}

// collect returns the rows in the form that solve promises.
func (o *orderBasis[E]) collect(rows []basisRow[E], cols int, last bool) Matrix[E] {
	m := len(rows)
	if last {
		all := rows
		rows = nil
		for _, i := range o.others {
			rows = append(rows, all[i])
		}
	}
	z := o.ring.zeros(len(rows), cols, basisLength(rows, m))
	for i, row := range rows {
		at := i * cols
		if row.pivot {
			at += z.Rows * cols
		}
		for from := 0; from < len(row.basis); from += m {
			copy(z.Data[at:][:cols], row.basis[from:])
			at += z.Rows * cols
		}
	}
	return z
}
