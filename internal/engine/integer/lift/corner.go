package lift

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/engine/integer/lattice"
)

// A Corner places a block UᵀA⁻¹V in a square one, H = LᵀA⁻¹R. A method makes up the square
// with random columns. It is worth their cost, since each of s columns needs only an s-th of
// the digits that one would. The zero value asks for no entry.
type Corner struct {
	Left, Right Block // the first columns of L and R
	rows        []int // of H that are asked for, or nil for all
	columns     int   // the first so many are asked for
}

// NewCorner returns the corner for the arguments of [Method.Corner]. If A is symmetric, so is H.
func NewCorner(u, v Block, symmetric bool) Corner {
	c := Corner{Right: v, columns: len(v)}
	if symmetric {
		c.Left = slices.Clip(v)
	}
	for _, column := range u {
		at := slices.IndexFunc(c.Left, func(other []*big.Int) bool {
			return slices.EqualFunc(column, other, func(x, y *big.Int) bool { return x.Cmp(y) == 0 })
		})
		if at < 0 {
			at, c.Left = len(c.Left), append(c.Left, column)
		}
		c.rows = append(c.rows, at)
	}
	if symmetric {
		c.Right = c.Left
	}
	return c
}

// Size returns the least order of H.
func (c Corner) Size() int { return max(len(c.Left), len(c.Right)) }

// An Approximation is what the digits so far say about H. Modulo a prime, H is congruent to
// Values. In floating point it is Values/Modulus, but for the last Noise bits.
type Approximation struct {
	Values  lattice.Matrix
	Modulus *big.Int
	Real    bool
	Noise   int
	Margin  int // the bits of evidence that a fraction needs
}

// integer returns the integer that x stands for, if it is a combination of the values that
// stands for one. It also returns x's distance from a multiple of the modulus.
func (a *Approximation) integer(x *big.Int) (z, distance *big.Int) {
	quotient, distance := new(big.Int).DivMod(x, a.Modulus, new(big.Int))
	if new(big.Int).Lsh(distance, 1).Cmp(a.Modulus) > 0 {
		quotient.Add(quotient, big.NewInt(1))
		distance.Sub(distance, a.Modulus)
	}
	if a.Real {
		return quotient, distance
	}
	return distance, distance
}

// clears reports whether den is plainly a denominator of the entry with the value x.
func (a *Approximation) clears(den, x *big.Int) bool {
	_, distance := a.integer(new(big.Int).Mul(den, x))
	length := distance.BitLen()
	if a.Real {
		if length > den.BitLen()+a.Noise {
			return false
		}
		length = den.BitLen() + a.Noise
	}
	return length+den.BitLen()+a.Margin <= a.Modulus.BitLen()
}

// Reconstruct returns the corner if the digits settle each entry alone, and otherwise nil.
// The entries share a denominator, so a continued fraction is rarely needed after the first.
//
// A real entry may be very near a short fraction, as one of 2^-1000 is near 0. So it counts
// only if the denominator clears its whole column, in which some rows must be random.
func (c Corner) Reconstruct(a *Approximation) *Fractions {
	den := big.NewInt(1)
	for i, row := range slices.Backward(a.Values) {
		if !a.Real && c.rows != nil && !slices.Contains(c.rows, i) {
			continue
		}
		for _, x := range row[:c.columns] {
			if a.clears(den, x) {
				continue
			}
			more := lattice.Denominator(new(big.Int).Mul(den, x), a.Modulus, a.Margin)
			if more == nil || !a.clears(den.Mul(den, more), x) {
				return nil
			}
		}
	}
	return c.pick(len(a.Values), den, func(i, j int) *big.Int {
		z, _ := a.integer(new(big.Int).Mul(den, a.Values[i][j]))
		return z
	})
}

// Read returns the corner from a fraction that has found the denominator of H.
func (c Corner) Read(ctx context.Context, a *Approximation, f *lattice.Fraction) (*Fractions, error) {
	num, den, err := f.Value(ctx, a.Values, c.columns, func(x *big.Int) *big.Int {
		z, _ := a.integer(x)
		return z
	})
	if err != nil {
		return nil, err
	}
	return c.pick(len(num), den, func(i, j int) *big.Int { return num[i][j] }), nil
}

// pick returns the entries that are asked for, given the order of H and its numerators.
func (c Corner) pick(order int, den *big.Int, numerator func(i, j int) *big.Int) *Fractions {
	rows := c.rows
	for i := 0; c.rows == nil && i < order; i++ {
		rows = append(rows, i)
	}
	num := NewBlock(len(rows), c.columns)
	for j, column := range num {
		for t, i := range rows {
			column[t].Set(numerator(i, j))
		}
	}
	return Lowest(num, den)
}
