package polyalg

import (
	"wproof/gf"
	"wproof/internal/base/poly"
)

// Matrix returns F.
func (b *BlockGen[E]) Matrix() poly.Matrix[E] {
	f := poly.NewMatrix[E](b.G.Cols, b.G.Cols, b.Degree()+1)
	for k := range f.Len() {
		copy(f.Coeff(k).Data, b.Coeff(k).Data)
	}
	return f
}

// Response returns the polynomial column c with m c = v + F w and deg w < deg m.
// Its Degree coefficients c[i], of s2 elements each, are stacked from i = 0.
// If sum_k B^k V F_k = 0, then y = sum_i B^i V c[i] solves m(B) y = V v.
//
// m should be irreducible. ok is false if it divides det F, or is constant, or
// if v does not have s2 elements. For a reducible m it may be false as well.
func (b *BlockGen[E]) Response(m, v []E, onBits BitResponder) (c []E, ok bool) {
	s, d := b.G.Cols, b.Degree()
	if m = poly.Trim(m); len(m) < 2 || len(v) != s {
		return nil, false
	}
	f := b.Matrix()
	if b.Field.Kind() == gf.Binary {
		c, ok := respondBinary(cast[poly.Matrix[uint64]](f), cast[[]uint64](m), cast[[]uint64](v), onBits)
		return cast[[]E](c), ok
	}
	r := newResidues(b.Field, m)
	reduced := r.reduce(f)
	system := make([]poly.Matrix[E], s)
	for i := range system {
		system[i] = poly.NewMatrix[E](1, s+1, len(m)-1)
		for k := range reduced.Len() {
			copy(system[i].Coeff(k).Data, reduced.Coeff(k).Row(i))
		}
		system[i].Data[s] = b.Field.Neg(v[i])
	}
	mulAdd := b.Field.MulAdd
	if b.kernels != nil {
		mulAdd = cast[func(c, a, b gf.Block[E])](func(z, x, y gf.Block[uint64]) { b.kernels.MulAddBlocks(onThreads(1), z, x, y) })
	}
	w, ok := r.solve(system, mulAdd)
	if !ok {
		return nil, false
	}
	// The division is exact, so v, which is of lower degree than m, plays no part.
	sum, flat := b.ring().Mul(f, w), make([]E, d*s)
	for i := range s {
		q, _ := DivMod(b.Field, entry(sum, i, 0), m)
		for k, x := range q {
			flat[k*s+i] = x
		}
	}
	return flat, true
}

// multiples returns count rows: a, x a, x^2 a and so on, modulo m. The matrix a
// has deg m coefficients, and so has each row.
func (r *residues[E]) multiples(a poly.Matrix[E], count int) gf.Block[E] {
	d, size := len(r.m)-1, a.Rows*a.Cols
	z, low := gf.NewBlock[E](count, d*size), gf.NewBlock[E](d, 1)
	r.f.SubVec(low.Data, low.Data, r.m[:d])
	copy(z.Data, a.Data)
	for k := 1; k < count; k++ {
		row, last := z.Row(k), z.Row(k-1)
		if copy(row[size:], last); size == 1 {
			r.f.Axpy(row, low.Data, last[d-1])
		} else {
			r.f.MulAdd(gf.Block[E]{Rows: d, Cols: size, Data: row}, low, gf.Block[E]{Rows: 1, Cols: size, Data: last[(d-1)*size:]})
		}
	}
	return z
}

// reduce returns a modulo m, with deg m coefficients.
func (r *residues[E]) reduce(a poly.Matrix[E]) poly.Matrix[E] {
	d, size, n := len(r.m)-1, a.Rows*a.Cols, a.Len()
	z := poly.Matrix[E]{Rows: a.Rows, Cols: a.Cols, Data: poly.Resized(a.Data, d*size)}
	if n > d {
		powers := r.multiples(poly.Scalar(poly.Resized([]E{r.f.One()}, d)), n)
		r.f.TMulAdd(gf.Block[E]{Rows: d, Cols: size, Data: z.Data},
			gf.Block[E]{Rows: n - d, Cols: d, Data: powers.Data[d*d:]}, gf.Block[E]{Rows: n - d, Cols: size, Data: a.Data[d*size:]})
	}
	return z
}

// solve returns the column that solves a square linear system of residues. Each
// row has deg m coefficients, and ends with its right-hand side. It overwrites the
// system, and fails when a column has no invertible pivot.
func (r *residues[E]) solve(system []poly.Matrix[E], mulAdd func(c, a, b gf.Block[E])) (poly.Matrix[E], bool) {
	n, d := len(system), len(r.m)-1
	for j := range n {
		var unit []E
		for i := j; i < n && len(unit) == 0; i++ {
			system[i], system[j] = system[j], system[i]
			unit = InvMod(r.f, entry(system[j], 0, 0), r.m)
		}
		if len(unit) == 0 {
			return poly.Matrix[E]{}, false
		}
		// Every row loses its first entry, and gains a multiple of the pivot's others.
		width := n - j
		factors, rest := gf.NewBlock[E](n, d), gf.NewBlock[E](n, d*width)
		for i, row := range system {
			for k := range d {
				factors.Row(i)[k] = r.f.Neg(row.Data[k*(width+1)])
				copy(rest.Row(i)[k*width:][:width], row.Data[k*(width+1)+1:])
			}
			system[i] = poly.Matrix[E]{Rows: 1, Cols: width, Data: rest.Row(i)}
		}
		clear(factors.Row(j))
		factors.Row(j)[0] = r.f.One()
		scaled := gf.NewBlock[E](n, d)
		mulAdd(scaled, factors, r.multiples(poly.Scalar(poly.Resized(unit, d)), d))
		multiples := r.multiples(system[j], d)
		clear(rest.Row(j))
		mulAdd(rest, scaled, multiples)
	}
	x := poly.NewMatrix[E](n, 1, d)
	for i, row := range system {
		for k, a := range row.Data {
			x.Data[k*n+i] = a
		}
	}
	return x, true
}
