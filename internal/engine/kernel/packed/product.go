package packed

import (
	"slices"
	"sync"
	"unsafe"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/cpu"
)

// LineWords is the number of words of a row that the kernels take at a time: a cache line.
const LineWords = 8

// A Line is that many words.
type Line = [LineWords]uint64

// A Row function returns row i of a matrix of bits.
type Row = func(i int) bitvec.Vec

const (
	// fewRows is the number of rows of A below which tables cost more than they save.
	fewRows = 8
	// band is the rows of C that share a table, and span the lines of each that are
	// finished before the next. That part of C, 256 KB, stays in the second cache.
	band, span = 512, 8
)

// A workspace is what one product needs beside its matrices.
type workspace struct {
	// table holds, for each of the 16 nibbles of a word of A, the 16 sums of the
	// four rows of B that it can select. At 16 KB it stays in the first cache.
	table     *[16][16]Line
	sources   [64]*uint64
	targets   [band]*uint64
	selectors []uint64 // word w of the band's row i is at band·w + i

	// The last line of a row may be short, so it is worked on in a copy.
	lastOfB [64]Line
	lastOfC [band]Line
}

var workspaces = sync.Pool{New: func() any {
	room := make([]uint64, (16*16+1)*LineWords)
	aligned := room[-uintptr(unsafe.Pointer(&room[0]))%64/8:]
	return &workspace{table: (*[16][16]Line)(unsafe.Pointer(&aligned[0]))}
}}

// MulAdd sets C += A·B, by the method of the four Russians (Arlazarov, Dinic, Kronrod
// and Faradzev). A has rows rows of inner bits, and no ones beyond them. The rows of B
// and C have words words, and must not overlap.
func MulAdd(c, a, b Row, rows, inner, words int) {
	if rows < fewRows {
		for i := range rows {
			for k := range a(i)[:bitvec.Words(inner)].Ones {
				c(i)[:words].Add(b(k)[:words])
			}
		}
		return
	}
	s, depth, lines := workspaces.Get().(*workspace), bitvec.Words(inner), words/LineWords
	defer workspaces.Put(s)
	if len(s.selectors) < band*depth {
		s.selectors = make([]uint64, band*depth)
	}
	// addAll adds to the targets, over so many lines from where source points into B's rows.
	addAll := func(count, lines int, source func(k, slot int) *uint64) {
		for w := range depth {
			for k := range s.sources {
				s.sources[k] = source(min(64*w+k, inner-1), k) // a row past the end is never selected
			}
			s.addSelected(s.selectors[band*w:][:count], lines)
		}
	}
	step := span
	if depth == 1 {
		step = max(lines, 1) // each line of C is visited only once anyway
	}
	for top := 0; top < rows; top += band {
		count := min(band, rows-top)
		for i := range count {
			for w, x := range a(top + i)[:depth] {
				s.selectors[band*w+i] = x
			}
		}
		for line := 0; line < lines; line += step {
			// These slices check all the bounds that the kernels rely on.
			from, to := line*LineWords, min(line+step, lines)*LineWords
			for i := range count {
				s.targets[i] = &c(top + i)[from:to][0]
			}
			addAll(count, (to-from)/LineWords, func(k, _ int) *uint64 { return &b(k)[from:to][0] })
		}
		if from := lines * LineWords; from < words {
			for i := range count {
				s.lastOfC[i], s.targets[i] = Line{}, &s.lastOfC[i][0]
			}
			addAll(count, 1, func(k, slot int) *uint64 {
				copy(s.lastOfB[slot][:], b(k)[from:words])
				return &s.lastOfB[slot][0]
			})
			for i := range count {
				c(top + i)[from:words].Add(s.lastOfC[i][:words-from])
			}
		}
	}
	s.sources, s.targets = [64]*uint64{}, [band]*uint64{} // the pool must not keep the matrices alive
}

// addSelected adds to each target the sources that the bits of its selector name.
func (s *workspace) addSelected(selectors []uint64, lines int) {
	switch {
	case cpu.AVX512:
		addSelectedZ(&s.table[0][0][0], &s.sources, &s.targets[0], selectors, lines)
	case cpu.AVX2:
		addSelectedY(&s.table[0][0][0], &s.sources, &s.targets[0], selectors, lines)
	default:
		for line := range lines {
			s.addSelectedLine(selectors, line)
		}
	}
}

func (s *workspace) addSelectedLine(selectors []uint64, line int) {
	lineOf := func(row *uint64) *Line { return (*Line)(unsafe.Add(unsafe.Pointer(row), 8*LineWords*line)) }
	for i, source := range s.sources {
		x, sums, half := lineOf(source), &s.table[i/4], 1<<(i%4)
		for k := range half {
			y, z := &sums[k&15], &sums[(k+half)&15]
			z[0], z[1], z[2], z[3] = x[0]^y[0], x[1]^y[1], x[2]^y[2], x[3]^y[3]
			z[4], z[5], z[6], z[7] = x[4]^y[4], x[5]^y[5], x[6]^y[6], x[7]^y[7]
		}
	}
	for i, selector := range selectors {
		z := lineOf(s.targets[i])
		z0, z1, z2, z3, z4, z5, z6, z7 := z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7]
		for nibble := range s.table {
			y := &s.table[nibble][selector&15]
			z0, z1, z2, z3, z4, z5, z6, z7 = z0^y[0], z1^y[1], z2^y[2], z3^y[3], z4^y[4], z5^y[5], z6^y[6], z7^y[7]
			selector >>= 4
		}
		*z = Line{z0, z1, z2, z3, z4, z5, z6, z7}
	}
}

// Transpose sets dst to the transpose of src, which has rows rows of cols bits.
func Transpose(dst, src Row, rows, cols int) {
	var from [64]bitvec.Vec
	for top := 0; top < rows; top += 64 {
		count := min(64, rows-top)
		for i := range count {
			from[i] = src(top + i)
		}
		for w := range bitvec.Words(cols) {
			var tile square
			for i, row := range from[:count] {
				tile[i] = row[w]
			}
			tile.transpose()
			for j, x := range tile[:min(64, cols-64*w)] {
				dst(64*w + j)[top/64] = x
			}
		}
	}
}

// AddBits adds count bits of src, from first on, to those of dst from at on. It takes a word of dst at a time.
func AddBits(dst bitvec.Vec, at int, src bitvec.Vec, first, count int) {
	for from, to, end := uint(first), uint(at), uint(at+count); to < end; {
		if words := (end - to) / 64; to%64 == 0 && words > 1 { // all but the last whole word, in a tight loop
			z, shift := dst[to/64:][:words-1], from%64
			low, high := src[from/64:][:len(z)], src[from/64+1:][:len(z)]
			for i := range z {
				z[i] ^= low[i]>>shift | high[i]<<1<<(^shift&63)
			}
			from, to = from+64*(words-1), to+64*(words-1)
		}
		count, word := min(64-to%64, end-to), src[from/64]>>(from%64)
		if from%64+count > 64 {
			word |= src[from/64+1] << (64 - from%64)
		}
		dst[to/64] ^= word & (^uint64(0) >> (64 - count)) << (to % 64)
		from, to = from+count, to+count
	}
}

// lookahead is how many entries early sumLinesY prefetches a line.
const lookahead = 24

// SumLines sets each line from first on to the sum of earlier ones: line first+k to
// that of the lines idx[ptr[k]] to idx[ptr[k+1]-1]. The caller must see
// to it that those lines exist, as the assembly kernel checks no bounds.
func SumLines(lines []Line, first int, ptr []int, idx []uint32) {
	// The kernel reads ahead in idx, so it leaves the last steps to the loop below. It
	// takes the others in batches, between which the goroutine can be preempted.
	const batch = 1 << 12
	for cpu.AVX2 {
		count, _ := slices.BinarySearch(ptr[1:min(len(ptr), batch)], len(idx)-lookahead)
		if count == 0 {
			break
		}
		sumLinesY(&lines[first][0], &lines[0][0], &ptr[0], &idx[0], count)
		first, ptr = first+count, ptr[count:]
	}
	for k := range lines[first:] {
		var z0, z1, z2, z3, z4, z5, z6, z7 uint64
		for _, j := range idx[ptr[k]:ptr[k+1]] {
			y := &lines[j]
			z0, z1, z2, z3, z4, z5, z6, z7 = z0^y[0], z1^y[1], z2^y[2], z3^y[3], z4^y[4], z5^y[5], z6^y[6], z7^y[7]
		}
		z := &lines[first+k]
		z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7] = z0, z1, z2, z3, z4, z5, z6, z7
	}
}
