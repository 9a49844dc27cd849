// Package lift solves a nonsingular system A·X = V of integers exactly, from the digits
// of its solution. Package numeric finds those digits in floating point, and package padic
// modulo a prime. Each of them returns a [Solver].
//
// A solver needs two operations of its method. The first finds a corner, which is a small
// block UᵀA⁻¹V, as fractions. The second is a division with remainder by A.
//
// A whole solution takes both. A random corner shows its denominator d, and then d·V is
// divided by A. The digits of that quotient are the numerators, so no entry has to be
// reconstructed, and a remainder of zero shows that they are right. If d lacked a factor,
// the remainder is not zero, and another round solves for it.
package lift

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/job/resume"
)

// ErrStalled says that the method finds no denominator that leaves no remainder.
var ErrStalled = errors.New("the lifting does not end: the matrix does not suit its method, or the hardware is faulty")

// A Block is a matrix of integers, column by column.
type Block [][]*big.Int

// NewBlock returns a block of zeros, with at least one row.
func NewBlock(rows, columns int) Block { return Block(lattice.NewMatrix(columns, rows)) }

// Bits returns the length of the longest entry, which is 0 if all are zero.
func (b Block) Bits() (bits int) {
	for _, column := range b {
		for _, x := range column {
			bits = max(bits, x.BitLen())
		}
	}
	return bits
}

// each calls fn for the entry in every column j and row i, on the threads of ctx.
func (b Block) each(ctx context.Context, fn func(j, i int)) {
	const batch = 256
	rows, count := len(b[0]), len(b)*len(b[0])
	run.Each(ctx, (count+batch-1)/batch, func(at int) {
		for k := at * batch; k < min((at+1)*batch, count); k++ {
			fn(k/rows, k%rows)
		}
	})
}

// scaled returns b with its rows multiplied by the factors, or b itself if either is nil.
func (b Block) scaled(ctx context.Context, factors []*big.Int) Block {
	if b == nil || factors == nil {
		return b
	}
	c := NewBlock(len(factors), len(b))
	c.each(ctx, func(j, i int) { c[j][i].Mul(b[j][i], factors[i]) })
	return c
}

// Project returns Uᵀ·b, or b itself if u is nil.
func (b Block) Project(ctx context.Context, u Block) Block {
	if u == nil {
		return b
	}
	c := NewBlock(len(u), len(b))
	c.each(ctx, func(j, i int) {
		var term big.Int
		for k, x := range u[i] {
			if x.Sign() != 0 {
				c[j][i].Add(c[j][i], term.Mul(x, b[j][k]))
			}
		}
	})
	return c
}

// Fractions is the matrix Num/Den. Den is the least common denominator of its entries.
type Fractions struct {
	Num Block
	Den *big.Int
}

// Lowest returns num/den in lowest terms, in the memory of num.
func Lowest(num Block, den *big.Int) *Fractions {
	entries, g := slices.Concat(num...), new(big.Int).Abs(den)
	for k := 0; k < len(entries) && g.BitLen() > 1; k++ {
		g.GCD(nil, nil, g, entries[k])
	}
	if den.Sign() < 0 {
		g.Neg(g)
	}
	if g.Cmp(big.NewInt(1)) != 0 {
		for _, x := range entries {
			x.Quo(x, g)
		}
	}
	return &Fractions{num, new(big.Int).Quo(den, g)}
}

// A Method finds the digits of solutions for one matrix A. It modifies no block that it is given.
type Method interface {
	// Corner returns UᵀA⁻¹V. If u is nil, it takes a few random columns for U, by the seed.
	// It returns nil if the blocks are too wide or their entries too long for it, which
	// is never so for one column of a remainder with no u.
	Corner(ctx context.Context, u, v Block, seed uint64) (*Fractions, error)
	// Divide returns a quotient Q and a remainder R. In floating point W = A·Q + R, and the
	// entries of A⁻¹R are below 1. Modulo a prime W = A·Q + P·R, where P is the prime to the
	// power of digits, and the entries of Q are below P/2.
	Divide(ctx context.Context, w Block, digits int) (q, r Block, err error)
}

// A Solver solves systems with one nonsingular matrix A of integers.
type Solver struct {
	Method Method
	Prime  uint64 // of the method, or 0 in floating point
	Seed   uint64
	// The method's matrix is A with its rows and columns multiplied by these, unless they are nil.
	RowScales, ColScales []*big.Int
}

// Solve returns UᵀA⁻¹V, or the whole solution A⁻¹V if u is nil. The blocks have at least
// one column, and entries of any length. With a u, the memory beside the result is linear in
// the order of A. The time follows the length of the solution, and not a bound on it.
//
// A result is wrong with a tiny probability, or on faulty hardware. Under resume.WithWork
// the digits are saved as they grow, so each call needs a scope of its own.
func (s *Solver) Solve(ctx context.Context, u, v Block) (*Fractions, error) {
	u, v = u.scaled(ctx, s.ColScales), v.scaled(ctx, s.RowScales)
	if u != nil {
		if x, err := s.Method.Corner(resume.Scope(ctx, "corner"), u, v, s.Seed); x != nil || err != nil {
			return x, err
		}
	}
	num, den, err := s.divide(ctx, u, v)
	if err != nil {
		return nil, err
	}
	if u == nil && s.ColScales != nil {
		num.each(ctx, func(j, i int) { num[j][i].Mul(num[j][i], s.ColScales[i]) })
	}
	return Lowest(num, den), nil
}
