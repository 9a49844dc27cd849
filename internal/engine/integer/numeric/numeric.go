// Package numeric solves integer systems exactly by lifting in floating point, and finds a
// large divisor of a determinant in the same way.
//
// It expands the small matrix UᵀA⁻¹V in binary by Wan's method, which needs only
// approximate solves and exact products. The columns of V share the digits that a
// single vector would need, and they run side by side in the lanes of a register and on
// threads. Package lattice then finds the denominator. For random U and V of s columns
// that is nearly the product of the s largest invariant factors.
package numeric

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/modular/attempt"
)

// ErrUnsuited says that the matrix is singular or too ill-conditioned, or that its
// determinant is too short to be worth lifting.
var ErrUnsuited = errors.New("the matrix does not suit lifting in floating point")

// A Method is a way to solve a system in doubles. The numbers are saved.
type Method int

// The methods.
const (
	None Method = iota
	ConjugateGradients
	BiCGStab
	Cholesky
	DenseLU
)

func (m Method) String() string {
	return [...]string{"no lifting", "lifting by conjugate gradients", "lifting by BiCGStab", "lifting by Cholesky factors", "lifting by dense LU factors"}[m]
}

// Direct reports whether the method factors the matrix. Then nothing is known of the
// matrix's condition until the lifting starts.
func (m Method) Direct() bool { return m >= Cholesky }

const (
	// leastBits is the least accuracy of a solve that is of use.
	leastBits = 6
	// iterationBits is the most that an iteration aims for. More would be lost to rounding.
	iterationBits = 40
	// directBits is the accuracy that factors are assumed to have.
	directBits = 32
	// plausibleTwos is the most factors of 2 that a divisor is trusted with.
	plausibleTwos = 200
)

// A Lifter holds a problem. Times are in nominal nanoseconds.
type Lifter struct {
	A       *rational.Matrix // square, of integers, with no empty row
	Bound   int              // the most bits in a minor
	Order   []uint32         // the columns of a full set of pivots that cause little fill, or nil
	Bit     float64          // the time in which primes find one bit of the determinant
	Proof   float64          // the time of the work that follows the lifting in any case
	Allowed float64          // the time beyond which another route is better
	Seed    uint64           // of the projections
	Options attempt.Options  // for the memory budget

	s *system
}

// A Plan says how to lift. It may depend on the machine.
type Plan struct {
	Method   Method
	Products int     // of an iterative solve
	Bits     int     // the determinant's length, roughly
	Cost     float64 // on one thread
	Pace     float64 // this machine's time for a product, over the nominal time
}

// model returns the price list for the system, with the determinant's length as the
// logarithm for the scaled matrix gives it.
func (l *Lifter) model(logDet float64) cost.Numeric {
	s := l.s
	bits := min(max(logDet-float64(s.extra.BitLen()-1), 0), float64(l.Bound))
	return cost.Numeric{
		Order: float64(s.Count()), Entries: float64(len(s.Val)), Limbs: float64(len(s.limbs)), Symmetric: s.symmetric,
		Bits: bits, Spare: float64(s.noise() + 2*s.entryBits + 200), Proof: l.Proof,
	}
}

func (l *Lifter) fits(ctx context.Context, bytes float64) bool {
	return l.Options.Fits(bytes) && run.Reserve(ctx, "lifting", bytes) == nil
}

// prepare builds the system, and reports whether there is one.
func (l *Lifter) prepare(ctx context.Context) bool {
	rough := cost.Numeric{Order: float64(l.A.Rows()), Entries: float64(l.A.Nonzeros())}
	if rough.Limbs = float64(l.Bound)/rough.Order/limbBits + 1; l.s == nil && l.fits(ctx, rough.Bytes(0)) {
		l.s = newSystem(l.A)
	}
	return l.s != nil && l.s.digitBits >= leastBits
}

// A Result is what a lifting has learnt of the determinant.
type Result struct {
	Divisor *big.Int // wrong with a tiny probability, or on faulty hardware
	Bits    int      // the determinant is no longer than this, up to rounding
	// Denominator is the divisor before the primes that scaling brought in were taken out.
	Denominator *big.Int
}

// method prepares the plan's solves.
func (l *Lifter) method(ctx context.Context, p Plan) (_ *method, err error) {
	if !l.prepare(ctx) {
		return nil, ErrUnsuited
	}
	s := l.s
	m := &method{s: s, length: s.digitBits, ns: p.Cost, bound: l.Bound + s.extra.BitLen()}
	switch {
	case !p.Method.Direct():
		m.length = min(m.length, iterationBits)
		m.by = s.iterative(p.Method, goal{m.length, 2*p.Products + 10})
	case p.Method == DenseLU:
		m.by, err = s.denseLU(ctx)
	case l.Order != nil:
		m.by, err = s.cholesky(ctx, s.fillOf(l.Order, math.Inf(1)))
	}
	if m.by == nil {
		return nil, cmp.Or(err, ErrUnsuited)
	}
	if m.model = l.model(m.by.logDet); !p.Method.Direct() {
		return m, nil
	}
	// The factors show what could only be guessed.
	accuracy, _ := l.probe(ctx, m.by)
	ns := p.Cost * (m.model.Bits + 1) / float64(p.Bits+1) * directBits / float64(max(min(accuracy, m.length), 1))
	if accuracy < leastBits || ns > 2*l.Allowed || ns > 2*(m.model.Bits+m.model.Spare)*l.Bit {
		return nil, ErrUnsuited
	}
	return m, nil
}

// Lift finds a divisor of the determinant by the plan of an offer, perhaps one made in another
// process. Under resume.WithWork the expansion is saved as it grows, but the factors are not.
func (l *Lifter) Lift(ctx context.Context, p Plan) (Result, error) {
	m, err := l.method(ctx, p)
	if err != nil {
		return Result{}, err
	}
	var d *big.Int
	// An ill-conditioned matrix fails within a few steps. A later failure points to faulty
	// hardware, and to start again then costs far less than the other routes.
	for range 2 {
		e := m.newExpansion(ctx, lift.Corner{}, m.model.Columns(p.Cost, run.Threads(ctx)), l.Seed)
		err = e.run(ctx, e.Fraction.Needs(m.bound), func(bool) (_ bool, err error) {
			if d, err = e.look(ctx); errors.Is(err, lattice.ErrStuck) {
				err = ErrUnsuited
			}
			return d != nil, err
		})
		if !errors.Is(err, ErrUnsuited) {
			break
		}
	}
	if err != nil {
		return Result{}, err
	}
	// A wrong digit or residual adds a power of two to the denominator, and nothing else.
	if twos := d.TrailingZeroBits(); twos > plausibleTwos {
		d.Rsh(d, twos)
	}
	result := Result{new(big.Int).Quo(d, new(big.Int).GCD(nil, nil, d, l.s.extra)), l.Bound, d}
	if p.Method != BiCGStab { // the diagonal of a definite matrix gives a bound too
		result.Bits = min(int(m.model.Bits)+2, l.Bound)
	}
	return result, nil
}
