// Package floats multiplies dense matrices of doubles, in the manner of Goto and
// van de Geijn: a packed block of the right factor stays in the second cache, a
// few rows of the left factor in the first, and a tile of the result in registers.
//
// The order of the sums, and whether they are fused with the products, depend on
// the CPU. So does the rounding, therefore. A product of integers is exact on every
// CPU if the magnitudes of each entry's terms add up to at most 2^53.
package floats

//go:generate go run -C ../../../_asm ./floats

import (
	"fmt"
	"sync"
)

// A Matrix has entry (i, j) at Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix { return Matrix{rows, cols, cols, make([]float64, rows*cols)} }

// Row returns row i, which shares the matrix's memory.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Slice returns the block of the given shape whose first entry is (i, j). It
// shares the matrix's memory.
func (m Matrix) Slice(i, j, rows, cols int) Matrix {
	if min(i, j, rows, cols) < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic(fmt.Sprintf("floats: no %dx%d block at (%d, %d) of %dx%d", rows, cols, i, j, m.Rows, m.Cols))
	}
	if rows == 0 || cols == 0 {
		return Matrix{Rows: rows, Cols: cols}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j:][:(rows-1)*m.Stride+cols]}
}

// The shape of a block of the right factor that fits the second cache.
const (
	BlockDepth = 256
	BlockCols  = 96
)

var blocks = sync.Pool{New: func() any { return new(Packed) }}

// MulSub sets c -= a b, on one thread. The entries of c may not be among those of a or b.
func MulSub(c, a, b Matrix) {
	mustFit(c, a, b.Rows, b.Cols)
	if c.Rows == 0 {
		return
	}
	p := blocks.Get().(*Packed)
	defer blocks.Put(p)
	for k := 0; k < b.Rows; k += BlockDepth {
		depth := min(BlockDepth, b.Rows-k)
		for j := 0; j < b.Cols; j += BlockCols {
			cols := min(BlockCols, b.Cols-j)
			p.Reshape(depth, cols)
			for t := range depth {
				p.SetRow(t, b.Row(k + t)[j:j+cols], -1)
			}
			p.product(c.Slice(0, j, c.Rows, cols), a.Slice(0, k, a.Rows, depth), true)
		}
	}
}

func mustFit(c, a Matrix, rows, cols int) {
	if c.Rows != a.Rows || a.Cols != rows || c.Cols != cols {
		panic(fmt.Sprintf("floats: %dx%d times %dx%d is not %dx%d", a.Rows, a.Cols, rows, cols, c.Rows, c.Cols))
	}
}
