package check

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/proof/internal/protocol"
)

// A tallChecker is a checker whose blocks are tall ones, so packed over GF(2).
// Its operators are over the carrier.
type tallChecker[E gf.Elem] struct {
	plain   *checker[E]
	layout  tall.Layout[E]
	carrier *checker[E]
}

func newTallChecker[E gf.Elem](c *checker[E]) *tallChecker[E] {
	return withLayout(c, tall.NewLayout(c.F))
}

func withLayout[E gf.Elem](c *checker[E], layout tall.Layout[E]) *tallChecker[E] {
	carrier := newChecker(c.dialogue, layout.Carrier)
	if layout.DigitBits() > 0 { // one factor of every product is a residue
		carrier.price.operation = tall.Digits * c.price.operation
	}
	return &tallChecker[E]{c, layout, carrier}
}

// build returns a block that next supplies in chunks, at that price for each element.
func (t *tallChecker[E]) build(rows, width int, price float64, next func(gf.Block[E])) tall.Block[E] {
	t.plain.keep(t.plain.price.bytes(rows, t.layout.Cols(width)))
	t.plain.spend(product(rows, width) * price)
	return t.layout.Build(rows, width, next)
}

// draw returns a challenge block.
func (t *tallChecker[E]) draw(label string, rows, width int) tall.Block[E] {
	stream := t.plain.in.Challenge(label)
	return t.build(rows, width, t.plain.price.sample, func(chunk gf.Block[E]) { seeded.Fill(t.layout.F, chunk.Data, stream) })
}

// block receives a block.
func (t *tallChecker[E]) block(label string, rows, width int) tall.Block[E] {
	rest := t.plain.receivePacked(label, rows, width).data
	return t.build(rows, width, t.plain.price.operation, func(chunk gf.Block[E]) {
		size := (len(chunk.Data)*t.layout.F.Bits() + 7) / 8
		t.plain.unpackInto(chunk.Data, rest[:size])
		rest = rest[size:]
	})
}

// pack returns a copy of a plain block.
func (t *tallChecker[E]) pack(x gf.Block[E]) tall.Block[E] {
	return t.build(x.Rows, x.Cols, t.plain.price.operation, func(chunk gf.Block[E]) { x.Data = x.Data[copy(chunk.Data, x.Data):] })
}

// scatter is protocol.Scatter, for a block that is not used again.
func (t *tallChecker[E]) scatter(x tall.Block[E], places []uint32, rows int) tall.Block[E] {
	t.plain.afford(t.plain.price.bytes(rows, x.Cols))
	return tall.Block[E]{Block: protocol.Scatter(x.Block, places, rows), Width: x.Width}
}

// dot returns xᵀy.
func (t *tallChecker[E]) dot(x, y tall.Block[E]) gf.Block[E] {
	t.plain.spend(t.plain.price.denseProduct(x.Width, x.Rows, y.Width))
	sum := gf.NewBlock[E](x.Width, y.Width)
	for from := 0; from < x.Rows; from += tall.Chunk {
		to := min(from+tall.Chunk, x.Rows)
		t.layout.F.TMulAdd(sum, t.layout.Plain(x, from, to), t.layout.Plain(y, from, to))
	}
	return sum
}

// apply returns B·x.
func (t *tallChecker[E]) apply(b operator.Operator[E], x tall.Block[E]) tall.Block[E] {
	t.plain.afford(t.plain.price.bytes(x.Rows+operator.Rows(b)+operator.Scratch(b), x.Cols)) // x may be a product too
	return tall.Block[E]{Block: t.carrier.apply(b, x.Block), Width: x.Width}
}

// times returns x·c, for a small c.
func (t *tallChecker[E]) times(x, c tall.Block[E]) tall.Block[E] {
	t.plain.spend(t.plain.price.denseProduct(x.Rows, x.Width, c.Width))
	plain, from := t.layout.Plain(c, 0, c.Rows), 0
	return t.build(x.Rows, c.Width, t.plain.price.operation, func(chunk gf.Block[E]) {
		t.layout.F.MulAdd(chunk, t.layout.Plain(x, from, from+chunk.Rows), plain)
		from += chunk.Rows
	})
}

// hasFullRank reports whether the columns of x are independent. It keeps a basis of
// the rows seen so far, and stops once that is large enough.
func (t *tallChecker[E]) hasFullRank(x tall.Block[E]) bool {
	basis := gf.NewBlock[E](0, x.Width)
	for from := 0; from < x.Rows && basis.Rows < x.Width; from += tall.Chunk {
		more := t.layout.Plain(x, from, min(from+tall.Chunk, x.Rows))
		rows := gf.Block[E]{Rows: basis.Rows + more.Rows, Cols: x.Width, Data: slices.Concat(basis.Data, more.Data)}
		t.plain.spend(t.plain.price.operations(rows.Rows, x.Width, x.Width+8) + float64(x.Width)*t.plain.price.inverse)
		pivots, _ := poly.Echelon(t.layout.F, rows, nil)
		basis = blocks.Slice(rows, 1, 0, len(pivots))
	}
	return basis.Rows == x.Width
}
