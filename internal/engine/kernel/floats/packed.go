package floats

import "unsafe"

const (
	// Strip is the number of columns that the kernels take at a time.
	Strip = 8
	// TileRows is the number of rows that they take at a time.
	TileRows = 6
)

// A Packed is a right factor in the order in which the kernels read it: strip after
// strip of columns, each row after row. It serves many products, also at once, and
// they are fastest if it is at most BlockDepth by BlockCols. The zero value is empty.
type Packed struct {
	rows, cols int
	data       []float64
}

// Reshape gives p a new shape. Every row must then be set.
func (p *Packed) Reshape(rows, cols int) {
	size := rows * ((cols + Strip - 1) &^ (Strip - 1))
	if cap(p.data) < size {
		p.data = Aligned(size)
	}
	p.rows, p.cols, p.data = rows, cols, p.data[:size]
}

// Aligned returns n zeros that start at a cache line.
func Aligned(n int) []float64 {
	data := make([]float64, n+7)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % 64 / 8)
	return data[skip : skip+n]
}

// SetRow sets row i to scale times x.
func (p *Packed) SetRow(i int, x []float64, scale float64) {
	at := i * Strip
	for x = x[:p.cols]; len(x) >= Strip; x, at = x[Strip:], at+p.rows*Strip {
		z := (*[Strip]float64)(p.data[at:])
		z[0], z[1], z[2], z[3] = scale*x[0], scale*x[1], scale*x[2], scale*x[3]
		z[4], z[5], z[6], z[7] = scale*x[4], scale*x[5], scale*x[6], scale*x[7]
	}
	if len(x) > 0 {
		z := p.data[at:][:Strip]
		clear(z)
		for j, v := range x {
			z[j] = scale * v
		}
	}
}

// Mul sets c = a p. There must be at least one row in p.
func (p *Packed) Mul(c, a Matrix) { p.product(c, a, false) }

// MulAdd sets c += a p. There must be at least one row in p.
func (p *Packed) MulAdd(c, a Matrix) { p.product(c, a, true) }

func (p *Packed) product(c, a Matrix, add bool) {
	mustFit(c, a, p.rows, p.cols)
	whole := p.cols &^ (Strip - 1)
	var edge [TileRows * Strip]float64
	for i := 0; i < c.Rows; i += TileRows {
		rows := min(TileRows, c.Rows-i)
		left := a.Slice(i, 0, rows, a.Cols)
		if whole > 0 {
			tiles(c.Slice(i, 0, rows, whole), left, p.data, add)
		}
		if whole == p.cols {
			continue
		}
		tiles(Matrix{rows, Strip, Strip, edge[:]}, left, p.data[whole*p.rows:], false)
		for t := range rows {
			z := c.Row(i + t)[whole:]
			if !add {
				clear(z)
			}
			for j := range z {
				z[j] += edge[t*Strip+j]
			}
		}
	}
}
