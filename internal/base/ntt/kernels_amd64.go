//go:build !purego

package ntt

import (
	"math/bits"

	"wproof/internal/base/cpu"
)

//go:generate go run -C ../../_asm ./ntt

// The vector kernels check no bounds, so each wrapper first touches the last
// element that its kernel will. Within a pair of tiles they order the points otherwise
// than the plain kernels do, which no product can tell.

// best returns the kernel for this CPU.
func best[K any](avx2, avx512 K) K {
	if cpu.AVX512 {
		return avx512
	}
	return avx2
}

// span returns the start of b, whose runs must have width points.
func (b batch) span(width int) *uint32 {
	_ = b.data[(b.count-1)*b.stride+width-1]
	return &b.data[0]
}

func (m mix) start() *uint32 { return m.span((len(m.weights)-1)*m.apart + m.width) }

// at returns the roots from first on, of which there must be count and a vector more.
func (t twiddles) at(first, count int) (w, shoup *uint32) {
	_ = t.shoup[first+count+lanes-1]
	return &t.w[first], &t.shoup[first]
}

// Each function from here on does what its plain twin in kernels.go describes.

func forward(b batch, first, blocks, half int, t twiddles, p uint32) {
	if !cpu.AVX2 {
		forwardPlain(b, first, blocks, half, t, p)
		return
	}
	w, shoup := t.at(first, blocks)
	best(forwardAVX2, forwardAVX512)(b.span(2*blocks*half), b.count, b.stride, blocks, half, w, shoup, p)
}

func inverse(b batch, first, blocks, half int, t twiddles, p uint32) {
	if !cpu.AVX2 {
		inversePlain(b, first, blocks, half, t, p)
		return
	}
	w, shoup := t.at(first, blocks)
	best(inverseAVX2, inverseAVX512)(b.span(2*blocks*half), b.count, b.stride, blocks, half, w, shoup, p)
}

func finish(b batch, half int, p uint32) {
	if !cpu.AVX2 {
		finishPlain(b, half, p)
		return
	}
	best(finishAVX2, finishAVX512)(b.span(2*half), b.count, b.stride, half, p)
}

func forwardTail(dst []uint32, step int, b batch, first, tiles int, t twiddles, p uint32) {
	if !cpu.AVX2 {
		forwardTailPlain(dst, step, b, first, tiles, t, p)
		return
	}
	w, shoup := t.at(0, (first+tiles)*tile/2)
	spectrum, data := batch{dst, tiles, step}.span(b.count*tile), b.span(tiles*tile)
	if cpu.AVX512 {
		forwardTailAVX512(spectrum, step, data, b.count, b.stride, first, tiles, w, shoup, p)
		return
	}
	w8, shoup8 := t.at(first, tiles)
	forwardAVX2(data, b.count, b.stride, tiles, tile/2, w8, shoup8, p)
	forwardTailAVX2(spectrum, step, data, b.count, b.stride, first, tiles, w, shoup, p)
}

func inverseTail(src []uint32, step int, b batch, first, tiles int, t twiddles, p uint32) {
	if !cpu.AVX2 {
		inverseTailPlain(src, step, b, first, tiles, t, p)
		return
	}
	w, shoup := t.at(0, (first+tiles)*tile/2)
	spectrum, data := batch{src, tiles, step}.span(b.count*tile), b.span(tiles*tile)
	if cpu.AVX512 {
		inverseTailAVX512(spectrum, step, data, b.count, b.stride, first, tiles, w, shoup, p)
		return
	}
	inverseTailAVX2(spectrum, step, data, b.count, b.stride, first, tiles, w, shoup, p)
	w8, shoup8 := t.at(first, tiles)
	inverseAVX2(data, b.count, b.stride, tiles, tile/2, w8, shoup8, p)
}

// blockKernels computes blocks of 1, 2 or 4 rows and 1 or 2 columns.
type blockKernels [][2]func(c, a, b, ahead *uint32, tiles, nc, na, nb, inner, cols int, add bool, p, negInv uint32)

var (
	pointwiseAVX2   = blockKernels{{pointwise1x1AVX2, pointwise1x2AVX2}, {pointwise2x1AVX2, pointwise2x2AVX2}}
	pointwiseAVX512 = blockKernels{{pointwise1x1AVX512, pointwise1x2AVX512}, {pointwise2x1AVX512, pointwise2x2AVX512}, {pointwise4x1AVX512, pointwise4x2AVX512}}
)

func pointwise(c, a, b []uint32, tiles int, s shape, q *prime) {
	if !cpu.AVX2 {
		pointwisePlain(c, a, b, tiles, s, q)
		return
	}
	na, nb, nc := s.rows*s.inner*tile, s.inner*s.cols*tile, s.rows*s.cols*tile
	_, _, _ = a[tiles*na-1], b[tiles*nb-1], c[tiles*nc-1]
	// Each kernel does a block of the result, on as many tiles as stay in the cache.
	most := max(1, cached/(na+nb))
	kernels := best(pointwiseAVX2, pointwiseAVX512)
	for t := 0; t < tiles; t += most {
		// Meanwhile each fetches two cache lines a term, of what the next tiles need.
		count, next := min(most, tiles-t), min(t+most, tiles)
		end := min(next+most, tiles)
		needs := [...][]uint32{b[next*nb : end*nb], a[next*na : end*na], c[next*nc : end*nc]}
		for i, wanted := 0, needs[:]; i < s.rows; {
			height := min(bits.Len(uint(s.rows-i)), len(kernels)) - 1
			for j := 0; j < s.cols; j += 2 {
				x := &a[t*na+i*s.inner*tile]
				ahead := x
				if len(wanted) > 0 && len(wanted[0]) > 0 {
					ahead = &wanted[0][0]
					if wanted[0] = wanted[0][min(2*count*s.inner*tile, len(wanted[0])):]; len(wanted[0]) == 0 {
						wanted = wanted[1:]
					}
				}
				kernel := kernels[height][min(s.cols-j, 2)-1]
				kernel(&c[t*nc+(i*s.cols+j)*tile], x, &b[t*nb+j*tile], ahead, count, nc, na, nb, s.inner, s.cols, s.add, q.p, q.negInv)
			}
			i += 1 << height
		}
	}
}

func residues(dst []uint32, stride, twin int, m mix, q *prime) {
	if !cpu.AVX2 {
		residuesPlain(dst, stride, twin, m, q)
		return
	}
	best(residuesAVX2, residuesAVX512)(batch{dst, m.count, stride}.span(twin+m.width), stride, m.start(), m.count, m.stride, m.apart, m.width, m.weights, twin, q.p, q.negInv)
}

func round(dst []uint32, stride int, m mix) {
	if !cpu.AVX2 {
		roundPlain(dst, stride, m)
		return
	}
	best(roundAVX2, roundAVX512)(batch{dst, m.count, stride}.span(m.width), stride, m.start(), m.count, m.stride, m.apart, m.width, m.weights)
}

func sums(dst []uint64, m mix) {
	if !cpu.AVX2 {
		sumsPlain(dst, m)
		return
	}
	_ = dst[m.count*m.width-1]
	best(sumsAVX2, sumsAVX512)(&dst[0], m.width, m.start(), m.count, m.stride, m.apart, m.width, m.weights)
}
