// Package exact finds the determinant, the minimal polynomial and the characteristic
// polynomial of a rational matrix, from residues modulo primes and from lifting.
//
// The primes come from the matrix's digest. An answer is wrong with a tiny
// probability, and a proof of it then fails.
package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// Det returns the determinant of a. The plan, which may be nil, suits an
// elimination of a modulo another large prime.
func Det(ctx context.Context, a *rational.Matrix, o attempt.Options) (*big.Rat, *elim.Plan, error) {
	if err := krylov.Square(a.Rows(), a.Cols()); err != nil {
		return nil, nil, err
	}
	if a.IsExpression() {
		det, err := expressionDet(ctx, a, o)
		return det, nil, err
	}
	if a.Nonzeros() < a.Rows() {
		return new(big.Rat), nil, nil
	}
	pattern := submatrix.PatternOf(a)
	blocks, sign, err := blockform.Split(ctx, pattern)
	if err != nil || sign == 0 {
		return new(big.Rat), nil, err
	}
	digest := a.Digest()
	ctx, seed := o.Begin(ctx, "det", digest[:])

	d := &blockDets{Options: o, a: a, pattern: pattern, seed: seed}

	// The small blocks go first, as one of them may be singular.
	slices.SortStableFunc(blocks, func(x, y blockform.Block) int { return len(x.Rows) - len(y.Rows) })
	large := max(len(blocks)-1, 0)
	for large > 0 && len(blocks[large-1].Rows) > cost.SmallBlockOrder {
		large--
	}
	all, err := d.ofSmall(ctx, blocks[:large])
	if err != nil {
		return nil, nil, err
	}
	var plan *elim.Plan
	for i := large; i < len(blocks) && all.Num.Sign() != 0; i++ {
		var det ratio
		if det, plan, err = d.of(resume.Scope(ctx, fmt.Sprintf("block-%d", i)), blocks[i]); err != nil {
			return nil, nil, err
		}
		all = all.times(det)
	}
	if sign < 0 {
		all.Num.Neg(all.Num)
	}
	meter := run.Phase(ctx, "reducing the fraction", 0)
	defer meter.Done()
	return multimod.Fraction(all.Num, all.Den), plan, nil
}

// A ratio is a fraction that need not be in lowest terms.
type ratio struct{ Num, Den *big.Int }

func (x ratio) times(y ratio) ratio {
	return ratio{new(big.Int).Mul(x.Num, y.Num), new(big.Int).Mul(x.Den, y.Den)}
}

// blockDets finds the determinants of a matrix's diagonal blocks.
type blockDets struct {
	attempt.Options
	a       *rational.Matrix
	pattern csr.Pattern
	seed    uint64
}

// of returns the determinant of a block, and a plan if it has one for the whole matrix.
func (d *blockDets) of(ctx context.Context, where blockform.Block) (_ ratio, plan *elim.Plan, err error) {
	meter := run.Phase(ctx, "scaling", 0)
	b := submatrix.Cut(d.a, d.pattern, where)
	b.Orient()
	num, den := b.MakePrimitive()
	meter.Done()
	var det *big.Int
	if b.Order <= cost.BareissOrder {
		det, err = bareiss(ctx, b)
	} else {
		det, plan, err = fromResidues(ctx, b, d.Options, d.seed)
	}
	if err != nil {
		return ratio{}, nil, err
	}
	if b.Order < d.a.Rows() || b.Transposed {
		plan = nil
	}
	return ratio{det.Mul(det, num), den}, plan, nil
}

// ofSmall returns the product of the determinants of some blocks, as one unit of work.
func (d *blockDets) ofSmall(ctx context.Context, blocks []blockform.Block) (ratio, error) {
	one := ratio{big.NewInt(1), big.NewInt(1)}
	if len(blocks) == 0 {
		return one, nil
	}
	return resume.Gob[ratio]().Once(ctx, "minor-blocks", func(ctx context.Context) (ratio, error) {
		meter := run.Phase(ctx, "small blocks", int64(len(blocks)))
		defer meter.Done()
		singular, dets := errors.New("singular"), make([]ratio, len(blocks))
		err := run.Parallel(run.Silent(resume.Unsaved(ctx)), len(blocks), func(ctx context.Context, i int) (err error) {
			defer meter.Add(1)
			if dets[i], _, err = d.of(ctx, blocks[i]); err == nil && dets[i].Num.Sign() == 0 {
				return singular
			}
			return err
		})
		if errors.Is(err, singular) {
			dets = []ratio{{new(big.Int), one.Den}}
		} else if err != nil {
			return ratio{}, err
		}
		return factor.Tree(dets, one, ratio.times), nil
	})
}

// bareiss returns the determinant of a small integer block.
func bareiss(ctx context.Context, b *submatrix.Submatrix) (*big.Int, error) {
	m := lattice.NewMatrix(b.Order, b.Order)
	for k := range b.Num {
		m[b.Row[k]][b.Col[k]].Set(&b.Num[k])
	}
	return lattice.Det(ctx, m)
}
