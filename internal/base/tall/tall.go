// Package tall holds blocks of very many rows in little memory.
//
// A challenge over GF(2) has about 150 columns, and a word for each element would
// waste 63 bits of 64. So there a word holds 64 columns, and counts as one element
// of GF(2^64). Adding such elements adds their bits place by place, and a matrix
// over GF(2) does nothing but add. So it multiplies all 64 columns at once.
//
// In the same way a word can hold 8 columns modulo an odd prime p below 256, as the digits of an
// element of GF(p^8): a residue multiplies each digit by itself.
// In every other field a tall block is a plain one.
package tall

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
)

// A Block has Width columns. Over GF(2), column j is bit j%64 of column j/64 of the
// embedded block, and the spare bits are zero. Digits are numbered likewise.
type Block[E gf.Elem] struct {
	gf.Block[E]
	Width int
}

// A Layout stores the blocks of one prime field F, as blocks over Carrier.
type Layout[E gf.Elem] struct{ F, Carrier gf.Field[E] }

// NewLayout returns the layout for f.
func NewLayout[E gf.Elem](f gf.Field[E]) Layout[E] {
	if f.Kind() != gf.Binary {
		return Layout[E]{f, f}
	}
	modulus := make([]uint64, 65) // x^64 + x^4 + x^3 + x + 1, which is irreducible
	modulus[0], modulus[1], modulus[3], modulus[4], modulus[64] = 1, 1, 1, 1, 1
	carrier, _ := gf.NewExtension(2, modulus)
	return Layout[E]{f, carrier.(gf.Field[E])}
}

// Digits is how many columns a word holds modulo a small odd prime.
const Digits = 8

// LayoutFor is NewLayout for the blocks that one operator multiplies. It takes digits if that
// is a sparse matrix modulo a small odd prime.
func LayoutFor[E gf.Elem](a operator.Operator[E]) Layout[E] {
	f := a.Field()
	if _, ok := a.(*sparse.Matrix[E]); !ok || f.Kind() != gf.WordPrime || f.Bits() > 8 {
		return NewLayout(f)
	}
	// The modulus has the digits of a count as its low coefficients. About one in 8 is irreducible.
	p, modulus := f.Char().Uint64(), append(make([]uint64, Digits), 1)
	for count := p; ; count++ {
		for i, rest := 0, count; i < Digits; i, rest = i+1, rest/p {
			modulus[i] = rest % p
		}
		if carrier, err := gf.NewExtension(p, modulus); err == nil {
			return Layout[E]{f, carrier.(gf.Field[E])}
		}
	}
}

// DigitBits returns the bits of a digit if a word holds Digits columns, and otherwise 0.
func (l Layout[E]) DigitBits() int {
	if l.Carrier.Bits() != Digits*l.F.Bits() {
		return 0
	}
	return l.F.Bits()
}

// Packed reports whether a word holds 64 columns.
func (l Layout[E]) Packed() bool { return l.F.Kind() == gf.Binary }

// Cols returns how many elements of the carrier hold a row of that width.
func (l Layout[E]) Cols(width int) int {
	if l.Packed() {
		return bitvec.Words(width)
	} else if l.DigitBits() > 0 {
		return (width + Digits - 1) / Digits
	}
	return width
}

// New returns a block of zeros.
func (l Layout[E]) New(rows, width int) Block[E] {
	return Block[E]{gf.NewBlock[E](rows, l.Cols(width)), width}
}

// Bits returns row i of a packed block, in the block's memory.
func (b Block[E]) Bits(i int) bitvec.Vec { return any(b.Row(i)).([]uint64) }

// Chunk is how many rows are unpacked at a time. As a multiple of 8, it makes each
// chunk of a message start on a byte.
const Chunk = 512

// Build returns the block whose rows next supplies, as plain blocks from the top down.
func (l Layout[E]) Build(rows, width int, next func(zeros gf.Block[E])) Block[E] {
	b, room := l.New(rows, width), gf.NewBlock[E](min(rows, Chunk), width)
	for from := 0; from < rows; from += Chunk {
		count := min(Chunk, rows-from)
		chunk := gf.Block[E]{Rows: count, Cols: width, Data: room.Data[:count*width]}
		clear(chunk.Data)
		next(chunk)
		for i := range count {
			l.SetRow(b, from+i, chunk.Row(i))
		}
	}
	return b
}

// SetRow sets row i, which must be zero, to x.
func (l Layout[E]) SetRow(b Block[E], i int, x []E) {
	if l.Packed() {
		b.Bits(i).Put(0, any(x).([]uint64), 1, b.Width)
	} else if bits := l.DigitBits(); bits > 0 {
		row := b.Bits(i)
		for j, digit := range any(x).([]uint64) {
			row[j/Digits] |= digit << (j % Digits * bits)
		}
	} else {
		copy(b.Row(i), x)
	}
}

// Plain returns a copy of rows from to to-1, with an element for each column.
func (l Layout[E]) Plain(b Block[E], from, to int) gf.Block[E] {
	plain := gf.NewBlock[E](to-from, b.Width)
	for i := range plain.Rows {
		if l.Packed() {
			b.Bits(from+i).Get(any(plain.Row(i)).([]uint64), 0)
		} else if bits := l.DigitBits(); bits > 0 {
			row, digits := b.Bits(from+i), any(plain.Row(i)).([]uint64)
			for j := range digits {
				digits[j] = row[j/Digits] >> (j % Digits * bits) & (1<<bits - 1)
			}
		} else {
			copy(plain.Row(i), b.Row(from+i))
		}
	}
	return plain
}

// Lift returns an operator over F as one over the carrier.
//
// F is a subfield of the carrier, so the operator keeps its entries. Only transforms cannot
// work in that way, and take the columns apart again. Digits serve only a sparse matrix.
func (l Layout[E]) Lift(ctx context.Context, a operator.Operator[E]) operator.Operator[E] {
	if !l.Packed() && l.DigitBits() == 0 {
		return a
	}
	switch a := any(a).(type) {
	case *sparse.Matrix[uint64]:
		return any(sparse.Extend(ctx, a, l.Carrier.(gf.Field[uint64]))).(operator.Operator[E])
	case *seeded.Gamma[E]:
		return a.Over(l.Carrier)
	case operator.Transposed[E]:
		return operator.Transpose(l.Lift(ctx, a.A))
	case operator.Product[E]:
		return operator.Compose(l.Lift(ctx, a.Left), l.Lift(ctx, a.Right))
	}
	if n, ok := a.(*structured.Node[E]); ok && n.Tables == 0 { // a transform would multiply whole words
		a, _ = structured.Reduce(context.WithoutCancel(ctx), l.Carrier, n.Of) // it was reduced modulo 2 before
		return a
	}
	return any(bitwise{a.(operator.Operator[uint64]), l.Carrier.(gf.Field[uint64])}).(operator.Operator[E])
}

// bitwise applies an operator over GF(2) to the bits of packed words, 8 at a time.
type bitwise struct {
	operator.Operator[uint64]
	carrier gf.Field[uint64]
}

func (b bitwise) Field() gf.Field[uint64] { return b.carrier }
func (b bitwise) Scratch() int            { return 8 * (operator.Scratch(b.Operator) + 2*max(b.Shape())) }
func (b bitwise) Cost() float64           { return 8 * b.Operator.Cost() } // a bit costs an eighth of a word

func (b bitwise) Calls(cols int) float64 { return float64(8*cols) * operator.Calls(b.Operator, 8) }

func (b bitwise) MulT(dst, src gf.Block[uint64]) {
	bitwise{operator.Transpose(b.Operator), b.carrier}.Mul(dst, src)
}

// Mul unpacks 8 columns into a plain block, multiplies that, packs the result, and goes on to the
// next 8.
func (b bitwise) Mul(dst, src gf.Block[uint64]) {
	clear(dst.Data)
	x := gf.NewBlock[uint64](src.Rows, 8)
	for at := 0; at < 64*src.Cols; at += 8 {
		for i := range src.Rows {
			bitvec.Vec(src.Row(i)).Get(x.Row(i), at)
		}
		y := operator.Apply(b.Operator, x)
		for i := range dst.Rows {
			bitvec.Vec(dst.Row(i)).Put(at, y.Row(i), 1, 8)
		}
	}
}
