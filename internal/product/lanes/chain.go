package lanes

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
)

// Supports reports whether matrices over f can be laid out here.
func Supports(f gf.Field[uint64], order int) bool {
	return order > 0 && order <= maxOrder && f.Kind() == gf.WordPrime
}

// A Program is the system W ← B·W + V·c, with the output Uᵀ·W, where B is a
// product of matrices, whose inner sizes may differ from its order. It is safe for concurrent use.
type Program struct {
	*form
	factors []factor
	project *stage
	// A block holds a product, then c, and then the sums of long entries.
	inputsAt, longAt, slots int
	inputs                  int
}

// A factor is a matrix of B. A few long entries would send all of a row to the
// full kernel, so they are summed first, and that sum is one more small entry.
type factor struct{ long, rest *stage }

// Compile lays out the factors of B, in the order in which they apply, for about
// cols columns. Uᵀ and V may be nil.
func Compile(factors []*sparse.Matrix[uint64], project, inject *sparse.Matrix[uint64], cols int) *Program {
	p := &Program{form: newForm(factors[0].F.Char().Uint64(), cols)}
	if inject != nil {
		p.inputs = inject.Cols
	}
	long, rest, sums := make([]residues, len(factors)), make([]residues, len(factors)), 0
	for i, a := range factors {
		m := csr.Of(a)
		if i == len(factors)-1 && inject != nil {
			m = csr.Beside(m, csr.Of(inject), a.Cols)
		}
		long[i], rest[i] = p.separate(m, a.Cols+p.inputs)
		f := factor{p.plan(long[i]), p.plan(rest[i])}
		p.factors, p.inputsAt, sums = append(p.factors, f), max(p.inputsAt, f.rest.slots), max(sums, f.long.slots)
	}
	p.longAt = p.inputsAt + p.inputs
	p.slots = p.longAt + sums

	source := p.state()
	for i, f := range p.factors {
		source = slices.Clip(source)
		for j := range p.inputs {
			source = append(source, uint32(p.inputsAt+j))
		}
		for _, at := range f.long.slot {
			source = append(source, uint32(p.longAt)+at)
		}
		f.long.write(long[i], source)
		f.rest.write(rest[i], source)
		source = f.rest.slot
	}
	if project != nil {
		p.project = p.plan(csr.Of(project))
		p.project.write(csr.Of(project), p.state())
	}
	return p
}

// manyShort is the fewest short entries that make a row worth separating.
const manyShort = 4

// separate moves the long entries of some rows of m to rows of long. Row i of long
// is then column first+i of rest. It is scaled to undo its kernel's division.
func (f *form) separate(m residues, first int) (long, rest residues) {
	short := func(a uint64) bool { return min(a, f.P-a) < f.limit()/MaxTerms }
	mixed := func(i int) bool {
		_, val := m.Line(i)
		count := 0
		for _, a := range val {
			if short(a) {
				count++
			}
		}
		return count >= manyShort && count < len(val) && f.isFull(val)
	}
	long = csr.New[uint64](0, 0)
	anyMixed := false
	for i := 0; i < m.Count() && !anyMixed; i++ {
		anyMixed = mixed(i)
	}
	if !anyMixed {
		return long, m
	}
	rest = csr.New[uint64](m.Count(), len(m.Idx))
	for i := range m.Count() {
		idx, val := m.Line(i)
		if !mixed(i) {
			rest.Push(idx, val)
			continue
		}
		for k, a := range val {
			if short(a) {
				rest.Put(int(idx[k]), a)
			} else {
				long.Put(int(idx[k]), f.Mul(a, f.up))
			}
		}
		rest.Put(first+long.Count(), 1)
		long.End()
		rest.End()
	}
	return long, rest
}

// state returns the slots of the rows of W.
func (p *Program) state() []uint32 { return p.factors[len(p.factors)-1].rest.slot }

// Width returns the most columns that a chain takes.
func (p *Program) Width() int { return p.width }

// A Chain is a state W of a program. Blocks that go in or out have as many columns
// as the one that was loaded.
type Chain struct {
	*Program
	crew           *crew.Crew
	cols           int
	w, spare, seen []uint64
	scale, unscale uint64 // w holds scale·W, and unscale is the inverse
}

// NewChain returns a chain whose steps use up to the given number of threads.
func (p *Program) NewChain(threads int) *Chain {
	size := p.slots * p.stride()
	both := allocate[uint64](2 * (size + padding(size, cacheLine/8)))
	c := &Chain{Program: p, crew: crew.New(threads), w: both[:size], spare: both[len(both)/2:][:size]}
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
	c.project.mul(c.seen, c.w, c.crew)
	factor := c.factor(c.Mul(c.unscale, c.up))
	for i, at := range c.project.slot {
		c.get(dst[i*c.cols:][:c.cols], c.seen, int(at), factor)
	}
}

// Step sets W to B·W + V·in, where in is given row by row.
func (c *Chain) Step(in []uint64) {
	for i, f := range c.factors {
		for j := 0; j < c.inputs && i == len(c.factors)-1; j++ {
			var row [16]uint64
			for k, x := range in[j*c.cols:][:c.cols] {
				row[k] = c.Mul(x, c.scale)
			}
			c.put(c.w, c.inputsAt+j, row[:c.cols])
		}
		f.long.mul(c.w[c.longAt*c.stride():], c.w, c.crew)
		f.rest.mul(c.spare, c.w, c.crew)
		c.w, c.spare = c.spare, c.w
		c.scale, c.unscale = c.Mul(c.scale, c.down), c.Mul(c.unscale, c.up)
	}
}
