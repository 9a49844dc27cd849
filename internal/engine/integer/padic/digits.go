package padic

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/job/fault"
)

// widestSolve is the most columns that are solved together.
const widestSolve = 16

// A column is one right side as it is lifted. A step solves A·y ≡ r - less modulo p, and
// moves on to the residual next = (r - less - A·y)/p.
type column struct {
	r, next []uint64
	y, less []uint64 // below p
}

func (s *system) newColumns(count int) []*column {
	n, columns := s.order(), make([]*column, count)
	for j := range columns {
		columns[j] = &column{make([]uint64, s.at[n]), make([]uint64, s.at[n]), make([]uint64, n), make([]uint64, n)}
	}
	return columns
}

// inGroups shares count columns among the threads, in ranges that are solved together.
func inGroups(ctx context.Context, count int, fn func(ctx context.Context, lo, hi int) error) error {
	groups := max(min(run.Threads(ctx), count), (count+widestSolve-1)/widestSolve)
	return run.Parallel(ctx, groups, func(ctx context.Context, g int) error {
		return fn(ctx, g*count/groups, (g+1)*count/groups)
	})
}

// digit finds y and the next residual of each column. The block has room for all their digits.
func (m *method) digit(ctx context.Context, group []*column, block []uint64) error {
	for range 3 {
		for j, c := range group {
			for i, less := range c.less {
				block[i*len(group)+j] = m.m.Sub(m.residue(c.r, i, &m.m), less)
			}
		}
		m.Solve(block, block)
		for j, c := range group {
			for i := range c.y {
				c.y[i] = block[i*len(group)+j]
			}
			fault.Expose(ctx, "digit", c.y)
		}
		if m.advance(group, m.Prime) {
			return nil
		}
	}
	return ErrFault
}

// Divide takes so many steps. Their digits are not negative, so it divides W + A·H, where all
// entries of H are half the power of p, and takes H off the quotient.
func (m *method) Divide(ctx context.Context, w lift.Block, digits int) (q, r lift.Block, err error) {
	n, sums := m.order(), m.rowSums()
	power := new(big.Int).Exp(new(big.Int).SetUint64(m.Prime), big.NewInt(int64(digits)), nil)
	half := new(big.Int).Rsh(power, 1)
	q, r = lift.NewBlock(n, len(w)), lift.NewBlock(n, len(w))
	err = inGroups(ctx, len(w), func(ctx context.Context, lo, hi int) error {
		group, block := m.newColumns(hi-lo), make([]uint64, n*(hi-lo))
		// Each entry is power·R - low. It has a number of its own: first the digits of low,
		// and then those of the quotient in their place.
		numbers := slices.Collect(slices.Chunk(make([]uint64, len(block)*digits), digits))
		words := make([]uint64, digits)
		var low big.Int
		for k, number := range numbers {
			j, i := lo+k/n, k%n
			x := r[j][i]
			x.Neg(x.Add(x.Mul(half, sums[i]), w[j][i])).DivMod(x, power, &low)
			lift.SetWords(words, &low)
			toDigits(number, words, m.Prime)
		}
		for t := range digits {
			for k, number := range numbers {
				group[k/n].less[k%n] = number[t]
			}
			if err := cmp.Or(ctx.Err(), m.digit(ctx, group, block)); err != nil {
				return err
			}
			for j, c := range group {
				for i, y := range c.y {
					numbers[j*n+i][t] = y
				}
				c.r, c.next = c.next, c.r
			}
		}
		for k, number := range numbers {
			j, i := lo+k/n, k%n
			fromDigits(words, number, m.Prime)
			q[j][i].Sub(lift.FromWords(words), half)
			r[j][i].Sub(signed(group[k/n].r[m.at[i]:m.at[i+1]]), r[j][i])
		}
		return nil
	})
	return q, r, err
}

// toDigits writes a number in base p, lowest digit first, and uses its words up. There are
// as many words as digits.
func toDigits(digits, words []uint64, p uint64) {
	for t := range digits {
		rest := uint64(0)
		for k := len(words) - 1 - t; k >= 0; k-- {
			words[k], rest = bits.Div64(rest, words[k], p)
		}
		digits[t] = rest
	}
}

// fromDigits undoes toDigits.
func fromDigits(words, digits []uint64, p uint64) {
	for used := range digits {
		carry := digits[len(digits)-1-used]
		for k, x := range words[:used] {
			hi, lo := bits.Mul64(x, p)
			words[k], lo = bits.Add64(lo, carry, 0)
			carry = hi + lo
		}
		words[used] = carry
	}
}
