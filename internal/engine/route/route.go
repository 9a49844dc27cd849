// Package route is the planner: the one floor of the engine that chooses among methods.
//
// For each question it lists the candidates, prices them in time and in memory, and takes
// one. Where a price cannot be known, it makes a trial that the price of a rival bounds. Every
// choice goes into the record of package explain. This package chooses the scheme and the way
// to an exact answer, and package finite the way to an answer over one field.
//
// The prices are nominal, and come from package cost. So no choice that a proof's bytes
// follow from depends on a clock, the CPU or the threads.
//
// # An exact determinant
//
// Each diagonal block is scaled to integers with no common factors. One of order up to 12 is
// eliminated over the integers. A larger one is eliminated modulo one prime, as far as that pays,
// which prices the other primes and finds their order of pivots. A lifting runs if it should take
// under half their time. It is one job, so on a cluster it must also beat the primes shared among
// the jobs. Primes then come until their product is 40 bits longer than the cofactor. A work
// directory keeps the choice of a lifting, its digits so far, the divisor and the residues.
//
// A step of lifting gains about 30 bits in floating point and 62 modulo a prime, and twice that for
// a symmetric matrix. An iteration is first tried on a system with a known solution. Factors in
// doubles are computed only if they cost under a fifth of the next best route. A matrix whose
// solves are right to fewer than 6 bits is lifted modulo the prime.
//
// Primes of 24 bits serve most blocks that the first prime eliminated in full. They go 4 at a
// time, or 16 if the entries are long, with fixed pivots. Primes of 62 bits serve the other blocks,
// bounds below 600 or above 2.5 million bits, and all polynomials. They take the pivots of the
// first prime, or new ones if any vanishes.
//
// The large fronts of an elimination are matrix products. With AVX2, a product of residues takes
// one product of doubles up to 24 bits, three from 33 to 47 bits, and five above. Integer kernels
// serve from 25 to 32 bits, and for every prime with AVX-512 IFMA or without AVX2.
//
// # Multiplicities
//
// In a characteristic polynomial modulo a prime, each strongly connected block of order above 64
// takes the cheapest of these steps until every multiplicity is known:
//
//   - a block of columns, which always applies;
//   - the degree, if only one root is open;
//   - traces of powers, if the prime is above the missing degree, at half a determinant for each
//     open root, and far less on a sparse graph;
//   - the exact polynomial of the least residues, from a few large primes, for a list of entries
//     modulo a small prime whose minimal polynomial is short;
//   - determinants at points of an extension, one for each open factor but one, and discrete
//     logarithms, modulo a small prime;
//   - the Hessenberg form, if n² elements fit in the budget.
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
