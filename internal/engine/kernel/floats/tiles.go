package floats

import (
	features "golang.org/x/sys/cpu"

	"wproof/internal/base/cpu"
)

// wide says that the kernel for AVX-512F may run. Unlike cpu.AVX512, it needs no IFMA.
var wide = features.X86.HasAVX512F

// tiles is plainTiles for at most TileRows rows.
func tiles(c, a Matrix, b []float64, add bool) {
	if !cpu.AVX2 {
		plainTiles(c, a, b, add)
		return
	}
	depth, strips := a.Cols, c.Cols/Strip
	_ = b[depth*c.Cols-1]
	if c.Rows == TileRows {
		done := 0
		if wide && strips >= 4 {
			done = strips &^ 3
			tiles6Z(&c.Data[0], c.Stride, &a.Data[0], a.Stride, &b[0], depth, done/4, add)
		}
		if j := done * Strip; done < strips {
			tiles6Y(&c.Data[j], c.Stride, &a.Data[0], a.Stride, &b[j*depth], depth, strips-done, add)
		}
		return
	}
	for i := 0; i+1 < c.Rows; i += 2 {
		tiles2Y(&c.Data[i*c.Stride], c.Stride, &a.Data[i*a.Stride], a.Stride, &b[0], depth, strips, add)
	}
	if i := c.Rows - 1; i%2 == 0 {
		tiles1Y(&c.Data[i*c.Stride], c.Stride, &a.Data[i*a.Stride], a.Stride, &b[0], depth, strips, add)
	}
}

// plainTiles sets c to a b, or adds that to it, for whole strips b. It takes two
// rows and half a strip at a time, as eight sums fit the registers of every CPU.
func plainTiles(c, a Matrix, b []float64, add bool) {
	put := func(i, j int, s0, s1, s2, s3 float64) {
		z := (*[4]float64)(c.Data[i*c.Stride+j:])
		if add {
			s0, s1, s2, s3 = s0+z[0], s1+z[1], s2+z[2], s3+z[3]
		}
		z[0], z[1], z[2], z[3] = s0, s1, s2, s3
	}
	for j := 0; j < c.Cols; j += 4 {
		half := b[j/Strip*Strip*a.Cols+j%Strip:]
		for i := 0; i < c.Rows; i += 2 {
			upper, lower := a.Row(i), a.Row(min(i+1, c.Rows-1))
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			for k, u := range upper {
				y, v := half[k*Strip:k*Strip+4:k*Strip+4], lower[k]
				s0, t0 = s0+u*y[0], t0+v*y[0]
				s1, t1 = s1+u*y[1], t1+v*y[1]
				s2, t2 = s2+u*y[2], t2+v*y[2]
				s3, t3 = s3+u*y[3], t3+v*y[3]
			}
			if put(i, j, s0, s1, s2, s3); i+1 < c.Rows {
				put(i+1, j, t0, t1, t2, t3)
			}
		}
	}
}
