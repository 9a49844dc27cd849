package gf

import "wproof/internal/base/simd"

func (f *odd) AddVec(z, x, y []uint64) {
	for i := f.fast.AddVec(z, x, y, false); i < len(z); i++ {
		z[i] = f.Add(x[i], y[i])
	}
}

func (f *odd) SubVec(z, x, y []uint64) {
	for i := f.fast.AddVec(z, x, y, true); i < len(z); i++ {
		z[i] = f.Sub(x[i], y[i])
	}
}

func (f *odd) MulVec(z, x, y []uint64) {
	if f.fast.MulVec(z, x, y) {
		return
	}
	for i := range z {
		z[i] = f.Mul(x[i], y[i])
	}
}

func (f *odd) Scale(z, x []uint64, a uint64) {
	var copies [simd.Batch]uint64
	for i := range min(len(z), len(copies)) {
		copies[i] = a
	}
	for at := 0; at < len(z); at += len(copies) {
		f.MulVec(z[at:min(at+len(copies), len(z))], x[at:], copies[:])
	}
}

func (f *odd) Axpy(z, x []uint64, a uint64) {
	var products [2 * simd.Batch]uint64
	for at := 0; at < len(z) && a != 0; at += len(products) {
		part := z[at:min(at+len(products), len(z))]
		f.Scale(products[:len(part)], x[at:], a)
		f.AddVec(part, part, products[:])
	}
}

func (f *odd) Dot(x, y []uint64) uint64 {
	var products, sums [simd.Batch]uint64
	for at := 0; at < len(x); at += len(sums) {
		n := min(len(sums), len(x)-at)
		f.MulVec(products[:n], x[at:], y[at:])
		f.AddVec(sums[:n], sums[:], products[:])
	}
	for half := len(sums) / 2; half > 0; half /= 2 {
		if half < len(x) {
			f.AddVec(sums[:half], sums[:], sums[half:])
		}
	}
	return sums[0]
}

func (f *odd) MulAdd(c, a, b Block[uint64])  { productByVectors(f, c, viewOf(a), b) }
func (f *odd) TMulAdd(c, a, b Block[uint64]) { productByVectors(f, c, transposed(a), b) }
