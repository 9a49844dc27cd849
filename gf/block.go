package gf

import (
	"fmt"
	"slices"
)

// Block is a dense matrix, stored row after row with no gaps.
type Block[E Elem] struct {
	Rows, Cols int
	Data       []E
}

// NewBlock returns a block of zeros.
//
//go:noinline // for a quicker build
func NewBlock[E Elem](rows, cols int) Block[E] {
	return Block[E]{rows, cols, make([]E, rows*cols)}
}

// Row returns row i, which shares the block's memory.
func (b Block[E]) Row(i int) []E {
	return b.Data[i*b.Cols : (i+1)*b.Cols]
}

// Clone returns a copy that shares no memory with b.
//
//go:noinline // for a quicker build
func (b Block[E]) Clone() Block[E] {
	return Block[E]{b.Rows, b.Cols, slices.Clone(b.Data)}
}

// Equal reports whether b and c have the same shape and entries.
//
//go:noinline // for a quicker build
func (b Block[E]) Equal(c Block[E]) bool {
	return b.Rows == c.Rows && b.Cols == c.Cols && slices.Equal(b.Data, c.Data)
}

// view is a block or its transpose: entry (i, j) is data[i*down + j*across].
type view[E Elem] struct {
	rows, cols   int
	down, across int
	data         []E
}

func viewOf[E Elem](b Block[E]) view[E] {
	return view[E]{b.Rows, b.Cols, b.Cols, 1, b.Data[:b.Rows*b.Cols]}
}

func transposed[E Elem](b Block[E]) view[E] {
	return view[E]{b.Cols, b.Rows, 1, b.Cols, b.Data[:b.Rows*b.Cols]}
}

// hasProduct reports whether c += a b has any work in it. The kernels behind it
// check no bounds, so it panics unless the shapes agree.
func hasProduct[E Elem](c Block[E], a view[E], b Block[E]) bool {
	if a.rows != c.Rows || a.cols != b.Rows || b.Cols != c.Cols ||
		len(c.Data) < c.Rows*c.Cols || len(b.Data) < b.Rows*b.Cols {
		panic(fmt.Sprintf("gf: cannot add %dx%d times %dx%d to %dx%d", a.rows, a.cols, b.Rows, b.Cols, c.Rows, c.Cols))
	}
	return a.rows > 0 && a.cols > 0 && b.Cols > 0
}

// productByDots sets c += a b, given a function that adds a strided dot product
// to an element. It cuts b into panels that stay in the cache.
func productByDots[E Elem](c Block[E], a view[E], b Block[E], addDot func(z *E, x []E, xs int, y []E, ys, count int)) {
	if !hasProduct(c, a, b) {
		return
	}
	const depth, width = 128, 8
	for k := 0; k < b.Rows; k += depth {
		for left := 0; left < c.Cols; left += width {
			for i := range c.Rows {
				x, row := a.data[i*a.down+k*a.across:], c.Row(i)
				for j := left; j < min(left+width, c.Cols); j++ {
					addDot(&row[j], x, a.across, b.Data[k*b.Cols+j:], b.Cols, min(depth, b.Rows-k))
				}
			}
		}
	}
}
