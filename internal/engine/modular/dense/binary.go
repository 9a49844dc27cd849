package dense

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/product/csr"
)

// A bitMatrix is a matrix over GF(2) whose rows are whole words, padded with zeros.
type bitMatrix struct {
	words int // in a row
	data  []uint64
}

// bitsOf returns the matrix of that many columns in data, which must be of GF(2).
func bitsOf[E gf.Elem](data []E, cols int) bitMatrix {
	return bitMatrix{bitvec.Words(cols), any(data).([]uint64)}
}

func (b bitMatrix) row(i int) bitvec.Vec { return b.data[i*b.words:][:b.words] }

// unpack returns rows of packed bits with an element for each, in dst if they fit.
func unpack[E gf.Elem](dst, data []E, rows, cols int) []E {
	dst = csr.Resize(dst, rows*cols)
	b, words := bitsOf(data, cols), any(dst).([]uint64)
	for i := range rows {
		b.row(i).Get(words[i*cols:][:cols], 0)
	}
	return dst
}

// AddBits adds val[t] to the entry in row i and column at[t] of a packed front.
func (a *Front[E]) AddBits(i int, at []uint32, val []E) {
	row, bits := bitsOf(a.Data, len(a.Cols)).row(i), any(val).([]uint64)
	for t, j := range at {
		row[j/64] ^= bits[t] << (j % 64)
	}
}

// eliminateBits is Eliminate for a packed front. It takes the same pivots.
func (e *Eliminator[E]) eliminateBits(ctx context.Context, a *Front[E], emit func(*Panel[E]) error) error {
	for e.chooseBits(a); len(e.pivotRows) > 0; e.chooseBits(a) {
		e.splitBits(a)
		m, k, n := len(a.Rows), len(e.pivotRows), len(a.Cols)
		t, r, w := bitsOf(a.Data, n), bitsOf(e.panel.lower, k), bitsOf(e.panel.upper, n)
		const rows = 512 // as many as share a table of the four Russians
		err := run.Parallel(ctx, (m+rows-1)/rows, func(_ context.Context, part int) error {
			from := func(b bitMatrix) packed.Row { return bitMatrix{b.words, b.data[part*rows*b.words:]}.row }
			packed.MulAdd(from(t), from(r), w.row, min(rows, m-part*rows), k, t.words)
			return nil
		})
		if err == nil {
			err = emit(&e.panel)
		}
		if err != nil {
			return err
		}
	}
	*a = Front[E]{} // all that is left is zero
	return ctx.Err()
}

// chooseBits is choose, one row at a time.
func (e *Eliminator[E]) chooseBits(a *Front[E]) {
	n := len(a.Cols)
	want := min(cost.PackedPanelWidth, len(a.Rows), n)
	e.w = csr.Resize(e.w, want*bitvec.Words(n))
	front, w := bitsOf(a.Data, n), bitsOf(e.w, n)
	e.pivotRows, e.pivotCols = e.pivotRows[:0], e.pivotCols[:0]
	for i, k := 0, 0; i < len(a.Rows) && k < want; i++ {
		row := w.row(k)
		copy(row, front.row(i))
		for t, j := range e.pivotCols {
			if row[j/64]>>(j%64)&1 != 0 {
				row.Add(w.row(t))
			}
		}
		for j := range row.Ones {
			if j >= n {
				break // only faulty memory sets a bit of the padding
			}
			for t := range k {
				if w.row(t)[j/64]>>(j%64)&1 != 0 {
					w.row(t).Add(row)
				}
			}
			e.pivotRows, e.pivotCols, k = append(e.pivotRows, i), append(e.pivotCols, j), k+1
			break
		}
	}
}

// splitBits is split. It drops every row that is zero.
func (e *Eliminator[E]) splitBits(a *Front[E]) {
	k, m, n := len(e.pivotRows), len(a.Rows), len(a.Cols)
	e.skip(e.pivotCols, n)
	e.d = slices.Repeat([]E{e.f.One()}, k)
	narrow, wide := bitvec.Words(k), bitvec.Words(n-k)
	p := &e.panel
	p.D, p.inverse, p.Packed, p.Rows, p.Cols = e.d, e.d, true, p.Rows[:0], p.Cols[:0]
	p.pivot, p.lower, p.upper = csr.Resize(p.pivot, k*narrow), csr.Resize(p.lower, (m-k)*narrow), csr.Resize(p.upper, k*wide)
	before, after := bitsOf(a.Data, n), bitsOf(a.Data, n-k)
	w, pivot, lower, upper := bitsOf(e.w, n), bitsOf(p.pivot, k), bitsOf(p.lower, k), bitsOf(p.upper, n-k)
	for t, i := range e.pivotRows {
		p.Rows, p.Cols = append(p.Rows, a.Rows[i]), append(p.Cols, a.Cols[e.pivotCols[t]])
		gatherBits(pivot.row(t), before.row(i), e.pivotCols)
		squeezeBits(upper.row(t), w.row(t), e.runs)
	}

	next, kept, row := 0, 0, make(bitvec.Vec, before.words)
	for i := range m {
		if next < k && e.pivotRows[next] == i {
			next++
		} else if copy(row, before.row(i)); row.Degree() >= 0 {
			gatherBits(lower.row(kept), row, e.pivotCols)
			squeezeBits(after.row(kept), row, e.runs)
			a.Rows[kept] = a.Rows[i]
			kept++
		}
	}
	squeeze(a.Cols, a.Cols, e.runs)
	a.Rows, a.Cols, a.Data, a.ReadyRows, a.ReadyCols = a.Rows[:kept], a.Cols[:n-k], a.Data[:kept*wide], kept, n-k
	p.Rows, p.Cols, p.lower = append(p.Rows, a.Rows...), append(p.Cols, a.Cols...), p.lower[:kept*narrow]
}

func gatherBits(dst, src bitvec.Vec, at []int) {
	for w := range dst {
		var x uint64
		for t, j := range at[64*w : min(64*w+64, len(at))] {
			x |= src[j>>6] >> (j & 63) & 1 << (t & 63)
		}
		dst[w] = x
	}
}

// squeezeBits sets dst to the runs of src, end to end. They may not overlap.
func squeezeBits(dst, src bitvec.Vec, runs []span) {
	clear(dst)
	at := 0
	for _, r := range runs {
		packed.AddBits(dst, at, src, r.from, r.to-r.from)
		at += r.to - r.from
	}
}
