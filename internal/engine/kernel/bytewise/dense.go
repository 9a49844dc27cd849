package bytewise

import (
	"context"
	"sync"

	"wproof/internal/base/cpu"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
)

// NewRows returns a matrix of zeros, whose rows are the whole lines that hold so many columns.
func NewRows(rows, cols int) [][]byte {
	m, size := make([][]byte, rows), Padded(cols)
	room := make([]byte, rows*size)
	for i := range m {
		m[i] = room[i*size:][:size:size]
	}
	return m
}

const (
	// panelLines is the lines of B that are multiplied at a time. At 16 KB they stay in the first cache.
	panelLines = 256
	// band is the rows of A that share a panel. Their part stays in the second cache.
	band = 512
)

var panels = sync.Pool{New: func() any { return new(Lines(panelLines)) }}

// MulAdd sets C += A·B on the threads of ctx, in the whole lines that hold the first cols
// columns. Rows of A may be longer than B is high. Once ctx is cancelled it may leave C unfinished.
func (f *Field) MulAdd(ctx context.Context, c, a, b [][]byte, cols int) {
	cols = Padded(cols)
	for i := range c { // the kernels check no bounds
		_, _ = c[i][:cols], a[i][:len(b)]
	}
	work := float64(len(c)) * float64(len(b)) * float64(cols)
	groups := (len(c) + 3) / 4
	parts := max(min(int(min(work/cost.ByteThreadProducts, float64(run.Threads(ctx)))), groups/4), 1)
	run.Each(ctx, parts, func(part int) {
		end := min(4*(groups*(part+1)/parts), len(c))
		for from := 4 * (groups * part / parts); from < end && ctx.Err() == nil; from += band {
			to := min(from+band, end)
			f.addBand(c[from:to], a[from:to], b, cols)
		}
	})
}

func (f *Field) addBand(c, a, b [][]byte, cols int) {
	switch {
	case !cpu.AVX2:
		f.addPlain(c, a, b, cols)
		return
	case len(c)%4 != 0: // the last group is filled with a row that is thrown away
		spare := make([]byte, cols)
		for c, a = c[:len(c):len(c)], a[:len(a):len(a)]; len(c)%4 != 0; {
			c, a = append(c, spare), append(a, a[0])
		}
	}
	if last := len(b) - 1; len(b)%f.together != 0 {
		for i := range c {
			f.Axpy(c[i][:cols], b[last], a[i][last])
		}
		b = b[:last]
	}
	panel := panels.Get().(*[]Line)
	defer panels.Put(panel)
	depth := panelLines * f.together / f.nibbles
	for first := 0; first < len(b); first += depth {
		rows := b[first:min(first+depth, len(b))]
		for column := 0; column < cols; column += Width {
			f.layOut(word.View[[Width / 8]uint64](*panel), rows, column)
			f.tiles(&c[0], &a[0], column, first, len(rows), len(c)/4, &(*panel)[0][0], &f.tables)
		}
	}
}

// layOut copies a line of each row to a panel, as the nibbles that the kernels look up.
func (f *Field) layOut(panel [][Width / 8]uint64, rows [][]byte, column int) {
	const low = 0x0f0f0f0f0f0f0f0f
	line := func(k int) *[Width / 8]uint64 {
		return (*[Width / 8]uint64)(word.View[uint64](rows[k][column:][:Width]))
	}
	for k := 0; k < len(rows); k += f.together {
		switch x := line(k); {
		case f.together == 2:
			y, z := line(k+1), &panel[k/2]
			z[0], z[1], z[2], z[3] = x[0]|y[0]<<2, x[1]|y[1]<<2, x[2]|y[2]<<2, x[3]|y[3]<<2
			z[4], z[5], z[6], z[7] = x[4]|y[4]<<2, x[5]|y[5]<<2, x[6]|y[6]<<2, x[7]|y[7]<<2
		case f.nibbles == 1:
			panel[k] = *x
		default:
			lows, highs := &panel[2*k], &panel[2*k+1]
			for w, v := range x {
				lows[w], highs[w] = v&low, v>>4&low
			}
		}
	}
}

// addPlain is addBand without the vector kernels.
func (f *Field) addPlain(c, a, b [][]byte, cols int) {
	for first := 0; first < len(b); first += panelLines {
		for column := 0; column < cols; column += Width {
			for i := range c {
				var sum plainSum
				sum.add(f, (*Line)(c[i][column:]), 1)
				for k := first; k < min(first+panelLines, len(b)); k++ {
					if a[i][k] != 0 {
						sum.add(f, (*Line)(b[k][column:]), a[i][k])
					}
				}
				sum.store(f, (*Line)(c[i][column:]))
			}
		}
	}
}
