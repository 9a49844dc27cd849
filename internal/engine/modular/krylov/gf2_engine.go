package krylov

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/kernel/packed"
)

// packedEngine runs a system of zeros and ones in characteristic 2, where a step
// is exclusive ors of words. A word is 64 columns over GF(2), or one over an extension.
type packedEngine struct {
	f               gf.Field[uint64]
	n, cols         int
	room            int // the words that hold any factor's product
	factors         []packedFactor
	place           []uint32 // of each row of the state
	project, inject *packed.Sparse

	// Dense rows of Uᵀ are left out of project. Bit k of marks[i] says whether
	// row dense[k] has the state's word i.
	dense []int
	marks []uint16
}

// A packedFactor is a factor of B, with its number of rows.
type packedFactor struct {
	rows int
	mul  func(dst, src []uint64, threads int)
}

// compilePacked returns the engine for c, or nil if c is not of its kind. Over an
// extension, some factors may be black boxes.
func compilePacked[_ lazy](c *system[uint64], project, inject *sparse.Matrix[uint64]) engine[uint64] {
	e := &packedEngine{f: c.f, n: c.n, cols: 1}
	if c.f.Kind() == gf.Binary {
		e.cols = 64
	}
	if !onlyOnes(project) || !onlyOnes(inject) {
		return nil
	}
	arranged, places := make([]*packed.Sparse, len(c.factors)), make([][]uint32, len(c.factors))
	for i, a := range c.factors {
		switch m, isSparse := a.(*sparse.Matrix[uint64]); {
		case isSparse && onlyOnes(m):
			arranged[i] = arrange(m)
			places[i] = arranged[i].Place
		case !isSparse && e.cols == 1:
			for row := range uint32(operator.Rows(a)) {
				places[i] = append(places[i], row)
			}
		default:
			return nil
		}
	}
	if !slices.ContainsFunc(arranged, func(m *packed.Sparse) bool { return m != nil }) {
		return nil // black boxes alone are faster on many columns at once
	}
	// Each factor reads its operand in the order in which the one before leaves it.
	e.place = places[len(places)-1]
	for i, m := range arranged {
		factor := packedFactor{rows: len(places[i])}
		if m != nil {
			m.Connect(e.place)
			factor.mul = m.Mul
		} else {
			factor.mul = blackBoxProduct(c.factors[i], e.place)
		}
		e.factors, e.place, e.room = append(e.factors, factor), places[i], max(e.room, packed.Room(factor.rows))
	}
	if inject != nil {
		e.inject = arrange(inject)
	}
	if project != nil {
		e.setProjection(project)
	}
	return e
}

// onlyOnes reports whether m is nil, or all its nonzero entries are 1.
func onlyOnes(m *sparse.Matrix[uint64]) bool {
	if m == nil {
		return true
	}
	_, _, val := m.Arrays()
	return !slices.ContainsFunc(val, func(x uint64) bool { return x != 1 })
}

// blackBoxProduct returns the product of a with a column whose row j is at place[j].
func blackBoxProduct(a operator.Operator[uint64], place []uint32) func(dst, src []uint64, _ int) {
	return func(dst, src []uint64, _ int) {
		x := make([]uint64, len(place))
		for j, at := range place {
			x[j] = src[at]
		}
		a.Mul(blocks.Column(dst[:operator.Rows(a)]), blocks.Column(x))
	}
}

func arrange(m *sparse.Matrix[uint64]) *packed.Sparse {
	ptr, idx, _ := m.Arrays()
	return packed.Arrange(ptr, idx, m.Cols)
}

// setProjection lays out Uᵀ.
func (e *packedEngine) setProjection(ut *sparse.Matrix[uint64]) {
	ptr, rest := []int{0}, []uint32{}
	e.marks = make([]uint16, e.n)
	for i := range ut.Rows {
		idx, _ := ut.Row(i)
		if len(idx) > e.n/4 && len(e.dense) < 16 {
			for _, j := range idx {
				e.marks[e.place[j]] |= 1 << len(e.dense)
			}
			e.dense, idx = append(e.dense, i), nil
		}
		rest = append(rest, idx...)
		ptr = append(ptr, len(rest))
	}
	e.project = packed.Arrange(ptr, rest, e.n)
	e.project.Connect(e.place)
}

func (e *packedEngine) width() int { return e.cols }

func (e *packedEngine) chain(threads int) chain[uint64] {
	return &packedChain{packedEngine: e, threads: threads, w: make([]uint64, e.room), spare: make([]uint64, e.room)}
}

func (e *packedEngine) horner(v gf.Block[uint64], threads int) hornerChain[uint64] {
	c := e.chain(threads).(*packedChain)
	c.addend = c.arranged(v)
	return c
}

type packedChain struct {
	*packedEngine
	threads, loaded   int // loaded counts columns
	w, spare, in, out []uint64
	addend            []uint64 // for Add
}

// arranged returns a block in the form of the state, which must be zero.
func (c *packedChain) arranged(v gf.Block[uint64]) []uint64 {
	c.Load(v)
	defer clear(c.w)
	return slices.Clone(c.w[:c.n])
}

func (c *packedChain) Add(x uint64) {
	if c.cols == 1 {
		c.f.Axpy(c.w[:c.n], c.addend, x)
	} else {
		c.addMasked(c.addend, -x)
	}
}

// addMasked adds to the state those bits of an arranged block that are in mask.
func (c *packedChain) addMasked(x []uint64, mask uint64) {
	w := c.w[:len(x)]
	for i, bits := range x {
		w[i] ^= bits & mask
	}
}

// word returns row i of a block of the loaded width.
func (c *packedChain) word(block []uint64, i int) (x uint64) {
	for j, bit := range block[i*c.loaded:][:c.loaded] {
		x |= bit << j
	}
	return x
}

func (c *packedChain) setWord(block []uint64, i int, x uint64) {
	if c.cols == 1 {
		block[i] = x
		return
	}
	for j := range c.loaded {
		block[i*c.loaded+j] = x >> j & 1
	}
}

func (c *packedChain) Load(w gf.Block[uint64]) {
	c.loaded = w.Cols
	for i, at := range c.place {
		c.w[at] = c.word(w.Data, i)
	}
}

func (c *packedChain) Store(w gf.Block[uint64]) {
	for i, at := range c.place {
		c.setWord(w.Data, i, c.w[at])
	}
}

func (c *packedChain) Project(dst []uint64) {
	if c.out == nil {
		c.out = make([]uint64, packed.Room(len(c.project.Place)))
	}
	c.project.Mul(c.out, c.w, c.threads)
	if len(c.dense) > 0 {
		sums := packed.Marked(c.w, c.marks)
		for k, i := range c.dense {
			c.out[c.project.Place[i]] = sums[k]
		}
	}
	for i, at := range c.project.Place {
		c.setWord(dst, i, c.out[at])
	}
}

func (c *packedChain) Step(in []uint64) {
	for _, m := range c.factors {
		m.mul(c.spare, c.w, c.threads)
		c.spare[m.rows] = 0 // a packed product pads its short rows with this word
		c.w, c.spare = c.spare, c.w
	}
	if c.inject == nil {
		return
	}
	rows := len(in) / c.loaded
	if c.in == nil {
		c.in = make([]uint64, packed.Room(rows))
	}
	for i := range rows {
		c.in[i] = c.word(in, i)
	}
	c.inject.Mul(c.spare, c.in, c.threads)
	for i, at := range c.place {
		c.w[at] ^= c.spare[c.inject.Place[i]]
	}
}
