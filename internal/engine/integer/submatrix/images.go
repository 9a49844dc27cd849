package submatrix

import (
	"context"
	"errors"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
)

// Images is a square rational matrix, as it is known modulo primes.
type Images struct {
	Of     *rational.Matrix
	Digest [64]byte // from which the primes come
	Height Height

	// Nonzeros is how many entries of a sparse matrix would cost what a product does.
	Nonzeros int
}

// ImagesOf returns the images of a list of entries, or of an expression, which is not written out.
func ImagesOf(ctx context.Context, a *rational.Matrix, o attempt.Options) (m Images, err error) {
	if err := krylov.Square(a.Rows(), a.Cols()); err != nil {
		return m, err
	}
	if !a.IsExpression() {
		return Images{a, a.Digest(), HeightOf(a), a.Nonzeros()}, nil
	}
	m = Images{Of: a, Digest: a.Digest(), Nonzeros: a.Nonzeros() + a.Rows()}
	if m.Height, err = expressionHeight(a, o); err != nil {
		return m, err
	}
	if typical, _ := m.At(ctx, crt.TypicalField()); typical != nil {
		m.Nonzeros = explicit.Nonzeros(typical)
	}
	return m, ctx.Err()
}

// At returns the matrix over a prime field, or nil if the prime divides a denominator.
func (m Images) At(ctx context.Context, f gf.Field[uint64]) (operator.Operator[uint64], error) {
	a, err := structured.Reduce(ctx, f, m.Of)
	if err == nil {
		return a, nil
	}
	if _, useless := errors.AsType[*sparse.DenominatorError](err); useless {
		err = nil
	}
	return nil, err
}

// Fraction returns num/den for den > 0, with no gcd if den is 1.
func Fraction(num, den *big.Int) *big.Rat {
	if den.BitLen() == 1 {
		return new(big.Rat).SetInt(num)
	}
	return new(big.Rat).SetFrac(num, den)
}
