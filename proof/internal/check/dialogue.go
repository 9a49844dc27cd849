package check

import (
	"context"
	"encoding/binary"
	"math"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// A dialogue is one proof being read. Sub-proofs, in whatever field, continue it.
type dialogue struct {
	ctx   context.Context
	in    *bundle.Reader
	s     *bundle.Statement
	fresh bool
	budget
}

// A checker is a dialogue in one field.
type checker[E gf.Elem] struct {
	*dialogue
	protocol.Oracle[E]
	price prices
}

// newChecker continues a dialogue in the field f. Its challenges come from the dialogue's
// transcript.
func newChecker[E gf.Elem](d *dialogue, f gf.Field[E]) *checker[E] {
	price := pricesIn(f)
	onCandidate := func(degree int) { d.spend(price.candidate(degree, f.Bits())) }
	return &checker[E]{d, protocol.Oracle[E]{F: f, Security: d.s.Security, Source: d.in, OnCandidate: onCandidate}, price}
}

// receive is the only way to a message, and absorbs it.
func (d *dialogue) receive(label string, size int) []byte {
	message, err := d.in.Receive(label, size)
	if err != nil {
		stopIf(Rejection(err.Error()))
	}
	return message
}

// word receives any 64-bit number.
//
//go:noinline // for a quicker build
func (d *dialogue) word(label string) uint64 { return binary.LittleEndian.Uint64(d.receive(label, 8)) }

// number receives a number from least to most.
func (d *dialogue) number(label string, least, most int) int {
	x := d.word(label)
	require(uint64(least) <= x && x <= uint64(most), "the number %q is out of range", label)
	return int(x)
}

// indices receives a list of distinct indices below n.
func (d *dialogue) indices(label string, count, n int) []uint32 {
	message := d.receive(label, 4*count)
	list, seen := make([]uint32, count), make([]bool, n)
	for k := range list {
		i := binary.LittleEndian.Uint32(message[4*k:])
		require(int64(i) < int64(n), "a pivot's row or column is out of range")
		require(!seen[i], "a pivot's row or column is repeated")
		list[k], seen[i] = i, true
	}
	return list
}

// packed is a block that has been received, and stays in the file until it is needed.
type packed struct {
	data       []byte
	rows, cols int
}

// receivePacked receives a block, and leaves it packed.
func (c *checker[E]) receivePacked(label string, rows, cols int) packed {
	size := math.Ceil(product(rows, cols, c.F.Bits()) / 8) // exact for any size that a file can have
	return packed{c.receive(label, int(min(size, 1<<50))), rows, cols}
}

// unpack returns a block for the next few equations, which meet at most four such blocks.
func (c *checker[E]) unpack(p packed) gf.Block[E] {
	c.afford(c.price.bytes(4, p.rows, p.cols))
	defer c.release(c.held)
	return c.unpackToKeep(p)
}

// unpackToKeep returns a block that stays charged until the next release.
func (c *checker[E]) unpackToKeep(p packed) gf.Block[E] {
	c.keep(c.price.bytes(p.rows, p.cols))
	b := gf.NewBlock[E](p.rows, p.cols)
	c.unpackInto(b.Data, p.data)
	return b
}

// unpackInto rejects a number that is no element, and padding that is not zero.
func (c *checker[E]) unpackInto(x []E, data []byte) {
	err := c.F.Unpack(x, data)
	require(err == nil, "the proof holds a malformed field element: %v", err)
}

// block receives a block.
func (c *checker[E]) block(label string, rows, cols int) gf.Block[E] {
	return c.unpackToKeep(c.receivePacked(label, rows, cols))
}

// vector receives n elements.
func (c *checker[E]) vector(label string, n int) []E { return c.block(label, n, 1).Data }

// blocks receives count blocks of the shape of v, each a message.
func (c *checker[E]) blocks(label string, count int, v gf.Block[E]) (list []packed) {
	for range count {
		c.keep(64) // its place in the list
		list = append(list, c.receivePacked(label, v.Rows, v.Cols))
	}
	return list
}

// draw returns a challenge block.
func (c *checker[E]) draw(label string, rows, cols int) gf.Block[E] {
	c.keepSamples(rows, cols)
	return c.Draw(label, rows, cols)
}

// keepSamples charges for a block of uniform elements.
func (c *checker[E]) keepSamples(rows, cols int) {
	c.keep(c.price.bytes(rows, cols))
	c.spend(c.price.sample * product(rows, cols))
}

// affordGenerator charges for finding the generator of so many terms of s₁ x s₂.
func (c *checker[E]) affordGenerator(length, s1, s2 int) {
	steps, bytes := c.price.generator(length, s1, s2)
	c.afford(bytes)
	c.spend(steps)
}

// dot returns aᵀb.
func (c *checker[E]) dot(a, b gf.Block[E]) gf.Block[E] {
	c.afford(c.price.bytes(2, a.Cols, b.Cols)) // and the block that it is compared with
	c.spend(c.price.denseProduct(a.Cols, a.Rows, b.Cols))
	return protocol.Dot(c.F, a, b)
}

func isZero[E gf.Elem](x ...E) bool { return blocks.Leading(x) < 0 }
