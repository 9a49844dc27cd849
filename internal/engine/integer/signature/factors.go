package signature

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/run"
	"wproof/internal/engine/integer/submatrix"
)

// Factors turns the factors of A's characteristic polynomial into integer multiples of those of M's.
// It returns the counts too, by Descartes' rule of signs.
func Factors(ctx context.Context, ofA []factor.Power[*big.Rat], shift *big.Rat) (ofM []factor.Power[*big.Int], c Counts, err error) {
	defer run.Phase(ctx, "shifting the polynomial", 0).Done()
	for _, f := range ofA {
		if len(f.Base) < 2 {
			continue
		}
		g, err := reflected(ctx, f.Base, shift)
		if err != nil {
			return nil, c, err
		}
		ofM = append(ofM, factor.Power[*big.Int]{Base: g, Exponent: f.Exponent})
		zeros, positive := slices.IndexFunc(g, func(x *big.Int) bool { return x.Sign() != 0 }), 0
		for i, last := zeros, g[zeros].Sign(); i < len(g); i++ {
			if g[i].Sign() == -last {
				positive, last = positive+1, -last
			}
		}
		c.Count(0, f.Exponent*zeros)
		c.Count(1, f.Exponent*positive)
		c.Count(-1, f.Exponent*(len(g)-1-zeros-positive))
	}
	return ofM, c, nil
}

// reflected returns a multiple of f(σ - x), with integer coefficients of which the leading one is positive.
func reflected(ctx context.Context, f []*big.Rat, shift *big.Rat) ([]*big.Int, error) {
	d, u, v := len(f)-1, shift.Num(), shift.Denom()
	scale, g := big.NewInt(1), make([]*big.Int, len(f))
	for _, x := range f {
		submatrix.LCM(scale, x.Denom())
	}
	// With σ = u/v, first the roots are multiplied by -v, then u is added, and last they are divided by v.
	var t big.Int
	for i, x := range slices.Backward(f) {
		g[i] = new(big.Int).Mul(x.Num(), t.Quo(scale, x.Denom()))
		scale.Neg(scale.Mul(scale, v))
	}
	for k := 0; k < d && u.Sign() != 0; k++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i := d - 1; i >= k; i-- {
			g[i].Sub(g[i], t.Mul(u, g[i+1]))
		}
	}
	scale.SetInt64(1)
	for _, x := range g {
		x.Mul(x, scale)
		scale.Mul(scale, v)
	}
	return g, nil
}
