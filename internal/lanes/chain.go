package lanes

import (
	"slices"

	"wproof/gf"
	"wproof/internal/sparse"
)

// Supports reports whether matrices over f can be laid out here.
func Supports(f gf.Field[uint64], order int) bool {
	return order > 0 && order <= MaxOrder && f.Char().Bit(0) == 1 && f.Order().Cmp(f.Char()) == 0
}

func csrOf(m *sparse.Matrix[uint64]) csr {
	ptr, idx, val := m.Arrays()
	return csr{ptr, idx, val}
}

// A Program is the system W ← B·W + V·c, watched through Uᵀ·W, where B is a
// product of square matrices. It is safe for concurrent use.
type Program struct {
	*form
	stages  []*stage
	project *stage
	slots   int // rows in the largest product; c is kept after them
	inputs  int
}

// Compile lays out the factors of B, in the order in which they apply, for about
// cols columns. Uᵀ and V may be nil.
func Compile(factors []*sparse.Matrix[uint64], project, inject *sparse.Matrix[uint64], cols int) *Program {
	n := factors[0].Rows
	p := &Program{form: newForm(factors[0].F.Char().Uint64(), cols)}
	var matrices []csr
	for _, m := range factors {
		matrices = append(matrices, csrOf(m))
	}
	if inject != nil {
		// V joins the last factor, unless its entries would slow down many others.
		v := csrOf(inject)
		if p.inputs = inject.Cols; len(matrices[len(matrices)-1].idx) > 3*n && p.isFull(v.val[:min(len(v.val), 8)]) {
			matrices = append(matrices, identity(n))
		}
		matrices[len(matrices)-1] = beside(matrices[len(matrices)-1], v, n)
	}
	for _, m := range matrices {
		s := p.plan(m)
		p.stages, p.slots = append(p.stages, s), max(p.slots, s.slots)
	}
	source := p.state()
	for i, s := range p.stages {
		if i == len(p.stages)-1 {
			source = slices.Clone(source)
			for j := range p.inputs {
				source = append(source, uint32(p.slots+j))
			}
		}
		s.write(matrices[i], source)
		source = s.slot
	}
	if project != nil {
		p.project = p.plan(csrOf(project))
		p.project.write(csrOf(project), p.state())
	}
	return p
}

// state returns the slots of the rows of W.
func (p *Program) state() []uint32 { return p.stages[len(p.stages)-1].slot }

// Width returns the most columns that a chain takes.
func (p *Program) Width() int { return p.width }

func identity(n int) csr {
	m := csr{make([]int, n+1), make([]uint32, n), slices.Repeat([]uint64{1}, n)}
	for i := range n {
		m.ptr[i+1], m.idx[i] = i+1, uint32(i)
	}
	return m
}

// beside returns [a b], where a has n columns.
func beside(a, b csr, n int) csr {
	size := len(a.idx) + len(b.idx)
	m := csr{make([]int, len(a.ptr)), make([]uint32, 0, size), make([]uint64, 0, size)}
	for i := range len(a.ptr) - 1 {
		m.idx = append(m.idx, a.idx[a.ptr[i]:a.ptr[i+1]]...)
		for _, j := range b.idx[b.ptr[i]:b.ptr[i+1]] {
			m.idx = append(m.idx, j+uint32(n))
		}
		m.val = append(append(m.val, a.val[a.ptr[i]:a.ptr[i+1]]...), b.val[b.ptr[i]:b.ptr[i+1]]...)
		m.ptr[i+1] = len(m.idx)
	}
	return m
}

// A Chain is a state W of a program. Blocks that go in or out have as many columns
// as the one that was loaded.
type Chain struct {
	*Program
	threads, cols  int
	w, spare, seen []uint64
	scale, unscale uint64 // w holds scale·W, and unscale is the inverse
}

// NewChain returns a chain whose steps use up to the given number of threads.
func (p *Program) NewChain(threads int) *Chain {
	size := (p.slots + p.inputs) * p.stride()
	both := allocate[uint64](2 * (size + padding(size, cacheLine/8)))
	c := &Chain{Program: p, threads: threads, w: both[:size], spare: both[len(both)/2:][:size]}
	if p.project != nil {
		c.seen = allocate[uint64](p.project.slots * p.stride())
	}
	return c
}

// Load sets W.
func (c *Chain) Load(w gf.Block[uint64]) {
	c.cols, c.scale, c.unscale = w.Cols, 1, 1
	for i, at := range c.state() {
		c.put(c.w, int(at), w.Row(i))
	}
}

// Store copies W out.
func (c *Chain) Store(w gf.Block[uint64]) {
	factor := c.factor(c.unscale)
	for i, at := range c.state() {
		c.get(w.Row(i), c.w, int(at), factor)
	}
}

// Project sets dst to Uᵀ·W, row by row.
func (c *Chain) Project(dst []uint64) {
	c.project.mul(c.seen, c.w, c.threads)
	factor := c.factor(c.Mul(c.unscale, c.up))
	for i, at := range c.project.slot {
		c.get(dst[i*c.cols:][:c.cols], c.seen, int(at), factor)
	}
}

// Step sets W to B·W + V·in, where in is given row by row.
func (c *Chain) Step(in []uint64) {
	for i, s := range c.stages {
		for j := 0; j < c.inputs && i == len(c.stages)-1; j++ {
			var row [16]uint64
			for k, x := range in[j*c.cols:][:c.cols] {
				row[k] = c.Mul(x, c.scale)
			}
			c.put(c.w, c.slots+j, row[:c.cols])
		}
		s.mul(c.spare, c.w, c.threads)
		c.w, c.spare = c.spare, c.w
		c.scale, c.unscale = c.Mul(c.scale, c.down), c.Mul(c.unscale, c.up)
	}
}
