package lattice

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/base/run"
)

// A Matrix is a small dense matrix of integers, row by row.
type Matrix [][]*big.Int

// NewMatrix returns a zero matrix.
func NewMatrix(rows, cols int) Matrix {
	values, pointers := make([]big.Int, rows*cols), make([]*big.Int, rows*cols)
	for k := range values {
		pointers[k] = &values[k]
	}
	return slices.Collect(slices.Chunk(pointers, cols))
}

func identity(n int) Matrix {
	m := NewMatrix(n, n)
	for i := range m {
		m[i][i].SetInt64(1)
	}
	return m
}

// longest returns the most bits in any of the numbers.
func longest(row []*big.Int) (bits int) {
	for _, x := range row {
		bits = max(bits, x.BitLen())
	}
	return bits
}

// times returns a·b. It is never cancelled.
func (a Matrix) times(ctx context.Context, b Matrix) Matrix {
	c := NewMatrix(len(a), len(b[0]))
	// A product of two numbers takes about 20 ns, and 1 ns for each pair of words.
	// Threads pay from about 100 µs.
	if each := 20 + longest(a[0])*longest(b[0])/(64*64); len(a)*len(b)*len(b[0])*each < 100e3 {
		ctx = run.WithThreads(ctx, 1)
	}
	run.Each(ctx, len(a), func(i int) {
		var plus, minus, term big.Int // sums of one sign need no comparisons
		for j, sum := range c[i] {
			plus.SetInt64(0)
			minus.SetInt64(0)
			for k, x := range a[i] {
				if term.Mul(x, b[k][j]).Sign() < 0 {
					minus.Add(&minus, &term)
				} else {
					plus.Add(&plus, &term)
				}
			}
			sum.Add(&plus, &minus)
		}
	})
	return c
}

// Det returns the determinant of m, and uses m up. It is Bareiss's elimination, in
// which every entry is a minor and every division exact. Further columns are carried along.
func Det(ctx context.Context, m Matrix) (*big.Int, error) {
	last, odd := big.NewInt(1), false
	for k := range m {
		at := slices.IndexFunc(m[k:], func(row []*big.Int) bool { return row[k].Sign() != 0 })
		if at < 0 {
			return new(big.Int), nil
		}
		m[k], m[k+at], odd = m[k+at], m[k], odd != (at > 0)
		var t big.Int
		for _, row := range m[k+1:] {
			for j := k + 1; j < len(row); j++ {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				x := row[j]
				x.Quo(x.Sub(x.Mul(x, m[k][k]), t.Mul(row[k], m[k][j])), last)
			}
		}
		last = m[k][k]
	}
	if odd {
		last.Neg(last)
	}
	return last, nil
}

// solve returns a⁻¹·b as num/den. It uses up a, which must not be singular.
func solve(ctx context.Context, a, b Matrix) (num Matrix, den *big.Int, err error) {
	n := len(a)
	for i := range a {
		a[i] = slices.Concat(a[i], b[i])
	}
	if den, err = Det(ctx, a); err != nil {
		return nil, nil, err
	} else if den.Sign() == 0 {
		return nil, nil, ErrStuck
	}
	num = make(Matrix, n)
	var term big.Int
	for i, row := range slices.Backward(a) {
		num[i] = row[n:]
		for j, x := range num[i] {
			x.Mul(x, den)
			for k := i + 1; k < n; k++ {
				x.Sub(x, term.Mul(row[k], num[k][j]))
			}
			x.Quo(x, row[i])
		}
	}
	return num, den, nil
}
