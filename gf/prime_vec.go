package gf

import (
	"math/bits"

	"wproof/internal/base/simd"
	"wproof/internal/base/word"
)

// Each operation offers its work to the assembly kernels, and does what they leave.

func (f *prime) AddVec(z, x, y []uint64) {
	x, y, p := x[:len(z)], y[:len(z)], f.m.P
	for i := f.fast.AddVec(z, x, y); i < len(z); i++ {
		z[i] = word.Add(x[i], y[i], p)
	}
}

func (f *prime) SubVec(z, x, y []uint64) {
	x, y, p := x[:len(z)], y[:len(z)], f.m.P
	for i := f.fast.SubVec(z, x, y); i < len(z); i++ {
		z[i] = word.Sub(x[i], y[i], p)
	}
}

func (f *prime) MulVec(z, x, y []uint64) {
	done := f.fast.MulVec(z, x, y)
	z, x, y = z[done:], x[done:len(z)], y[done:len(z)]
	if f.width <= 32 {
		for i := range z {
			z[i] = f.m.Reduce(x[i] * y[i])
		}
		return
	}
	for i := range z {
		z[i] = f.m.Mul(x[i], y[i])
	}
}

// montgomery returns a 2^64 mod p, and that over p modulo 2^64, for odd p.
func (f *prime) montgomery(a uint64) (form, quotient uint64) {
	form = f.m.Reduce2(a, 0)
	return form, form * f.inverse
}

// mulFixed returns a x mod p, given montgomery's results for a.
func mulFixed(x, form, quotient, p uint64) uint64 {
	hi, _ := bits.Mul64(x, form)
	t, _ := bits.Mul64(x*quotient, p)
	return word.Sub(hi, t, p)
}

func (f *prime) Scale(z, x []uint64, a uint64) {
	switch a { // every factor in GF(2)
	case 0:
		clear(z)
		return
	case 1:
		copy(z, x[:len(z)])
		return
	}
	done := f.fast.Scale(z, x, a, false)
	z, x = z[done:], x[done:len(z)]
	switch {
	case f.width <= 32:
		for i := range z {
			z[i] = f.m.Reduce(a * x[i])
		}
	case len(z) > 0:
		form, quotient := f.montgomery(a)
		for i := range z {
			z[i] = mulFixed(x[i], form, quotient, f.m.P)
		}
	}
}

func (f *prime) Axpy(z, x []uint64, a uint64) {
	if a <= 1 {
		if a == 1 {
			f.AddVec(z, z, x)
		}
		return
	}
	done, p := f.fast.Scale(z, x, a, true), f.m.P
	z, x = z[done:], x[done:len(z)]
	switch {
	case f.width <= 32:
		for i := range z {
			z[i] = f.m.Reduce(z[i] + a*x[i])
		}
	case len(z) > 0:
		form, quotient := f.montgomery(f.m.Neg(a))
		for i := range z {
			z[i] = word.Sub(z[i], mulFixed(x[i], form, quotient, p), p)
		}
	}
}

func (f *prime) Dot(x, y []uint64) uint64 {
	z, done := f.fast.Dot(x, y)
	if done == len(x) {
		return z
	}
	s := word.Sum{Lo: z}
	y = y[done:len(x)]
	for i, a := range x[done:] {
		s = s.Add(a, y[i])
	}
	return f.m.Total(s)
}

func (f *prime) MulAdd(c, a, b Block[uint64])  { f.product(c, viewOf(a), b) }
func (f *prime) TMulAdd(c, a, b Block[uint64]) { f.product(c, transposed(a), b) }

func (f *prime) product(c Block[uint64], a view[uint64], b Block[uint64]) {
	if !hasProduct(c, a, b) {
		return
	}
	if c.Cols == 1 && a.down == 1 && c.Rows > 1 {
		// The transposed product has the same memory, and a long row for the lanes.
		c, a, b = Block[uint64]{1, c.Rows, c.Data}, transposed(b), Block[uint64]{a.cols, a.rows, a.data}
	}
	if c.Cols == 1 && a.cols >= 32 {
		for i := range c.Rows {
			c.Data[i] = f.m.Add(c.Data[i], f.Dot(a.data[i*a.down:][:a.cols], b.Data))
		}
		return
	}
	if f.m.P == 2 && min(c.Rows, c.Cols, b.Rows) >= 32 {
		bitProduct(c, a, b)
		return
	}
	p := simd.Product{C: c.Data, A: a.data, B: b.Data, Rows: c.Rows, Inner: b.Rows, Cols: c.Cols, Down: a.down, Across: a.across}
	if !f.fast.MulAdd(&p) {
		f.plainProduct(c, a, b)
	}
}

// plainProduct copies B, a piece at a time, into columns that stay in the
// cache, and takes dot products with four of them at once.
func (f *prime) plainProduct(c Block[uint64], a view[uint64], b Block[uint64]) {
	if c.Rows < 4 || c.Cols < 4 || b.Rows < 8 {
		productByDots(c, a, b, f.addDot)
		return
	}
	const depth, height = 256, 64
	var panel [depth][4]uint64
	for top := 0; top < c.Rows; top += height {
		for k := 0; k < b.Rows; k += depth {
			y := panel[:min(depth, b.Rows-k)]
			for j := 0; j < c.Cols; j += 4 {
				for t := range y {
					copy(y[t][:], b.Row(k + t)[j:])
				}
				for i := top; i < min(top+height, c.Rows); i++ {
					f.addDots(c.Row(i)[j:min(j+4, c.Cols)], a.data[i*a.down+k*a.across:], a.across, y)
				}
			}
		}
	}
}

// addDot adds the products x[i*xs] y[i*ys], for i < count, to z.
func (f *prime) addDot(z *uint64, x []uint64, xs int, y []uint64, ys, count int) {
	*z = f.m.Total(word.Sum{Lo: *z}.AddStrided(x, xs, y, ys, count))
}

// addDots adds x[i*xs] y[i][j], for all of at most 256 rows of y, to each z[j].
func (f *prime) addDots(z, x []uint64, xs int, y [][4]uint64) {
	if f.width <= 28 {
		for j, s := range shortSums(x, xs, y) {
			if j < len(z) {
				z[j] = f.m.Reduce(z[j] + s)
			}
		}
		return
	}
	for j := range z {
		z[j] = f.m.Total(longSum(word.Sum{Lo: z[j]}, x, xs, y, j))
	}
}

// shortSums and longSum are kept out of line so that their sums stay in registers.
//
//go:noinline
func shortSums(x []uint64, xs int, y [][4]uint64) [4]uint64 {
	var s0, s1, s2, s3 uint64
	for i, at := 0, 0; i < len(y); i, at = i+1, at+xs {
		a, row := x[at], &y[i]
		s0, s1, s2, s3 = s0+a*row[0], s1+a*row[1], s2+a*row[2], s3+a*row[3]
	}
	return [4]uint64{s0, s1, s2, s3}
}

//go:noinline
func longSum(s word.Sum, x []uint64, xs int, y [][4]uint64, j int) word.Sum {
	for i, at := 0, 0; i < len(y); i, at = i+1, at+xs {
		s = s.Add(x[at], y[i][j&3])
	}
	return s
}
