package lattice

import (
	"context"
	"math"
	"math/big"
	"slices"
)

const (
	// stepBits is the weight that one reduction in doubles adds, and mostSpread is by
	// how many bits the lengths of its rows may differ. Its relative error is then
	// 2^(stepBits+mostSpread-53), and far less for the usual spread of 2 or 3 bits.
	stepBits, mostSpread = 32, 16
	// guardBits are kept beyond those that a reduction uses up.
	guardBits = 56
)

// reduce takes a basis b that is reduced if its right half is divided by 2^shift. It
// returns a unimodular t such that t·b is reduced for shift-used. It stops short of
// used = bits once the lengths of the rows drift apart, or ctx is cancelled.
//
// Only the leading bits of b matter, so it recurses as a half-gcd does. This is the
// lift-reduction of Novocin, Stehlé and Villard.
func reduce(ctx context.Context, b Matrix, shift, bits int) (t Matrix, used int) {
	if bits <= stepBits {
		if t := step(b, shift, bits); t != nil && ctx.Err() == nil {
			return t, bits
		}
		return identity(len(b)), 0
	}
	b, shift = leading(b, shift, bits)
	half := (bits/stepBits + 1) / 2 * stepBits
	if t, used = reduce(ctx, b, shift, half); used < half {
		return t, used
	}
	rest, more := reduce(ctx, t.times(ctx, b), shift-half, bits-half)
	return rest.times(ctx, t), half + more
}

// lengths returns the bits of the shortest and of the longest row.
func lengths(b Matrix, shift int) (least, most int) {
	least, most = math.MaxInt, math.MinInt
	for _, row := range b {
		s := len(row) / 2
		length := max(longest(row[:s]), longest(row[s:])-shift)
		least, most = min(least, length), max(most, length)
	}
	return least, most
}

// leading returns as much of b as decides a reduction by that many bits, with the shift
// that goes with it. Only the right half suffers cancellation.
func leading(b Matrix, shift, bits int) (Matrix, int) {
	_, length := lengths(b, shift)
	drop := [2]int{max(length-guardBits, 0), max(length+shift-bits-guardBits, 0)}
	top := NewMatrix(len(b), len(b))
	for i, row := range b {
		for j, x := range row {
			top[i][j].Rsh(x, uint(drop[2*j/len(b)]))
		}
	}
	return top, shift + drop[0] - drop[1]
}

// step is reduce for at most stepBits. It returns nil if doubles are not enough.
func step(b Matrix, shift, bits int) Matrix {
	least, most := lengths(b, shift)
	if most-least > mostSpread {
		return nil
	}
	return inDoubles(b, len(b)/2, -most, bits-shift-most)
}

// inDoubles returns the transform that reduces b, with its columns before split multiplied by
// 2^left and the others by 2^right. It is nil if rounding errors defeat it.
func inDoubles(b Matrix, split, left, right int) Matrix {
	d := len(b)
	rows := slices.Collect(slices.Chunk(make([]float64, d*d), d))
	var top big.Int
	for i, row := range b {
		for j, x := range row {
			drop, scale := max(x.BitLen()-62, 0), left
			if j >= split {
				scale = right
			}
			rows[i][j] = math.Ldexp(float64(top.Rsh(x, uint(drop)).Int64()), drop+scale)
		}
	}
	small := lll(rows)
	if small == nil {
		return nil
	}
	t := NewMatrix(d, d)
	for i, row := range small {
		for j, x := range row {
			t[i][j].SetInt64(x)
		}
	}
	return t
}

// lll returns the transform by which Lenstra, Lenstra and Lovász's algorithm reduces the
// rows of b, or nil if rounding errors defeat it. It keeps b lower triangular by
// rotations, so that the diagonal holds the Gram-Schmidt lengths.
func lll(b [][]float64) [][]int64 {
	const (
		lovasz = 0.75
		limit  = 1 << 52 // of a multiplier; t may wrap around on the way, but not at the end
	)
	d := len(b)
	t := slices.Collect(slices.Chunk(make([]int64, d*d), d))
	for i := range b {
		t[i][i] = 1
		for j := i + 1; j < d; j++ {
			rotate(b[i:], i, j)
		}
	}
	// subtract shortens row k by a multiple of row j.
	subtract := func(k, j int) bool {
		if math.Abs(b[k][j]) <= 0.51*math.Abs(b[j][j]) {
			return true
		}
		q := math.RoundToEven(b[k][j] / b[j][j])
		row, whole, times := b[k][:j+1], t[k][:d], int64(q)
		for c, x := range b[j][:j+1] {
			row[c] -= q * x
		}
		for c, x := range t[j][:d] {
			whole[c] -= times * x
		}
		return math.Abs(q) < limit
	}
	// A swap takes a fifth of a bit off a potential of under d²·53 bits.
	for k, swaps := 1, 5*53*d*d; k < d; {
		if !subtract(k, k-1) || swaps == 0 {
			return nil
		}
		if x, y, z := b[k][k-1], b[k][k], b[k-1][k-1]; x*x+y*y < lovasz*z*z {
			b[k], b[k-1], t[k], t[k-1] = b[k-1], b[k], t[k-1], t[k]
			rotate(b[k-1:], k-1, k)
			k, swaps = max(k-1, 1), swaps-1
			continue
		}
		for j := k - 2; j >= 0; j-- {
			if !subtract(k, j) {
				return nil
			}
		}
		k++
	}
	if slices.ContainsFunc(slices.Concat(t...), func(x int64) bool { return x > limit || x < -limit }) {
		return nil
	}
	return t
}

// rotate turns columns i and j so that the first row has a zero in column j.
func rotate(rows [][]float64, i, j int) {
	x, y := rows[0][i], rows[0][j]
	if y == 0 {
		return
	}
	h := 1 / math.Sqrt(x*x+y*y)
	c, s := x*h, y*h
	for _, row := range rows {
		row[i], row[j] = c*row[i]+s*row[j], c*row[j]-s*row[i]
	}
	rows[0][j] = 0
}
