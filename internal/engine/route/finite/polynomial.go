package finite

import (
	"context"
	"errors"
	"fmt"
	"math"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/polynomial"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/charpoly"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/route/explain"
	"wproof/internal/job/resume"
)

// QuestionOfMultiplicities is how the record names the choice that completes a characteristic polynomial.
const QuestionOfMultiplicities = "how to find the multiplicities"

func (p *planner[E]) MinPoly(ctx context.Context, a operator.Operator[E]) ([]E, error) {
	return krylov.MinPoly(ctx, a, p.Krylov())
}

func (p *planner[E]) Minimal(ctx context.Context, a operator.Operator[E]) (*Divisor[E], error) {
	return divisorOf(krylov.Minimal(ctx, a, p.Krylov()))
}

func (p *planner[E]) Divisor(ctx context.Context, a operator.Operator[E], h []E) (*Divisor[E], error) {
	return divisorOf(krylov.Divisor(ctx, a, h, p.Krylov()))
}

func (p *planner[E]) CharPoly(ctx context.Context, a operator.Operator[E], minPoly []E) ([]E, error) {
	return charpoly.Of(ctx, a, minPoly, p.Options, p.finishSearch)
}

// finishSearch widens the block of a search, four times over at each step, until some method
// finishes it for less than the next step would cost.
func (p *planner[E]) finishSearch(ctx context.Context, s *charpoly.Search[E]) ([]E, error) {
	n := operator.Rows(s.Matrix())
	det := func(ctx context.Context, a operator.Operator[E]) (E, error) { return p.bareDet(ctx, a, nil) }
	var overIntegers []charpoly.Method[E] // once it has had its trial
	for width := s.FirstWidth(); s.Missing() > 0; width *= 4 {
		block := explain.Candidate{Name: "a wider block sequence"}
		block.Time, block.Bytes = s.BlockPrice(width)
		methods := s.Methods(det)
		_, best := p.cheapest(methods)
		if m := s.SmallPrimeMatrix(); m != nil && overIntegers == nil && min(best, block.Time) > cost.Wiedemann(crt.TypicalField(), n, m.Nonzeros(), true) {
			method, err := p.byIntegers(resume.Scope(ctx, "integers"), m)
			if err != nil {
				return nil, err
			}
			overIntegers = append(overIntegers, method)
		}
		methods = append(methods, overIntegers...)
		c, best := p.cheapest(methods)
		c.Question, c.About, c.Candidates = QuestionOfMultiplicities, about(s.Matrix()), append(c.Candidates, block)

		if best <= block.Time || width >= n || !p.Fits(block.Bytes) && !math.IsInf(best, 1) {
			explain.Chose(ctx, c)
			chi, err := methods[c.Taken].Run(resume.Scope(ctx, fmt.Sprintf("before-%d", width)))
			if !errors.Is(err, charpoly.ErrMissed) {
				return chi, err
			} else if !s.Reopen() {
				return nil, krylov.ErrWrongPolynomial
			} else if width >= n {
				continue
			}
		}
		c.Taken = len(methods)
		explain.Chose(ctx, c)
		if err := run.Reserve(ctx, "finding the invariant factors", block.Bytes); err != nil {
			return nil, err
		}
		if err := s.Widen(ctx, width); err != nil {
			return nil, err
		}
	}
	if s.Missing() < 0 {
		return nil, krylov.ErrWrongPolynomial
	}
	return s.Known(), nil
}

// cheapest takes the quickest method that fits in the budget. Its time is infinite if none does.
func (p *planner[E]) cheapest(methods []charpoly.Method[E]) (c explain.Choice, ns float64) {
	for _, m := range methods {
		c.Candidates = append(c.Candidates, explain.Candidate{Name: m.Name, Time: m.Time, Bytes: m.Bytes})
	}
	if c.Taken = explain.Quickest(p.Memory, c.Candidates...); !p.Fits(methods[c.Taken].Bytes) {
		return c, math.Inf(1)
	}
	return c, methods[c.Taken].Time
}

// byIntegers prices a way through the integers for a matrix over a small prime field. Its
// trial is one minimal polynomial modulo a large prime.
//
// Eigenvalues mostly repeat because of a symmetry, and the matrix of the least residues has
// it too. If that matrix has a short minimal polynomial, its exact characteristic polynomial
// takes few primes, all large enough for traces.
func (p *planner[E]) byIntegers(ctx context.Context, residues *sparse.Matrix[E]) (none charpoly.Method[E], err error) {
	f, n, field := residues.F, residues.Rows, &images{planner[uint64]{&Plan{Options: p.Options}}}
	lifted, err := explicit.LeastResidues(residues)
	if err != nil {
		return none, err
	}
	m, err := submatrix.ImagesOf(ctx, lifted, p.Options)
	if err != nil {
		return none, err
	}
	a, err := m.At(ctx, crt.TypicalField())
	if err != nil {
		return none, err
	}
	minPoly, err := charpoly.Elements(a.Field()).Once(ctx, "probe", func(ctx context.Context) ([]uint64, error) { return field.MinPoly(ctx, a) })
	if err != nil {
		return none, err
	}
	_, r := polynomial.New(ctx, m, field, p.Options)
	r.Quiet = true // the user did not ask for an exact answer

	// Squarefree parts have a fraction of the minimal polynomial's bits.
	d := len(minPoly) - 1
	primes := float64(r.Bound(d))/crt.PrimeBits + 1
	ns := primes*r.Cost*float64(d)/float64(n) + (1+primes*cost.SquarefreeShare)*charpoly.TracesTime(a, min(d, n-d+1))
	return charpoly.Method[E]{Name: "the polynomial over the integers", Time: ns, Run: func(ctx context.Context) ([]E, error) {
		powers, err := r.CharPoly(ctx)
		chi := []E{f.One()}
		for _, g := range powers {
			base := make([]E, len(g.Base))
			for i, c := range g.Base {
				base[i] = f.FromBig(c.Num())
			}
			chi = poly.Mul(f, chi, factor.Raise(f, base, g.Exponent))
		}
		return chi, err
	}}, nil
}
