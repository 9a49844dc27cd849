package invariant

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/blockform"
	"wproof/internal/elim"
	"wproof/internal/exact"
	"wproof/internal/run"
)

const (
	// bareissOrder is the order up to which a block is eliminated over the integers.
	bareissOrder = 12
	// minorOrder is the order up to which a block is not worth saving or reporting.
	minorOrder = 32
)

// ExactDet returns the determinant of a. The plan, which may be nil, suits an
// elimination of a modulo another large prime.
func ExactDet(ctx context.Context, a *exact.Matrix, o Options) (*big.Rat, *elim.Plan, error) {
	if err := square(a.Rows(), a.Cols()); err != nil {
		return nil, nil, err
	}
	if a.Nonzeros() < a.Rows() {
		return new(big.Rat), nil, nil
	}
	pattern := patternOf(a)
	blocks, sign, err := blockform.Split(ctx, pattern)
	if err != nil || sign == 0 {
		return new(big.Rat), nil, err
	}
	digest := a.Digest()
	ctx, seed := o.begin(ctx, "det", digest[:])

	// The small blocks go first, as one of them may be singular.
	slices.SortStableFunc(blocks, func(x, y blockform.Block) int { return len(x.Rows) - len(y.Rows) })
	nums, dens := []*big.Int{big.NewInt(int64(sign))}, []*big.Int(nil)
	var plan *elim.Plan
	for i, block := range blocks {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		b := cut(a, pattern, block)
		if b.n > 1 {
			b.orient()
		}
		num, den := b.makePrimitive()
		var det *big.Int
		if b.n <= bareissOrder {
			det, err = b.bareiss(ctx)
		} else {
			ctx := run.Scope(ctx, fmt.Sprintf("block-%d", i))
			if b.n <= minorOrder && i < len(blocks)-1 {
				ctx = run.Silent(run.Unsaved(ctx))
			}
			det, plan, err = b.modularDet(ctx, o, seed)
		}
		if len(blocks) > 1 || b.transposed {
			plan = nil
		}
		if err != nil || det.Sign() == 0 {
			return new(big.Rat), plan, err
		}
		nums, dens = append(nums, num, det), append(dens, den)
	}
	return fraction(intProduct(nums), intProduct(dens)), plan, nil
}

// fraction returns num/den, with no gcd if den is 1.
func fraction(num, den *big.Int) *big.Rat {
	if isOne(den) {
		return new(big.Rat).SetInt(num)
	}
	return new(big.Rat).SetFrac(num, den)
}

func isOne(x *big.Int) bool { return x.IsInt64() && x.Int64() == 1 }

func patternOf(a *exact.Matrix) blockform.Pattern {
	rows, cols := a.Pattern()
	ptr := make([]int, a.Rows()+1)
	for _, i := range rows {
		ptr[i+1]++
	}
	for i := range a.Rows() {
		ptr[i+1] += ptr[i]
	}
	return blockform.Pattern{Ptr: ptr, Idx: cols}
}
