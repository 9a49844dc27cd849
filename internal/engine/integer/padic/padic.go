// Package padic finds a large divisor of an integer matrix's determinant from
// its factors modulo one prime.
//
// Dixon's lifting expands uᵀA⁻¹v in powers of the prime, at one solve a digit.
// The denominator of that fraction divides the determinant, and for random u
// and v it is most of the last invariant factor. The idea is Pan's, and that of
// Abbott, Bronstein and Mulders.
package padic

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// ErrFault says that a solve was wrong several times in a row, or that the
// expansion is no fraction.
var ErrFault = errors.New("a linear solve failed its check, which points to faulty hardware")

const (
	// margin is the bits of evidence that a fraction needs.
	margin = 96
	// projectionBits is the length of the entries of u and v.
	projectionBits = 20
)

// A lifter holds an expansion that can be continued.
//
// Step k solves A·y ≡ r modulo p and moves on to r' = (r - A·y)/p. Then uᵀy is
// the coefficient of p^k. For a symmetric matrix, and u = v, a step gives two
// coefficients, since rᵀA⁻¹r = yᵀr + p·yᵀr' + p²·r'ᵀA⁻¹r'.
type lifter struct {
	a     *system
	m     word.Modulus
	solve func(y, r []uint64)

	r, next []uint64   // residuals
	u, y    []uint64   // u is unused if the matrix is symmetric
	terms   []*big.Int // the coefficients so far, which are not reduced
}

// Divisor returns a divisor of the determinant of the square integer matrix a.
// The function solve sets y to the solution of a·y = r modulo the odd prime
// p < 2^63, where the two slices may be the same. It is called at most about
// steps times, which must be what Steps returns. Under resume.WithWork the
// expansion is saved as it grows.
func Divisor(ctx context.Context, a *rational.Matrix, p uint64, solve func(y, r []uint64), steps int, seed uint64) (*big.Int, error) {
	l, slot := newLifter(newSystem(a), p, solve, seed), resume.Unit(ctx, "expansion")
	if data, ok := slot.Load(); ok {
		l.restore(data)
	}
	return expand(ctx, l, slot, steps, steps)
}

// An expansion is a lifter or a block of them.
type expansion interface {
	steps() int
	step(ctx context.Context) error
	// divisor returns the denominator, or nil if the steps so far do not settle it.
	divisor(ctx context.Context) (*big.Int, error)
	save(slot *resume.Slot) error
}

// expand continues e until it gives a divisor. That takes at most so many steps, and likely fewer.
func expand(ctx context.Context, e expansion, slot *resume.Slot, most, likely int) (*big.Int, error) {
	meter := run.Phase(ctx, "lifting", int64(likely))
	defer meter.Done()
	meter.Add(int64(min(e.steps(), likely)))
	for look := e.steps(); ; {
		done := e.steps()
		if done >= min(look, most) {
			d, err := e.divisor(ctx)
			if d == nil && err == nil && done >= most {
				err = ErrFault
			}
			if d != nil || errors.Is(err, ErrFault) {
				slot.Discard()
				return d, err
			}
			look = done + done/6 + 2 // a look that was cancelled is taken again after resuming
		}
		if err := e.step(ctx); err != nil {
			return nil, err
		}
		if done < likely {
			meter.Add(1)
		}
		if slot.Due() {
			if err := e.save(slot); err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
}

func newLifter(s *system, p uint64, solve func(y, r []uint64), seed uint64) *lifter {
	n := s.order()
	l := &lifter{
		a: s, m: word.New(p), solve: solve,
		r: make([]uint64, s.at[n]), next: make([]uint64, s.at[n]), u: make([]uint64, n), y: make([]uint64, n),
	}
	stream := seeded.Stream("lifting", seed)
	for i := range l.y {
		x := seeded.Uint64(stream)
		l.u[i], l.r[s.at[i]] = x>>(64-projectionBits), x%(1<<projectionBits)
	}
	return l
}

// Steps returns how many steps settle the fraction when no minor of a has more
// than bound bits, with a prime of primeBits.
func Steps(a *rational.Matrix, bound, primeBits int) int {
	size := bound + 2*projectionBits + 2*bits.Len(uint(a.Rows()))
	digits := (2*size+margin)/(primeBits-1) + 2
	if csr.SymmetricRational(a) {
		return digits/2 + 1
	}
	return digits
}

func (s *system) stepsIn(terms []*big.Int) int {
	if s.symmetric {
		return len(terms) / 2
	}
	return len(terms)
}

func (l *lifter) steps() int { return l.a.stepsIn(l.terms) }

func (l *lifter) step(ctx context.Context) error {
	if err := l.digit(ctx); err != nil {
		return err
	}
	l.terms = l.project(l.terms, l)
	l.r, l.next = l.next, l.r
	return nil
}

// digit finds y and the next residual.
func (l *lifter) digit(ctx context.Context) error {
	for range 3 {
		l.a.reduce(l.y, l.r, &l.m)
		l.solve(l.y, l.y)
		fault.Expose(ctx, "digit", l.y)
		if l.a.advance(l.next, l.r, l.y, l.m.P) {
			return nil
		}
	}
	return ErrFault
}

// project appends the coefficients that the latest digits give, for the u of l and the v of right.
func (l *lifter) project(terms []*big.Int, right *lifter) []*big.Int {
	if l.a.symmetric {
		return append(terms, l.a.dot(l.r, right.y), l.a.dot(right.next, l.y))
	}
	return append(terms, total(word.Sum{}.AddStrided(l.u, 1, right.y, 1, len(l.y))))
}

func (l *lifter) divisor(context.Context) (*big.Int, error) {
	if len(l.terms) == 0 {
		return nil, nil
	}
	x, power := evaluate(l.terms, new(big.Int).SetUint64(l.m.P))
	return Denominator(x, power, margin), nil
}

// evaluate returns Σ terms[k]·p^k and p^len(terms).
func evaluate(terms []*big.Int, p *big.Int) (sum, power *big.Int) {
	if len(terms) == 1 {
		return new(big.Int).Set(terms[0]), new(big.Int).Set(p)
	}
	sum, power = evaluate(terms[:len(terms)/2], p)
	high, highPower := evaluate(terms[len(terms)/2:], p)
	return sum.Add(sum, high.Mul(high, power)), power.Mul(power, highPower)
}
