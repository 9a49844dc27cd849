package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
)

// imagesOf returns a square matrix as it is known modulo primes. An expression is not written
// out, and its numbers are bounded from its parts.
func imagesOf(ctx context.Context, a *rational.Matrix, o attempt.Options) (m multimod.Matrix, err error) {
	if !a.IsExpression() || a.Rows() != a.Cols() {
		return multimod.FromEntries(a)
	}
	n, b := a.Rows(), boundsOf(a)
	if bits := float64(n) * float64(b.denominator.BitLen()-1); !o.Fits(8 * bits) {
		return m, cost.OverBudget(fmt.Sprintf("the exact answer may have a denominator of %.3g bits, which is too long for --memory: give --mod", bits))
	}
	m = multimod.Matrix{Order: n, Digest: a.Digest(), Nonzeros: a.Nonzeros() + n}
	m.Height = submatrix.Height{
		LongestRow: b.norm, AllRows: float64(n) * b.norm,
		Denominator: b.denominator, RowDenominators: new(big.Int).Exp(b.denominator, big.NewInt(int64(n)), nil),
	}
	m.Image = func(ctx context.Context, f gf.Field[uint64]) (operator.Operator[uint64], error) {
		return structured.Reduce(ctx, f, a)
	}
	if typical, err := m.Image(ctx, crt.TypicalField()); err == nil {
		m.Nonzeros = explicit.Nonzeros(typical)
	}
	return m, ctx.Err()
}

// bounds hold for a matrix and for its transpose.
type bounds struct {
	norm        float64  // log₂ of the sum of the sizes of a row's entries, rounded up, and at least 0
	denominator *big.Int // a common one
}

func boundsOf(m *rational.Matrix) bounds {
	switch m.Kind() {
	case rational.Entries:
		return boundsOfEntries(m)
	case rational.Identity:
		return bounds{0, big.NewInt(1)}
	case rational.Ones:
		return bounds{math.Ceil(math.Log2(float64(max(m.Rows(), m.Cols())))), big.NewInt(1)}
	}
	a := boundsOf(m.Parts()[0])
	if len(m.Parts()) == 1 { // a row of a Toeplitz or Hankel matrix takes each entry of the list at most once
		return a
	}
	b := boundsOf(m.Parts()[1])
	if m.Kind() == rational.Sum || m.Kind() == rational.Stack {
		submatrix.LCM(a.denominator, b.denominator)
		return bounds{max(a.norm, b.norm) + 1, a.denominator}
	}
	return bounds{a.norm + b.norm, a.denominator.Mul(a.denominator, b.denominator)}
}

func boundsOfEntries(m *rational.Matrix) bounds {
	rows, cols := m.Pattern()
	inRow, inCol := map[uint32]int{}, map[uint32]int{}
	longest, most, common := 0, 1, big.NewInt(1)
	var num, den big.Int
	for k := range rows {
		m.Fraction(k, &num, &den)
		inRow[rows[k]]++
		inCol[cols[k]]++
		longest, most = max(longest, num.BitLen()-den.BitLen()+1), max(most, inRow[rows[k]], inCol[cols[k]])
		submatrix.LCM(common, &den)
	}
	return bounds{float64(longest) + math.Ceil(math.Log2(float64(most))), common}
}

// expressionDet finds a determinant by Wiedemann's method modulo each prime.
func expressionDet(ctx context.Context, a *rational.Matrix, o attempt.Options) (*big.Rat, error) {
	images, err := imagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, seed := o.Begin(ctx, "det", images.Digest[:])
	n, h := images.Order, images.Height
	bits := int(h.AllRows) + h.RowDenominators.BitLen() + 1
	image := func(ctx context.Context, p uint64) (*crt.Image, error) {
		a, err := images.Image(ctx, crt.Field(p))
		if _, useless := errors.AsType[*sparse.DenominatorError](err); useless {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		det, err := krylov.Det(ctx, a, o.Krylov())
		m := crt.NewReducer(p)
		return &crt.Image{Values: []uint64{m.Mul(det, m.Residue(h.RowDenominators))}}, err
	}
	each := cost.Wiedemann(crt.TypicalField(), n, images.Nonzeros, false) + cost.Prime(n, images.Nonzeros, bits)
	s := crt.New(crt.Problem{
		Primes: crt.NewPrimes(seed), Image: image, Bound: func(int) int { return bits }, Margin: crt.Margin(o.Number), Cost: each,
	})
	// The bound is often far too high, so two primes come first: they settle a small determinant.
	if err := s.Take(ctx, max(resume.Tasks(ctx), 2)); err != nil {
		return nil, err
	}
	if _, _, settled := s.Result(); !settled {
		multimod.Announce(ctx, "determinant", s.Left(), each, float64(s.Left())*each)
	}
	_, det, err := s.Finish(ctx)
	if err != nil {
		return nil, err
	}
	return multimod.Fraction(det[0], h.RowDenominators), nil
}
