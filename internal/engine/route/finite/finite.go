// Package finite is the planner for questions over one finite field. For each question it
// prices the methods of the floor below, takes one, and returns a finished witness.
//
// It is also the one package in which that floor's generic code is compiled. Go compiles a
// generic function again in every package that uses it, so all other packages of the program
// come here through the interfaces [Planner] and [Images].
package finite

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/modular/rank"
)

// A Plan holds the choices that serve every field of one proof, such as its challenge primes.
// A copy of it may go to another goroutine.
type Plan struct {
	attempt.Options
	Security int // of the proof, or 0 if none follows

	// Scheme is the proof's. If it is empty, Det or Rank settles it.
	Scheme string

	// Mode says how far eliminations go, and Order is the latest of them, which the next repeats.
	Mode  elim.Mode
	Order *elim.Plan

	triangle *rank.Triangle // likewise, for the pivots that cause no fill
}

// A Planner answers questions about matrices over a field with elements of type E. Each
// saves its units of work in the scope of the context that it is given.
type Planner[E gf.Elem] interface {
	// Det returns a determinant with the witness of the plan's scheme, or with that of
	// compact for a scheme of the paper. It calls step for the context of each costly part.
	Det(step func() context.Context, a operator.Operator[E]) (*Det[E], error)

	// Rank returns a rank with its witness. RankAgain does so for another image of the same
	// matrix, whose rank should be at most r.
	Rank(ctx context.Context, a operator.Operator[E]) (*Rank[E], error)
	RankAgain(ctx context.Context, a operator.Operator[E], r int) (*Rank[E], error)

	// Kernel returns the reduced basis of a kernel, with the witness of the rank. The whole
	// matrix has so many more columns, which are empty.
	Kernel(ctx context.Context, a operator.Operator[E], empty int) (*rational.Matrix, *Rank[E], error)

	// AtLeast returns the witness of the lower half of span, for a rank that is known.
	AtLeast(a operator.Operator[E], r int) *Rank[E]

	// System takes as many pivots as pay, for solving linear systems.
	System(ctx context.Context, a operator.Operator[E]) (System[E], error)

	// MinPoly returns the minimal polynomial, and Minimal the same with its witness. Divisor
	// returns the witness of a minimal polynomial that is known.
	MinPoly(ctx context.Context, a operator.Operator[E]) ([]E, error)
	Minimal(ctx context.Context, a operator.Operator[E]) (*Divisor[E], error)
	Divisor(ctx context.Context, a operator.Operator[E], h []E) (*Divisor[E], error)

	// CharPoly returns the characteristic polynomial, given the minimal one.
	CharPoly(ctx context.Context, a operator.Operator[E], minPoly []E) ([]E, error)

	// The rest leave nothing to choose. They are the functions of packages krylov, poly, polyalg
	// and explicit that a prover needs once it has a challenge.
	Sequence(ctx context.Context, b operator.Operator[E], u, v gf.Block[E], count, stride int, visit func(int, gf.Block[E]) error) (terms, end gf.Block[E], err error)
	Combine(ctx context.Context, b operator.Operator[E], v gf.Block[E], c []E) (gf.Block[E], error)
	Generator(f gf.Field[E], terms []E) []E
	BlockGenerator(ctx context.Context, f gf.Field[E], terms []E, s1, s2 int) (*poly.BlockGen[E], error)
	DivMod(f gf.Field[E], a, b []E) (q, r []E)
	PowMod(f gf.Field[E], a []E, e *big.Int, m []E) []E
	IsSquarefree(f gf.Field[E], h []E) bool
	Shift(ctx context.Context, a operator.Operator[E], point E) operator.Operator[E]
	Nonzeros(a operator.Operator[E]) int
}

type planner[E gf.Elem] struct{ *Plan }

// New returns the planner that follows p. It compiles the engine for E in the caller's package.
func New[E gf.Elem](p *Plan) Planner[E] { return &planner[E]{p} }

var compiled = []any{New[uint64], New[[4]uint64], New[[16]uint64]}

// For is New for the types of element that the program uses, which are compiled here.
func For[E gf.Elem](p *Plan) Planner[E] {
	for _, candidate := range compiled {
		if newPlanner, ok := candidate.(func(*Plan) Planner[E]); ok {
			return newPlanner(p)
		}
	}
	panic("finite: the engine is not compiled for this type of element")
}

// IsUnlucky reports whether an error says that a random choice went wrong, so that an
// attempt with other seeds should succeed.
func IsUnlucky(err error) bool {
	return errors.Is(err, krylov.ErrWrongPolynomial) || errors.Is(err, krylov.ErrNoSeeds) || errors.Is(err, rank.ErrUnlucky)
}

// about words the size of a matrix, for the record.
func about[E gf.Elem](a operator.Operator[E]) string {
	rows, cols := a.Shape()
	if m, ok := a.(*sparse.Matrix[E]); ok {
		return fmt.Sprintf("%d x %d, with %d entries", rows, cols, m.Nonzeros())
	}
	return fmt.Sprintf("%d x %d, a black box", rows, cols)
}

func (p *planner[E]) Sequence(ctx context.Context, b operator.Operator[E], u, v gf.Block[E], count, stride int, visit func(int, gf.Block[E]) error) (terms, end gf.Block[E], err error) {
	return krylov.Sequence(ctx, b, u, v, count, stride, visit)
}

func (p *planner[E]) Combine(ctx context.Context, b operator.Operator[E], v gf.Block[E], c []E) (gf.Block[E], error) {
	return krylov.Combine(ctx, b, v, c)
}

func (p *planner[E]) Generator(f gf.Field[E], terms []E) []E { return poly.Generator(f, terms) }

func (p *planner[E]) BlockGenerator(ctx context.Context, f gf.Field[E], terms []E, s1, s2 int) (*poly.BlockGen[E], error) {
	return poly.BlockGenerator(ctx, f, terms, s1, s2)
}

func (p *planner[E]) DivMod(f gf.Field[E], a, b []E) (q, r []E) { return polyalg.DivMod(f, a, b) }

func (p *planner[E]) PowMod(f gf.Field[E], a []E, e *big.Int, m []E) []E {
	return polyalg.PowMod(f, a, e, m)
}

func (p *planner[E]) IsSquarefree(f gf.Field[E], h []E) bool {
	return len(polyalg.GCD(f, h, polyalg.Derivative(f, h))) == 1
}

func (p *planner[E]) Shift(ctx context.Context, a operator.Operator[E], point E) operator.Operator[E] {
	return explicit.Simplest(ctx, operator.Shift(a, point))
}

func (p *planner[E]) Nonzeros(a operator.Operator[E]) int { return explicit.Nonzeros(a) }
