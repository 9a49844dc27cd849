package bytewise

import (
	"wproof/internal/base/cpu"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/product/lanes"
)

// lookahead is how many entries early the kernels prefetch a line.
const lookahead = 16

// Lines returns count lines of zeros, each of which is a cache line.
func Lines(count int) []Line { return word.View[Line](lanes.Lines(count)) }

// A Sparse is a sparse matrix that multiplies blocks of one line a row. It is safe for concurrent use.
type Sparse struct {
	f    *Field
	cols int
	ptr  []int
	idx  []uint32
	val  []byte
}

// Sparse returns the matrix whose row i has the values val[ptr[i]:ptr[i+1]] in the
// columns idx[ptr[i]:ptr[i+1]]. A nil val stands for ones. It keeps ptr.
func (f *Field) Sparse(ptr []int, idx []uint32, val []uint64) *Sparse {
	m := &Sparse{f: f, ptr: ptr, idx: make([]uint32, len(idx)+lookahead), val: make([]byte, len(idx)+1)}
	for k, j := range idx {
		if m.idx[k], m.val[k], m.cols = j, 1, max(m.cols, int(j)+1); val != nil {
			m.val[k] = byte(val[k])
		}
	}
	return m
}

// Mul sets the first lines of dst to the product with src. One thread takes the rows in order, so
// then dst may be a part of src, and a row may use the results of earlier ones.
func (m *Sparse) Mul(dst, src []Line, threads int) {
	dst, src = dst[:len(m.ptr)-1], src[:m.cols] // the kernels check no bounds
	if m.cols == 0 {
		clear(dst)
		return
	}
	run.Rows(min(threads, len(m.idx)/cost.TableThreadEntries), m.ptr, func(from, to int) {
		const batch = 1 << 12 // between these the goroutine can be preempted
		for ; from < to && cpu.AVX2; from += batch {
			m.f.sums(&dst[from][0], &src[0][0], &m.ptr[from], &m.idx[0], &m.val[0], min(batch, to-from), &m.f.tables)
		}
		for i := from; i < to; i++ {
			var sum plainSum
			for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
				if sum.add(m.f, &src[m.idx[k]], m.val[k]); k%plainTerms == 0 {
					sum.store(m.f, &dst[i])
					sum = plainSum{}
					sum.add(m.f, &dst[i], 1)
				}
			}
			sum.store(m.f, &dst[i])
		}
	})
}
