package packed

import (
	"context"

	"wproof/internal/base/bitvec"
)

// A scalarBasis is the two rows (g, r) of an order basis of a scalar sequence s. Each
// has the residual (s g + r) / x^t after t steps, and the degree max(deg g, 1 + deg r).
type scalarBasis struct {
	degrees [2]int
	last    int // the row that was not the last pivot
}

// A transition is the effect of at most 64 steps on the rows. Its entries have two words.
type transition [2][2][2]uint64

// advance takes count steps, given the first word of each residual.
func (b *scalarBasis) advance(e [2]uint64, count int) transition {
	j := transition{{{1}, {}}, {{}, {1}}}
	for t := range count {
		p := 0 // one residual is always nonzero at t
		if e[0]>>t&1 == 0 || e[1]>>t&1 != 0 && b.degrees[1] < b.degrees[0] {
			p = 1
		}
		b.last = 1 - p
		mask := -(e[b.last] >> t & 1)
		e[b.last] ^= e[p] & mask
		e[p] <<= 1
		b.degrees[p]++
		for k := range 2 {
			pivot := j[p][k][0]
			j[b.last][k][0] ^= pivot & mask
			j[p][k] = [2]uint64{pivot << 1, pivot >> 63}
		}
	}
	return j
}

// apply sets the first size words of z to the transition times those of x.
func (j *transition) apply(z, x [2]bitvec.Vec, size int) {
	for i := range z {
		clear(z[i][:size])
		for k := range x {
			addProduct(z[i][:size], j[i][k][:], x[k][:size])
		}
	}
}

// solve takes a step for each of the count terms of s, and shows each transition to visit.
func (b *scalarBasis) solve(ctx context.Context, s bitvec.Vec, count int, visit func(*transition)) error {
	size := bitvec.Words(count)
	e, spare := pair(size+1), pair(size+1)
	copy(e[0], s[:size])
	e[1][0], b.degrees = 1, [2]int{0, 1}
	for ; count > 0 && ctx.Err() == nil; count, size = count-64, size-1 {
		j := b.advance([2]uint64{e[0][0], e[1][0]}, min(count, 64))
		j.apply(spare, e, size)
		e, spare = [2]bitvec.Vec{spare[0][1:], spare[1][1:]}, e
		visit(&j)
	}
	return ctx.Err()
}

func pair(size int) [2]bitvec.Vec {
	return [2]bitvec.Vec{make(bitvec.Vec, size), make(bitvec.Vec, size)}
}

// Complexity returns the linear complexity of the first count terms of s: the
// degree of their shortest recurrence.
func Complexity(ctx context.Context, s bitvec.Vec, count int) (int, error) {
	var b scalarBasis
	err := b.solve(ctx, s, count, func(*transition) {})
	return b.degrees[b.last], err
}

// Rational returns the shortest recurrence H of the first count terms of s, and
// the reduced cofactors with phi h + psi H = 1, where h/H = s[0]/x + s[1]/x^2 + ...
// The terms must be at least twice as many as the degree of H.
func Rational(ctx context.Context, s bitvec.Vec, count int) (H, phi, psi []uint64, err error) {
	var b scalarBasis
	size := bitvec.Words(count+2) + 2
	g, r, spare := pair(size), pair(size), pair(size)
	g[0][0], r[1][0] = 1, 1
	err = b.solve(ctx, s, count, func(j *transition) {
		used := (bitvec.Words(max(b.degrees[0], b.degrees[1])+1) + 1) &^ 1
		j.apply(spare, g, used)
		j.apply(g, r, used)
		g, r, spare = spare, g, r
	})
	if err != nil {
		return nil, nil, nil, err
	}
	// Reversed, the rows are (H, h) and a pair (F, e) with H e + F h = 1.
	d, other := b.degrees[b.last], b.degrees[1-b.last]
	den, num := reversed(g[b.last], d+1), reversed(r[b.last], d)
	F, e := reversed(g[1-b.last], other+1), reversed(r[1-b.last], other)
	q := make(bitvec.Vec, len(F))
	F.Reduce(den, q)
	addProduct(e, q, num)
	return coefficients(den), coefficients(F), coefficients(e), nil
}
