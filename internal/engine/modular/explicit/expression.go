package explicit

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/product/csr"
)

// nodeIn returns the expression of which A is the image or a shift, or nil.
func nodeIn[E gf.Elem](a operator.Operator[E]) *structured.Node[E] {
	if shifted, ok := a.(operator.Shifted[E]); ok {
		a = shifted.A
	}
	n, _ := a.(*structured.Node[E])
	return n
}

// transformWeight is the entries of a sparse matrix, in the vector lanes, that take
// as long as one unit of the cost of a transform.
const transformWeight = 8

// freeChain is the cost up to which an expression's factors are written out, however small it is.
const freeChain = 1 << 21

// expressionFactors returns sparse factors of an expression or its shift, so that a
// Krylov chain can run in the vector lanes or on packed bits. It returns nil if there
// are no such kernels for the field, or if the expression needs a transform or much memory.
func expressionFactors[E gf.Elem](ctx context.Context, a operator.Operator[E]) (factors []operator.Operator[E]) {
	n, f := nodeIn(a), a.Field()
	if n == nil || n.Tables > 0 || f.Kind() != gf.WordPrime && f.Kind() != gf.Binary ||
		n.Cost() > freeChain+8*float64(n.Of.Nonzeros()+n.Of.Extent()) {
		return nil
	}
	w := chainWriter[E]{ctx, f}
	c := w.chainOf(n)
	if shifted, ok := a.(operator.Shifted[E]); ok {
		c = w.join(chain[E]{w.scalar(operator.Rows(a), shifted.Point)}, w.scaled(c, f.Neg(f.One())), true)
	}
	for _, m := range c {
		factors = append(factors, m)
	}
	return factors
}

// A chain is a product of sparse matrices of any shapes, in the order in which they apply.
type chain[E gf.Elem] []*sparse.Matrix[E]

type chainWriter[E gf.Elem] struct {
	ctx context.Context
	f   gf.Field[E]
}

func (w chainWriter[E]) chainOf(a operator.Operator[E]) chain[E] {
	n, ok := a.(*structured.Node[E])
	if !ok {
		return chain[E]{a.(*sparse.Matrix[E])}
	}
	rows, cols := n.Shape()
	switch n.Of.Kind() {
	case rational.Identity:
		return chain[E]{w.scalar(rows, w.f.One())}
	case rational.Ones:
		return chain[E]{w.ones(1, cols), w.ones(rows, 1)}
	case rational.Transpose:
		var c chain[E]
		for _, m := range slices.Backward(w.chainOf(n.Parts[0])) {
			c = append(c, m.T())
		}
		return c
	}
	left, right := w.chainOf(n.Parts[0]), w.chainOf(n.Parts[1])
	switch n.Of.Kind() {
	case rational.Product:
		return append(right, left...)
	case rational.Sum, rational.Stack:
		return w.join(left, right, n.Of.Kind() == rational.Sum)
	}
	rowsA, colsA := n.Parts[0].Shape()
	rowsB, colsB := n.Parts[1].Shape()
	switch {
	case rowsA == 1 && colsA == 1:
		return w.scaled(right, operator.Apply(n.Parts[0], gf.Block[E]{Rows: 1, Cols: 1, Data: []E{w.f.One()}}).Data[0])
	case n.Of.Parts()[0].Kind() == rational.Identity:
		return w.repeated(rowsA, right, 1)
	case n.Of.Parts()[1].Kind() == rational.Identity:
		return w.repeated(1, left, rowsB)
	case n.LeftFirst:
		return append(w.repeated(1, left, colsB), w.repeated(rowsA, right, 1)...)
	}
	return append(w.repeated(colsA, right, 1), w.repeated(1, left, rowsB)...)
}

func (w chainWriter[E]) ones(rows, cols int) *sparse.Matrix[E] {
	return Block(w.ctx, w.f, gf.Block[E]{Rows: rows, Cols: cols, Data: slices.Repeat([]E{w.f.One()}, rows*cols)})
}

// scalar returns c·I.
func (w chainWriter[E]) scalar(n int, c E) *sparse.Matrix[E] {
	b := csr.New[E](n, n)
	for i := range n {
		b.Put(i, c)
		b.End()
	}
	return csr.Matrix(w.ctx, w.f, b, n)
}

// scaled multiplies the factor with the fewest entries by a scalar.
func (w chainWriter[E]) scaled(c chain[E], by E) chain[E] {
	m := slices.MinFunc(c, func(x, y *sparse.Matrix[E]) int { return x.Nonzeros() - y.Nonzeros() })
	b := csr.New[E](m.Rows, m.Nonzeros())
	for i := range m.Rows {
		idx, val := m.Row(i)
		for k, j := range idx {
			b.Put(int(j), w.f.Mul(by, val[k]))
		}
		b.End()
	}
	c[slices.Index(c, m)] = csr.Matrix(w.ctx, w.f, b, m.Cols)
	return c
}

// repeated returns I ⊗ C ⊗ I, for identities of the given orders.
func (w chainWriter[E]) repeated(before int, c chain[E], after int) (out chain[E]) {
	for _, m := range c {
		b := csr.New[E](before*m.Rows*after, before*m.Nonzeros()*after)
		for row := range before * m.Rows * after {
			outer, inner := row/after/m.Rows, row%after
			idx, val := m.Row(row / after % m.Rows)
			for k, j := range idx {
				b.Put((outer*m.Cols+int(j))*after+inner, val[k])
			}
			b.End()
		}
		out = append(out, csr.Matrix(w.ctx, w.f, b, before*m.Cols*after))
	}
	return out
}

// join returns the sum of two chains, or else one stacked on the other. The first factor
// copies its input to both, the next ones run them side by side, and the last may add them.
// So S + u·vᵀ becomes the bordered matrix [S u] times the identity with vᵀ beneath it.
func (w chainWriter[E]) join(a, b chain[E], add bool) chain[E] {
	padded := func(c chain[E], length int) chain[E] {
		if len(c) >= length {
			return c
		}
		return append(slices.Repeat(chain[E]{w.scalar(c[0].Cols, w.f.One())}, length-len(c)), c...)
	}
	a, b = padded(a, len(b)), padded(b, len(a))
	for i, m := range a {
		down, right := m.Rows, m.Cols
		if add && i == len(a)-1 {
			down = 0
		}
		if i == 0 {
			right = 0
		}
		a[i] = w.overlay(m, b[i], down, right)
	}
	return a
}

// overlay returns a plus b, which is first moved down and to the right.
func (w chainWriter[E]) overlay(a, b *sparse.Matrix[E], down, right int) *sparse.Matrix[E] {
	out := csr.New[E](down+b.Rows, a.Nonzeros()+b.Nonzeros())
	for i := range down + b.Rows {
		var idxA, idxB []uint32
		var valA, valB []E
		if i < a.Rows {
			idxA, valA = a.Row(i)
		}
		if i >= down {
			idxB, valB = b.Row(i - down)
		}
		k := 0
		for l, j := range idxB {
			col, x := int(j)+right, valB[l]
			for ; k < len(idxA) && int(idxA[k]) <= col; k++ {
				if int(idxA[k]) == col {
					x = w.f.Add(x, valA[k])
				} else {
					out.Put(int(idxA[k]), valA[k])
				}
			}
			out.Put(col, x)
		}
		for ; k < len(idxA); k++ {
			out.Put(int(idxA[k]), valA[k])
		}
		out.End()
	}
	return csr.Matrix(w.ctx, w.f, out, right+b.Cols)
}

// ByProducts returns any operator as a sparse matrix, at the cost of one product for each row.
func ByProducts[E gf.Elem](ctx context.Context, a operator.Operator[E]) (*sparse.Matrix[E], error) {
	const batch = 8
	rows, cols := a.Shape()
	b := csr.New[E](rows, 0)
	for from := 0; from < rows && ctx.Err() == nil; from += batch {
		units := gf.NewBlock[E](rows, min(batch, rows-from))
		for k := range units.Cols {
			units.Row(from + k)[k] = a.Field().One()
		}
		product := operator.Apply(operator.Transpose(a), units)
		for k := range units.Cols {
			for j := range cols {
				b.Put(j, product.Row(j)[k])
			}
			b.End()
		}
	}
	return csr.Matrix(ctx, a.Field(), b, cols), ctx.Err()
}
