package route

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/nullspace"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/engine/route/released"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// QuestionOfExactKernel is how the record names the choice between more primes and a lifting.
const QuestionOfExactKernel = "how to find the exact kernel"

// Kernel returns the reduced basis of the exact kernel. The whole matrix has that digest, and
// so many more columns, which are empty.
//
// The first primes settle a basis of short fractions. Otherwise they show which columns
// depend on earlier ones, and a lifting solves for those.
func (p *Plan) Kernel(ctx context.Context, digest []byte, empty int) (*rational.Matrix, error) {
	field, images := finite.NewImages(p.Options), submatrix.Images{Of: p.Matrix}
	image := func(ctx context.Context, f gf.Field[uint64]) (*rational.Matrix, error) {
		a, err := images.At(ctx, f)
		if a == nil {
			return nil, err
		}
		return field.Kernel(ctx, a, empty)
	}
	tried := released.Run(ctx)
	return nullspace.ByPrimes(ctx, digest, empty, image, p.Options, func(o nullspace.Outline) (*rational.Matrix, error) {
		numbers := float64(p.Matrix.Cols()-len(o.Lasts)) * float64(len(o.Lasts))
		dense := float64(o.Entries) >= cost.DenseBasis*numbers
		if tried || o.Primes < cost.PrimesForDenseBasis || !dense && (o.Primes < cost.PrimesForSparseBasis || !p.Fits(cost.BasisEntryBytes*numbers)) {
			return nil, nil
		}
		tried = true
		basis, err := p.liftKernel(ctx, digest, o.Lasts)
		if _, over := errors.AsType[*cost.OverBudget](err); errors.Is(err, errNoLifting) || over && !dense {
			explain.Rule(ctx, QuestionOfExactKernel, "by primes", "no lifting suits the matrix, or fits")
			return nil, nil
		}
		return basis, err
	})
}

// liftKernel returns the basis whose vectors end in the given columns.
func (p *Plan) liftKernel(ctx context.Context, digest []byte, lasts []uint32) (*rational.Matrix, error) {
	a := p.forLifting(ctx)
	if a.IsExpression() {
		return nil, errNoLifting
	}
	explain.Rule(ctx, QuestionOfExactKernel, "by lifting", "the first primes do not settle it")
	pivots := sparse.Others(lasts, a.Cols())
	independent, err := columnsOf(a, pivots)
	if err != nil {
		return nil, err
	}
	dependent, err := columnsOf(a, lasts)
	if err != nil {
		return nil, err
	}
	ctx, seed := p.Begin(ctx, "lifted-kernel", digest)
	s, err := newExactSystem(ctx, new(p.Plan), independent, nil, dependent, seed)
	if err != nil {
		return nil, err
	}
	s.what, s.advice = fmt.Sprintf("the kernel's basis of %d vectors", len(lasts)), "modulo a prime it is far shorter"
	pieces, err := s.lift(ctx, true)
	if err != nil {
		return nil, err
	}
	var x big.Rat
	b := entries.NewBuilder(a.Cols(), len(lasts))
	for j, i := range lasts {
		b.AddInt(int(i), j, 1)
	}
	for _, piece := range pieces {
		piece.Each(func(i, j int, num *big.Int) {
			if ctx.Err() == nil {
				b.AddRat(int(pivots[i]), j, x.SetFrac(num.Neg(num), piece.Den))
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return b.Build()
}

// columnsOf returns the listed columns of a, which ascend.
func columnsOf(a *rational.Matrix, list []uint32) (*rational.Matrix, error) {
	var x entries.Number
	b, place := entries.NewBuilder(a.Rows(), len(list)), csr.Places(list, a.Cols())
	rows, cols := a.Pattern()
	for k, j := range cols {
		if at := int(place[j]); at < len(list) && list[at] == j {
			x.SetEntry(a, k)
			b.Add(int(rows[k]), at, &x)
		}
	}
	return b.Build()
}
