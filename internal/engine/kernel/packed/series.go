package packed

import (
	"context"
	"slices"

	"wproof/internal/base/bitvec"
)

// An Extender continues rows of a sequence by its generator, 64 terms at a time.
// If G is F with each column reversed, a row's series times G has no term of
// F's degree or more, and G is a unit.
type Extender struct {
	degree  int
	g       [64][]uint64 // the planes of each column of G
	inverse [64]square   // [j][i] is entry (i, j) of 1/G, modulo x^64
}

// Extender returns the Extender of f.
func (f *Generator) Extender() *Extender {
	x := &Extender{degree: f.Degree()}
	// Long division of I by G, as columns. Word k of rest[j] is what is left of I's at degree k.
	var start [64][64]uint64
	var rest [64][2 * 64]uint64
	var constant square
	for j, column := range f.columns {
		g := slices.Clone(column)
		slices.Reverse(g)
		x.g[j] = planes(g, bitvec.Words(f.Degree()+1))
		constant[j] = g[0]
		copy(start[j][:], g)
		rest[j][0] = 1 << j
	}
	sums := constant.eliminate() // which leaves one bit of each vector, as G(0) is invertible
	for k := range 64 {
		for j := range rest {
			for i, bit := range &constant {
				if rest[j][k]&bit != 0 {
					x.inverse[j][k] ^= sums[i]
				}
			}
		}
		MulAdd(func(j int) bitvec.Vec { return rest[j][k:] }, func(j int) bitvec.Vec { return x.inverse[j][k:] },
			func(j int) bitvec.Vec { return start[j][:] }, 64, 64, (64-k+LineWords-1)/LineWords*LineWords)
	}
	for j := range x.inverse {
		x.inverse[j].transpose()
	}
	return x
}

// Extend returns at least count terms of each of the 64 scalar sequences in one
// row of the terms. It reads as many terms as the generator's degree.
func (x *Extender) Extend(ctx context.Context, terms []uint64, row, count int) (*[64]bitvec.Vec, error) {
	head := make([]uint64, x.degree)
	for t := range head {
		head[t] = terms[64*t+row]
	}
	// Blocks of 64 terms are stored last first, so that a block and those before
	// it line up with the words of G.
	blocks, size := bitvec.Words(max(count, x.degree)), len(x.g[0])
	series := make([]uint64, 64*blocks+size)
	from := func(block int) []uint64 { return series[64*(blocks-1-block):] }
	for block, known := 0, planes(head, bitvec.Words(x.degree)); len(known) > 0; block, known = block+1, known[64:] {
		copy(from(block), known[:64])
	}
	var carry, excess, fix square
	for block := max(0, x.degree/64-1); block < blocks; block++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		recent, unknown := from(block)[:size], ^uint64(0)<<max(0, x.degree-64*block)
		for j, g := range x.g {
			hi, lo := bitvec.Dot(recent, g)
			excess[j], carry[j] = (lo^carry[j])&unknown, hi
		}
		for j := range fix {
			_, fix[j] = bitvec.Dot(excess[:], x.inverse[j][:])
			recent[j] ^= fix[j]
		}
		for j, g := range x.g {
			hi, _ := bitvec.Dot(fix[:], g)
			carry[j] ^= hi
		}
	}
	var out [64]bitvec.Vec
	for j := range out {
		out[j] = make(bitvec.Vec, blocks)
		for block := range blocks {
			out[j][block] = from(block)[j]
		}
	}
	return &out, nil
}
