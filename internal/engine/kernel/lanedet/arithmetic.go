package lanedet

import (
	"unsafe"

	"wproof/internal/base/cpu"
	"wproof/internal/base/word"
	"wproof/internal/engine/kernel/floats"
)

// PrimeBits is the most bits that a prime may have.
//
// A reduced residue is then at most 2^23 in magnitude, and a product of two at most
// 2^46. No sum has more than maxTerms such products, beside one value below 2^48. So
// it stays below 2^53, and is exact in whatever order it is taken.
const PrimeBits = 24

const (
	maxTerms = 120
	lanes    = 4

	// A tile is the part of a front whose sums fit in the registers.
	tileRows, tileCols = 4, 3
)

// A vec holds an integer for each of four primes.
type vec = [lanes]float64

// A halfVec holds four integers of at most 24 bits, in half the memory.
type halfVec = [lanes]float32

func newVecs(n int) []vec { return word.View[vec](floats.Aligned(lanes*n + 1)) }

// A grid has entry (i, j) at data[i*stride+j].
type grid struct {
	data   []vec
	stride int
}

// from returns the grid whose first entry is (i, j) of g.
func (g grid) from(i, j int) grid { return grid{g.data[i*g.stride+j:], g.stride} }

// first returns the first entry of g, and checks for a kernel that g has that many rows and columns.
func (g grid) first(rows, cols int) *vec {
	return &g.data[: (rows-1)*g.stride+cols : len(g.data)][0]
}

// moduli is arithmetic modulo four odd primes. The kernels know its layout, and need positive counts.
type moduli struct {
	p, inverse vec
	exponent   [lanes]uint64 // p - 2
}

func (m *moduli) constants() *[12]float64 { return (*[12]float64)(unsafe.Pointer(m)) }

// newModuli takes the first four primes. If there are fewer, the last is repeated.
func newModuli(primes []uint64) *moduli {
	m := new(moduli)
	for l := range lanes {
		p := primes[min(l, len(primes)-1)]
		m.p[l], m.inverse[l], m.exponent[l] = float64(p), 1/float64(p), p-2
	}
	return m
}

// reduce subtracts from v the multiple of a prime that is about the nearest. The quotient
// has a relative error of at most 2^-52, so at most p/2 + 2 is left, and p ≤ 2^24 - 3.
func (m *moduli) reduce(v float64, lane int) float64 {
	const round = 3 << 51 // a sum with this has no bits after the point
	return v - (v*m.inverse[lane]+round-round)*m.p[lane]
}

// residue returns the least residue of a reduced v that is not negative.
func (m *moduli) residue(v float64, lane int) uint64 {
	if v < 0 {
		v += m.p[lane]
	}
	return uint64(v)
}

// tiles subtracts from entry (i, j) of c the product of the first depth entries of row
// i of x and row j of y, and reduces it. It does so for count tiles side by side.
func (m *moduli) tiles(c, x, y grid, depth, count int) {
	if cpu.AVX2 {
		cols := count * tileCols
		tilesY(m.constants(), c.first(tileRows, cols), c.stride, x.first(tileRows, depth), x.stride, y.first(cols, depth), y.stride, depth, count)
		return
	}
	for j := 0; j < count*tileCols; j += tileCols {
		y0, y1, y2 := y.from(j, 0).data[:depth], y.from(j+1, 0).data[:depth], y.from(j+2, 0).data[:depth]
		for i := 0; i < tileRows; i += 2 {
			x0, x1 := x.from(i, 0).data[:depth], x.from(i+1, 0).data[:depth]
			c0, c1 := c.from(i, j).data[:tileCols], c.from(i+1, j).data[:tileCols]
			for l := range lanes {
				s0, s1, s2, t0, t1, t2 := c0[0][l], c0[1][l], c0[2][l], c1[0][l], c1[1][l], c1[2][l]
				for k := range x0 {
					u, v := x0[k][l], x1[k][l]
					s0, t0 = s0-u*y0[k][l], t0-v*y0[k][l]
					s1, t1 = s1-u*y1[k][l], t1-v*y1[k][l]
					s2, t2 = s2-u*y2[k][l], t2-v*y2[k][l]
				}
				c0[0][l], c0[1][l], c0[2][l] = m.reduce(s0, l), m.reduce(s1, l), m.reduce(s2, l)
				c1[0][l], c1[1][l], c1[2][l] = m.reduce(t0, l), m.reduce(t1, l), m.reduce(t2, l)
			}
		}
	}
}

// column is tiles for so many rows of one column. With an empty y it only reduces.
func (m *moduli) column(c, x grid, y []vec, rows int) {
	if cpu.AVX2 {
		columnY(m.constants(), c.first(rows, 1), c.stride, x.first(rows, max(len(y), 1)), x.stride, unsafe.SliceData(y), len(y), rows)
		return
	}
	for i := range rows {
		z := &c.data[i*c.stride]
		s0, s1, s2, s3 := z[0], z[1], z[2], z[3]
		row := x.from(i, 0).data[:len(y)]
		for k := range y {
			u, v := &row[k], &y[k]
			s0, s1, s2, s3 = s0-u[0]*v[0], s1-u[1]*v[1], s2-u[2]*v[2], s3-u[3]*v[3]
		}
		z[0], z[1], z[2], z[3] = m.reduce(s0, 0), m.reduce(s1, 1), m.reduce(s2, 2), m.reduce(s3, 3)
	}
}

func (m *moduli) mul(z, x, y *vec) {
	z[0], z[1], z[2], z[3] = m.reduce(x[0]*y[0], 0), m.reduce(x[1]*y[1], 1), m.reduce(x[2]*y[2], 2), m.reduce(x[3]*y[3], 3)
}

// scale sets so many rows of the first column of z to those of x, times by.
func (m *moduli) scale(z, x grid, by *vec, rows int) {
	if cpu.AVX2 {
		scaleY(m.constants(), z.first(rows, 1), z.stride, x.first(rows, 1), x.stride, by, rows)
		return
	}
	for i := range rows {
		m.mul(&z.data[i*z.stride], &x.data[i*x.stride], by)
	}
}

// invert sets z to x^(p-2), which is the inverse, or 0.
func (m *moduli) invert(z, x *vec) {
	if cpu.AVX2 {
		invertY(m.constants(), z, x, PrimeBits)
		return
	}
	square, product := *x, vec{}
	*z = *x
	for bit := 1; bit < PrimeBits; bit++ {
		m.mul(&square, &square, &square)
		m.mul(&product, z, &square)
		for l, e := range m.exponent {
			if e>>bit&1 != 0 {
				z[l] = product[l]
			}
		}
	}
}

// extend adds entry (i, j) of x to entry (places[i], places[j]) of z, for j ≤ i. The places ascend.
func extend(z, x grid, places []uint32) {
	if cpu.AVX2 {
		n := len(places)
		reach := int(places[n-1]) + 1
		extendY(z.first(reach, reach), z.stride, x.first(n, n), x.stride, &places[0], n)
		return
	}
	for i, row := range places {
		to, from := z.from(int(row), 0).data, x.from(i, 0).data[:i+1]
		for j := range from {
			u, v := &to[places[j]], &from[j]
			u[0], u[1], u[2], u[3] = u[0]+v[0], u[1]+v[1], u[2]+v[2], u[3]+v[3]
		}
	}
}

func widened(x *halfVec) vec { return vec{float64(x[0]), float64(x[1]), float64(x[2]), float64(x[3])} }

// widen copies x to z.
func widen(z []vec, x []halfVec) {
	if cpu.AVX2 {
		widenY(grid{z, 0}.first(1, len(x)), &x[0], len(x))
		return
	}
	for i := range x {
		z[i] = widened(&x[i])
	}
}

// narrow fills z from the first column of x.
func narrow(z []halfVec, x grid) {
	if cpu.AVX2 {
		narrowY(&z[0], x.first(len(z), 1), x.stride, len(z))
		return
	}
	for i := range z {
		v := &x.data[i*x.stride]
		z[i] = halfVec{float32(v[0]), float32(v[1]), float32(v[2]), float32(v[3])}
	}
}

// scatter puts the residues x of some long entries in their places in a front z. The schedule
// keeps them within z and x.
func scatter(z []vec, x []halfVec, entries []longEntry) {
	if cpu.AVX2 && len(entries) > 0 {
		scatterY(&z[0], &x[0], &entries[0], len(entries))
		return
	}
	for _, e := range entries {
		z[e[0]] = widened(&x[e[1]])
	}
}
