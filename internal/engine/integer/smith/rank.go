package smith

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// A Frame is a nonsingular submatrix of the core that has its rank, with some more rows and columns to draw on.
type Frame struct {
	Selection
	Spare Selection // those of the others that are not zero
}

// Frame finds one modulo a prime of 32 bits, so its order is too low if that divides the torsion.
func (f *Finder) Frame(ctx context.Context) (whole Frame, _ error) {
	defer run.Phase(ctx, "finding the rank", 0).Done()
	random, p := f.random(0), uint64(0)
	for !word.IsPrime(p) {
		p = 1<<31 | random.Uint64N(1<<31)
	}
	s := ring.Reduce(f.Core, ring.Words(p))
	for _, block := range f.blocks.cut(f.all) {
		frame, err := f.frameOf(ctx, block, s, p, random)
		if err != nil {
			return Frame{}, err
		}
		whole.add(frame.Selection)
		whole.Spare.add(frame.Spare)
	}
	return whole, nil
}

// frameOf returns the frame of one block. Each round takes a random vector that the rows so far send to
// zero. The other rows that do not are independent of those, and some of them join. So do columns that show it.
func (f *Finder) frameOf(ctx context.Context, all Selection, s *ring.Image[uint64], p uint64, random *rand.Rand) (Frame, error) {
	prime := new(big.Int).SetUint64(p)
	e, found := &elimination[uint64]{ring: s.Ring}, Selection{}

	// independent returns the rows that those found do not span, by a random combination of some
	// columns. Transposed, it returns columns.
	independent := func(transposed bool, among []uint32) (list []uint32) {
		times, n, in, out := s.Times, s.A.Cols(), found.Cols, found.Rows
		if transposed {
			times, n, in, out = s.TimesT, s.A.Rows(), out, in
		}
		x := make([]uint64, n)
		for _, j := range without(among, in) {
			x[j] = random.Uint64N(p)
		}
		z := csr.Gather(nil, times(x, 1), out)
		e.solve(triangle{!transposed, transposed}, z, 1)
		e.solve(triangle{transposed, transposed}, z, 1)
		for t, j := range in {
			x[j] = z[t]
		}
		for i, entry := range times(x, 1) {
			if entry != 0 {
				list = append(list, uint32(i))
			}
		}
		return list
	}

	nonzero := Selection{independent(false, all.Cols), independent(true, all.Rows)}
	for rows := nonzero.Rows; len(rows) > 0; rows = independent(false, all.Cols) {
		count := max(len(found.Rows), cost.SmithFirstWindow)
		rows = sample(random, rows, count)
		w := Selection{slices.Concat(found.Rows, rows), slices.Concat(found.Cols, sample(random, independent(true, rows), count))}
		dense, err := writeOut(ctx, f, s.Ring, w, 8)
		if err == nil {
			e, err = eliminate(ctx, s.Ring, prime, prime, dense, w, min(len(w.Rows), len(w.Cols)), 0)
		}
		if err != nil {
			return Frame{}, err
		}
		found = e.selection()
	}
	return Frame{found, Selection{without(nonzero.Rows, found.Rows), without(nonzero.Cols, found.Cols)}}, nil
}
