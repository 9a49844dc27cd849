package finite

import (
	"context"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/polynomial"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/charpoly"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
)

// Images answers the questions that an exact answer puts at each of its primes. No witness
// comes with them, and they leave the proof's plan alone. It is safe for concurrent use.
type Images interface {
	polynomial.Modular

	// Det returns a determinant. It repeats the order of an earlier elimination, which may be nil.
	Det(ctx context.Context, a operator.Operator[uint64], order *elim.Plan) (uint64, error)

	// Factor eliminates a matrix. It returns nil if a full elimination would pass its budget.
	Factor(ctx context.Context, a *sparse.Matrix[uint64], o elim.Options) (*Factors, error)

	// Kernel returns the reduced basis of a kernel, or nil if the random choices were unlucky.
	Kernel(ctx context.Context, a operator.Operator[uint64], empty int) (*rational.Matrix, error)

	// DissectedOrder is the function of package elim.
	DissectedOrder(ctx context.Context, a *sparse.Matrix[uint64], limit float64) ([]uint32, error)
}

// Factors are an elimination modulo one of those primes. The fields are as in [elim.Factors].
type Factors struct {
	Rows, Cols []uint32
	Complete   bool // no core is left
	Order      *elim.Plan
	Solve      func(solution, b []uint64)

	// Det returns the determinant, by Wiedemann's method on the core if there is one.
	Det func(context.Context) (uint64, error)
}

type images struct{ p planner[uint64] }

// NewImages returns the planner for the primes of one attempt. It is not inlined, as that would
// compile the engine again in the caller's package.
//
//go:noinline
func NewImages(o attempt.Options) Images { return &images{planner[uint64]{&Plan{Options: o}}} }

func (m *images) Det(ctx context.Context, a operator.Operator[uint64], order *elim.Plan) (uint64, error) {
	return m.p.bareDet(ctx, a, order)
}

func (m *images) Factor(ctx context.Context, a *sparse.Matrix[uint64], o elim.Options) (*Factors, error) {
	x, err := ifItFits(factorMatrix(ctx, a, o))
	if x == nil || err != nil {
		return nil, err
	}
	det := func(ctx context.Context) (uint64, error) { return m.p.finishDet(ctx, x) }
	return &Factors{x.Rows, x.Cols, x.Core == nil, x.Plan(), x.Solve, det}, nil
}

func (m *images) Kernel(ctx context.Context, a operator.Operator[uint64], empty int) (*rational.Matrix, error) {
	own := planner[uint64]{new(*m.p.Plan)} // as it keeps its pivots in the plan
	basis, _, err := own.Kernel(ctx, a, empty)
	if IsUnlucky(err) {
		return nil, nil
	}
	return basis, err
}

func (m *images) DissectedOrder(ctx context.Context, a *sparse.Matrix[uint64], limit float64) ([]uint32, error) {
	return elim.DissectedOrder(ctx, a, limit)
}

func (m *images) MinPoly(ctx context.Context, a operator.Operator[uint64]) ([]uint64, error) {
	return m.p.MinPoly(ctx, a)
}

func (m *images) Repeated(ctx context.Context, a operator.Operator[uint64], minPoly []uint64) ([]factor.Power[uint64], error) {
	chi, err := m.p.CharPoly(ctx, a, minPoly)
	if err != nil {
		return nil, err
	}
	return factor.Squarefree(a.Field(), factor.Quotient(a.Field(), chi, minPoly)), nil
}

func (m *images) Product(ctx context.Context, a operator.Operator[uint64], small [][]uint32, powers []factor.Power[uint64]) ([]uint64, error) {
	parts, err := charpoly.OfBlocks(ctx, explicit.Matrix(ctx, a), small)
	for _, g := range powers {
		parts = append(parts, factor.Raise(a.Field(), g.Base, g.Exponent))
	}
	return factor.Product(a.Field(), parts), err
}
