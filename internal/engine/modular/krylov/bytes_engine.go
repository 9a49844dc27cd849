package krylov

import (
	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/kernel/bytewise"
	"wproof/internal/product/csr"
)

// bytesEngine runs a system over a field whose elements fit in a byte, with a cache line for each row.
type bytesEngine struct {
	bytewise.Packing
	factors []*bytewise.Sparse // the last is beside V, so its operand is followed by the input
	project *bytewise.Sparse

	n, room          int // the rows of the state, and the most of any operand or product
	inputsAt, inputs int
	outputs          int
}

// compileBytes returns the engine for c, or nil unless its factors are all sparse matrices.
func compileBytes[_ lazy](c *system[uint64], project, inject *sparse.Matrix[uint64]) engine[uint64] {
	e := &bytesEngine{Packing: bytewise.Plain(c.f), n: c.n, room: max(c.n, c.outputs()), inputs: c.inputs(), outputs: c.outputs()}
	for i, a := range c.factors {
		m, ok := a.(*sparse.Matrix[uint64])
		if !ok {
			return nil
		}
		rows := csr.Of(m)
		if e.inputsAt = m.Cols; i == len(c.factors)-1 && inject != nil {
			rows = csr.Beside(rows, csr.Of(inject), m.Cols)
		}
		e.factors, e.room = append(e.factors, e.Sparse(rows.Ptr, rows.Idx, rows.Val)), max(e.room, m.Cols+e.inputs)
	}
	if project != nil {
		e.project = e.Sparse(project.Arrays())
	}
	return e
}

func (e *bytesEngine) width() int { return bytewise.Width }

func (e *bytesEngine) chain(threads int) chain[uint64] {
	return &bytesChain{bytesEngine: e, threads: threads, w: bytewise.Lines(e.room), spare: bytewise.Lines(e.room)}
}

func (e *bytesEngine) horner(v gf.Block[uint64], threads int) hornerChain[uint64] {
	c := e.chain(threads).(*bytesChain)
	c.Load(v)
	c.addend, c.w = c.w, bytewise.Lines(len(c.w))
	return c
}

type bytesChain struct {
	*bytesEngine
	threads, cols    int
	w, spare, addend []bytewise.Line
}

// read and write copy between lines and a block of the loaded width.
func (c *bytesChain) read(lines []bytewise.Line, block []uint64) {
	for i := range lines {
		c.Get(lines[i][:], block[i*c.cols:][:c.cols])
	}
}

func (c *bytesChain) write(block []uint64, lines []bytewise.Line) {
	for i := range lines {
		c.Put(block[i*c.cols:][:c.cols], lines[i][:])
	}
}

func (c *bytesChain) Load(w gf.Block[uint64]) {
	c.cols = w.Cols
	c.read(c.w[:c.n], w.Data)
}

func (c *bytesChain) Store(w gf.Block[uint64]) { c.write(w.Data, c.w[:c.n]) }

func (c *bytesChain) Add(x uint64) {
	c.Axpy(word.View[byte](c.w[:c.n]), word.View[byte](c.addend), byte(x))
}

func (c *bytesChain) Project(dst []uint64) {
	c.project.Mul(c.spare, c.w, c.threads)
	c.write(dst, c.spare[:c.outputs])
}

func (c *bytesChain) Step(in []uint64) {
	for i, m := range c.factors {
		if i == len(c.factors)-1 {
			c.read(c.w[c.inputsAt:][:c.inputs], in)
		}
		m.Mul(c.spare, c.w, c.threads)
		c.w, c.spare = c.spare, c.w
	}
}
