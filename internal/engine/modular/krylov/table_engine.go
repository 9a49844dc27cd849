package krylov

import (
	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/kernel/bytewise"
	"wproof/internal/engine/kernel/logs"
	"wproof/internal/product/csr"
)

// A rowForm is the way in which a kernel that multiplies by tables holds the rows of a block.
type rowForm struct {
	cols, size int // the most columns of a row, and its bytes
	get        func(row []byte, src []uint64)
	put        func(dst []uint64, row []byte)
	axpy       func(z, x []byte, a uint64)
	layOut     func(ptr []int, idx []uint32, val []uint64) rowProduct
}

// A rowProduct sets the first rows of dst to the product of a sparse matrix with src.
type rowProduct func(dst, src []byte, threads int)

// inBytes returns the form for a field whose elements fit in a byte.
func inBytes(f gf.Field[uint64]) rowForm {
	p, lines := bytewise.Plain(f), word.View[bytewise.Line, byte]
	return rowForm{
		cols: bytewise.Width, size: bytewise.Width, get: p.Get, put: p.Put,
		axpy: func(z, x []byte, a uint64) { p.Axpy(z, x, byte(a)) },
		layOut: func(ptr []int, idx []uint32, val []uint64) rowProduct {
			m := p.Sparse(ptr, idx, val)
			return func(dst, src []byte, threads int) { m.Mul(lines(dst), lines(src), threads) }
		},
	}
}

// inLogs returns the form for an extension that has a table of logarithms.
func inLogs(f gf.Field[uint64]) rowForm {
	l, rows := logs.Of(f), word.View[logs.Row, byte]
	return rowForm{
		cols: logs.Width, size: 4 * logs.Width,
		get:  func(row []byte, src []uint64) { l.Get(&rows(row)[0], src) },
		put:  func(dst []uint64, row []byte) { l.Put(dst, &rows(row)[0]) },
		axpy: func(z, x []byte, a uint64) { l.Axpy(rows(z), rows(x), a) },
		layOut: func(ptr []int, idx []uint32, val []uint64) rowProduct {
			m := l.Sparse(ptr, idx, val)
			return func(dst, src []byte, threads int) { m.Mul(rows(dst), rows(src), threads) }
		},
	}
}

// tableEngine runs a system of sparse matrices in such a form.
type tableEngine struct {
	rowForm
	factors []rowProduct // the last is beside V, so its operand is followed by the input
	project rowProduct

	n, room          int // the rows of the state, and the most of any operand or product
	inputsAt, inputs int
	outputs          int
}

// compileTables returns the engine for c, or nil unless its factors are all sparse matrices.
func compileTables[_ lazy](c *system[uint64], project, inject *sparse.Matrix[uint64], form rowForm) engine[uint64] {
	e := &tableEngine{rowForm: form, n: c.n, room: max(c.n, c.outputs()), inputs: c.inputs(), outputs: c.outputs()}
	for i, a := range c.factors {
		m, ok := a.(*sparse.Matrix[uint64])
		if !ok {
			return nil
		}
		rows := csr.Of(m)
		if e.inputsAt = m.Cols; i == len(c.factors)-1 && inject != nil {
			rows = csr.Beside(rows, csr.Of(inject), m.Cols)
		}
		e.factors, e.room = append(e.factors, e.layOut(rows.Ptr, rows.Idx, rows.Val)), max(e.room, m.Cols+e.inputs)
	}
	if project != nil {
		e.project = e.layOut(project.Arrays())
	}
	return e
}

func (e *tableEngine) width() int { return e.cols }

// block returns room for any operand or product.
func (e *tableEngine) block() []byte {
	return word.View[byte](bytewise.Lines(ceilDiv(e.room*e.size, bytewise.Width)))
}

func (e *tableEngine) chain(threads int) chain[uint64] {
	return &tableChain{tableEngine: e, threads: threads, w: e.block(), spare: e.block()}
}

func (e *tableEngine) horner(v gf.Block[uint64], threads int) hornerChain[uint64] {
	c := e.chain(threads).(*tableChain)
	c.Load(v)
	c.addend, c.w = c.w, e.block()
	c.Load(gf.NewBlock[uint64](v.Rows, v.Cols))
	return c
}

type tableChain struct {
	*tableEngine
	threads, loaded  int // loaded counts columns
	w, spare, addend []byte
}

// read and write copy so many rows from and to a block of the loaded width.
func (c *tableChain) read(rows []byte, block []uint64, count int) {
	for i := range count {
		c.get(rows[i*c.size:], block[i*c.loaded:][:c.loaded])
	}
}

func (c *tableChain) write(block []uint64, rows []byte, count int) {
	for i := range count {
		c.put(block[i*c.loaded:][:c.loaded], rows[i*c.size:])
	}
}

func (c *tableChain) Load(w gf.Block[uint64]) {
	c.loaded = w.Cols
	c.read(c.w, w.Data, c.n)
}

func (c *tableChain) Store(w gf.Block[uint64]) { c.write(w.Data, c.w, c.n) }
func (c *tableChain) Add(x uint64)             { c.axpy(c.w[:c.n*c.size], c.addend, x) }

func (c *tableChain) Project(dst []uint64) {
	c.project(c.spare, c.w, c.threads)
	c.write(dst, c.spare, c.outputs)
}

func (c *tableChain) Step(in []uint64) {
	for i, mul := range c.factors {
		if i == len(c.factors)-1 {
			c.read(c.w[c.inputsAt*c.size:], in, c.inputs)
		}
		mul(c.spare, c.w, c.threads)
		c.w, c.spare = c.spare, c.w
	}
}
