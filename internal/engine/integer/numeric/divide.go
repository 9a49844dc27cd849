package numeric

import (
	"context"
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/kernel/quads"
)

// headroom is how far above a dividend its division starts, in bits. A solution that is
// larger than the dividend by more than this and a digit is beyond doubles in any case.
const headroom = 24

// Divide is long division, on width columns at a time.
func (m *method) Divide(ctx context.Context, w lift.Block, _ int) (q, r lift.Block, err error) {
	n := m.s.Count()
	q, r = lift.NewBlock(n, len(w)), lift.NewBlock(n, len(w))
	err = run.Parallel(ctx, (len(w)+width-1)/width, func(ctx context.Context, at int) error {
		lo, hi := at*width, min((at+1)*width, len(w))
		return m.divide(ctx, q[lo:hi], r[lo:hi], w[lo:hi])
	})
	return q, r, err
}

// A digit is a part of a quotient: the integers x, column by column, times 2^place.
type digit struct {
	x     []int64
	place int
}

// divide takes the steps of an expansion, but each brings down the next bits of W into the
// residual. The bits of W below those are a fraction, which the solves take into account.
func (m *method) divide(ctx context.Context, q, r, w lift.Block) error {
	s, n := m.s, m.s.Count()
	top := w.Bits() + headroom
	dividend, limbs, g := newDividend(w, top), s.newResidual(), m.newGroup()
	fraction := make(block, n)
	var digits []digit
	for place := top; ; {
		dividend.read(fraction, place)
		quads.AddScaled(g.scratch, approximate(g.scratch, limbs), lanes{1, 1, 1, 1}, fraction)
		g.solve(ctx, g.x, g.scratch)
		if err := ctx.Err(); err != nil {
			return err
		}
		// At the end, further steps round until what is left is plainly below 1.
		largest := quads.Largest(g.x)
		if place == 0 && largest < 0.75 {
			break
		}
		k, ok := m.gain(largest)
		if k = min(k, place, exactBits-1); !ok || crawls(top-place, len(digits)) {
			return ErrUnsuited
		}
		place -= k
		power, x := math.Ldexp(1, k), make([]int64, n*len(w))
		for i := range g.x {
			for l := range width {
				g.x[i][l], fraction[i][l] = nearest(power*g.x[i][l]), math.Trunc(power*fraction[i][l])
			}
			for l := range w {
				x[l*n+i] = int64(g.x[i][l])
			}
		}
		if !s.subtract(ctx, g, limbs, power, fraction) {
			return ErrUnsuited
		}
		digits = append(digits, digit{x, place})
	}

	var limb big.Int
	words := make([]uint64, top/64+2)
	for l := range w {
		for i := range n {
			gather(q[l][i], words, digits, l*n+i, top)
			for _, part := range slices.Backward(limbs) {
				r[l][i].Add(r[l][i].Lsh(r[l][i], limbBits), limb.SetInt64(int64(part[i][l])))
			}
		}
	}
	return nil
}

// gather sets z to the sum of one entry of the digits, whose places descend from top to 0.
func gather(z *big.Int, words []uint64, digits []digit, entry, top int) {
	clear(words)
	sum := int64(0)
	for t, d := range slices.Backward(digits) {
		end := top
		if t > 0 {
			end = digits[t-1].place
		}
		sum += d.x[entry]
		low := uint64(sum) & (1<<(end-d.place) - 1)
		words[d.place/64] |= low << (d.place % 64)
		words[d.place/64+1] |= low >> (64 - d.place%64)
		sum >>= end - d.place
	}
	z.Add(z.Lsh(z.SetInt64(sum), uint(top)), lift.FromWords(words))
}

// A dividend holds some columns so that their bits are quick to reach.
type dividend struct {
	signs block
	words [][]uint64 // of each magnitude times 2^64, by word and then by column and row
}

func newDividend(w lift.Block, top int) *dividend {
	n, own := len(w[0]), make([]uint64, top/64+1)
	d := &dividend{make(block, n), slices.Collect(slices.Chunk(make([]uint64, (len(own)+1)*n*len(w)), n*len(w)))}
	for l, column := range w {
		for i, x := range column {
			d.signs[i][l] = float64(x.Sign())
			lift.SetWords(own, x)
			for t, v := range own {
				d.words[t+1][l*n+i] = v
			}
		}
	}
	return d
}

// read sets dst to the 53 bits below the place, as fractions with the signs of the entries.
func (d *dividend) read(dst block, place int) {
	n, low, high, shift := len(dst), d.words[place/64], d.words[place/64+1], uint(place%64)
	for l := range len(low) / n {
		for i := range dst {
			bits := low[l*n+i]>>shift | high[l*n+i]<<(64-shift)
			dst[i][l] = d.signs[i][l] * float64(int64(bits>>11)) * 0x1p-53
		}
	}
}
