package lanes

import (
	"math/bits"
	"unsafe"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
)

// A Wrapping is a faster program for a determinant's usual sequence, on a CPU with no
// vector kernels. The prime has 33 to 62 bits, B is Γ·A for one bidiagonal layer Γ, and
// the entries of A and of Uᵀ are tiny. It is safe for concurrent use.
//
// The plain kernels take two multiplications for each entry and column. Here a row's sum
// takes one, and is left to wrap around modulo 2^64. The top bits of four columns share
// a fifth word, whose sum tells which multiple of p to take off. What is left is below
// 2^64, so the wrapping has done no harm. Γ is then applied in the same pass.
type Wrapping struct {
	*constants
	a, project wrappedRows
	outputs    []int // the row of Uᵀ of which each row of project is a piece

	tau   [][2]uint64 // Γ's diagonal, with Shoup's quotients
	sigma uint64      // its corner

	// An element is below 4p. Its top is the element over 2^shift, and is below tops.
	shift       uint
	tops, ratio int64 // ratio is 2^(shift+32)/p, rounded down
	limit       int64 // of the sum of the sizes of a row's entries
}

// A wrappedRow is a row of a block. The top of column j takes bits 16j to 16j+15.
type wrappedRow struct {
	x    [4]uint64
	tops uint64
}

// wrappedRows are rows of a matrix. Each is at least one entry, after a head that holds the
// sum of the sizes of the negative ones. An entry's offset is in words.
type wrappedRows struct {
	starts  []int
	entries []smallEntry
}

// NewWrapping returns nil unless the factors, Uᵀ and this CPU are of its kind.
func NewWrapping(factors []*sparse.Matrix[uint64], project *sparse.Matrix[uint64]) *Wrapping {
	f := newForm(factors[0].F.Char().Uint64(), 4)
	if f.raise == 0 || f.narrow || f.P >= 1<<62 || len(factors) != 2 || project == nil {
		return nil
	}
	w := &Wrapping{constants: f.constants, shift: uint(bits.Len64(f.P) - 7)}
	ratio, _ := bits.Div64(1<<w.shift>>32, 1<<w.shift<<32, f.P)
	w.tops, w.ratio = int64(4*f.P>>w.shift+1), int64(ratio)
	w.limit = min((1<<16-1)/w.tops, int64((f.P-f.P>>14)>>w.shift)) // see reduce

	var rows []int
	if w.a, rows = w.layOut(csr.Of(factors[0])); len(rows) != factors[0].Rows || !w.setGamma(factors[1]) {
		return nil
	}
	if w.project, w.outputs = w.layOut(csr.Of(project)); w.outputs == nil {
		return nil
	}
	return w
}

// layOut cuts the rows of m into pieces within the limit, and returns the row of each
// piece. That is nil if one entry alone is too large.
func (w *Wrapping) layOut(m residues) (z wrappedRows, rows []int) {
	for i := range m.Count() {
		var head int
		var size int64
		begin := func() {
			head, size = len(z.entries), 0
			z.starts, z.entries, rows = append(z.starts, head), append(z.entries, smallEntry{}), append(rows, i)
		}
		if begin(); m.Ptr[i] == m.Ptr[i+1] {
			z.entries = append(z.entries, smallEntry{})
		}
		for k := m.Ptr[i]; k < m.Ptr[i+1]; k++ {
			a := w.signed(m.Val[k])
			if max(a, -a) > w.limit {
				return z, nil
			}
			if size+max(a, -a) > w.limit {
				begin()
			}
			size += max(a, -a)
			z.entries[head].a += int32(max(-a, 0))
			z.entries = append(z.entries, smallEntry{m.Idx[k] * uint32(unsafe.Sizeof(wrappedRow{})/8), int32(a)})
		}
	}
	z.starts = append(z.starts, len(z.entries))
	return z, rows
}

// setGamma reports whether m has -1 just above its diagonal, and otherwise only the
// diagonal and the lower corner.
func (w *Wrapping) setGamma(m *sparse.Matrix[uint64]) bool {
	w.tau = make([][2]uint64, m.Rows)
	for i := range m.Rows {
		idx, val := m.Row(i)
		complete := i == m.Rows-1
		for k, j := range idx {
			switch {
			case int(j) == i:
				w.tau[i] = [2]uint64{val[k], w.Shoup(val[k])}
			case int(j) == i+1 && val[k] == w.P-1:
				complete = true
			case j == 0 && i == m.Rows-1:
				w.sigma = val[k]
			default:
				return false
			}
		}
		if !complete {
			return false
		}
	}
	return true
}

// Width returns the most columns that a chain takes.
func (w *Wrapping) Width() int { return len(wrappedRow{}.x) }

// sumWrapped returns the sums of a row over the five words of a block's rows. It is
// written like sumEight, for the same reasons.
//
//go:noinline
func sumWrapped(src unsafe.Pointer, e, last *smallEntry) (s0, s1, s2, s3, tops uint64) {
	for {
		e = e.plus(1)
		x, a := (*wrappedRow)(unsafe.Add(src, 8*uintptr(e.at))), uint64(e.a)
		s0 += a * x.x[0]
		s1 += a * x.x[1]
		s2 += a * x.x[2]
		s3 += a * x.x[3]
		tops += a * x.tops
		if e == last {
			return
		}
	}
}

// reduce returns row i of the product of m with src, below 2p.
//
// Let the row's true sum be T, the sum of its entries' sizes L, and that of the negative ones N.
// Let F be its sum over the tops. Then T = (F-N)·2^shift + R for some R from 0 to L·2^shift.
// F + N·(tops-1) lies from 0 to L·(tops-1), which the limit keeps within 16 bits, so the four
// columns do not meet. The quotient q is (F-N)·ratio/2^32 - 2^-16, rounded down. As |F-N| < 2^16,
// it is at most (F-N)·2^shift/p, and by less than 1 + 2^-15. So T - q·p lies from 0 to
// p·(1 + 2^-15) + L·2^shift, which the limit keeps below 2p.
func (w *Wrapping) reduce(m *wrappedRows, i int, src []wrappedRow) (s0, s1, s2, s3 uint64) {
	head := &m.entries[m.starts[i]]
	s0, s1, s2, s3, tops := sumWrapped(unsafe.Pointer(unsafe.SliceData(src)), head, &m.entries[m.starts[i+1]-1])
	negative := int64(head.a)
	tops += uint64(negative*(w.tops-1)) * 0x0001000100010001
	p, ratio, excess := w.P, w.ratio, negative*w.tops*w.ratio+1<<16
	multiple := func(top uint64) uint64 { return uint64((int64(uint16(top))*ratio-excess)>>32) * p }
	return s0 - multiple(tops), s1 - multiple(tops>>16), s2 - multiple(tops>>32), s3 - multiple(tops>>48)
}

func (w *Wrapping) put(z *wrappedRow, x0, x1, x2, x3 uint64) {
	shift := w.shift & 63
	z.x[0], z.x[1], z.x[2], z.x[3] = x0, x1, x2, x3
	z.tops = x0>>shift | x1>>shift<<16 | x2>>shift<<32 | x3>>shift<<48
}

// step sets some rows of dst to those of Γ·A·src. Row i is tau[i] times row i of A·src, less
// the next row, so it goes backwards.
func (w *Wrapping) step(dst, src []wrappedRow, from, to int) {
	var next [4]uint64
	next[0], next[1], next[2], next[3] = w.reduce(&w.a, to%len(src), src)
	if to == len(src) {
		for j, s := range next {
			next[j] = w.Mul(w.Neg(w.sigma), s)
		}
	}
	for i := to - 1; i >= from; i-- {
		s0, s1, s2, s3 := w.reduce(&w.a, i, src)
		p, tau, z := w.P, &w.tau[i], &dst[i]
		// Shoup's product is below 2p, and so is the next row, which gives an element below 4p.
		element := func(s uint64, next *uint64) uint64 {
			q, _ := bits.Mul64(s, tau[1])
			x := s*tau[0] - (q-2)*p - *next
			*next = s
			return x
		}
		w.put(z, element(s0, &next[0]), element(s1, &next[1]), element(s2, &next[2]), element(s3, &next[3]))
	}
}

// A WrappingChain is a state W of a Wrapping. Its methods do what those of a Chain do.
type WrappingChain struct {
	*Wrapping
	crew     *crew.Crew
	cols     int
	w, spare []wrappedRow
}

// NewChain returns a chain whose steps use up to the given number of threads.
func (w *Wrapping) NewChain(threads int) *WrappingChain {
	n := len(w.tau)
	both := word.View[wrappedRow](allocate[uint64](2 * n * int(unsafe.Sizeof(wrappedRow{})/8)))
	return &WrappingChain{Wrapping: w, crew: crew.New(threads), w: both[:n], spare: both[n:]}
}

func (c *WrappingChain) Load(w gf.Block[uint64]) {
	c.cols = w.Cols
	for i := range c.w {
		var x [4]uint64
		copy(x[:], w.Row(i))
		c.put(&c.w[i], x[0], x[1], x[2], x[3])
	}
}

func (c *WrappingChain) Store(w gf.Block[uint64]) {
	for i := range c.w {
		for j, x := range c.w[i].x[:c.cols] {
			w.Data[i*c.cols+j] = c.Reduce(x)
		}
	}
}

func (c *WrappingChain) Project(dst []uint64) {
	clear(dst)
	for piece, i := range c.outputs {
		var s [4]uint64
		s[0], s[1], s[2], s[3] = c.reduce(&c.project, piece, c.w)
		for j, x := range s[:c.cols] {
			dst[i*c.cols+j] = c.Reduce(dst[i*c.cols+j] + x)
		}
	}
}

func (c *WrappingChain) Step([]uint64) {
	n := len(c.w)
	parts := max(min(4*c.crew.Threads(), len(c.a.entries)/partWords, n), 1)
	each := (n + parts - 1) / parts
	c.crew.Do((n+each-1)/each, func(part int) { c.step(c.spare, c.w, part*each, min((part+1)*each, n)) })
	c.w, c.spare = c.spare, c.w
}
