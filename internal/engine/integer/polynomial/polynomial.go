// Package polynomial recovers the minimal and the characteristic polynomial of a rational
// matrix from their images modulo many primes.
//
// The primes come from the matrix's digest. An answer is wrong with a tiny probability,
// and a proof of it then fails.
package polynomial

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// A Modular answers the questions that come up at each prime.
type Modular interface {
	// MinPoly returns the minimal polynomial.
	MinPoly(ctx context.Context, a operator.Operator[uint64]) ([]uint64, error)

	// Repeated returns the characteristic polynomial over the minimal one, as powers of squarefree parts.
	Repeated(ctx context.Context, a operator.Operator[uint64], minPoly []uint64) ([]factor.Power[uint64], error)

	// Product returns that of some powers and of the characteristic polynomials of some small
	// principal submatrices.
	Product(ctx context.Context, a operator.Operator[uint64], small [][]uint32, powers []factor.Power[uint64]) ([]uint64, error)
}

// MinPoly returns the minimal polynomial of a.
func MinPoly(ctx context.Context, a *rational.Matrix, field Modular, o attempt.Options) ([]*big.Rat, error) {
	images, err := submatrix.ImagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := New(ctx, images, field, o)
	return r.MinPoly(ctx, "minimal polynomial")
}

// CharPoly returns det(xI - a).
//
// Each large block of the triangular form is recovered as a product of powers.
// Then the whole is, from primes that cost little: they only multiply those out,
// with the polynomials of the small blocks.
func CharPoly(ctx context.Context, a *rational.Matrix, field Modular, o attempt.Options) ([]*big.Rat, error) {
	images, err := submatrix.ImagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := New(ctx, images, field, o)
	r.Cost = cost.ProductPrime(a.Rows(), images.Nonzeros, r.Limit)
	small, powers, err := largeBlocks(ctx, a, field, o)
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

	s := r.solver(func(ctx context.Context, a operator.Operator[uint64]) ([]factor.Power[uint64], error) {
		var images []factor.Power[uint64]
		for _, g := range powers {
			images = append(images, factor.Power[uint64]{Base: residues(a.Field(), g.Base), Exponent: g.Exponent})
		}
		chi, err := field.Product(ctx, a, small, images)
		return []factor.Power[uint64]{{Base: chi, Exponent: 1}}, err
	})
	primes := r.Bound(a.Rows()) / crt.PrimeBits
	total := float64(primes) * r.Cost
	if len(powers) == 0 {
		announce.Primes(ctx, "characteristic polynomial", primes, r.Cost, total/4)
	} else if total < cost.LongRun {
		ctx = resume.Unsaved(ctx) // not worth more rounds of jobs
	}
	ctx = resume.Scope(ctx, "product")
	if err := s.Take(ctx, min(max(resume.Tasks(ctx), 1), primes+1)); err != nil {
		return nil, err
	}
	whole, err := r.finish(ctx, s)
	if err != nil {
		return nil, err
	}
	return whole[0].Base, nil
}

// Powers returns det(xI - a) as a product of powers, which is short if a has few distinct eigenvalues.
func Powers(ctx context.Context, a *rational.Matrix, field Modular, o attempt.Options) ([]factor.Power[*big.Rat], error) {
	small, powers, err := largeBlocks(ctx, a, field, o)
	if err != nil || len(small) == 0 {
		return powers, err
	}
	rest := slices.Sorted(slices.Values(slices.Concat(small...)))
	block, err := submatrix.Cut(a, csr.PatternOf(a), blockform.Block{Rows: rest, Cols: rest}).Matrix()
	if err != nil {
		return nil, err
	}
	chi, err := CharPoly(ctx, block, field, o)
	return append(powers, factor.Power[*big.Rat]{Base: chi, Exponent: 1}), err
}

// largeBlocks returns the small blocks of a's triangular form, and the characteristic
// polynomials of the others. An expression is one large block.
func largeBlocks(ctx context.Context, a *rational.Matrix, field Modular, o attempt.Options) (small [][]uint32, powers []factor.Power[*big.Rat], err error) {
	if a.IsExpression() {
		powers, err = asPowers(ctx, a, field, o)
		return nil, powers, err
	}
	pattern := csr.PatternOf(a)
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
		more, err := asPowers(attempt.ForBlock(ctx, len(indices), a.Rows()), block, field, o)
		if err != nil {
			return nil, nil, err
		}
		powers = append(powers, more...)
	}
	return small, powers, nil
}

// asPowers returns the characteristic polynomial of a as a product of powers.
func asPowers(ctx context.Context, a *rational.Matrix, field Modular, o attempt.Options) ([]factor.Power[*big.Rat], error) {
	images, err := submatrix.ImagesOf(ctx, a, o)
	if err != nil {
		return nil, err
	}
	ctx, r := New(ctx, images, field, o)
	return r.CharPoly(ctx)
}
