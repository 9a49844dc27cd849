// Package structured turns an expression into an operator, whose products take
// quasi-linear time. Section 2.3 of spec/PROOF_FORMAT.md defines each kind of node.
package structured

import (
	"context"
	"math/bits"
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/base/ntt"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
)

// A Node is an expression over a field.
type Node[E gf.Elem] struct {
	Of        *rational.Matrix
	Parts     []operator.Operator[E]
	LeftFirst bool    // a Kronecker product applies its left factor first, which leaves the smaller block
	Tables    float64 // the bytes of the transforms that the first product makes and keeps

	f             gf.Field[E]
	cost, scratch float64 // in floating point, since Kronecker products multiply them
	k, m, batch   int     // see planHankel
	blocks        func() (*ntt.Plan, ntt.Spectrum)
}

// Reduce returns the image of any matrix over f, or a [*sparse.DenominatorError] if the
// characteristic divides a stored denominator. It takes memory for the extent and the entries.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], m *rational.Matrix) (operator.Operator[E], error) {
	if !m.IsExpression() {
		return sparse.Reduce(ctx, f, m)
	}
	n, share := &Node[E]{Of: m, f: f, cost: float64(max(m.Rows(), m.Cols()))}, 1.0
	if f.Kind() == gf.Binary || f.Kind() == gf.WordPrime {
		share = 0.25 // what an operation costs within a long vector, beside one in a sparse row
	}
	widths, copies := [2]int{1, 1}, 1 // for one column here, the columns that each part meets, and the blocks held
	if m.Kind() == rational.Kronecker {
		a, b := m.Parts()[0], m.Parts()[1]
		if widths, copies = [2]int{b.Rows(), a.Cols()}, 4; a.Rows()*b.Cols() <= a.Cols()*b.Rows() {
			widths, n.LeftFirst = [2]int{b.Cols(), a.Rows()}, true
		}
	}
	for i, p := range m.Parts() {
		part, err := Reduce(ctx, f, p)
		if err != nil {
			return nil, err
		}
		width, cost := float64(widths[i]), part.Cost()
		if inner, ok := part.(*Node[E]); ok {
			n.Tables += inner.Tables
		} else if width >= 32 {
			cost *= share
		}
		n.Parts, n.cost = append(n.Parts, part), n.cost+float64(width*cost)
		n.scratch = max(n.scratch, width*float64(copies*max(p.Rows(), p.Cols())+operator.Scratch(part)))
	}
	if m.Kind() == rational.Toeplitz || m.Kind() == rational.Hankel {
		n.planHankel(ctx, max(m.Rows(), m.Cols()), share)
	}
	return n, nil
}

func (n *Node[E]) Field() gf.Field[E]        { return n.f }
func (n *Node[E]) Shape() (rows, cols int)   { return n.Of.Rows(), n.Of.Cols() }
func (n *Node[E]) Mul(dst, src gf.Block[E])  { n.mul(dst, src, false) }
func (n *Node[E]) MulT(dst, src gf.Block[E]) { n.mul(dst, src, true) }
func (n *Node[E]) Cost() float64             { return min(n.cost, 1<<55) }
func (n *Node[E]) Scratch() int              { return int(min(n.scratch, 1<<55)) }

func (n *Node[E]) mul(dst, src gf.Block[E], transposed bool) {
	part := func(i int) operator.Operator[E] {
		if transposed {
			return operator.Transpose(n.Parts[i])
		}
		return n.Parts[i]
	}
	switch kind := n.Of.Kind(); {
	case src.Cols == 0:
	case kind == rational.Identity:
		copy(dst.Data, src.Data)
	case kind == rational.Ones:
		sum := make([]E, src.Cols)
		for j := range src.Rows {
			n.f.AddVec(sum, sum, src.Row(j))
		}
		copy(dst.Data, slices.Repeat(sum, dst.Rows))
	case n.blocks != nil: // a Toeplitz matrix is a Hankel matrix with its columns reversed
		n.mulHankel(dst, src, kind == rational.Toeplitz && transposed, kind == rational.Toeplitz && !transposed)
	case kind == rational.Transpose:
		part(0).MulT(dst, src)
	case kind == rational.Sum || kind == rational.Stack && transposed:
		_, top := part(0).Shape() // in a sum, each part takes all of src
		_, bottom := part(1).Shape()
		part(0).Mul(dst, reshaped(src.Data[:top*src.Cols], top))
		n.f.AddVec(dst.Data, dst.Data, operator.Apply(part(1), reshaped(src.Data[(src.Rows-bottom)*src.Cols:], bottom)).Data)
	case kind == rational.Stack:
		top := copy(dst.Data, operator.Apply(part(0), src).Data)
		copy(dst.Data[top:], operator.Apply(part(1), src).Data)
	case kind == rational.Product && transposed:
		part(1).Mul(dst, operator.Apply(part(0), src))
	case kind == rational.Product:
		part(0).Mul(dst, operator.Apply(part(1), src))
	default: // a row of a block has two indices, and each factor of a Kronecker product acts on one
		a, b := part(0), part(1)
		rowsA, colsA := a.Shape()
		if n.LeftFirst != transposed {
			copy(dst.Data, onSecond(b, rowsA, operator.Apply(a, reshaped(src.Data, colsA)).Data))
		} else {
			a.Mul(reshaped(dst.Data, rowsA), reshaped(onSecond(b, colsA, src.Data), colsA))
		}
	}
}

func reshaped[E gf.Elem](x []E, rows int) gf.Block[E] {
	return gf.Block[E]{Rows: rows, Cols: len(x) / rows, Data: x}
}

// onSecond returns (I ⊗ B)·x for an identity of the given order, by one product with B.
func onSecond[E gf.Elem](b operator.Operator[E], order int, x []E) []E {
	swap := func(x []E, first, second int) []E { // moves row (i, j) to row (j, i)
		y, width := make([]E, len(x)), len(x)/first/second
		for at := range first * second {
			copy(y[(at%second*first+at/second)*width:][:width], x[at*width:])
		}
		return y
	}
	rows, cols := b.Shape()
	return swap(operator.Apply(b, reshaped(swap(x, order, cols), cols)).Data, rows, order)
}

// planHankel cuts the matrix with the entries t[i + j] into k x k blocks of order m, which
// waste less of a power of two than one would. They are transformed at the first product.
//
// Block (I, J) has the entries u[a + b], where u is t from (I + J)·m on. Reverse m
// entries of a column, and multiply that polynomial by u. The coefficients m - 1 to
// 2m - 2 are then the block's product, and reducing modulo x^2m - 1 leaves them as they are.
func (n *Node[E]) planHankel(ctx context.Context, order int, share float64) {
	field := ntt.FieldOf(n.f)
	size := field.Size(order) // a coefficient is a sum of at most so many products
	m := min(max(poly.CeilPow2(order/6), ntt.MinPoints/2), size.MaxPoints()/2)
	k := (order + m - 1) / m
	n.k, n.m, n.batch = k, m, max(1, 8<<20/(2*m*k*(size.Bytes()+n.f.Bits()/8))) // so many columns take 8 MiB
	n.cost, n.scratch = float64(2*m*k*(bits.Len(uint(m))+size.Bytes()/4+k))*share, 0
	n.Tables = float64(2*m*k*(k+4)+512) * float64(size.Bytes()+8+n.f.Bits()/2)
	n.blocks = sync.OnceValues(func() (*ntt.Plan, ntt.Spectrum) {
		t, u := poly.Resized(operator.Apply(n.Parts[0], reshaped([]E{n.f.One()}, 1)).Data, 2*k*m), poly.NewMatrix[E](k, k, 2*m)
		for at := range u.Data {
			u.Data[at] = t[(at/k%k+at%k)*m+at/(k*k)]
		}
		plan := field.Basis(size).Plan(ctx, 2*m)
		return plan, plan.Transform(u.Window(0), k, k)
	})
}

// mulHankel multiplies by those blocks. It may take the rows of dst or src in reverse.
func (n *Node[E]) mulHankel(dst, src gf.Block[E], reverseDst, reverseSrc bool) {
	row := func(b gf.Block[E], i int, reverse bool) []E {
		if reverse {
			i = b.Rows - 1 - i
		}
		return b.Row(i)
	}
	plan, blocks := n.blocks()
	for from := 0; from < src.Cols; from += n.batch {
		k, m, cols := n.k, n.m, min(n.batch, src.Cols-from)
		x, shift := poly.NewMatrix[E](k, cols, m), bits.Len(uint(m-1)) // m is 2^shift
		for j := range src.Rows {
			copy(x.Data[((m-1-j&(m-1))*k+j>>shift)*cols:][:cols], row(src, j, reverseSrc)[from:])
		}
		in, out := plan.Scaled(x.Window(0), k, cols), plan.NewSpectrum(k, cols)
		plan.Mul(out, blocks, in, false)
		plan.Inverse(x.Window(0), out, m-1)
		plan.Free(in, out)
		for i := range dst.Rows {
			copy(row(dst, i, reverseDst)[from:], x.Data[(i&(m-1)*k+i>>shift)*cols:][:cols])
		}
	}
}
