package bitvec

import "wproof/internal/base/cpu"

// Chunk is the number of words that AddRows takes at a time.
const Chunk = 32

// Rows is a matrix whose rows are whole chunks.
type Rows struct {
	Data   Vec
	Stride int // the words from one row to the next
}

// NewRows returns count zero rows of at least so many words.
func NewRows(count, words int) Rows {
	// An odd number of chunks spreads each column of chunks over the cache.
	stride := ((words+Chunk-1)/Chunk | 1) * Chunk
	return Rows{make(Vec, count*stride), stride}
}

// Row returns row i, in the memory of r.
func (r Rows) Row(i int) Vec { return r.Data[i*r.Stride:][:r.Stride] }

// Subset is some rows of one matrix. The zero value is empty.
type Subset struct {
	offsets []int
	last    int // the greatest of them
}

// Reset empties s.
func (s *Subset) Reset() { s.offsets, s.last = s.offsets[:0], 0 }

// Include adds row i of r to s.
func (s *Subset) Include(r Rows, i int) {
	offset := i * r.Stride
	s.offsets, s.last = append(s.offsets, offset), max(s.last, offset)
}

// AddRows adds to the first Chunk words of dst those from at on of some rows.
func (r Rows) AddRows(dst Vec, s *Subset, at int) {
	// These two slices check all the bounds that the kernels rely on.
	z, base := (*[Chunk]uint64)(dst), r.Data[at:][:s.last+Chunk]
	switch {
	case len(s.offsets) == 0:
	case cpu.AVX2:
		addRowsAVX2(&z[0], &base[0], s.offsets)
	default:
		addRowsPlain(z, base, s.offsets)
	}
}

// addRowsPlain is the kernel in plain Go. It keeps 8 words of the sum in registers while it passes
// over the rows.
func addRowsPlain(dst *[Chunk]uint64, base Vec, offsets []int) {
	for at := 0; at < Chunk; at += 8 {
		z := (*[8]uint64)(dst[at:])
		a, b, c, d, e, f, g, h := z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7]
		for _, offset := range offsets {
			x := (*[8]uint64)(base[offset+at:])
			a, b, c, d, e, f, g, h = a^x[0], b^x[1], c^x[2], d^x[3], e^x[4], f^x[5], g^x[6], h^x[7]
		}
		z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7] = a, b, c, d, e, f, g, h
	}
}
