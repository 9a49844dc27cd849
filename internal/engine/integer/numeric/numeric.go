// Package numeric finds a large divisor of an integer matrix's determinant by lifting
// in floating point.
//
// It expands the small matrix UᵀA⁻¹V in binary by Wan's method, which needs only
// approximate solves and exact products. The columns of V share the digits that a
// single vector would need, and they run side by side in the lanes of a register and on
// threads. Package lattice then finds the denominator. For random U and V of s columns
// that is nearly the product of the s largest invariant factors.
package numeric

import (
	"context"
	"errors"
	"math"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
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

// solver returns the plan's solver, and the length of the digits that it can find.
func (l *Lifter) solver(ctx context.Context, p Plan) (by *solver, length int, err error) {
	if !l.prepare(ctx) {
		return nil, 0, ErrUnsuited
	}
	s := l.s
	switch length = s.digitBits; {
	case !p.Method.Direct():
		length = min(length, iterationBits)
		by = s.iterative(p.Method, goal{length, 2*p.Products + 10})
	case p.Method == DenseLU:
		by, err = s.denseLU(ctx)
	case l.Order != nil:
		by, err = s.cholesky(ctx, s.fillOf(l.Order, math.Inf(1)))
	}
	if by == nil && err == nil {
		err = ErrUnsuited
	}
	if err != nil || !p.Method.Direct() {
		return by, length, err
	}
	// The factors show what could only be guessed.
	accuracy, _ := l.probe(ctx, by)
	m := l.model(by.logDet)
	ns := p.Cost * (m.Bits + 1) / float64(p.Bits+1) * directBits / float64(max(min(accuracy, length), 1))
	if accuracy < leastBits || ns > 2*l.Allowed || ns > 2*(m.Bits+m.Spare)*l.Bit {
		err = ErrUnsuited
	}
	return by, length, err
}

// Lift follows the plan of an offer, perhaps one made in another process. Under
// resume.WithWork the expansion is saved as it grows, but the factors are not.
func (l *Lifter) Lift(ctx context.Context, p Plan) (Result, error) {
	by, length, err := l.solver(ctx, p)
	if err != nil {
		return Result{}, err
	}
	m, slot := l.model(by.logDet), resume.Unit(ctx, "expansion")
	var d *big.Int
	// An ill-conditioned matrix fails within a few steps. A later failure points to faulty
	// hardware, and to start again then costs far less than the other routes.
	for range 2 {
		saved, _ := slot.Load()
		e := newExpansion(l.s, by, length, m.Columns(p.Cost, run.Threads(ctx)), l.Seed, saved)
		if d, err = e.run(ctx, slot, int(m.Bits), l.Bound+l.s.extra.BitLen()); errors.Is(err, lattice.ErrStuck) {
			err = ErrUnsuited
		} else if err != nil && !errors.Is(err, ErrUnsuited) {
			return Result{}, err
		}
		if slot.Discard(); err == nil {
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
		result.Bits = min(int(m.Bits)+2, l.Bound)
	}
	return result, nil
}

// run expands until the denominator is clear. That has about expected bits, and at most most.
func (e *expansion) run(ctx context.Context, slot *resume.Slot, expected, most int) (*big.Int, error) {
	likely, limit := e.Fraction.Needs(expected), e.Fraction.Needs(most)
	meter := run.Phase(ctx, "lifting", int64(likely))
	defer meter.Done()
	meter.Add(int64(min(e.Known, likely)))
	for first, steps := e.Known, 0; ; steps++ {
		count, err := e.step(ctx)
		if err != nil && ctx.Err() == nil {
			return nil, err
		}
		meter.Add(int64(min(e.Known, likely) - min(e.Known-count, likely)))

		if err == nil && (e.Pending >= cost.BitsInALook(e.Known) || e.Known >= limit) {
			if d, err := e.look(ctx); d != nil || err != nil {
				return d, err
			}
		}
		// A few poor solves are allowed for, but not a crawl.
		if e.Known >= limit || e.Known-first < (steps-8)*leastBits/2 {
			return nil, ErrUnsuited
		}
		if slot.Due() {
			if err := slot.Save(resume.Gob[state]().Encode(e.state)); err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
}
