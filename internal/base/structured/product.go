package structured

import (
	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
)

// mul sets dst to the product of the node, or of its transpose, with src.
//
// The blocks in between are cut from room, which the root allocates once at the size that
// Scratch declares. So a product cannot use more memory than the checker has charged for it.
func (n *Node[E]) mul(dst, src gf.Block[E], transposed bool, room []E) {
	cols := src.Cols
	switch kind := n.Of.Kind(); {
	case cols == 0:
	case kind == rational.Identity:
		copy(dst.Data, src.Data)
	case kind == rational.Ones:
		sum := dst.Row(0)
		clear(sum)
		for j := range src.Rows {
			n.f.AddVec(sum, sum, src.Row(j))
		}
		for done := cols; done < len(dst.Data); done *= 2 {
			copy(dst.Data[done:], dst.Data[:done])
		}
	case n.blocks != nil: // a Toeplitz matrix is a Hankel matrix with its columns reversed
		n.mulHankel(dst, src, kind == rational.Toeplitz && transposed, kind == rational.Toeplitz && !transposed)
	case kind == rational.Transpose:
		side[E]{n.Parts[0], !transposed}.mul(dst.Data, src.Data, room)
	default:
		n.mulPair(dst.Data, src.Data, cols, side[E]{n.Parts[0], transposed}, side[E]{n.Parts[1], transposed}, room)
	}
}

// mulPair is mul for a node of two parts. The blocks have that many columns.
func (n *Node[E]) mulPair(dst, src []E, cols int, a, b side[E], room []E) {
	rowsA, colsA := a.shape()
	rowsB, colsB := b.shape()
	switch kind := n.Of.Kind(); {
	case kind == rational.Sum || kind == rational.Stack && a.transposed: // in a sum, each part takes all of src
		a.mul(dst, src[:colsA*cols], room)
		term, room := cut(room, len(dst))
		b.mul(term, src[len(src)-colsB*cols:], room)
		n.f.AddVec(dst, dst, term)
	case kind == rational.Stack:
		a.mul(dst[:rowsA*cols], src, room)
		b.mul(dst[rowsA*cols:], src, room)
	case kind == rational.Product:
		if a.transposed {
			a, b, rowsB = b, a, rowsA
		}
		inner, room := cut(room, rowsB*cols)
		b.mul(inner, src, room)
		a.mul(dst, inner, room)
	case n.LeftFirst != a.transposed: // A ⊗ B = (I ⊗ B)·(A ⊗ I)
		inner, room := cut(room, rowsA*colsB*cols)
		a.mul(inner, src, room)
		b.mulSecond(dst, inner, rowsA, room)
	default: // A ⊗ B = (A ⊗ I)·(I ⊗ B)
		inner, room := cut(room, colsA*rowsB*cols)
		b.mulSecond(inner, src, colsA, room)
		a.mul(dst, inner, room)
	}
}

// A side is a part of a node, or that part's transpose.
type side[E gf.Elem] struct {
	part       operator.Operator[E]
	transposed bool
}

func (s side[E]) shape() (rows, cols int) {
	if rows, cols = s.part.Shape(); s.transposed {
		return cols, rows
	}
	return rows, cols
}

// mul multiplies by the side, B. It takes the blocks' width from their length,
// so the same call multiplies by B ⊗ I.
func (s side[E]) mul(dst, src, room []E) {
	rows, cols := s.shape()
	if n, ok := s.part.(*Node[E]); ok {
		n.mul(reshaped(dst, rows), reshaped(src, cols), s.transposed, room)
	} else if s.transposed {
		s.part.MulT(reshaped(dst, rows), reshaped(src, cols))
	} else {
		s.part.Mul(reshaped(dst, rows), reshaped(src, cols))
	}
}

// mulSecond multiplies by I ⊗ B, for an identity of the given order. That is B ⊗ I
// with the two indices of each row exchanged.
func (s side[E]) mulSecond(dst, src []E, order int, room []E) {
	rows, cols := s.shape()
	in, room := cut(room, len(src))
	out, room := cut(room, len(dst))
	exchange(in, src, order, cols)
	s.mul(out, in, room)
	exchange(dst, out, rows, order)
}

// exchange copies row (i, j) of src to row (j, i) of dst, for i below first and j below second.
func exchange[E gf.Elem](dst, src []E, first, second int) {
	width := len(src) / first / second
	for i := range first {
		for j := range second {
			copy(dst[(j*first+i)*width:][:width], src[(i*second+j)*width:])
		}
	}
}

// cut splits a block of that size off the room.
func cut[E gf.Elem](room []E, size int) (block, rest []E) { return room[:size:size], room[size:] }

// reshaped views the elements as a block of so many rows.
func reshaped[E gf.Elem](x []E, rows int) gf.Block[E] {
	return gf.Block[E]{Rows: rows, Cols: len(x) / rows, Data: x}
}
