// Package route is the planner: the one floor of the engine that chooses among methods.
//
// For each question it lists the candidates, prices them in time and in memory, and takes
// one. Where a price cannot be known, it makes a trial that the price of a rival bounds. Every
// choice goes into the record of package explain. This package chooses the scheme and the way
// to an exact answer, and package finite the way to an answer over one field.
//
// The prices are nominal, and come from package cost. So no choice that a proof's bytes
// follow from depends on a clock, the CPU or the threads.
package route

import (
	"context"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/engine/integer/polynomial"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/route/finite"
)

// A Question is what the user asks for.
type Question struct {
	Claim    string
	Scheme   string   // empty if the planner is to choose
	Modulus  *big.Int // nil for an exact answer
	Exponent uint64   // of a power
	Shift    *big.Rat // of a signature
	Security int

	// A is the part of the matrix that the certificate is about. Singular says that the
	// whole has an empty row or column.
	A        *rational.Matrix
	Singular bool
}

// A Plan is made once for a proof, and serves all its primes. A copy of it may go to another goroutine.
type Plan struct {
	finite.Plan
	q Question

	// Matrix is A in the form that is quickest to work with: an expression may be written out.
	Matrix *rational.Matrix

	product float64 // the cost of a product with A, if that is an expression
}

// New makes the choices that need no work on the matrix.
func New(ctx context.Context, q Question, o attempt.Options) (*Plan, error) {
	p := &Plan{Plan: finite.Plan{Options: o, Security: q.Security}, q: q, Matrix: q.A}
	if q.A.IsExpression() {
		if err := p.chooseForm(ctx); err != nil {
			return nil, err
		}
	}
	p.Scheme, p.Mode = p.chooseScheme(ctx)
	return p, nil
}

// MinPoly returns the exact minimal polynomial.
func (p *Plan) MinPoly(ctx context.Context) ([]*big.Rat, error) {
	return polynomial.MinPoly(ctx, p.Matrix, finite.NewImages(p.Options), p.Options)
}

// CharPoly returns the exact characteristic polynomial.
func (p *Plan) CharPoly(ctx context.Context) ([]*big.Rat, error) {
	return polynomial.CharPoly(ctx, p.Matrix, finite.NewImages(p.Options), p.Options)
}
