package submatrix

import (
	"fmt"
	"math"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
)

// expressionHeight returns the height of a square expression, bounded from its parts. A
// short expression can have denominators of any length, so it keeps to the budget.
func expressionHeight(a *rational.Matrix, o attempt.Options) (Height, error) {
	n, b := a.Rows(), boundsOf(a)
	if bits := float64(n) * float64(b.denominator.BitLen()-1); !o.Fits(8 * bits) {
		what := fmt.Sprintf("the exact answer may have a denominator of %.3g bits, which", bits)
		return Height{}, cost.Exceeds(what, 8*bits, float64(o.Memory)).Advise("give Options.Modulus")
	}
	return Height{
		LongestRow: b.norm, AllRows: float64(n) * b.norm,
		Denominator: b.denominator, RowDenominators: new(big.Int).Exp(b.denominator, big.NewInt(int64(n)), nil),
	}, nil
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
		LCM(a.denominator, b.denominator)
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
		LCM(common, &den)
	}
	return bounds{float64(longest) + math.Ceil(math.Log2(float64(most))), common}
}
