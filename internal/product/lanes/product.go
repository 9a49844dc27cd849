package lanes

import (
	"sync"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
)

// A Product multiplies blocks of residues by one matrix of any shape. It is safe
// for concurrent use.
type Product struct {
	*stage
	cols    int
	buffers sync.Pool
}

// NewProduct lays out m for blocks of about cols columns.
func NewProduct(m *sparse.Matrix[uint64], cols int) *Product {
	p := &Product{stage: newForm(m.F.Char().Uint64(), cols).plan(csr.Of(m)), cols: m.Cols}
	source := make([]uint32, m.Cols)
	for j := range source {
		source[j] = uint32(j)
	}
	p.write(csr.Of(m), source)
	p.buffers.New = func() any {
		return &[2][]uint64{allocate[uint64](p.cols * p.stride()), allocate[uint64](p.slots * p.stride())}
	}
	return p
}

// Mul sets dst to the product with src, which may have any number of columns.
func (p *Product) Mul(dst, src gf.Block[uint64], threads int) {
	b := p.buffers.Get().(*[2][]uint64)
	defer p.buffers.Put(b)
	factor, helpers := p.factor(p.up), crew.New(threads)
	for from := 0; from < src.Cols; from += p.width {
		to := min(from+p.width, src.Cols)
		for j := range p.cols {
			p.put(b[0], j, src.Row(j)[from:to])
		}
		p.mul(b[1], b[0], helpers)
		for i, at := range p.slot {
			p.get(dst.Row(i)[from:to], b[1], int(at), factor)
		}
	}
}
