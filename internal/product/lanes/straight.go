package lanes

import (
	"sync"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/product/csr"
)

// A Straight runs a straight-line program, whose steps may use the results of earlier
// ones. That relies on the kernels finishing each row before they start the next. It
// is safe for concurrent use.
type Straight struct {
	*stage
	inputs  int
	outputs []uint32
	buffers sync.Pool
}

// NewStraight lays out a program. Its registers are the inputs, at least one, and then
// the results of the steps. Step k sums val[t] times register idx[t] for t from ptr[k]
// to ptr[k+1]-1, which are at most MaxTerms.
func NewStraight(f gf.Field[uint64], inputs int, ptr []int, idx []uint32, val []uint64, outputs []uint32) *Straight {
	steps := len(ptr) - 1
	s := &Straight{stage: &stage{form: newForm(f.Char().Uint64(), 64), slots: steps}, inputs: inputs, outputs: outputs}
	// A kernel divides by 2^32. The factors undo that, so that all registers have one scale.
	m := csr.From(csr.Pattern{Ptr: ptr, Idx: idx}, make([]uint64, len(val)))
	f.Scale(m.Val, val, s.up)
	s.pieces = s.cut(m)
	for k, p := range s.pieces {
		r := stretch{slot: k, count: 1, terms: max(int(p.terms), 1), full: p.full}
		if last := len(s.runs) - 1; k > 0 && s.runs[last].terms == r.terms && s.runs[last].full == r.full {
			s.runs[last].count++
		} else {
			s.runs = append(s.runs, r)
		}
	}
	s.write(m, sparse.Others[uint32](nil, inputs+steps))
	s.buffers.New = func() any { return new(allocate[uint64]((inputs + steps) * s.stride())) }
	return s
}

// Mul sets dst to the outputs for the inputs src, which may have any number of columns.
func (s *Straight) Mul(dst, src gf.Block[uint64]) {
	buffer := s.buffers.Get().(*[]uint64)
	defer s.buffers.Put(buffer)
	registers := *buffer
	for from := 0; from < src.Cols; from += s.width {
		to := min(from+s.width, src.Cols)
		for i := range s.inputs {
			s.put(registers, i, src.Row(i)[from:to])
		}
		s.call(registers[s.inputs*s.stride():], registers, s.runs)
		for i, r := range s.outputs {
			s.getUnscaled(dst.Row(i)[from:to], registers, int(r))
		}
	}
}

// getUnscaled is get for a factor of 1. A register is at most p in size, so one
// addition and one subtraction of p bring it into 0..p-1.
func (f *form) getUnscaled(x, block []uint64, row int) {
	w := block[row*f.stride():]
	if f.narrow {
		for j, z := range word.View[int32](w)[:len(x)] {
			z ^= int32(f.raise)
			r := uint64(z) + f.P&uint64(z>>31)
			x[j] = min(r, r-f.P)
		}
		return
	}
	for j := range x {
		r := f.residue(w[j] ^ f.raise)
		x[j] = min(r, r-f.P)
	}
}

// Lines returns count zero cache lines, on huge pages where that pays.
func Lines(count int) [][cacheLine / 8]uint64 {
	return word.View[[cacheLine / 8]uint64](allocate[uint64](count * cacheLine / 8))
}
