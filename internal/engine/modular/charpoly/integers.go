package charpoly

import (
	"context"
	"math"

	"wproof/internal/base/poly"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/files/entries"
)

// integerProbeCost returns the cost from which it pays to ask byIntegers. That is
// infinite where it does not apply, or traces do.
func (s *search[E]) integerProbeCost() float64 {
	if s.smallPrimeMatrix() == nil {
		return math.Inf(1)
	}
	return cost.Wiedemann(crt.TypicalField(), s.n, explicit.Nonzeros(s.a), true)
}

// byIntegers finishes a search over a small prime field by way of the integers.
//
// Eigenvalues mostly repeat because of a symmetry, and the matrix of the least
// residues has it too. If that matrix has a short minimal polynomial, its exact
// characteristic polynomial takes few primes, all large enough for traces.
func (s *search[E]) byIntegers(ctx context.Context) (method[E], error) {
	f, n, residues := s.f, s.n, explicit.Matrix(ctx, s.a)
	p, b := f.Char().Int64(), entries.NewBuilder(n, n)
	for i := range n {
		idx, val := residues.Row(i)
		for k, j := range idx {
			v := f.Big(val[k]).Int64()
			if v > p/2 {
				v -= p
			}
			b.AddInt(i, int(j), v)
		}
	}
	lifted, err := b.Build()
	if err != nil {
		return method[E]{}, err
	}
	a, err := sparse.Reduce(ctx, crt.TypicalField(), lifted)
	if err != nil {
		return method[E]{}, err
	}
	m, err := elements(a.F).Once(ctx, "probe", func(ctx context.Context) ([]uint64, error) { return krylov.MinPoly(ctx, a, s.Krylov()) })
	if err != nil {
		return method[E]{}, err
	}
	images, err := multimod.FromEntries(lifted)
	if err != nil {
		return method[E]{}, err
	}
	_, r := multimod.New(ctx, images, s.Options)
	r.Quiet = true // the user did not ask for an exact answer

	// Squarefree parts have a fraction of the minimal polynomial's bits.
	d := len(m) - 1
	primes := float64(r.Bound(d))/crt.PrimeBits + 1
	ns := primes*r.Cost*float64(d)/float64(n) + (1+primes*cost.SquarefreeShare)*newTracer(a, min(d, n-d+1)).cost
	return method[E]{ns, func(ctx context.Context) ([]E, error) {
		powers, err := r.CharPoly(ctx, Of[uint64])
		if err != nil {
			return nil, err
		}
		chi := []E{f.One()}
		for _, g := range powers {
			base := make([]E, len(g.Base))
			for i, c := range g.Base {
				base[i] = f.FromBig(c.Num())
			}
			chi = poly.Mul(f, chi, factor.Raise(f, base, g.Exponent))
		}
		return chi, nil
	}}, nil
}
