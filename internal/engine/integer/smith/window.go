package smith

import (
	"context"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// restricted returns the core of the least submatrix whose own core is a window. The window's rows
// and columns come first in it. It keeps only the pivots on a path from such a column to such a row.
func (f *Finder) restricted(w Selection) *ring.Core {
	s, a := f.Core, f.Core.A
	_, cols := a.Pattern()
	line := func(i uint32) []uint32 { return cols[s.Start[i]:s.Start[i+1]] }
	reached, needed := make([]bool, a.Cols()), make([]bool, a.Cols())
	for _, j := range w.Cols {
		reached[j] = true
	}
	for t, i := range s.Rows {
		reached[s.Cols[t]] = slices.ContainsFunc(line(i), func(j uint32) bool { return reached[j] })
	}
	for t, i := range slices.Backward(slices.Concat(s.Rows, w.Rows)) {
		for k := 0; (t >= len(s.Rows) || needed[s.Cols[t]]) && k < len(line(i)); k++ {
			needed[line(i)[k]] = reached[line(i)[k]]
		}
	}

	kept, pivots, place := slices.Clone(w.Rows), Selection{}, make([]int, a.Cols())
	for t, j := range w.Cols {
		place[j] = t
	}
	for t, j := range s.Cols {
		if needed[j] {
			place[j] = len(w.Cols) + len(pivots.Cols)
			pivots = Selection{append(pivots.Rows, uint32(len(kept))), append(pivots.Cols, uint32(place[j]))}
			kept = append(kept, s.Rows[t])
		}
	}
	b := entries.NewBuilder(len(kept), len(w.Cols)+len(pivots.Cols))
	for t, i := range kept {
		for k, j := range line(i) {
			if needed[j] {
				addEntry(b, t, place[j], a, s.Start[i]+k)
			}
		}
	}
	return ring.NewCore(built(b), pivots.Rows, pivots.Cols)
}

// addEntry copies entry k of a to a place.
func addEntry(b *entries.Builder, i, j int, a *rational.Matrix, k int) {
	if x, small := a.Small(k); small {
		b.AddInt(i, j, x)
	} else {
		b.AddRat(i, j, a.Rat(k))
	}
}

// writeOut returns a window of the core, row by row. An element takes so many bytes.
func writeOut[T any](ctx context.Context, f *Finder, r ring.Ring[T], w Selection, bytes float64) ([][]T, error) {
	s, width := ring.Reduce(f.restricted(w), r), blockWidth[T]()
	shared, each := bytes*float64(len(w.Rows))*float64(len(w.Cols)), bytes*float64(width*(s.A.Rows()+s.A.Cols()))
	if err := f.options.Reserve(ctx, "the dense core of the Smith form", shared+each); err != nil {
		return nil, err
	}
	rows := make([][]T, len(w.Rows))
	for i := range rows {
		rows[i] = make([]T, len(w.Cols))
	}
	groups := (len(w.Cols) + width - 1) / width
	meter := run.Phase(ctx, "writing the core out", int64(groups))
	defer meter.Done()
	ctx = run.WithThreads(ctx, max(f.options.AtOnce(ctx, shared, each), 1))
	return rows, run.Parallel(ctx, groups, func(_ context.Context, group int) error {
		defer meter.Add(1)
		first := group * width
		count := min(width, len(w.Cols)-first)
		x := make([]T, s.A.Cols()*count)
		for t := range count {
			x[(first+t)*count+t] = r.From(one)
		}
		y := s.Times(x, count)
		for i, row := range rows {
			copy(row[first:], y[i*count:][:count])
		}
		return nil
	})
}

// blockWidth returns how many columns to multiply by at a time. Only words gain from several.
func blockWidth[T any]() int {
	if _, words := any(*new(T)).(uint64); words {
		return cost.SmithColumns
	}
	return 1
}

// Images returns a function that writes minors out modulo a prime of 62 bits. If all the residues
// of their window are short, a first attempt takes them for its entries at the later primes.
func (f *Finder) Images(minors []Minor) func(context.Context, gf.Field[uint64]) ([]*sparse.Matrix[uint64], error) {
	var w Selection
	for _, m := range minors {
		_, rows := m.P.Pattern()
		cols, _ := m.Q.Pattern()
		w = Selection{append(w.Rows, rows...), append(w.Cols, cols...)}
	}
	w = Selection{slices.Compact(slices.Sorted(slices.Values(w.Rows))), slices.Compact(slices.Sorted(slices.Values(w.Cols)))}
	var window [][]uint64
	var last uint64 // the prime of the window
	return func(ctx context.Context, field gf.Field[uint64]) (images []*sparse.Matrix[uint64], err error) {
		p := field.Char().Uint64()
		isLong := func(x uint64) bool { return min(x, last-x)>>cost.SmithShortBits > 0 }
		if last == 0 || f.options.Number > 0 || slices.ContainsFunc(window, func(row []uint64) bool { return slices.ContainsFunc(row, isLong) }) {
			if window, err = writeOut(ctx, f, ring.Words(p), w, 8); err != nil {
				return nil, err
			}
			last = p
		}
		for _, row := range window {
			for j, x := range row {
				if x > last/2 {
					row[j] = x - last + p
				}
			}
		}
		last = p
		for _, m := range minors {
			images = append(images, m.image(ctx, field, w, window))
		}
		return images, nil
	}
}

// image returns the minor, given a window that holds its lines, which ascend.
func (m Minor) image(ctx context.Context, f gf.Field[uint64], w Selection, window [][]uint64) *sparse.Matrix[uint64] {
	var weight, den big.Int
	entry := func(a *rational.Matrix, k int) uint64 {
		a.Fraction(k, &weight, &den)
		return f.FromBig(&weight)
	}
	from, to := m.Q.Pattern()
	places, weights := make([]int, len(from)), make([]uint64, len(from))
	for k, j := range from {
		places[k], _ = slices.BinarySearch(w.Cols, j)
		weights[k] = entry(m.Q, k)
	}
	p, n := csr.PatternOf(m.P), m.P.Rows()
	lines := csr.New[uint64](n, 0)
	for i := range n {
		sum, row := make([]uint64, len(w.Cols)), make([]uint64, n)
		for k, line := range p.At(i) {
			at, _ := slices.BinarySearch(w.Rows, line)
			f.Axpy(sum, window[at], entry(m.P, p.Ptr[i]+k))
		}
		for k, j := range to {
			row[j] = f.Add(row[j], f.Mul(sum[places[k]], weights[k]))
		}
		for j, x := range row {
			lines.Put(j, x)
		}
		lines.End()
	}
	return csr.Matrix(ctx, f, lines, n)
}
