package poly

import (
	"slices"

	"wproof/gf"
)

// Det returns the monic multiple of det F, of degree Rank.
//
// It is the reversal of det g, where g has the columns of F reversed and is
// scaled to g(0) = I. Every leading minor of g is then a unit as a power series,
// and by Cramer's rule each is the one before over the last entry of an inverse.
// So no field is too small and no F too special.
func (b *BlockGen[E]) Det() []E {
	s := b.g.Cols
	g := b.mul(b.invert(b.g, 1), b.g)
	minor, length := []E{b.f.One()}, 1
	for k := 1; k <= s; k++ {
		length += b.Degrees[k-1]
		unit := NewMatrix[E](1, k, 1)
		unit.Data[k-1] = b.f.One()
		entry := make([]E, 0, length)
		b.expand(unit, g.corner(k, k), length, func(m Matrix[E]) {
			for at := k - 1; at < len(m.Data); at += k {
				entry = append(entry, m.Data[at])
			}
		})
		minor = quotient(b.f, minor, entry, length)
	}
	return reversed(minor, length)
}

// Extend returns u^T S[i] v for i < count, where F continues S past the given
// terms. It returns nil unless u has s1 elements and v has s2.
func (b *BlockGen[E]) Extend(u, v []E, count int) []E {
	s1, s2 := b.terms.Rows, b.terms.Cols
	if len(u) != s1 || len(v) != s2 || count < 0 {
		return nil
	}
	// The series u^T S(x), times g, is a polynomial of degree below that of F.
	d := b.degree()
	head := NewMatrix[E](1, s2, d)
	for k := range d {
		b.f.MulAdd(head.Coeff(k), gf.Block[E]{Rows: 1, Cols: s1, Data: u}, b.terms.Coeff(k))
	}
	z, done := make([]E, count), 0
	b.expand(b.middle(head, b.g, 0, d), b.g, count, func(m Matrix[E]) {
		n := m.Len()
		b.f.MulAdd(gf.Block[E]{Rows: n, Cols: 1, Data: z[done : done+n]},
			gf.Block[E]{Rows: n, Cols: s2, Data: m.Data}, gf.Block[E]{Rows: s2, Cols: 1, Data: v})
		done += n
	})
	return z
}

// Response returns the coefficients c[i], columns of s2 elements, of the
// polynomial c with m c = v + F w and deg w < deg m. There are max(Degrees) of
// them. If sum_k B^k V F_k = 0, then y = sum_i B^i V c[i] solves m(B) y = V v.
//
// m should be irreducible. ok is false if it divides det F, or is constant, or
// if v does not have s2 elements. For a reducible m it may be false as well.
func (b *BlockGen[E]) Response(m, v []E) (c [][]E, ok bool) {
	s, d := b.g.Cols, b.degree()
	if m = trim(m); len(m) < 2 || len(v) != s {
		return nil, false
	}
	entry := func(i, j int) []E { return reversed(b.g.Entry(i, j), b.Degrees[j]+1) }
	system := make([][][]E, s)
	for i := range system {
		for j := range s {
			system[i] = append(system[i], Mod(b.f, entry(i, j), m))
		}
		system[i] = append(system[i], trim([]E{b.f.Neg(v[i])}))
	}
	w, ok := newResidues(b.f, m).solve(system)
	if !ok {
		return nil, false
	}
	flat := make([]E, d*s)
	for i := range s {
		sum := v[i : i+1]
		for j := range s {
			sum = Add(b.f, sum, Mul(b.f, entry(i, j), w[j]))
		}
		q, _ := DivMod(b.f, sum, m)
		for k, x := range q {
			flat[k*s+i] = x
		}
	}
	return slices.Collect(slices.Chunk(flat, s)), true
}

// solve returns the solution of a square linear system of residues, whose
// right-hand side is its last column. It overwrites the system, and fails when
// a column has no invertible pivot.
func (r *residues[E]) solve(system [][][]E) ([][]E, bool) {
	n := len(system)
	for j := range n {
		var unit []E
		for i := j; i < n && len(unit) == 0; i++ {
			system[i], system[j] = system[j], system[i]
			unit = InvMod(r.f, system[j][j], r.m)
		}
		if len(unit) == 0 {
			return nil, false
		}
		for k := j + 1; k <= n; k++ {
			system[j][k] = r.mulMod(system[j][k], unit)
			for _, row := range system[j+1:] {
				row[k] = Sub(r.f, row[k], r.mulMod(row[j], system[j][k]))
			}
		}
	}
	x := make([][]E, n)
	for j := n - 1; j >= 0; j-- {
		x[j] = system[j][n]
		for k := j + 1; k < n; k++ {
			x[j] = Sub(r.f, x[j], r.mulMod(system[j][k], x[k]))
		}
	}
	return x, true
}
