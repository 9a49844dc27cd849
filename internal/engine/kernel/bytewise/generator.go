package bytewise

import (
	"context"
	"slices"

	"wproof/internal/base/poly"
	"wproof/internal/base/run"
)

// Generator returns what poly.BlockGenerator does for terms of s1 x s2 elements, but for a factor if
// both are 1. Column j of its G lists the coefficients from degree 0 to Degrees[j], at s2 elements each.
//
// It is Coppersmith's block form of the Berlekamp-Massey algorithm, with the pivots of package
// poly. For a matrix of order n it takes (s1+s2)·n² multiplications, all in dense products, and
// a few bytes for each element of the terms.
func (p Packing) Generator(ctx context.Context, terms []uint64, s1, s2 int) (_ poly.Profile, columns [][]byte, err error) {
	length, m := len(terms)*p.PerWord/(s1*s2), s1+s2
	meter := run.Phase(ctx, "generator", int64(length))
	defer meter.Done()
	series := NewRows(length*s2, s1) // the transposed terms, from the last to the first
	for at, row := 0, make([]byte, s2); at < length*s1; at++ {
		p.Get(row, terms[at*s2/p.PerWord:][:s2/p.PerWord])
		for j, to := range series[(length-1-at/s1)*s2:][:s2] {
			to[at%s1] = row[j]
		}
	}

	// Member i of the basis has the polynomials g[i], and errs[i] is the next term of its residual.
	g, errs := NewRows(m, (length+2)*s2), NewRows(m, s1)
	degrees, byDegree, others := make([]int, m), make([]int, m), make([]int, s2)
	for i := range m {
		if byDegree[i] = i; i < s2 {
			g[i][i], others[i] = 1, i
		} else {
			degrees[i], errs[i][i-s2] = 1, p.negative[1]
		}
	}
	pick := func(rows [][]byte, list []int) (picked [][]byte) {
		for _, i := range list {
			picked = append(picked, rows[i])
		}
		return picked
	}
	size := func() int { return (degrees[others[s2-1]] + 1) * s2 } // of the longest of the others
	constant, weights := NewRows(s1, m), NewRows(s2, s1)
	for k := range length {
		// A pivot was multiplied by x, and keeps its term. The others were cleared, and need the next.
		past := series[(length-1-k)*s2:]
		p.MulAdd(ctx, pick(errs, others), pick(g, others), past[:min(size(), len(past))], s1)
		if err := ctx.Err(); err != nil {
			return poly.Profile{}, nil, err
		}
		slices.SortFunc(byDegree, func(i, j int) int { return (degrees[i]-degrees[j])*m + i - j })
		for at, i := range byDegree {
			for j, row := range constant {
				row[at] = errs[i][j]
			}
		}
		pivots := p.echelon(constant, m)
		others = others[:0]
		for at, i := range byDegree {
			if taken := at - len(others); taken < s1 && pivots[taken] == at {
				pivots[taken] = i
				continue
			}
			for j, row := range constant {
				weights[len(others)][j] = p.negative[row[at]]
			}
			clear(errs[i])
			others = append(others, i)
		}
		p.MulAdd(ctx, pick(g, others), weights, pick(g, pivots), size())
		for _, i := range pivots {
			degrees[i]++
			copy(g[i][s2:], g[i][:degrees[i]*s2])
			clear(g[i][:s2])
		}
		meter.Add(1)
	}
	for _, i := range others {
		columns = append(columns, g[i][:(degrees[i]+1)*s2])
	}
	return poly.NewProfile(degrees, others), columns, ctx.Err()
}

// Stack sets f to the coefficients of the generator with those columns, from degree 0.
// That is G with each column reversed.
func (p Packing) Stack(f []uint64, columns [][]byte) {
	s := len(columns)
	for at, row := 0, make([]byte, s); len(f) > 0; at, f = at+1, f[s/p.PerWord:] {
		for j, column := range columns {
			if row[j] = 0; at < len(column) {
				row[j] = column[len(column)-(at/s+1)*s+at%s]
			}
		}
		p.Put(f[:s/p.PerWord], row)
	}
}

// echelon brings rows of so many columns to reduced echelon form, and returns the pivots' columns.
func (f *Field) echelon(rows [][]byte, cols int) (pivots []int) {
	for j := 0; j < cols && len(pivots) < len(rows); j++ {
		r, from := len(pivots), j/Width*Width
		i := slices.IndexFunc(rows[r:], func(row []byte) bool { return row[j] != 0 })
		if i < 0 {
			continue
		}
		rows[r], rows[r+i] = rows[r+i], rows[r]
		pivot := rows[r][from:]
		f.Axpy(pivot, pivot, byte(f.gf.Sub(f.gf.Inv(uint64(rows[r][j])), 1)))
		for i, row := range rows {
			if i != r {
				f.Axpy(row[from:], pivot, f.negative[row[j]])
			}
		}
		pivots = append(pivots, j)
	}
	return pivots
}
