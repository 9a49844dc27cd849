package exact

import (
	"context"
	"math/big"

	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/charpoly"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/job/resume"
)

// MinPoly returns the minimal polynomial of a.
func MinPoly(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]*big.Rat, error) {
	images, err := imagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := multimod.New(ctx, images, o)
	return r.MinPoly(ctx, "minimal polynomial")
}

// CharPoly returns det(xI - a).
//
// Each large block of the triangular form is recovered as a product of powers.
// Then the whole is, from primes that cost little: they only multiply those out,
// with the polynomials of the small blocks.
func CharPoly(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]*big.Rat, error) {
	images, err := imagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := multimod.New(ctx, images, o)
	r.Cost = cost.ProductPrime(a.Rows(), images.Nonzeros, r.Limit)
	small, powers, err := largeBlocks(ctx, a, o)
	if err != nil {
		return nil, err
	}
	for _, indices := range small {
		size := float64(len(indices))
		r.Cost += size * size * size
	}
	if len(small) == 0 && len(powers) == 1 {
		return powers[0].Base, nil
	}

	s := r.Solver(func(ctx context.Context, a operator.Operator[uint64]) ([]factor.Power[uint64], error) {
		parts, err := charpoly.OfBlocks(ctx, explicit.Matrix(ctx, a), small)
		for _, g := range powers {
			parts = append(parts, factor.Raise(a.Field(), multimod.Residues(a.Field(), g.Base), g.Exponent))
		}
		return []factor.Power[uint64]{{Base: factor.Product(a.Field(), parts), Exponent: 1}}, err
	})
	primes := r.Bound(a.Rows()) / crt.PrimeBits
	total := float64(primes) * r.Cost
	if len(powers) == 0 {
		multimod.Announce(ctx, "characteristic polynomial", primes, r.Cost, total/4)
	} else if total < cost.LongRun {
		ctx = resume.Unsaved(ctx) // not worth more rounds of jobs
	}
	ctx = resume.Scope(ctx, "product")
	if err := s.Take(ctx, min(max(resume.Tasks(ctx), 1), primes+1)); err != nil {
		return nil, err
	}
	whole, err := r.Finish(ctx, s)
	if err != nil {
		return nil, err
	}
	return whole[0].Base, nil
}

// largeBlocks returns the small blocks of a's triangular form, and the characteristic
// polynomials of the others. An expression is one large block.
func largeBlocks(ctx context.Context, a *rational.Matrix, o attempt.Options) (small [][]uint32, powers []factor.Power[*big.Rat], err error) {
	if a.IsExpression() {
		powers, err = asPowers(ctx, a, o)
		return nil, powers, err
	}
	pattern := submatrix.PatternOf(a)
	for _, indices := range blockform.Components(pattern) {
		block := a
		if len(indices) <= cost.HessenbergOrder {
			small = append(small, indices)
			continue
		} else if len(indices) < a.Rows() {
			if block, err = submatrix.Cut(a, pattern, blockform.Block{Rows: indices, Cols: indices}).Matrix(); err != nil {
				return nil, nil, err
			}
		}
		more, err := asPowers(attempt.ForBlock(ctx, len(indices), a.Rows()), block, o)
		if err != nil {
			return nil, nil, err
		}
		powers = append(powers, more...)
	}
	return small, powers, nil
}

// asPowers returns the characteristic polynomial of a as a product of powers.
func asPowers(ctx context.Context, a *rational.Matrix, o attempt.Options) ([]factor.Power[*big.Rat], error) {
	images, err := imagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := multimod.New(ctx, images, o)
	return r.CharPoly(ctx, charpoly.Of[uint64])
}
