package dense

import (
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/blocks"
	"wproof/internal/product/csr"
)

// A Panel is k pivots eliminated together. Before them the matrix was
//
//	| P  Q |
//	| R  T |
//
// with P of order k and no zero leading minor. The panel keeps P, R and
// W = -P^-1 Q, and the Schur complement is T + R W. The triangular factors of P
// are formed only for Sweep, as a determinant or a solve does not need them.
type Panel[E gf.Elem] struct {
	Rows, Cols []uint32 // the pivots' in order, then those of T
	D          []E      // the pivots
	Packed     bool     // it comes from a packed front, and so are P, R and W

	inverse             []E // of each pivot
	pivot, lower, upper []E // P, R and W, row-major
}

// Size returns the number of elements in p.
func (p *Panel[E]) Size() int { return int(PanelSize(len(p.D), len(p.Rows), len(p.Cols), p.Packed)) }

// Parts returns the elements of p, in the order that NewPanel takes them.
func (p *Panel[E]) Parts() [5][]E { return [5][]E{p.D, p.inverse, p.pivot, p.lower, p.upper} }

// Copy returns a copy of p in the given slices, which have the lengths that
// NewPanel takes.
func (p *Panel[E]) Copy(names []uint32, elements []E) Panel[E] {
	copy(names[copy(names, p.Rows):], p.Cols)
	at := 0
	for _, part := range p.Parts() {
		at += copy(elements[at:], part)
	}
	return NewPanel(len(p.D), len(p.Rows), p.Packed, names, elements)
}

// CopyPivots returns a panel with nothing but p's pivots and their rows and
// columns, in slices of twice and once their number.
func (p *Panel[E]) CopyPivots(names []uint32, d []E) Panel[E] {
	k := copy(d, p.D)
	copy(names[copy(names, p.Rows[:k]):], p.Cols)
	return Panel[E]{Rows: names[:k], Cols: names[k:], D: d}
}

// PanelSize is the number of elements in a panel of k pivots in a matrix of
// that many rows and columns.
func PanelSize(k, rows, cols int, packed bool) int64 {
	return int64(k)*int64(2+rowSize(cols-k, packed)) + int64(rows)*int64(rowSize(k, packed))
}

// rowSize is the number of elements that hold so many entries.
func rowSize(entries int, packed bool) int {
	if packed {
		return bitvec.Words(entries)
	}
	return entries
}

// NewPanel rebuilds a panel of k pivots from its Rows followed by its Cols, and
// its Parts end to end. It keeps both slices.
func NewPanel[E gf.Elem](k, rows int, packed bool, names []uint32, elements []E) Panel[E] {
	take := func(n int) []E {
		part := elements[:n:n]
		elements = elements[n:]
		return part
	}
	p := Panel[E]{Rows: names[:rows:rows], Cols: names[rows:], Packed: packed}
	p.D, p.inverse, p.pivot = take(k), take(k), take(k*rowSize(k, packed))
	p.lower, p.upper = take((rows-k)*rowSize(k, packed)), take(k*rowSize(len(p.Cols)-k, packed))
	return p
}

// Blocks returns R and W, which must not be modified.
func (p *Panel[E]) Blocks() (r, w gf.Block[E]) { return p.unpacked(new([2][]E)) }

// unpacked is Blocks, with room to unpack them in.
func (p *Panel[E]) unpacked(room *[2][]E) (r, w gf.Block[E]) {
	k, lower, upper := len(p.D), p.lower, p.upper
	if p.Packed {
		room[0], room[1] = unpack(room[0], lower, len(p.Rows)-k, k), unpack(room[1], upper, k, len(p.Cols)-k)
		lower, upper = room[0], room[1]
	}
	return blocks.View(lower, len(p.Rows)-k, k), blocks.View(upper, k, len(p.Cols)-k)
}

// square returns a copy of P.
func (p *Panel[E]) square() []E {
	if p.Packed {
		return unpack(nil, p.pivot, len(p.D), len(p.D))
	}
	return slices.Clone(p.pivot)
}

// Inverse returns -P^-1.
func (p *Panel[E]) Inverse(f gf.Field[E]) gf.Block[E] {
	inverse := polyalg.Inverse(f, blocks.View(p.square(), len(p.D), len(p.D)))
	f.Scale(inverse.Data, inverse.Data, f.Neg(f.One()))
	return inverse
}

// A Sweeper holds the scratch space of Sweep. The zero value is ready for use.
type Sweeper[E gf.Elem] struct {
	outer, sums, own, x, z []E
	unpacked               [2][]E
}

// Sweep visits the pivots of p from last to first. With A = L D U + S, it gives
// round x = (row t of U) right and z = (column t of L)^T left, both without the
// diagonal. Then round must fill in that pivot's rows of left and right.
// The matrix lu is p's Triangles.
func (s *Sweeper[E]) Sweep(f gf.Field[E], p *Panel[E], lu []E, left, right gf.Block[E], round func(t int, x, z []E)) {
	k, w := len(p.D), left.Cols
	lower, upper := p.unpacked(&s.unpacked)

	// With P = M V and V unit upper triangular, the panel's rows of U are
	// (V, -V W), and its columns of L D are M above R V^-1.
	s.sums = csr.Resize(s.sums, 2*k*w)
	clear(s.sums)
	xs, zs := blocks.View(s.sums, k, w), blocks.View(s.sums[k*w:], k, w)
	f.MulAdd(xs, upper, s.rows(right, p.Cols[k:]))
	f.TMulAdd(zs, lower, s.rows(left, p.Rows[k:]))
	s.own, s.x, s.z = csr.Resize(s.own, k), csr.Resize(s.x, w), csr.Resize(s.z, w)
	for t := 1; t < k; t++ {
		for j := range t {
			s.own[j] = lu[j*k+t]
		}
		f.MulAdd(blocks.View(zs.Row(t), 1, w), blocks.View(s.own, 1, t), blocks.View(zs.Data, t, w))
	}

	// Once pivot t is done, row t of xs is its row of right less W right, and
	// row t of zs is its row of left.
	minusOne := f.FromInt(-1)
	for t := k - 1; t >= 0; t-- {
		later := k - 1 - t
		copy(s.x, xs.Row(t))
		copy(s.z, zs.Row(t))
		if later > 0 {
			for j := range later {
				s.own[j] = lu[(t+1+j)*k+t]
			}
			f.MulAdd(blocks.View(s.x, 1, w), blocks.View(lu[t*k+t+1:], 1, later), blocks.View(xs.Data[(t+1)*w:], later, w))
			f.MulAdd(blocks.View(s.z, 1, w), blocks.View(s.own, 1, later), blocks.View(zs.Data[(t+1)*w:], later, w))
		}
		f.Scale(s.x, s.x, minusOne)
		f.Scale(s.z, s.z, p.inverse[t])
		round(t, s.x, s.z)
		f.SubVec(xs.Row(t), right.Row(int(p.Cols[t])), xs.Row(t))
		copy(zs.Row(t), left.Row(int(p.Rows[t])))
	}
}

// Triangles returns M and -V in one matrix, where P = M V and V is unit upper
// triangular. The diagonal is that of M.
func (p *Panel[E]) Triangles(f gf.Field[E]) []E {
	var zero E
	k, lu := len(p.D), p.square()
	for t := range k - 1 {
		v := lu[t*k+t+1 : (t+1)*k]
		f.Scale(v, v, f.Neg(p.inverse[t]))
		for i := t + 1; i < k; i++ {
			if x := lu[i*k+t]; x != zero {
				f.Axpy(lu[i*k+t+1:(i+1)*k], v, x)
			}
		}
	}
	return lu
}

// rows gathers the named rows of b, overwriting its last result.
func (s *Sweeper[E]) rows(b gf.Block[E], names []uint32) gf.Block[E] {
	s.outer = csr.Resize(s.outer, len(names)*b.Cols)
	return blocks.Gather(blocks.View(s.outer, len(names), b.Cols), b, names)
}
