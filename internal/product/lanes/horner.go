package lanes

import (
	"wproof/gf"
	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
)

// patternRows is the number of rows that one call of a Horner's kernel adds to.
const patternRows = 64

// A Horner is a chain that starts at zero, and can add multiples of a block V.
//
// Adding is a product with the matrix [I cI], as V lies beside W in memory. Only
// its first rows are laid out, so changing c is cheap, and they slide down the block.
type Horner struct {
	*Chain
	memory  []uint64 // W, the spare block and V
	size    int      // of each of those
	pattern *stage
	entries residues
	source  []uint32
}

// NewHorner returns a chain for V, whose steps use up to the given number of threads.
func (p *Program) NewHorner(v gf.Block[uint64], threads int) *Horner {
	size := (p.slots + padding(p.slots, patternRows)) * p.stride()
	h := &Horner{memory: allocate[uint64](3 * size), size: size, source: make([]uint32, 2*patternRows)}
	h.Chain = &Chain{Program: p, crew: crew.New(threads), w: h.memory[2*size:], spare: h.memory[size : 2*size]}
	h.Load(v)
	h.w = h.memory[:size]
	for i := range h.w {
		h.w[i] = p.raise // zero
	}

	// The largest c decides which kernel takes the pattern.
	h.entries = csr.New[uint64](patternRows, 2*patternRows)
	for i := range uint32(patternRows) {
		h.entries.Push([]uint32{i, patternRows + i}, []uint64{1, p.P / 2})
		h.source[i] = i
	}
	h.pattern = p.plan(h.entries)
	h.pattern.reserve()
	return h
}

// Add adds c·V to W.
func (h *Horner) Add(c uint64) {
	at := 0
	if &h.w[0] != &h.memory[0] {
		at = h.size
	}
	c = h.Mul(c, h.scale)
	for i := range patternRows {
		h.entries.Val[2*i+1], h.source[patternRows+i] = c, uint32((2*h.size-at)/h.stride()+i)
	}
	h.pattern.encode(h.entries, h.source)
	for end := at + h.inputsAt*h.stride(); at < end; at += patternRows * h.stride() {
		h.pattern.call(h.memory[at:], h.memory[at:], h.pattern.runs)
	}
	h.scale, h.unscale = h.Mul(h.scale, h.down), h.Mul(h.unscale, h.up)
}
