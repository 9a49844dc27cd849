// Package determinant has the parts from which the planner finds the determinant of a
// rational matrix: its diagonal blocks, residues modulo large and small primes, and a guess
// at what a lifting leaves.
//
// The primes come from the matrix's digest. An answer is wrong with a tiny probability,
// and a proof of it then fails.
package determinant

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// A Block is a square integer matrix whose rows and columns have no common factors.
type Block struct {
	*submatrix.Submatrix
	Seed  uint64 // of its primes and projections
	Whole bool   // it has the pattern of the whole matrix
}

// ByBlocks returns the determinant of a square list of entries, given a function for that of
// a block, which may use the block up. It is called from several goroutines at once.
func ByBlocks(ctx context.Context, a *rational.Matrix, o attempt.Options, ofBlock func(context.Context, Block) (*big.Int, error)) (*big.Rat, error) {
	if a.Nonzeros() < a.Rows() {
		return new(big.Rat), nil
	}
	pattern := csr.PatternOf(a)
	blocks, sign, err := blockform.Split(ctx, pattern)
	if err != nil || sign == 0 {
		return new(big.Rat), err
	}
	digest := a.Digest()
	ctx, seed := o.Begin(ctx, "det", digest[:])

	d := &blockDets{ofBlock: ofBlock, a: a, pattern: pattern, seed: seed}

	// The small blocks go first, as one of them may be singular.
	slices.SortStableFunc(blocks, func(x, y blockform.Block) int { return len(x.Rows) - len(y.Rows) })
	large := max(len(blocks)-1, 0)
	for large > 0 && len(blocks[large-1].Rows) > cost.SmallBlockOrder {
		large--
	}
	all, err := d.ofSmall(ctx, blocks[:large])
	if err != nil {
		return nil, err
	}
	for i := large; i < len(blocks) && all.Num.Sign() != 0; i++ {
		var det ratio
		if det, err = d.of(resume.Scope(ctx, fmt.Sprintf("block-%d", i)), blocks[i]); err != nil {
			return nil, err
		}
		all = all.times(det)
	}
	if sign < 0 {
		all.Num.Neg(all.Num)
	}
	meter := run.Phase(ctx, "reducing the fraction", 0)
	defer meter.Done()
	return submatrix.Fraction(all.Num, all.Den), nil
}

// A ratio is a fraction that need not be in lowest terms.
type ratio struct{ Num, Den *big.Int }

func (x ratio) times(y ratio) ratio {
	return ratio{new(big.Int).Mul(x.Num, y.Num), new(big.Int).Mul(x.Den, y.Den)}
}

// blockDets finds the determinants of a matrix's diagonal blocks.
type blockDets struct {
	ofBlock func(context.Context, Block) (*big.Int, error)
	a       *rational.Matrix
	pattern csr.Pattern
	seed    uint64
}

// of returns the determinant of a block.
func (d *blockDets) of(ctx context.Context, where blockform.Block) (ratio, error) {
	meter := run.Phase(ctx, "scaling", 0)
	b := submatrix.Cut(d.a, d.pattern, where)
	b.Orient()
	num, den := b.MakePrimitive()
	meter.Done()
	det, err := d.ofBlock(ctx, Block{b, d.seed, b.Order == d.a.Rows() && !b.Transposed})
	if err != nil {
		return ratio{}, err
	}
	return ratio{det.Mul(det, num), den}, nil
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
			if dets[i], err = d.of(ctx, blocks[i]); err == nil && dets[i].Num.Sign() == 0 {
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

// Bareiss returns the determinant of a small block, by elimination over the integers.
func (b Block) Bareiss(ctx context.Context) (*big.Int, error) {
	m := lattice.NewMatrix(b.Order, b.Order)
	for k := range b.Num {
		m[b.Row[k]][b.Col[k]].Set(&b.Num[k])
	}
	return lattice.Det(ctx, m)
}
