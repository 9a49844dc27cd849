// Package element numbers the elements of an extension field GF(p^k). The number of an element
// is the integer below p^k whose digits in base p are its coefficients. Package gf packs the same
// digits in bits, so the two agree only if p is 2. Section 2.4 of spec/PROOF_FORMAT.md.
package element

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
)

// A Code is the numbering of one field.
type Code struct {
	F             gf.Field[uint64]
	P             uint64
	Degree, width int // the digits of an element, and the bits of each
}

// CodeOf returns the numbering of f, whose elements must be words.
func CodeOf[E gf.Elem](f gf.Field[E]) Code {
	p := f.Char().Uint64()
	return Code{any(f).(gf.Field[uint64]), p, f.Bits() / bits.Len64(p-1), bits.Len64(p - 1)}
}

// Element returns the element of that number, or false if there is none.
func (c Code) Element(x *big.Rat) (e uint64, ok bool) {
	n := x.Num().Uint64()
	for i := range c.Degree {
		e, n = e|n%c.P<<(i*c.width), n/c.P
	}
	return e, x.IsInt() && x.Num().IsUint64() && n == 0
}

// Number is the inverse of Element.
func (c Code) Number(e uint64) (n uint64) {
	for i := c.Degree - 1; i >= 0; i-- {
		n = n*c.P + c.digit(e, i)
	}
	return n
}

// NumberOf returns the number of an element of any field. In a prime field that is its residue.
func NumberOf[E gf.Elem](f gf.Field[E], e E) *big.Int {
	if f.Kind().IsExtension() {
		return new(big.Int).SetUint64(CodeOf(f).Number(any(e).(uint64)))
	}
	return f.Big(e)
}

func (c Code) digit(e uint64, i int) uint64 { return e >> (i * c.width) & (1<<c.width - 1) }

// Embed returns elements in a field of the same characteristic, where the polynomial has that root.
func (c Code) Embed(dst, x []uint64, to gf.Field[uint64], root uint64) []uint64 {
	for _, e := range x {
		var image uint64
		for i := c.Degree - 1; i >= 0; i-- {
			image = to.Add(to.Mul(image, root), c.digit(e, i))
		}
		dst = append(dst, image)
	}
	return dst
}

// EmbedMatrix is Embed for a matrix.
func (c Code) EmbedMatrix(ctx context.Context, a *sparse.Matrix[uint64], to gf.Field[uint64], root uint64) *sparse.Matrix[uint64] {
	ptr, idx, val := make([]int, a.Rows+1), make([]uint32, 0, a.Nonzeros()), make([]uint64, 0, a.Nonzeros())
	for i := range a.Rows {
		cols, row := a.Row(i)
		idx, val, ptr[i+1] = append(idx, cols...), c.Embed(val, row, to, root), len(idx)+len(cols)
	}
	return sparse.New(ctx, to, a.Rows, a.Cols, ptr, idx, val)
}

// Matrix returns the matrix of the elements whose numbers are the entries of a, which is no expression.
func (c Code) Matrix(ctx context.Context, a *rational.Matrix) (*sparse.Matrix[uint64], error) {
	rows, cols := a.Pattern()
	ptr, val, ok := make([]int, a.Rows()+1), make([]uint64, len(rows)), false
	for k, i := range rows {
		if val[k], ok = c.Element(a.Rat(k)); !ok {
			return nil, fmt.Errorf("the entry in row %d, column %d is no element of the field", i+1, cols[k]+1)
		}
		ptr[i+1]++
	}
	for i := range a.Rows() {
		ptr[i+1] += ptr[i]
	}
	return sparse.New(ctx, c.F, a.Rows(), a.Cols(), ptr, cols, val), nil
}
