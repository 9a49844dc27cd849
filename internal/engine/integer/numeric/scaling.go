package numeric

import (
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
)

// tolerated is how many bits of bad scaling are left alone. They cost a little
// accuracy, while scaling hides the determinant's factors of 2 from the lifting.
const tolerated = 10

// symmetrizer returns short integers whose products with the rows of a make it symmetric,
// with a first entry that is positive. It returns nil if it finds none. A symmetric matrix
// loses that property when its rows are cleared of denominators and common factors.
func (s *system) symmetrizer(a *rational.Matrix) []float64 {
	const longest = 40 // bits of a factor
	n, mirror := s.Count(), make([]int, len(s.Idx))
	if !s.Mirrors(func(k, m int) bool { mirror[k] = m; return true }) {
		return nil
	}
	rows := slices.Repeat([]float64{math.Copysign(1, s.Val[0])}, n)
	if s.balances(a, mirror, rows) {
		return rows
	}

	// The ratios along a spanning tree fix the factors.
	ratios, common := make([]*big.Rat, n), big.NewInt(int64(rows[0]))
	ratios[0] = big.NewRat(1, 1)
	for queue := []uint32{0}; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		for k := s.Ptr[i]; k < s.Ptr[i+1]; k++ {
			if j := s.Idx[k]; ratios[j] == nil {
				r := new(big.Rat).Mul(ratios[i], a.Rat(k))
				ratios[j], queue = r.Quo(r, a.Rat(mirror[k])), append(queue, j)
				g := new(big.Int).GCD(nil, nil, common, r.Denom())
				if common.Mul(common, g.Quo(r.Denom(), g)); max(common.BitLen(), r.Num().BitLen()) > longest {
					return nil
				}
			}
		}
	}
	var x big.Int
	for i, r := range ratios {
		if r == nil || x.Mul(x.Quo(common, r.Denom()), r.Num()).BitLen() > longest {
			return nil
		}
		rows[i] = float64(x.Int64())
	}
	if !s.balances(a, mirror, rows) {
		return nil
	}
	return rows
}

// balances reports whether a is exactly symmetric once its rows are multiplied by those factors.
func (s *system) balances(a *rational.Matrix, mirror []int, rows []float64) bool {
	var x, y, t big.Int
	for k, m := range mirror {
		i, j := s.Idx[m], s.Idx[k]
		if u, v := rows[i]*s.Val[k], rows[j]*s.Val[m]; math.Abs(u) < 1<<exactBits {
			if u != v {
				return false
			}
			continue
		}
		a.Fraction(k, &x, &t)
		a.Fraction(m, &y, &t)
		if x.Mul(&x, t.SetInt64(int64(rows[i]))).Cmp(y.Mul(&y, t.SetInt64(int64(rows[j])))) != 0 {
			return false
		}
	}
	return true
}

// evenDiagonal returns by how many bits to shift each row and column of a definite matrix
// to even out its diagonal, or nil if there is no need.
func evenDiagonal(diagonal []float64) []int {
	shifts := make([]int, len(diagonal))
	for i, d := range diagonal {
		shifts[i] = -bitLen(d) / 2
	}
	return excess(shifts)
}

// excess returns by how much each shift exceeds the least by more than is tolerated,
// or nil if none does.
func excess(shifts []int) []int {
	least := slices.Min(shifts) + tolerated
	if slices.Max(shifts) <= least {
		return nil
	}
	for i := range shifts {
		shifts[i] = min(max(shifts[i]-least, 0), longestEntry)
	}
	return shifts
}

// evenColumns returns by how many bits to shift each column so that the entries of each
// row are of like size, or nil if there is no need. The rows may stay as they are, since
// each solver scales them. This is Curtis and Reid's least-squares fit to the logarithms,
// in fixed point.
func (a *matrix) evenColumns() []int {
	const one, sweeps = 256, 40
	if largestOf(a.Val) < 1<<(tolerated+2) || a.dominantColumns() != nil {
		return nil
	}
	n := a.Count()
	lengths, counts := make([]int32, len(a.Val)), make([]int, n)
	for k, v := range a.Val {
		lengths[k] = int32(one * bitLen(v))
		counts[a.Idx[k]]++
	}
	shifts, pull := make([]int, n), make([]int, n)
	for sweep, moved := 0, one; sweep < sweeps && moved > one/8; sweep++ {
		for i := range n {
			cols, _ := a.Line(i)
			row, mean := lengths[a.Ptr[i]:], 0
			for k, j := range cols {
				mean += int(row[k]) + shifts[j]
			}
			mean /= len(cols)
			for k, j := range cols {
				pull[j] += mean - int(row[k])
			}
		}
		moved = 0
		for j, old := range shifts {
			shifts[j], pull[j] = pull[j]/max(counts[j], 1), 0
			moved = max(moved, shifts[j]-old, old-shifts[j])
		}
	}
	for j := range shifts {
		shifts[j] /= one
	}
	return excess(shifts)
}

// dominantColumns returns the column of each row's largest entry, or nil if two are the same.
func (a *matrix) dominantColumns() []uint32 {
	pivots, taken := make([]uint32, a.Count()), make([]bool, a.Count())
	for i := range pivots {
		cols, values := a.Line(i)
		most := largestOf(values)
		j := cols[slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) == most })]
		if taken[j] {
			return nil
		}
		pivots[i], taken[j] = j, true
	}
	return pivots
}
