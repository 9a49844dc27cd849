package numeric

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/lift"
)

// margin is the bits of evidence that a fraction needs, beyond the system's skew.
const margin = 96

// A method is a plan that is ready to find digits. It is a lift.Method for the scaled system.
type method struct {
	s      *system
	by     *solver
	length int          // of the digits that it can find
	model  cost.Numeric // with the determinant's likely length
	ns     float64      // of a lifting
	bound  int          // the most bits in a minor of the system
}

// Solver returns a solver that follows the plan of an offer. It and its solves return
// ErrUnsuited if the matrix proves singular or too ill-conditioned.
func (l *Lifter) Solver(ctx context.Context, p Plan) (*lift.Solver, error) {
	m, err := l.method(ctx, p)
	if err != nil {
		return nil, err
	}
	return &lift.Solver{Method: m, Seed: l.Seed, RowScales: integers(m.s.rowScales), ColScales: integers(m.s.colScales)}, nil
}

// integers returns nil if all the scales are 1.
func integers(scales []float64) []*big.Int {
	if slices.Min(scales) == 1 && slices.Max(scales) == 1 {
		return nil
	}
	all := make([]*big.Int, len(scales))
	for i, v := range scales {
		all[i] = integer(v)
	}
	return all
}

// Corner expands a square block with at least one random row and column. That takes about as
// long as to find the determinant, unless the solution for v is much shorter.
func (m *method) Corner(ctx context.Context, u, v lift.Block, seed uint64) (*lift.Fractions, error) {
	s, threads := m.s, run.Threads(ctx)
	most := m.model.Columns(m.ns, threads)
	if max(len(u), len(v)) >= most {
		return nil, nil
	}
	c := lift.NewCorner(u, v, s.symmetric)
	if c.Size() >= most || c.Right.Bits() > (len(s.limbs)-1)*limbBits+exactBits || !s.symmetric && c.Left.Bits() > exactBits {
		return nil, nil
	}
	e := m.newExpansion(ctx, c, max(min(width*threads, most), c.Size()/width*width+width), seed)

	// Dependent columns leave the lattice stuck. Each entry then needs all its digits.
	a := &lift.Approximation{Real: true, Noise: s.noise(), Margin: margin + 2*s.skew()}
	limit, tried := 2*(m.bound+a.Noise)+a.Margin+2, 0
	var x *lift.Fractions
	err := e.run(ctx, max(limit, e.Fraction.Needs(m.bound)), func(last bool) (bool, error) {
		d, err := e.look(ctx)
		a.Values, a.Modulus = e.Sum, new(big.Int).Lsh(big.NewInt(1), uint(e.Known))
		if d != nil {
			x, err = c.Read(ctx, a, e.Fraction)
		} else if last || e.Known >= tried+tried/2 {
			x, tried = c.Reconstruct(a), e.Known
		}
		if errors.Is(err, lattice.ErrStuck) {
			e.Stuck, err = true, nil
		}
		return x != nil, err
	})
	if errors.Is(err, ErrUnsuited) && e.Known == 0 { // the solution is too large for a digit
		return nil, nil
	}
	return x, err
}
