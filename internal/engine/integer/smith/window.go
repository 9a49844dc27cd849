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
	"wproof/internal/engine/integer/crt"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// restricted returns the core of the least submatrix whose own core is a window. The window's rows
// and columns come first in it. It keeps only the pivots on a path from such a column to such a row.
func (f *Finder) restricted(w Selection) *ring.Core {
	s, a := f.Core, f.Core.A
	_, cols := a.Pattern()
	colsOf := func(i uint32) []uint32 { return cols[s.Start[i]:s.Start[i+1]] }
	reached, needed := make([]bool, a.Cols()), make([]bool, a.Cols())
	for _, j := range w.Cols {
		reached[j] = true
	}
	for t, i := range s.Rows {
		reached[s.Cols[t]] = slices.ContainsFunc(colsOf(i), func(j uint32) bool { return reached[j] })
	}
	for t, i := range slices.Backward(slices.Concat(s.Rows, w.Rows)) {
		for k := 0; (t >= len(s.Rows) || needed[s.Cols[t]]) && k < len(colsOf(i)); k++ {
			needed[colsOf(i)[k]] = reached[colsOf(i)[k]]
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
		for k, j := range colsOf(i) {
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

// A line is the nonzero entries in a row of a window, as residues.
type line struct {
	cols   []uint32
	values []uint64
}

// Images returns a function that writes minors out modulo a prime of 62 bits. If all the residues
// of their window are short, a first attempt takes them for its entries at the later primes.
func (f *Finder) Images(minors []Minor) func(context.Context, gf.Field[uint64]) ([]*sparse.Matrix[uint64], error) {
	var window map[uint32]line
	var last uint64 // the prime of the window
	return func(ctx context.Context, field gf.Field[uint64]) (images []*sparse.Matrix[uint64], err error) {
		p, stale := field.Char().Uint64(), last == 0 || f.options.Number > 0
		for _, row := range window {
			for k, x := range row.values {
				if stale = stale || isLong(x, last); x > last/2 {
					row.values[k] = x - last + p
				}
			}
		}
		if last = p; stale {
			if window, err = f.lines(ctx, minors, p); err != nil {
				return nil, err
			}
		}
		for _, m := range minors {
			images = append(images, m.image(ctx, field, window))
		}
		return images, nil
	}
}

func isLong(residue, p uint64) bool { return min(residue, p-residue)>>cost.SmithShortBits > 0 }

// Written returns the entries of a minor, from its window modulo a few primes, or nil if those leave a long
// residue. The entries are wrong with a tiny probability, so only a first attempt may use them.
func (f *Finder) Written(ctx context.Context, m Minor) (*rational.Matrix, error) {
	var window map[uint32]line
	exact, modulus := map[uint32][]big.Int{}, big.NewInt(1)
	for k, settled := 0, false; !settled; k++ {
		if k == cost.SmithWrittenPrimes {
			return nil, nil
		}
		prime := crt.NewPrimes(f.seed).Range(k, 1)[0]
		var err error
		if window, err = f.lines(ctx, []Minor{m}, prime); err != nil {
			return nil, err
		}
		// Garner's step adds the least multiple of the modulus that sets the new residue right.
		r, term := crt.NewReducer(prime), new(big.Int)
		inverse := r.Inv(r.Residue(modulus))
		settled = true
		for i, row := range window {
			if k == 0 {
				exact[i] = make([]big.Int, len(row.values))
			} else if len(exact[i]) != len(row.values) { // a prime divides an entry
				return nil, nil
			}
			for t, x := range row.values {
				entry := &exact[i][t]
				step := r.Mul(r.Sub(x, r.Residue(entry)), inverse)
				if settled = settled && !isLong(step, prime); step > prime/2 {
					step -= prime
				}
				entry.Add(entry, term.Mul(term.SetInt64(int64(step)), modulus))
			}
		}
		modulus.Mul(modulus, term.SetUint64(prime))
	}
	p, q, b := csr.PatternOf(m.P), csr.PatternOf(m.Q), entries.NewBuilder(m.P.Rows(), m.P.Rows())
	var left, right, den big.Int
	var entry big.Rat
	for i := range p.Count() {
		for k, from := range p.At(i) {
			m.P.Fraction(p.Ptr[i]+k, &left, &den)
			for t, j := range window[from].cols {
				for at, to := range q.At(int(j)) {
					m.Q.Fraction(q.Ptr[j]+at, &right, &den)
					b.AddRat(i, int(to), entry.SetInt(right.Mul(&right, den.Mul(&left, &exact[from][t]))))
				}
			}
		}
	}
	return built(b), nil
}

// lines writes out, modulo a prime and block by block, the window that holds some minors.
func (f *Finder) lines(ctx context.Context, minors []Minor, p uint64) (map[uint32]line, error) {
	var w Selection
	for _, m := range minors {
		_, rows := m.P.Pattern()
		cols, _ := m.Q.Pattern()
		w.add(Selection{rows, cols})
	}
	w = Selection{slices.Compact(slices.Sorted(slices.Values(w.Rows))), slices.Compact(slices.Sorted(slices.Values(w.Cols)))}
	window := map[uint32]line{}
	for _, block := range f.blocks.cut(w) {
		rows, err := writeOut(ctx, f, ring.Words(p), block, 8)
		if err != nil {
			return nil, err
		}
		for i, row := range rows {
			l := line{values: row[:0]}
			for j, x := range row {
				if x != 0 {
					l = line{append(l.cols, block.Cols[j]), append(l.values, x)}
				}
			}
			window[block.Rows[i]] = l
		}
	}
	return window, nil
}

// image returns the minor, given a window that holds its lines.
func (m Minor) image(ctx context.Context, f gf.Field[uint64], window map[uint32]line) *sparse.Matrix[uint64] {
	p, q, n := csr.PatternOf(m.P), csr.PatternOf(m.Q), m.P.Rows()
	left, right := make([]uint64, m.P.Nonzeros()), make([]uint64, m.Q.Nonzeros())
	m.P.Residues(left, f.Char().Uint64())
	m.Q.Residues(right, f.Char().Uint64())
	lines, sums := csr.New[uint64](n, 0), make([]uint64, n)
	for i := range n {
		var used []uint32
		for k, from := range p.At(i) {
			row := window[from]
			for t, j := range row.cols {
				for at, to := range q.At(int(j)) {
					sums[to] = f.Add(sums[to], f.Mul(f.Mul(left[p.Ptr[i]+k], row.values[t]), right[q.Ptr[j]+at]))
					used = append(used, to)
				}
			}
		}
		slices.Sort(used)
		for _, j := range slices.Compact(used) {
			lines.Put(int(j), sums[j])
			sums[j] = 0
		}
		lines.End()
	}
	return csr.Matrix(ctx, f, lines, n)
}
