package padic

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/job/resume"
)

// An expansion finds the digits of a square matrix UᵀA⁻¹V, from the residuals r = V.
//
// With the y of step k, Uᵀy is the coefficient of p^k. For a symmetric matrix, and U = V, a
// step gives two coefficients, since rᵀA⁻¹r = yᵀr + p·yᵀr' + p²·r'ᵀA⁻¹r' for the next residual r'.
type expansion struct {
	*method
	columns []*column
	// U is unused if A is symmetric. Its first columns are given, as residuals. The others are random.
	given, random [][]uint64
	block         []uint64     // room for the solves
	terms         [][]*big.Int // the coefficients of entry (i, j), at i·s+j, which are not reduced
	seed          uint64
	slot          *resume.Slot
}

// newExpansion starts an expansion of that many columns, or continues a saved one, which has
// its own number of them.
func (m *method) newExpansion(ctx context.Context, c lift.Corner, count int, seed uint64) *expansion {
	slot, saved := m.load(ctx, count)
	if saved.Residuals != nil {
		count = len(saved.Residuals)
	}
	n := m.order()
	e := &expansion{
		method: m, columns: m.newColumns(count), block: make([]uint64, n*count),
		terms: make([][]*big.Int, count*count), seed: seed, slot: slot,
	}
	for j, column := range e.columns {
		u, stream := make([]uint64, n), seeded.Stream("lifting", seed+uint64(j))
		for i := range u {
			x := seeded.Uint64(stream)
			u[i], column.r[m.at[i]] = x>>(64-projectionBits), x%(1<<projectionBits)
		}
		e.random = append(e.random, u)
	}
	for j, v := range c.Right {
		e.columns[j].r = m.residual(v)
	}
	for _, u := range c.Left {
		e.given = append(e.given, m.residual(u))
	}
	for j, r := range saved.Residuals {
		e.columns[j].r, e.terms = r, saved.Terms
	}
	return e
}

func (e *expansion) steps() int {
	if e.symmetric {
		return len(e.terms[0]) / 2
	}
	return len(e.terms[0])
}

// run takes steps until settled accepts their digits. One column alone takes at most so many.
func (e *expansion) run(ctx context.Context, most int, settled func(*lift.Approximation) (bool, error)) error {
	likely := most
	if s := len(e.columns); s > 1 { // the lattice leaves the guessed size and a few hundred more bits unused
		most, likely = most*17/16+10, most/s*17/16+6
	}
	meter := run.Phase(ctx, "lifting", int64(likely))
	defer meter.Done()
	meter.Add(int64(min(e.steps(), likely)))
	for look := max(e.steps(), 2); ; {
		done := e.steps()
		if done >= min(look, most) {
			ok, err := settled(e.approximation(ctx))
			if !ok && err == nil && done >= most {
				err = ErrFault
			}
			if ok || errors.Is(err, ErrFault) {
				e.slot.Discard()
				return err
			}
			look = done + done/6 + 2 // a look that was cancelled is taken again after resuming
		}
		if err := e.step(context.WithoutCancel(ctx)); err != nil {
			return err
		}
		if done < likely {
			meter.Add(1)
		}
		if e.slot.Due() {
			if err := e.save(); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

func (e *expansion) step(ctx context.Context) error {
	s, n := len(e.columns), e.order()
	err := inGroups(ctx, s, func(ctx context.Context, lo, hi int) error {
		return e.digit(ctx, e.columns[lo:hi], e.block[lo*n:hi*n])
	})
	if err != nil {
		return err
	}
	run.Each(ctx, s, func(j int) {
		right := e.columns[j]
		for i, left := range e.columns {
			switch terms := &e.terms[i*s+j]; {
			case e.symmetric:
				*terms = append(*terms, e.dot(left.r, right.y), e.dot(right.next, left.y))
			case i < len(e.given):
				*terms = append(*terms, e.dot(e.given[i], right.y))
			default:
				*terms = append(*terms, total(word.Sum{}.AddStrided(e.random[i], 1, right.y, 1, n)))
			}
		}
	})
	for _, c := range e.columns {
		c.r, c.next = c.next, c.r
	}
	return nil
}

func (e *expansion) approximation(ctx context.Context) *lift.Approximation {
	s, p := len(e.columns), new(big.Int).SetUint64(e.Prime)
	a := &lift.Approximation{Values: lattice.NewMatrix(s, s), Margin: margin}
	run.Each(ctx, s*s, func(k int) {
		sum, power := evaluate(e.terms[k], p)
		if a.Values[k/s][k%s] = sum; k == 0 {
			a.Modulus = power
		}
	})
	return a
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

// reduce looks for the denominator of the whole matrix H, and returns nil for it if it is not
// clear. The rows w with an integral w·H are those for which w·H is small modulo the power
// of p, so they also make w·H/power nearly integral, and package lattice finds them.
//
// That needs a guess at the size of H, which is large if A is ill-conditioned, and has long
// more bits from the given columns. If the guess is too low, the lattice gets stuck, and the
// expansion must go on until each entry alone is clear.
func (e *expansion) reduce(ctx context.Context, a *lift.Approximation, long int) (*lattice.Fraction, *big.Int, error) {
	s, known := len(e.columns), a.Modulus.BitLen()
	digits := lattice.NewMatrix(s, s)
	run.Each(ctx, s*s, func(k int) {
		x := digits[k/s][k%s]
		x.Div(x.Lsh(a.Values[k/s][k%s], uint(known)), a.Modulus)
	})
	size := long + 2*projectionBits + 2*bits.Len(uint(e.order())) + known/16
	f := lattice.NewFraction(s, size, 0, seeded.Stream("mixing", e.seed))
	d, err := f.Extend(ctx, digits, known)
	return f, d, err
}
