package gf

import "wproof/internal/packed"

// binaryField is GF(2^d). It reduces by Barrett's method, which is exact for
// polynomials. One factor is shifted up by 64-d bits, and the modulus with it,
// so that every degree works as 64 does.
type binaryField struct {
	tower
	shift uint
	tail  uint64 // the shifted modulus, less x^64
	ratio uint64 // x^128 divided by the shifted modulus, less x^64
}

func newBinary(t tower, modulus []uint64) *binaryField {
	f := &binaryField{tower: t, shift: uint(64 - t.degree)}
	for i, c := range modulus[:t.degree] {
		f.tail |= c << (uint(i) + f.shift)
	}
	rest := f.tail
	for range 64 {
		top := rest >> 63
		f.ratio, rest = f.ratio<<1|top, rest<<1^f.tail&-top
	}
	return f
}

// reduce returns the element of a shifted product.
func (f *binaryField) reduce(hi, lo uint64) uint64 {
	q, _ := packed.Mul(hi, f.ratio)
	_, r := packed.Mul(q^hi, f.tail)
	return (lo ^ r) >> f.shift
}

func (f *binaryField) Add(a, b uint64) uint64 { return a ^ b }
func (f *binaryField) Sub(a, b uint64) uint64 { return a ^ b }
func (f *binaryField) Neg(a uint64) uint64    { return a }
func (f *binaryField) Inv(a uint64) uint64    { return f.inverse(f, a) }

func (f *binaryField) Mul(a, b uint64) uint64 {
	if a <= 1 || b <= 1 {
		return a * b
	}
	return f.reduce(packed.Mul(a<<f.shift, b))
}

func (f *binaryField) AddVec(z, x, y []uint64) {
	for i := range z {
		z[i] = x[i] ^ y[i]
	}
}

func (f *binaryField) SubVec(z, x, y []uint64) { f.AddVec(z, x, y) }

func (f *binaryField) MulVec(z, x, y []uint64) {
	for i := range z {
		z[i] = f.Mul(x[i], y[i])
	}
}

func (f *binaryField) Scale(z, x []uint64, a uint64) {
	for i := range z {
		z[i] = f.Mul(a, x[i])
	}
}

func (f *binaryField) Axpy(z, x []uint64, a uint64) {
	for i := range z {
		z[i] ^= f.Mul(a, x[i])
	}
}

func (f *binaryField) Dot(x, y []uint64) uint64 {
	var hi, lo uint64
	for i, a := range x {
		h, l := packed.Mul(a, y[i])
		hi, lo = hi^h, lo^l
	}
	return f.reduce(hi<<f.shift|lo>>(64-f.shift), lo<<f.shift)
}

func (f *binaryField) MulAdd(c, a, b Block[uint64])  { productByRows(f, c, a.view(), b) }
func (f *binaryField) TMulAdd(c, a, b Block[uint64]) { productByRows(f, c, a.transposed(), b) }
