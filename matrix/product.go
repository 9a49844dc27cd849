package matrix

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/files/field"
	"wproof/internal/product/bounded"
	"wproof/internal/product/lanes"
)

// A Reduced is a matrix over a finite field, ready for products. It is immutable
// and safe for concurrent use.
type Reduced[E gf.Elem] struct {
	a        operator.Operator[E]
	threads  int
	products sync.Map // from a layout to a func() *lanes.Product
}

// A layout is a matrix or its transpose, for one column or for many.
type layout struct{ transposed, block bool }

// Reduce returns the image of m over f. It fails if the characteristic divides a
// denominator. The result takes memory for every row, empty or not, and its
// products use all cores. An expression whose products would take over 8 GiB is refused.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], m *Matrix) (*Reduced[E], error) {
	a, err := bounded.Reduce(ctx, f, (*rational.Matrix)(m), 0)
	if err != nil {
		return nil, err
	}
	return &Reduced[E]{a: a, threads: run.Threads(ctx)}, nil
}

// ReduceElements is Reduce for a matrix over an extension GF(p^k). Reduce takes every entry modulo p.
// Here each must be an integer below p^k, whose digits in base p are the element's coefficients,
// and m must be no expression.
func ReduceElements(ctx context.Context, f gf.Field[uint64], m *Matrix) (*Reduced[uint64], error) {
	a, err := field.Matrix(ctx, f, (*rational.Matrix)(m))
	if err != nil {
		return nil, err
	}
	return &Reduced[uint64]{a: a, threads: run.Threads(ctx)}, nil
}

// ParseField returns the field that a text names. An order such as "9" or "2^8" stands for
// Conway's polynomial, and "2:x^8+x^4+x^3+x+1" gives a prime and a polynomial.
func ParseField(text string) (gf.Field[uint64], error) { return field.Parse(text) }

// Shape returns the size of A.
func (r *Reduced[E]) Shape() (rows, cols int) { return r.a.Shape() }

// Mul sets dst to A·src. It fails if the shapes do not fit or the blocks overlap.
// The entries of src must be elements of the field.
//
// Modulo an odd prime below 2^64 it runs on the CPU's vector units, where a block
// of 8 or 16 columns costs little more than one. The first product lays A out for them.
func (r *Reduced[E]) Mul(dst, src gf.Block[E]) error { return r.mul(dst, src, r.a, false) }

// MulT is Mul for the transpose of A.
func (r *Reduced[E]) MulT(dst, src gf.Block[E]) error {
	if m, ok := r.a.(*sparse.Matrix[E]); ok { // the vector units need the transpose's own rows
		return r.mul(dst, src, m.T(), true)
	}
	return r.mul(dst, src, operator.Transpose(r.a), true)
}

func (r *Reduced[E]) mul(dst, src gf.Block[E], a operator.Operator[E], transposed bool) error {
	rows, cols := a.Shape()
	if dst.Rows != rows || src.Rows != cols || dst.Cols != src.Cols || src.Cols < 0 {
		return fmt.Errorf("cannot set a %dx%d block to a %dx%d matrix times a %dx%d block", dst.Rows, dst.Cols, rows, cols, src.Rows, src.Cols)
	}
	if slices.ContainsFunc([]gf.Block[E]{dst, src}, func(b gf.Block[E]) bool { return len(b.Data) != b.Rows*b.Cols }) {
		return errors.New("the length of a block's data is not its rows times its columns")
	}
	if overlap(dst.Data, src.Data) {
		return errors.New("the blocks of a product overlap")
	}
	words, ok := any(a).(*sparse.Matrix[uint64])
	if !ok || words.Nonzeros() == 0 || !lanes.Supports(words.F, max(rows, cols)) {
		a.Mul(dst, src)
		return nil
	}
	product, _ := r.products.LoadOrStore(layout{transposed, src.Cols > 1}, sync.OnceValue(func() *lanes.Product {
		_, cols := lanes.Widths(words.F.Char().Uint64())
		if src.Cols <= 1 {
			cols = 1
		}
		return lanes.NewProduct(words, cols)
	}))
	product.(func() *lanes.Product)().Mul(any(dst).(gf.Block[uint64]), any(src).(gf.Block[uint64]), r.threads)
	return nil
}

func overlap[E gf.Elem](x, y []E) bool {
	return len(x) > 0 && len(y) > 0 &&
		uintptr(unsafe.Pointer(&x[0])) <= uintptr(unsafe.Pointer(&y[len(y)-1])) &&
		uintptr(unsafe.Pointer(&y[0])) <= uintptr(unsafe.Pointer(&x[len(x)-1]))
}
