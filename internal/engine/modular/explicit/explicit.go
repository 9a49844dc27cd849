// Package explicit writes operators out as sparse matrices, where that costs
// about as much as one product. Elimination needs the entries, and the vector
// kernels of a Krylov chain are much faster with them.
package explicit

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// Matrix returns A as one sparse matrix, or nil if it is a black box or a product.
func Matrix[E gf.Elem](ctx context.Context, a operator.Operator[E]) *sparse.Matrix[E] {
	switch a := a.(type) {
	case *sparse.Matrix[E]:
		return a
	case operator.Transposed[E]:
		if m := Matrix(ctx, a.A); m != nil {
			return m.T()
		}
	case operator.Shifted[E]:
		if m := Matrix(ctx, a.A); m != nil {
			return Shift(ctx, m, a.Point)
		}
	}
	return nil
}

// Factors returns operators whose product is A, in the order in which they are
// applied. Each that can be written out is a *sparse.Matrix.
func Factors[E gf.Elem](ctx context.Context, a operator.Operator[E]) (factors []operator.Operator[E]) {
	switch a := a.(type) {
	case operator.Product[E]:
		return append(Factors(ctx, a.Right), Factors(ctx, a.Left)...)
	case operator.Transposed[E]:
		return Transpose(Factors(ctx, a.A))
	case *seeded.Gamma[E]:
		for _, layer := range a.Layers {
			factors = append(factors, layerMatrix(ctx, a.Field(), layer))
		}
		return factors
	}
	if factors = expressionFactors(ctx, a); factors != nil {
		return factors
	}
	return append(factors, Simplest(ctx, a))
}

// Nonzeros returns the entries of A, or of A in Γ·A, or as many as would cost what a black box does.
func Nonzeros[E gf.Elem](a operator.Operator[E]) int {
	switch a := a.(type) {
	case *sparse.Matrix[E]:
		return a.Nonzeros()
	case operator.Transposed[E]:
		return Nonzeros(a.A)
	case operator.Product[E]:
		if _, ok := a.Left.(*seeded.Gamma[E]); ok {
			return Nonzeros(a.Right)
		}
	}
	if n := nodeIn(a); n != nil && n.Tables > 0 {
		return int(transformWeight * a.Cost())
	}
	return int(a.Cost())
}

// Simplest returns A as a sparse matrix if it can be written out, and otherwise as it is.
func Simplest[E gf.Elem](ctx context.Context, a operator.Operator[E]) operator.Operator[E] {
	if m := Matrix(ctx, a); m != nil {
		return m
	}
	return a
}

// Transpose returns the factors of Aᵀ, given those of A.
func Transpose[E gf.Elem](factors []operator.Operator[E]) (transposed []operator.Operator[E]) {
	for _, a := range slices.Backward(factors) {
		transposed = append(transposed, T(a))
	}
	return transposed
}

// T returns Aᵀ, as a sparse matrix if A is one.
func T[E gf.Elem](a operator.Operator[E]) operator.Operator[E] {
	if m, ok := a.(*sparse.Matrix[E]); ok {
		return m.T()
	}
	return operator.Transpose(a)
}

// Shift returns point·I − m, for a square m.
func Shift[E gf.Elem](ctx context.Context, m *sparse.Matrix[E], point E) *sparse.Matrix[E] {
	b := csr.New[E](m.Rows, m.Nonzeros()+m.Rows)
	for i := range m.Rows {
		idx, val := m.Row(i)
		at, found := slices.BinarySearch(idx, uint32(i))
		for k := range at {
			b.Put(int(idx[k]), m.F.Neg(val[k]))
		}
		diagonal := point
		if found {
			diagonal = m.F.Sub(point, val[at])
			at++
		}
		b.Put(i, diagonal)
		for k := at; k < len(idx); k++ {
			b.Put(int(idx[k]), m.F.Neg(val[k]))
		}
		b.End()
	}
	return csr.Matrix(ctx, m.F, b, m.Cols)
}

// layerMatrix writes out one layer of Γ.
func layerMatrix[E gf.Elem](ctx context.Context, f gf.Field[E], layer seeded.Layer[E]) *sparse.Matrix[E] {
	n, minusOne := len(layer.Tau), f.Neg(f.One())
	b := csr.New[E](n, 2*n)
	for i, x := range layer.Tau {
		j, k, y := i, i+1, minusOne
		if k == n {
			k, y = 0, layer.Sigma
		}
		if layer.Perm != nil {
			j, k = int(layer.Perm[j]), int(layer.Perm[k])
		}
		switch {
		case j < k:
			b.Put(j, x)
			b.Put(k, y)
		case j > k:
			b.Put(k, y)
			b.Put(j, x)
		default:
			b.Put(j, f.Add(x, y))
		}
		b.End()
	}
	return csr.Matrix(ctx, f, b, n)
}

// Block returns a dense block as a sparse matrix.
func Block[E gf.Elem](ctx context.Context, f gf.Field[E], x gf.Block[E]) *sparse.Matrix[E] {
	b := csr.New[E](x.Rows, len(x.Data))
	for i := range x.Rows {
		for j, e := range x.Row(i) {
			b.Put(j, e)
		}
		b.End()
	}
	return csr.Matrix(ctx, f, b, x.Cols)
}

// LeastResidues returns the integer matrix with the smallest entries whose image is m, which
// must be over a prime field of under 63 bits.
func LeastResidues[E gf.Elem](m *sparse.Matrix[E]) (*rational.Matrix, error) {
	p, b := m.F.Char().Int64(), entries.NewBuilder(m.Rows, m.Cols)
	for i := range m.Rows {
		idx, val := m.Row(i)
		for k, j := range idx {
			v := m.F.Big(val[k]).Int64()
			if v > p/2 {
				v -= p
			}
			b.AddInt(i, int(j), v)
		}
	}
	return b.Build()
}
