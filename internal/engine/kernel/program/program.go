// Package program runs linear straight-line programs: lists of steps, each of which
// is a linear combination of the inputs and of earlier steps. A triangular solve, a
// sparse product and a recurrence are all of this kind, so their product is one loop,
// which runs in the vector lanes, on bytes or on packed bits.
package program

import (
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/product/csr"
	"wproof/internal/product/lanes"
)

// A Term is a multiple of a register. The registers are the inputs, and then the
// results of the steps. The zero Term stands for zero.
type Term[E gf.Elem] struct {
	Register uint32
	Factor   E
}

// A Program is the operator that maps its inputs to its outputs. Add
// steps, then call Finish, and only then multiply.
type Program[E gf.Elem] struct {
	f       gf.Field[E]
	one     E
	inputs  int
	outputs []uint32

	ptr []int // step k has the terms ptr[k] to ptr[k+1]-1
	idx []uint32
	val []E // nil in characteristic 2, as long as every factor is 1

	kernel     func() func(dst, src gf.Block[E])
	transposed func() *Program[E]
}

// New starts a program, with room for so many steps and terms.
func New[E gf.Elem](f gf.Field[E], inputs, steps, terms int) *Program[E] {
	p := &Program[E]{f: f, one: f.One(), inputs: inputs, ptr: make([]int, 1, steps+1), idx: make([]uint32, 0, terms)}
	if kind := f.Kind(); kind != gf.Binary && kind != gf.BinaryExtension {
		p.val = make([]E, 0, terms)
	}
	return p
}

// Of returns the finished program that multiplies by m.
func Of[E gf.Elem](m *sparse.Matrix[E]) *Program[E] {
	p, rows := New(m.F, m.Cols, m.Rows, m.Nonzeros()), make([]Term[E], m.Rows)
	for i := range rows {
		idx, val := m.Row(i)
		terms := make([]Term[E], len(idx))
		for k, j := range idx {
			terms[k] = Term[E]{j, val[k]}
		}
		rows[i] = p.Sum(terms)
	}
	p.Finish(rows)
	return p
}

// Input returns input i.
func (p *Program[E]) Input(i int) Term[E] { return Term[E]{uint32(i), p.one} }

// Scale returns a multiple of a term.
func (p *Program[E]) Scale(t Term[E], by E) Term[E] {
	var zero E
	switch {
	case t.Factor == p.one:
		t.Factor = by
	case by != p.one && t.Factor != zero:
		t.Factor = p.f.Mul(t.Factor, by)
	}
	return t
}

func (p *Program[E]) registers() int { return p.inputs + len(p.ptr) - 1 }

// Sum returns the sum of the terms, and may overwrite them. It adds a step only if two or more are not zero.
func (p *Program[E]) Sum(terms []Term[E]) Term[E] {
	var zero E
	terms = slices.DeleteFunc(terms, func(t Term[E]) bool { return t.Factor == zero })
	for len(terms) > lanes.MaxTerms { // the last terms give way to their sum
		last := len(terms) - lanes.MaxTerms
		terms = append(terms[:last], p.step(terms[last:]))
	}
	switch len(terms) {
	case 0:
		return Term[E]{}
	case 1:
		return terms[0]
	}
	return p.step(terms)
}

func (p *Program[E]) step(terms []Term[E]) Term[E] {
	for _, t := range terms {
		if p.val == nil && t.Factor != p.one {
			p.val = append(make([]E, 0, cap(p.idx)), slices.Repeat([]E{p.one}, len(p.idx))...)
		}
		if p.idx = append(p.idx, t.Register); p.val != nil {
			p.val = append(p.val, t.Factor)
		}
	}
	p.ptr = append(p.ptr, len(p.idx))
	return p.Input(p.registers() - 1)
}

// Finish names the outputs.
func (p *Program[E]) Finish(outputs []Term[E]) {
	var zero E
	for _, t := range outputs {
		switch t.Factor {
		case zero:
			t = p.step(nil)
		case p.one:
		default:
			t = p.step([]Term[E]{t})
		}
		p.outputs = append(p.outputs, t.Register)
	}
	p.kernel, p.transposed = sync.OnceValue(p.compile), sync.OnceValue(p.transpose)
}

// Field, Shape, Cost, Mul and MulT make a finished Program an operator.

func (p *Program[E]) Field() gf.Field[E]        { return p.f }
func (p *Program[E]) Shape() (rows, cols int)   { return len(p.outputs), p.inputs }
func (p *Program[E]) Cost() float64             { return float64(len(p.idx) + p.registers()) }
func (p *Program[E]) Mul(dst, src gf.Block[E])  { p.kernel()(dst, src) }
func (p *Program[E]) MulT(dst, src gf.Block[E]) { p.transposed().Mul(dst, src) }

// transpose returns the program of the transposed matrix, which runs the steps
// backward: each register collects from the steps and the outputs that used it.
func (p *Program[E]) transpose() *Program[E] {
	type use struct{ step, term uint32 }
	start := csr.Starts(p.idx, p.registers())
	uses := make([]use, len(p.idx))
	for k := range len(p.ptr) - 1 {
		for i, r := range p.idx[p.ptr[k]:p.ptr[k+1]] {
			uses[start[r+1]] = use{uint32(k), uint32(i)}
			start[r+1]++
		}
	}

	t := New(p.f, len(p.outputs), p.registers(), len(p.idx)+len(p.outputs))
	collected := make([]Term[E], p.registers())
	for i, r := range p.outputs {
		collected[r] = t.Sum([]Term[E]{collected[r], t.Input(i)})
	}
	var terms []Term[E]
	for r := p.registers() - 1; r >= 0; r-- {
		terms = append(terms[:0], collected[r])
		for _, u := range uses[start[r]:start[r+1]] {
			term := collected[p.inputs+int(u.step)]
			if p.val != nil {
				term = p.Scale(term, p.val[p.ptr[u.step]+int(u.term)])
			}
			terms = append(terms, term)
		}
		collected[r] = t.Sum(terms)
	}
	t.Finish(collected[:p.inputs])
	return t
}
