package expression

import (
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
)

// thinProduct is the greatest inner size of a product that joins the border.
const thinProduct = 64

// Bordered returns a list of entries that has the determinant of a square expression, or nil
// if writing one of its terms out takes more than so much work.
//
// It serves a sparse matrix S plus a dense one U·V of low rank, such as a Laplacian plus
// ones. That sum is the Schur complement of the identity in the matrix with S and U above -V and I.
func Bordered(m *matrix, limit float64) *matrix {
	b := &border{limit: limit, order: m.Rows()}
	if !b.add(m, big.NewRat(1, 1), false) || b.order == m.Rows() || b.order > rational.MaxDimension {
		return nil
	}
	out := entries.NewBuilder(b.order, b.order)
	for _, p := range b.pieces {
		rows, cols := p.entries.Pattern()
		if p.transposed {
			rows, cols = cols, rows
		}
		for k := range rows {
			out.AddRat(p.down+int(rows[k]), p.right+int(cols[k]), new(big.Rat).Mul(p.scale, p.entries.Rat(k)))
		}
	}
	for i := m.Rows(); i < b.order; i++ {
		out.AddInt(i, i, 1)
	}
	bordered, _ := out.Build() // it fails only for a fraction that is too long to store
	return bordered
}

// A border gathers the pieces of a bordered matrix, whose order grows with each thin product.
type border struct {
	limit  float64
	order  int
	pieces []piece
}

// A piece is a multiple of a list of entries, or of its transpose, moved down and to the right.
type piece struct {
	entries     *matrix
	scale       *big.Rat
	transposed  bool
	down, right int
}

// add takes in a term of the sum, which is a multiple of m or of its transpose. It reports whether it could.
func (b *border) add(m *matrix, scale *big.Rat, transposed bool) bool {
	switch kind, parts := m.Kind(), m.Parts(); {
	case kind == rational.Sum:
		return b.add(parts[0], scale, transposed) && b.add(parts[1], scale, transposed)
	case kind == rational.Transpose:
		return b.add(parts[0], scale, !transposed)
	case scalarOf(m) != nil:
		return b.add(parts[1], new(big.Rat).Mul(scale, scalarOf(m)), transposed)
	case kind == rational.Ones:
		column, _ := Ones(m.Rows(), 1) // as m exists, so do these
		row, _ := Ones(1, m.Cols())
		return b.addProduct(column, row, scale, transposed)
	case kind == rational.Product && parts[0].Cols() <= thinProduct:
		return b.addProduct(parts[0], parts[1], scale, transposed)
	}
	return b.place(m, piece{scale: scale, transposed: transposed})
}

func (b *border) addProduct(u, v *matrix, scale *big.Rat, transposed bool) bool {
	at := b.order
	if b.order += u.Cols(); transposed {
		u, v = v, u
	}
	return b.place(u, piece{scale: scale, transposed: transposed, right: at}) &&
		b.place(v, piece{scale: big.NewRat(-1, 1), transposed: transposed, down: at})
}

func (b *border) place(m *matrix, p piece) bool {
	p.entries = WriteOut(m, b.limit)
	b.pieces = append(b.pieces, p)
	return p.entries != nil
}
