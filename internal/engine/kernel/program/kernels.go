package program

import (
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/engine/kernel/bytewise"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/product/lanes"
)

// compile returns the best routine for the program's field.
func (p *Program[E]) compile() func(dst, src gf.Block[E]) {
	w, _ := any(p).(*Program[uint64])
	var kernel func(dst, src gf.Block[uint64])
	packing := bytewise.Carried(p.f)
	if packing.Field == nil || len(w.val) > 0 && slices.Max(w.val) > w.f.Neg(1) { // not all factors are residues
		packing = bytewise.Plain(p.f)
	}
	switch {
	case p.inputs == 0:
		return func(dst, _ gf.Block[E]) { clear(dst.Data) }
	case packing.Field != nil && p.f.Kind().IsExtension():
		kernel = bytesKernel(w, packing)
	case p.val == nil:
		kernel = bitsKernel(w)
	case w != nil && lanes.Supports(w.f, p.registers()):
		kernel = lanes.NewStraight(w.f, p.inputs, w.ptr, w.idx, w.val, p.outputs).Mul
	default:
		return p.plain
	}
	return any(kernel).(func(dst, src gf.Block[E]))
}

// plain serves any field, a few columns at a time.
func (p *Program[E]) plain(dst, src gf.Block[E]) {
	const most = 4
	for from := 0; from < src.Cols; from += most {
		registers := gf.NewBlock[E](p.registers(), min(most, src.Cols-from))
		for i := range p.inputs {
			copy(registers.Row(i), src.Row(i)[from:])
		}
		for k := range len(p.ptr) - 1 {
			for t := p.ptr[k]; t < p.ptr[k+1]; t++ {
				p.f.Axpy(registers.Row(p.inputs+k), registers.Row(int(p.idx[t])), p.val[t])
			}
		}
		for i, r := range p.outputs {
			copy(dst.Row(i)[from:], registers.Row(int(r)))
		}
	}
}

// bytesKernel serves the extensions whose elements fit in a byte, or stand for several that do.
func bytesKernel(p *Program[uint64], packing bytewise.Packing) func(dst, src gf.Block[uint64]) {
	steps, each := packing.Sparse(p.ptr, p.idx, p.val), bytewise.Width/packing.PerWord
	buffers := sync.Pool{New: func() any { return new(bytewise.Lines(p.registers())) }}
	return func(dst, src gf.Block[uint64]) {
		buffer := buffers.Get().(*[]bytewise.Line)
		defer buffers.Put(buffer)
		registers := *buffer
		for from := 0; from < src.Cols; from += each {
			to := min(from+each, src.Cols)
			for i := range p.inputs {
				packing.Get(registers[i][:], src.Data[i*src.Cols:][from:to])
			}
			steps.Mul(registers[p.inputs:], registers, 1)
			for i, r := range p.outputs {
				packing.Put(dst.Data[i*dst.Cols:][from:to], registers[r][:])
			}
		}
	}
}

// bitsKernel serves characteristic 2, where a step is an exclusive or of cache lines.
func bitsKernel(p *Program[uint64]) func(dst, src gf.Block[uint64]) {
	buffers := sync.Pool{New: func() any { return new(lanes.Lines(p.registers())) }}
	return func(dst, src gf.Block[uint64]) {
		buffer := buffers.Get().(*[]packed.Line)
		defer buffers.Put(buffer)
		registers := *buffer
		for from := 0; from < src.Cols; from += packed.LineWords {
			for i := range p.inputs {
				copy(registers[i][:], src.Row(i)[from:])
			}
			packed.SumLines(registers, p.inputs, p.ptr, p.idx)
			for i, r := range p.outputs {
				copy(dst.Row(i)[from:], registers[r][:])
			}
		}
	}
}
