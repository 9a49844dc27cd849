package gf

func (f *odd) AddVec(z, x, y []uint64) {
	for i := range z {
		z[i] = f.Add(x[i], y[i])
	}
}

func (f *odd) SubVec(z, x, y []uint64) {
	for i := range z {
		z[i] = f.Sub(x[i], y[i])
	}
}

func (f *odd) MulVec(z, x, y []uint64) {
	for i := range z {
		z[i] = f.Mul(x[i], y[i])
	}
}

func (f *odd) Scale(z, x []uint64, a uint64) {
	for i := range z {
		z[i] = f.Mul(a, x[i])
	}
}

func (f *odd) Axpy(z, x []uint64, a uint64) {
	for i := range z {
		z[i] = f.Add(z[i], f.Mul(a, x[i]))
	}
}

func (f *odd) Dot(x, y []uint64) (z uint64) {
	for i, a := range x {
		z = f.Add(z, f.Mul(a, y[i]))
	}
	return z
}

func (f *odd) MulAdd(c, a, b Block[uint64])  { productByRows(f, c, a.view(), b) }
func (f *odd) TMulAdd(c, a, b Block[uint64]) { productByRows(f, c, a.transposed(), b) }
