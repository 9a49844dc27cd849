package invariant

import (
	"context"
	"math/big"
	"slices"
)

// A series is an integer polynomial with a nonzero constant term: a monic one
// reversed, and cleared of denominators.
type series []big.Int

func newSeries(monic []*big.Rat) series {
	den := big.NewInt(1)
	for _, c := range monic {
		lcm(den, c.Denom())
	}
	monic = monic[slices.IndexFunc(monic, func(c *big.Rat) bool { return c.Sign() != 0 }):]
	s := make(series, len(monic))
	for i, c := range monic {
		z := &s[len(s)-1-i]
		z.Mul(z.Quo(den, c.Denom()), c.Num())
	}
	return s
}

// addProduct adds c·x^shift·y to s, which must be long enough.
func (s series) addProduct(c *big.Int, shift int, y series) {
	var t big.Int
	for j := range y {
		s[shift+j].Add(&s[shift+j], t.Mul(c, &y[j]))
	}
}

func (s series) times(ctx context.Context, y series) series {
	z := make(series, len(s)+len(y)-1)
	for i := 0; i < len(s) && ctx.Err() == nil; i++ {
		z.addProduct(&s[i], i, y)
	}
	return z
}

// expand multiplies out a product of powers.
//
// Let G be the product of the bases that have an exponent above 1, and C that of
// their powers. Then G·xC′ = N·C for an N as short as G, so each coefficient of C
// follows from the last few.
func expand(ctx context.Context, powers []power[*big.Rat]) ([]*big.Rat, error) {
	var t, weight big.Int
	one := series{*big.NewInt(1)}
	plain, g, n := one, one, series{{}}
	first, length, degree := big.NewInt(1), 1, 0
	for _, p := range powers {
		base := newSeries(p.base)
		degree += (len(p.base) - 1) * p.exponent
		if p.exponent == 1 {
			plain = plain.times(ctx, base)
			continue
		}
		n = n.times(ctx, base)
		for i := range base {
			n.addProduct(t.Mul(&base[i], weight.SetInt64(int64(i*p.exponent))), i, g)
		}
		g = g.times(ctx, base)
		first.Mul(first, t.Exp(&base[0], weight.SetInt64(int64(p.exponent)), nil))
		length += (len(base) - 1) * p.exponent
	}

	c := make(series, length)
	c[0].Set(first)
	for i := 1; i < length && ctx.Err() == nil; i++ {
		for j := 1; j <= min(i, len(g)-1); j++ {
			weight.Sub(&n[j], t.Mul(&g[j], weight.SetInt64(int64(i-j))))
			c[i].Add(&c[i], t.Mul(&weight, &c[i-j]))
		}
		c[i].Quo(&c[i], t.Mul(&g[0], weight.SetInt64(int64(i))))
	}

	c = plain.times(ctx, c)
	monic := make([]*big.Rat, degree+1)
	for i := range monic {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		monic[degree-i] = new(big.Rat)
		if i < len(c) {
			monic[degree-i] = fraction(&c[i], &c[0])
		}
	}
	return monic, nil
}
