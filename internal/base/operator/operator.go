// Package operator defines the black box that every certificate is about: a
// matrix known only by its products with blocks of columns. It also builds new
// operators from given ones, without writing out any entry.
package operator

import "wproof/gf"

// An Operator is a matrix A over a finite field. It is safe for concurrent use.
//
// The blocks of a product must have the shapes that it implies, and must not
// overlap. Anything else is a bug in the caller, and may panic.
type Operator[E gf.Elem] interface {
	// Field returns the field of the entries.
	Field() gf.Field[E]
	// Shape returns the size of A.
	Shape() (rows, cols int)
	// Mul sets dst = A·src.
	Mul(dst, src gf.Block[E])
	// MulT sets dst = Aᵀ·src.
	MulT(dst, src gf.Block[E])
	// Cost returns how many field operations either product takes for each column.
	Cost() float64
}

// Rows returns the number of rows of A, which is its order if it is square.
//
//go:noinline // for a quicker build
func Rows[E gf.Elem](a Operator[E]) int {
	rows, _ := a.Shape()
	return rows
}

// Scratch returns how many elements a product with A holds for each column, beside
// its two blocks. An operator that needs any says so with a method Scratch.
func Scratch[E gf.Elem](a Operator[E]) int {
	if s, ok := a.(interface{ Scratch() int }); ok {
		return s.Scratch()
	}
	return 0
}

// Calls returns how many operators take part in a product of A with so many columns. Each
// has an overhead that Cost leaves out. An operator made of others says so with a method Calls.
func Calls[E gf.Elem](a Operator[E], cols int) float64 {
	if c, ok := a.(interface{ Calls(cols int) float64 }); ok {
		return c.Calls(cols)
	}
	return 1
}

// Apply returns A·x in a new block.
func Apply[E gf.Elem](a Operator[E], x gf.Block[E]) gf.Block[E] {
	y := gf.NewBlock[E](Rows(a), x.Cols)
	a.Mul(y, x)
	return y
}

// Transposed is Aᵀ.
type Transposed[E gf.Elem] struct{ A Operator[E] }

// Transpose returns Aᵀ.
//
//go:noinline // for a quicker build
func Transpose[E gf.Elem](a Operator[E]) Operator[E] {
	if t, ok := a.(Transposed[E]); ok {
		return t.A
	}
	return Transposed[E]{a}
}

func (t Transposed[E]) Field() gf.Field[E]        { return t.A.Field() }
func (t Transposed[E]) Mul(dst, src gf.Block[E])  { t.A.MulT(dst, src) }
func (t Transposed[E]) MulT(dst, src gf.Block[E]) { t.A.Mul(dst, src) }
func (t Transposed[E]) Cost() float64             { return t.A.Cost() }
func (t Transposed[E]) Scratch() int              { return Scratch(t.A) }
func (t Transposed[E]) Calls(cols int) float64    { return Calls(t.A, cols) }

func (t Transposed[E]) Shape() (rows, cols int) {
	cols, rows = t.A.Shape()
	return rows, cols
}

// Product is Left·Right.
type Product[E gf.Elem] struct{ Left, Right Operator[E] }

// Compose returns left·right.
func Compose[E gf.Elem](left, right Operator[E]) Operator[E] { return Product[E]{left, right} }

func (p Product[E]) Field() gf.Field[E]        { return p.Left.Field() }
func (p Product[E]) Mul(dst, src gf.Block[E])  { p.Left.Mul(dst, Apply(p.Right, src)) }
func (p Product[E]) MulT(dst, src gf.Block[E]) { p.Right.MulT(dst, Apply(Transpose(p.Left), src)) }
func (p Product[E]) Cost() float64             { return p.Left.Cost() + p.Right.Cost() }
func (p Product[E]) Scratch() int              { return Rows(p.Right) + max(Scratch(p.Left), Scratch(p.Right)) }
func (p Product[E]) Calls(cols int) float64    { return Calls(p.Left, cols) + Calls(p.Right, cols) }

func (p Product[E]) Shape() (rows, cols int) {
	_, cols = p.Right.Shape()
	return Rows(p.Left), cols
}

// Shifted is Point·I − A, whose determinant is the characteristic polynomial of A at the point.
type Shifted[E gf.Elem] struct {
	A     Operator[E]
	Point E
}

// Shift returns point·I − A, for a square A.
func Shift[E gf.Elem](a Operator[E], point E) Operator[E] { return Shifted[E]{a, point} }

func (s Shifted[E]) Field() gf.Field[E]        { return s.A.Field() }
func (s Shifted[E]) Shape() (rows, cols int)   { return s.A.Shape() }
func (s Shifted[E]) MulT(dst, src gf.Block[E]) { Shift(Transpose(s.A), s.Point).Mul(dst, src) }
func (s Shifted[E]) Cost() float64             { return s.A.Cost() + float64(Rows(s.A)) }
func (s Shifted[E]) Scratch() int              { return Rows(s.A) + Scratch(s.A) }
func (s Shifted[E]) Calls(cols int) float64    { return Calls(s.A, cols) }

func (s Shifted[E]) Mul(dst, src gf.Block[E]) {
	s.Field().Scale(dst.Data, src.Data, s.Point)
	s.Field().SubVec(dst.Data, dst.Data, Apply(s.A, src).Data)
}
