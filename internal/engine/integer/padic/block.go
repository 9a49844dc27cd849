package padic

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/job/resume"
)

// A block expands the square matrix UᵀA⁻¹V, with a lifter for each column. Its s columns
// need only about an s-th of the steps that one does, so threads can share the lifting.
type block struct {
	columns []*lifter
	terms   [][]*big.Int // of the entry in row i and column j, at i·s+j
	seed    uint64
}

// BlockDivisor is [Divisor] on that many columns and threads, for a solve that is safe for
// concurrent use. It finds about that many invariant factors. A saved expansion goes on
// with its own number of columns.
func BlockDivisor(ctx context.Context, a *rational.Matrix, p uint64, solve func(y, r []uint64), steps, columns int, seed uint64) (*big.Int, error) {
	slot := resume.Unit(ctx, "block-expansion")
	data, _ := slot.Load()
	saved, ok := resume.Gob[blockSnapshot]().Decode(data)
	if ok {
		columns = len(saved.Residuals)
	} else if _, begun := resume.Unit(ctx, "expansion").Load(); begun || columns < 2 {
		return Divisor(ctx, a, p, solve, steps, seed)
	}
	b, s := &block{terms: make([][]*big.Int, columns*columns), seed: seed}, newSystem(a)
	for j := range columns {
		b.columns = append(b.columns, newLifter(s, p, solve, seed+uint64(j)))
	}
	b.restore(saved)
	// The lattice leaves the guessed size and a few hundred more bits unused.
	return expand(ctx, b, slot, steps*17/16+10, steps/columns*17/16+6)
}

func (b *block) steps() int { return b.columns[0].a.stepsIn(b.terms[0]) }

func (b *block) step(ctx context.Context) error {
	s, ctx := len(b.columns), context.WithoutCancel(ctx)
	err := run.Parallel(ctx, s, func(ctx context.Context, j int) error { return b.columns[j].digit(ctx) })
	if err != nil {
		return err
	}
	err = run.Parallel(ctx, s, func(_ context.Context, j int) error {
		for i, left := range b.columns {
			b.terms[i*s+j] = left.project(b.terms[i*s+j], b.columns[j])
		}
		return nil
	})
	for _, l := range b.columns {
		l.r, l.next = l.next, l.r
	}
	return err
}

// divisor looks for the denominator of the whole matrix. The rows w with an integral w·H are
// those for which w·H is small modulo the power of p, so they also make w·H/power nearly
// integral, and package lattice finds them.
//
// That needs a guess at the size of H, which is large if A is ill-conditioned. If the guess
// is too low, the lattice gets stuck, and the expansion goes on until one entry alone
// gives a denominator.
func (b *block) divisor(ctx context.Context) (*big.Int, error) {
	s, first := len(b.columns), b.columns[0]
	if len(b.terms[0]) == 0 {
		return nil, nil
	}
	p := new(big.Int).SetUint64(first.m.P)
	corner, power := evaluate(b.terms[0], p)
	known, digits := power.BitLen(), lattice.NewMatrix(s, s)
	err := run.Parallel(ctx, s*s, func(_ context.Context, k int) error {
		x, _ := evaluate(b.terms[k], p)
		digits[k/s][k%s].Div(x.Lsh(x, uint(known)), power)
		return nil
	})
	if err != nil {
		return nil, err
	}
	size := 2*projectionBits + 2*bits.Len(uint(len(first.y))) + known/16
	d, err := lattice.NewFraction(s, size, 0, seeded.Stream("mixing", b.seed)).Extend(ctx, digits, known)
	if errors.Is(err, lattice.ErrStuck) {
		return Denominator(corner, power, margin), nil
	}
	return d, err
}
