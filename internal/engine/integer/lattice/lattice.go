// Package lattice finds a fraction from its digits: one number by a continued fraction, and
// a small square matrix by lattice reduction.
//
// The integer rows w for which w·H is integral form a lattice, and its index is the
// denominator of H. If H has order s and its denominator has D bits, that lattice has
// a basis of about D/s bits, so 2D/s bits of each entry determine it. The basis shows
// as s unusually short vectors (w, w·H - z), with z integral, once the second half is
// given enough weight.
package lattice

import (
	"context"
	"errors"
	"io"
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/seeded"
)

// ErrStuck says that the digits lead to a lattice that is too skewed to reduce.
var ErrStuck = errors.New("the expansion is that of no fraction")

// margin is the bits of evidence that a denominator needs.
const margin = 96

// A Fraction takes in the digits of a matrix H until its denominator is clear. Its
// fields are exported only so that it can be saved.
type Fraction struct {
	// Mix is a random matrix, and the work is done on Mix·H·Mix. That has nearly the
	// same denominator, but none of the very good approximations that a structured
	// H may have. So all rows of a reduced basis are about equally long until the end.
	Mix Matrix
	// Basis has the rows (w, 2^P·(w·Mix·H·Mix - z)), for the P bits of H that are known.
	Basis Matrix
	// Shift says that Basis is reduced if its right half is divided by 2^Shift.
	Shift int
	// Noise is how many of the last bits of Mix·H·Mix may be wrong.
	Noise   int
	Started bool // Basis has been changed by a reduction
}

// NewFraction returns a Fraction for a matrix of order s, of whose known bits the last
// noise may always be wrong. No wrong fraction may be more than skew bits closer to
// the matrix than its length would lead one to expect.
func NewFraction(s, noise, skew int, random io.Reader) *Fraction {
	words := skew/64 + 1
	f := &Fraction{Mix: NewMatrix(s, s), Basis: identity(2 * s), Noise: noise + 128*words + 3*bits.Len(uint(s))}
	for _, x := range slices.Concat(f.Mix...) {
		for range words {
			x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(seeded.Uint64(random)))
		}
	}
	return f
}

// Needs returns how many bits of each entry settle a denominator of the given length.
func (f *Fraction) Needs(length int) int { return 2*length/len(f.Mix) + f.Noise + margin + stepBits }

// Extend takes count more bits: if N/2^P was the value so far, it is now
// (2^count·N + digits)/2^(P+count). The digits may be negative, and may overlap the
// earlier ones by the noise. Extend returns the denominator, or a divisor of it that
// lacks a few small primes, as soon as that is clear, and until then nil.
// After an error f is of no more use.
func (f *Fraction) Extend(ctx context.Context, digits Matrix, count int) (*big.Int, error) {
	s := len(f.Mix)
	left := make(Matrix, 2*s)
	for i, row := range f.Basis {
		left[i] = row[:s]
	}
	f.Shift += count
	one := new(big.Int).Lsh(big.NewInt(1), uint(f.Shift))
	for i, row := range left.times(ctx, f.Mix.times(ctx, digits).times(ctx, f.Mix)) {
		for j, x := range row {
			r := f.Basis[i][s+j]
			if r.Lsh(r, uint(count)).Add(r, x); !f.Started && i < s {
				r.Mod(r, one) // the integer part does not matter
			}
		}
	}
	for {
		spare := f.Shift - f.Noise - margin
		if spare < 0 {
			return nil, nil
		}
		if rows := f.exactRows(); len(rows) == s {
			d, err := Det(ctx, rows)
			if err != nil {
				return nil, err
			}
			if d.Sign() == 0 {
				return nil, ErrStuck
			}
			return d.Abs(d), nil
		}
		if spare == 0 {
			return nil, nil
		}
		t, used := reduce(ctx, f.Basis, f.Shift, spare)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if used == 0 {
			return nil, ErrStuck
		}
		f.Basis, f.Shift, f.Started = t.times(ctx, f.Basis), f.Shift-used, true
	}
}

// Value returns the first columns of H as num/den, once Extend has found the denominator. The
// matrix h stands for H, as its digits do. A combination of its entries may stand for an
// integer, and then the function integer must return that.
func (f *Fraction) Value(ctx context.Context, h Matrix, columns int, integer func(*big.Int) *big.Int) (num Matrix, den *big.Int, err error) {
	// With W·Mix·H·Mix = Z, H is (W·Mix)⁻¹·Z·Mix⁻¹.
	s, w := len(f.Mix), f.exactRows().times(ctx, f.Mix)
	z := w.times(ctx, h.times(ctx, f.Mix))
	for _, x := range slices.Concat(z...) {
		x.Set(integer(x))
	}
	first := identity(s)
	for i := range first {
		first[i] = first[i][:columns]
	}
	inverse, scale, err := solve(ctx, identity(s).times(ctx, f.Mix), first)
	if err != nil {
		return nil, nil, err
	}
	if num, den, err = solve(ctx, w, z.times(ctx, inverse)); err != nil {
		return nil, nil, err
	}
	return num, new(big.Int).Mul(den, scale), nil
}

// exactRows returns copies of those w for which the noise explains all of w·Mix·H·Mix - z.
func (f *Fraction) exactRows() (rows Matrix) {
	s := len(f.Mix)
	for _, row := range f.Basis {
		if longest(row[s:]) <= longest(row[:s])+f.Noise {
			w := NewMatrix(1, s)[0]
			for j, x := range w {
				x.Set(row[j])
			}
			rows = append(rows, w)
		}
	}
	return rows
}
