package gf

import (
	"math/bits"

	"wproof/internal/word"
)

func (f *prime) AddVec(z, x, y []uint64) {
	for i := range z {
		z[i] = word.Add(x[i], y[i], f.m.P)
	}
}

func (f *prime) SubVec(z, x, y []uint64) {
	for i := range z {
		z[i] = word.Sub(x[i], y[i], f.m.P)
	}
}

func (f *prime) MulVec(z, x, y []uint64) {
	for i := range z {
		z[i] = f.m.Mul(x[i], y[i])
	}
}

func (f *prime) Scale(z, x []uint64, a uint64) {
	for i := range z {
		z[i] = f.m.Mul(a, x[i])
	}
}

func (f *prime) Axpy(z, x []uint64, a uint64) {
	for i := range z {
		z[i] = f.m.Add(z[i], f.m.Mul(a, x[i]))
	}
}

func (f *prime) Dot(x, y []uint64) uint64 { return f.dot(x, 1, y, 1, len(x)) }

func (f *prime) dot(x []uint64, xs int, y []uint64, ys, n int) uint64 {
	var top, hi, lo, c uint64
	for i := range n {
		h, l := bits.Mul64(x[i*xs], y[i*ys])
		lo, c = bits.Add64(lo, l, 0)
		hi, c = bits.Add64(hi, h, c)
		top, _ = bits.Add64(top, 0, c)
	}
	return f.m.Reduce192(top, hi, lo)
}

func (f *prime) MulAdd(c, a, b Block[uint64])  { f.product(c, a.view(), b) }
func (f *prime) TMulAdd(c, a, b Block[uint64]) { f.product(c, a.transposed(), b) }

func (f *prime) product(c Block[uint64], a view[uint64], b Block[uint64]) {
	if !hasProduct(c, a, b) {
		return
	}
	for i := range c.Rows {
		row := c.Row(i)
		for j := range row {
			row[j] = f.m.Add(row[j], f.dot(a.data[i*a.down:], a.across, b.Data[j:], b.Cols, b.Rows))
		}
	}
}
