package gf

import "wproof/internal/base/bitvec"

// binaryField is GF(2^d).
type binaryField struct {
	tower
	m *bitvec.Modulus
}

func newBinary(t tower, modulus []uint64) *binaryField {
	return &binaryField{t, bitvec.NewModulus(t.degree, bitvec.Pack(modulus[:t.degree])[0])}
}

func (f *binaryField) Kind() Kind { return BinaryExtension }

func (f *binaryField) Add(a, b uint64) uint64 { return a ^ b }
func (f *binaryField) Sub(a, b uint64) uint64 { return a ^ b }
func (f *binaryField) Neg(a uint64) uint64    { return a }
func (f *binaryField) Inv(a uint64) uint64    { return f.inverse(f, a) }

func (f *binaryField) Mul(a, b uint64) uint64 {
	if a <= 1 || b <= 1 {
		return a * b
	}
	z := []uint64{a}
	f.Scale(z, z, b)
	return z[0]
}

func (f *binaryField) AddVec(z, x, y []uint64) {
	x, y = x[:len(z)], y[:len(z)]
	for i := range z {
		z[i] = x[i] ^ y[i]
	}
}

func (f *binaryField) SubVec(z, x, y []uint64)       { f.AddVec(z, x, y) }
func (f *binaryField) MulVec(z, x, y []uint64)       { f.m.MulVec(z, x, y, 1, false) }
func (f *binaryField) Scale(z, x []uint64, a uint64) { f.m.MulVec(z, x, []uint64{a}, 0, false) }
func (f *binaryField) Axpy(z, x []uint64, a uint64)  { f.m.MulVec(z, x, []uint64{a}, 0, true) }
func (f *binaryField) Dot(x, y []uint64) uint64      { return f.m.Dot(x, y) }
func (f *binaryField) MulAdd(c, a, b Block[uint64])  { productByVectors(f, c, viewOf(a), b) }
func (f *binaryField) TMulAdd(c, a, b Block[uint64]) { productByVectors(f, c, transposed(a), b) }
