package matmul

import (
	"context"
	"sync"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/engine/kernel/floats"
)

// A view has entry (i, j) at data[i*stride+j].
type view struct {
	rows, cols, stride int
	data               []uint64
}

func viewOf(b gf.Block[uint64]) view { return view{b.Rows, b.Cols, b.Cols, b.Data[:b.Rows*b.Cols]} }

func (v view) row(i int) []uint64 { return v.data[i*v.stride:][:v.cols] }

func (v view) slice(i, j, rows, cols int) view {
	return view{rows, cols, v.stride, v.data[i*v.stride+j:]}
}

// The most rows and columns of the result in one piece. The planes of its rows of the
// left factor take up to 5 MB, and it is done in a small fraction of a second.
const pieceRows, pieceCols = 80 * floats.TileRows, 4096

// mulAdd sets c += a b, in pieces that it shares among the threads.
func (s *splitting) mulAdd(ctx context.Context, c, a, b view) error {
	threads := share(ctx, int64(c.rows)*int64(c.cols)*int64(a.cols)*int64(s.planes)/8)
	down, across := ceil(c.rows, pieceRows), ceil(c.cols, pieceCols)
	for down*across%threads != 0 && down*across < 8*threads {
		if c.rows/down >= c.cols/across {
			down++
		} else {
			across++
		}
	}
	rows := ceil(c.rows, down*floats.TileRows) * floats.TileRows
	cols := ceil(c.cols, across*floats.Strip) * floats.Strip
	down, across = ceil(c.rows, rows), ceil(c.cols, cols)
	depth := ceil(a.cols, ceil(a.cols, s.depth))
	return run.Parallel(run.WithThreads(ctx, threads), down*across, func(ctx context.Context, piece int) error {
		w := workspaces.Get().(*workspace)
		defer workspaces.Put(w)
		i, j := piece/across*rows, piece%across*cols
		m, n := min(rows, c.rows-i), min(cols, c.cols-j)
		for k := 0; k < a.cols && ctx.Err() == nil; k += depth {
			terms := min(depth, a.cols-k)
			w.mulAdd(s, c.slice(i, j, m, n), a.slice(i, k, m, terms), b.slice(k, j, terms, n))
		}
		return ctx.Err()
	})
}

// A workspace holds the planes of one piece.
type workspace struct {
	left, sums []float64
	right      [5]floats.Packed
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// mulAdd sets c += a b, where a has at most s.depth columns.
func (w *workspace) mulAdd(s *splitting, c, a, b view) {
	// A row of a has its planes side by side. The gap keeps rows from sharing cache sets.
	depth := a.cols
	stride := s.planes*depth + 8
	w.left = atLeast(w.left, a.rows*stride)
	for i := range a.rows {
		s.split(w.left[i*stride:], depth, a.row(i))
	}

	// All planes of a block of b together should fit the second cache.
	const step = 4 * floats.Strip
	width := min(ceil(floats.BlockDepth*floats.BlockCols, s.planes*depth*step)*step, 256)
	line := s.planes * width
	w.sums = atLeast(w.sums, floats.TileRows*line)
	for j := 0; j < c.cols; j += width {
		cols := min(width, c.cols-j)
		for t := range s.planes {
			w.right[t].Reshape(depth, cols)
		}
		for k := range depth {
			s.split(w.sums, width, b.row(k)[j:j+cols])
			for t := range s.planes {
				w.right[t].SetRow(k, w.sums[t*width:], 1)
			}
		}
		for i := 0; i < c.rows; i += floats.TileRows {
			rows := min(floats.TileRows, c.rows-i)
			for t := range s.planes {
				w.right[t].Mul(floats.Matrix{Rows: rows, Cols: cols, Stride: line, Data: w.sums[t*width:]},
					floats.Matrix{Rows: rows, Cols: depth, Stride: stride, Data: w.left[i*stride+t*depth:]})
			}
			for r := range rows {
				s.add(c.row(i + r)[j:j+cols], w.sums[r*line:], width)
			}
		}
	}
}

// atLeast returns n or more doubles of any value, in x if they fit.
func atLeast(x []float64, n int) []float64 {
	if len(x) < n {
		return floats.Aligned(n + n/4)
	}
	return x
}

func ceil(a, b int) int { return (a + b - 1) / b }
