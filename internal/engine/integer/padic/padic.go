// Package padic solves integer systems exactly from solves modulo one prime, for a matrix
// or an operator, and finds a large divisor of a matrix's determinant.
//
// Dixon's lifting expands A⁻¹V in powers of the prime, at one solve a digit. The
// denominator of UᵀA⁻¹V divides the determinant, and for random U and V of s columns it is
// most of the s largest invariant factors. The idea is Pan's, and that of Abbott, Bronstein
// and Mulders.
package padic

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/word"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/product/csr"
)

// ErrFault says that a solve was wrong several times in a row, or that the
// expansion is no fraction.
var ErrFault = errors.New("a linear solve failed its check, which points to faulty hardware")

const (
	// margin is the bits of evidence that a fraction needs.
	margin = 96
	// projectionBits is the length of the entries of random columns of U and V.
	projectionBits = 20
)

// A Lifter says how to lift with a square matrix A of integers.
type Lifter struct {
	Prime uint64 // odd, and below 2^63
	// Solve sets y to the solution of A·y = r modulo the prime. Both hold some columns, row by
	// row, and may be the same slice. It must be safe for concurrent use.
	Solve   func(y, r []uint64)
	Bound   int // the most bits in a minor
	Columns int // among which a corner's digits are shared
	Seed    uint64
}

// Matrix returns the solver for a matrix of entries.
func (l Lifter) Matrix(a *rational.Matrix) *lift.Solver { return l.solver(newSystem(a)) }

// Operator returns the solver for a matrix that is known only by its products.
func (l Lifter) Operator(a Operator) *lift.Solver { return l.solver(a.system(l.Prime, l.Seed)) }

func (l Lifter) solver(s *system) *lift.Solver {
	return &lift.Solver{Method: l.method(s), Prime: l.Prime, Seed: l.Seed}
}

// A method is a lift.Method.
type method struct {
	Lifter
	*system
	m word.Modulus
}

func (l Lifter) method(s *system) *method { return &method{l, s, word.New(l.Prime)} }

// Corner expands a square block until its fractions are clear.
func (m *method) Corner(ctx context.Context, u, v lift.Block, seed uint64) (x *lift.Fractions, err error) {
	most := max(m.Columns, 2)
	if max(len(u), len(v)) > most {
		return nil, nil
	}
	c := lift.NewCorner(u, v, m.symmetric)
	if c.Size() > most || !m.holds(c.Left) || !m.holds(c.Right) {
		return nil, nil
	}
	columns := max(m.Columns, c.Size())
	if u == nil && m.symmetric {
		columns = max(columns, c.Size()+1) // or no row would be random
	}
	e, long := m.newExpansion(ctx, c, columns, seed), u.Bits()+v.Bits()
	err = e.run(ctx, steps(m.order(), m.Bound+long, bits.Len64(m.Prime), m.symmetric), func(a *lift.Approximation) (bool, error) {
		if x = c.Reconstruct(a); x != nil || len(a.Values) == 1 {
			return x != nil, nil
		}
		f, d, err := e.reduce(ctx, a, long)
		if d != nil {
			x, err = c.Read(ctx, a, f)
		}
		if errors.Is(err, lattice.ErrStuck) {
			err = nil
		}
		return x != nil, err
	})
	return x, err
}

// BlockDivisor returns a divisor of the determinant of a, from about as many invariant factors
// as it has columns. The prime p and solve are those of a [Lifter], and steps must be what Steps
// returns. Under resume.WithWork the expansion is saved as it grows, and a saved one goes
// on with its own number of columns.
func BlockDivisor(ctx context.Context, a *rational.Matrix, p uint64, solve func(y, r []uint64), steps, columns int, seed uint64) (d *big.Int, err error) {
	e := Lifter{Prime: p, Solve: solve}.method(newSystem(a)).newExpansion(ctx, lift.Corner{}, max(columns, 1), seed)
	err = e.run(ctx, steps, func(a *lift.Approximation) (_ bool, err error) {
		if len(a.Values) > 1 {
			if _, d, err = e.reduce(ctx, a, 0); !errors.Is(err, lattice.ErrStuck) {
				return d != nil, err
			}
		}
		d = lattice.Denominator(a.Values[0][0], a.Modulus, margin)
		return d != nil, nil
	})
	return d, err
}

// Steps returns how many steps settle a random fraction when no minor of a has more
// than bound bits, with a prime of primeBits.
func Steps(a *rational.Matrix, bound, primeBits int) int {
	return steps(a.Rows(), bound, primeBits, csr.SymmetricRational(a))
}

func steps(order, bound, primeBits int, symmetric bool) int {
	size := bound + 2*projectionBits + 2*bits.Len(uint(order))
	digits := (2*size+margin)/(primeBits-1) + 2
	if symmetric {
		return digits/2 + 1
	}
	return digits
}
