package poly

import (
	"wproof/gf"
	"wproof/internal/base/ntt"
	"wproof/internal/base/word"
)

// Matrix is a matrix of polynomials, held as a polynomial of matrices: Data is
// the row-major Rows x Cols coefficients in turn, from degree 0. A sequence of
// block terms is therefore a Matrix as it stands.
type Matrix[E gf.Elem] struct {
	Rows, Cols int
	Data       []E
}

// NewMatrix returns a zero matrix with room for length coefficients.
//
//go:noinline // for a quicker build
func NewMatrix[E gf.Elem](rows, cols, length int) Matrix[E] {
	return Matrix[E]{rows, cols, make([]E, rows*cols*length)}
}

// Scalar views a polynomial as a 1 x 1 matrix.
func Scalar[E gf.Elem](a []E) Matrix[E] { return Matrix[E]{1, 1, a} }

// Len returns the number of coefficients, leading zeros included.
//
//go:noinline // for a quicker build
func (m Matrix[E]) Len() int {
	if len(m.Data) == 0 {
		return 0
	}
	return len(m.Data) / (m.Rows * m.Cols)
}

// Coeff returns the coefficient of x^k, for 0 <= k < Len, in m's memory.
//
//go:noinline // for a quicker build
func (m Matrix[E]) Coeff(k int) gf.Block[E] {
	return gf.Block[E]{Rows: m.Rows, Cols: m.Cols, Data: m.Slice(k, k+1).Data}
}

// Slice returns those of the coefficients from..to-1 that m has, in m's memory.
//
//go:noinline // for a quicker build
func (m Matrix[E]) Slice(from, to int) Matrix[E] {
	size := m.Rows * m.Cols
	to = min(to*size, len(m.Data))
	m.Data = m.Data[min(from*size, to):to:to]
	return m
}

func isScalar[E gf.Elem](m Matrix[E]) bool { return m.Rows == 1 && m.Cols == 1 }

// stacked views the coefficients of m, one above the other, as one block.
//
//go:noinline // for a quicker build
func stacked[E gf.Elem](m Matrix[E]) gf.Block[E] {
	return gf.Block[E]{Rows: len(m.Data) / m.Cols, Cols: m.Cols, Data: m.Data}
}

// Window views the entries of m from row i on.
//
//go:noinline // for a quicker build
func (m Matrix[E]) Window(i int) ntt.Window {
	return ntt.Window{Data: word.View[uint64](m.Data[i*m.Cols:]), Stride: m.Rows * m.Cols, Len: m.Len()}
}

// Trimmed returns m without its leading zero coefficients, in m's memory.
//
//go:noinline // for a quicker build
func (m Matrix[E]) Trimmed() Matrix[E] {
	size := m.Rows * m.Cols
	m.Data = m.Data[:(len(Trim(m.Data))+size-1)/size*size]
	return m
}

// Corner returns a copy of the first rows and columns of m.
func (m Matrix[E]) Corner(rows, cols int) Matrix[E] {
	z := NewMatrix[E](rows, cols, m.Len())
	for k := range m.Len() {
		for i := range rows {
			copy(z.Data[(k*rows+i)*cols:][:cols], m.Data[(k*m.Rows+i)*m.Cols:])
		}
	}
	return z.Trimmed()
}

// transposed returns a transposed copy of m.
func transposed[E gf.Elem](m Matrix[E]) Matrix[E] {
	z := NewMatrix[E](m.Cols, m.Rows, m.Len())
	for k := range m.Len() {
		from, to := m.Coeff(k).Data, z.Coeff(k).Data
		for i := range m.Rows {
			for j, x := range from[i*m.Cols:][:m.Cols] {
				to[j*m.Rows+i] = x
			}
		}
	}
	return z
}

// Echelon brings a to reduced row echelon form in place. It appends the pivot
// columns to pivots, and also returns the signed product of the pivots: the
// determinant of those columns if there is one for each row.
func Echelon[E gf.Elem](f gf.Field[E], a gf.Block[E], pivots []int) ([]int, E) {
	var zero E
	det, r := f.One(), 0
	for j := 0; j < a.Cols && r < a.Rows; j++ {
		i := r
		for i < a.Rows && a.Data[i*a.Cols+j] == zero {
			i++
		}
		if i == a.Rows {
			continue
		}
		row := a.Row(r)[j:]
		if i != r {
			other := a.Row(i)[j:]
			for k := range row {
				row[k], other[k] = other[k], row[k]
			}
			det = f.Neg(det)
		}
		det = f.Mul(det, row[0])
		f.Scale(row, row, f.Inv(row[0]))
		for i := range a.Rows {
			if other := a.Row(i)[j:]; i != r && other[0] != zero {
				f.Axpy(other, row, f.Neg(other[0]))
			}
		}
		pivots = append(pivots, j)
		r++
	}
	return pivots, det
}

// determinant returns det a for a square a.
func determinant[E gf.Elem](f gf.Field[E], a gf.Block[E]) (det E) {
	if pivots, d := Echelon(f, a.Clone(), nil); len(pivots) == a.Rows {
		det = d
	}
	return det
}
