package lanes

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"

	"wproof/internal/base/word"
)

// The kernels in plain Go. The small ones need no double-word product, which
// WebAssembly lacks. Three things in them are for the sake of Go's compiler:
//
//   - The halves of a block's words are raised by 2^31, to be unsigned. On amd64 only an
//     unsigned load takes an index, and a signed one costs two more instructions. A row's
//     head holds the sum of its entries, by which its sums start 2^31 times too low. They may
//     wrap on the way, but end as they would without the raise.
//   - A loop over entries tests at its end. Otherwise all its additions are moved after all
//     its products, and those no longer fit in the registers.
//   - Like the assembly, they check no bounds.

// lazyStep returns (lo + 2^32·hi) / 2^32 modulo p, not fully reduced, as a raised word.
func lazyStep(lo, hi, inv, p0, p1 int64) uint64 {
	m := int64(int32(lo * inv))
	return uint64(hi+(lo-m*p0)>>32-m*p1) + offset
}

// exactStep is lazyStep for a prime that leaves no room.
func (k *constants) exactStep(lo, hi int64) uint64 {
	m := uint64(uint32(lo) * uint32(k.inv))
	a, b := uint64(hi+lo>>32)+k.half, m*(k.P>>32)+m*uint64(uint32(k.P))>>32
	return word.Sub(a, b, k.P) - k.half + offset
}

// signedPrime returns 1/p and the signed halves of p, for lazyStep.
func (k *constants) signedPrime() (inv, p0, p1 int64) {
	return int64(k.inv), int64(int32(k.P)), int64(split(int64(k.P))) >> 32
}

type smallEntry struct {
	at uint32
	a  int32
}

type wholeEntry struct{ at, lo, hi uint32 }

func (e *wholeEntry) value() uint64 { return uint64(e.lo) | uint64(e.hi)<<32 }

func (e *smallEntry) plus(n int) *smallEntry {
	return (*smallEntry)(unsafe.Add(unsafe.Pointer(e), n*int(unsafe.Sizeof(*e))))
}

// start returns the first value of the sums of the row that e heads.
func (e *smallEntry) start() int64 { return -int64(e.a) << 31 }

// sumEight returns the sums of a row over the eight halves of 32 bytes of a block. It
// is a function of its own so that the sums stay in registers.
//
//go:noinline
func sumEight(src unsafe.Pointer, e, last *smallEntry) (s0, s1, s2, s3, s4, s5, s6, s7 int64) {
	s0 = e.start()
	s1, s2, s3, s4, s5, s6, s7 = s0, s0, s0, s0, s0, s0, s0
	for {
		e = e.plus(1)
		x, a := (*[8]uint32)(unsafe.Add(src, 8*uintptr(e.at))), int64(e.a)
		s0 += a * int64(x[0])
		s1 += a * int64(x[1])
		s2 += a * int64(x[2])
		s3 += a * int64(x[3])
		s4 += a * int64(x[4])
		s5 += a * int64(x[5])
		s6 += a * int64(x[6])
		s7 += a * int64(x[7])
		if e == last {
			return
		}
	}
}

// lowAndHigh orders the sums of the two halves of a word, which come as they lie in memory.
func lowAndHigh(first, second int64) (lo, hi int64) {
	if cpu.IsBigEndian {
		return second, first
	}
	return first, second
}

func smallColumn(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	inv, p0, p1 := k.signedPrime()
	e := &word.View[smallEntry](data)[0]
	for i := range dst[:count] {
		if lo, hi := sumTwo(unsafe.Pointer(unsafe.SliceData(src)), e, e.plus(terms)); k.exact {
			dst[i] = k.exactStep(lo, hi)
		} else {
			dst[i] = lazyStep(lo, hi, inv, p0, p1)
		}
		e = e.plus(terms + 1)
	}
}

// sumTwo is sumEight for one word, whose low sum comes first.
//
//go:noinline
func sumTwo(src unsafe.Pointer, e, last *smallEntry) (lo, hi int64) {
	s0, s1 := e.start(), e.start()
	for {
		e = e.plus(1)
		x, a := (*[2]uint32)(unsafe.Add(src, 8*uintptr(e.at))), int64(e.a)
		s0 += a * int64(x[0])
		s1 += a * int64(x[1])
		if e == last {
			return lowAndHigh(s0, s1)
		}
	}
}

func smallWide(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	inv, p0, p1 := k.signedPrime()
	e, out := &word.View[smallEntry](data)[0], word.View[[4]uint64](dst)[:count]
	for i := range out {
		lo0, hi0, lo1, hi1, lo2, hi2, lo3, hi3 := sumEight(unsafe.Pointer(unsafe.SliceData(src)), e, e.plus(terms))
		lo0, hi0 = lowAndHigh(lo0, hi0)
		lo1, hi1 = lowAndHigh(lo1, hi1)
		lo2, hi2 = lowAndHigh(lo2, hi2)
		lo3, hi3 = lowAndHigh(lo3, hi3)
		if z := &out[i]; k.exact {
			*z = [4]uint64{k.exactStep(lo0, hi0), k.exactStep(lo1, hi1), k.exactStep(lo2, hi2), k.exactStep(lo3, hi3)}
		} else {
			z[0] = lazyStep(lo0, hi0, inv, p0, p1)
			z[1] = lazyStep(lo1, hi1, inv, p0, p1)
			z[2] = lazyStep(lo2, hi2, inv, p0, p1)
			z[3] = lazyStep(lo3, hi3, inv, p0, p1)
		}
		e = e.plus(terms + 1)
	}
}

// narrowStep returns t/2^32 - half modulo p, finished and raised, for 0 ≤ t < p·2^32.
func (k *constants) narrowStep(t uint64) uint32 {
	m := uint64(uint32(t) * uint32(k.inv))
	return uint32(word.Sub(t>>32, m*k.P>>32, k.P)-k.half) + low
}

func smallNarrow(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	inv, p := int64(k.inv), int64(k.P)
	lazy := func(t int64) uint32 { return uint32((t-int64(int32(t*inv))*p)>>32) + low }
	exact := func(t int64) uint32 { return k.narrowStep(uint64(t) + k.half<<32) }
	e, out := &word.View[smallEntry](data)[0], word.View[[8]uint32](dst)[:count]
	for i := range out {
		s0, s1, s2, s3, s4, s5, s6, s7 := sumEight(unsafe.Pointer(unsafe.SliceData(src)), e, e.plus(terms))
		if z := &out[i]; k.exact {
			*z = [8]uint32{exact(s0), exact(s1), exact(s2), exact(s3), exact(s4), exact(s5), exact(s6), exact(s7)}
		} else {
			z[0], z[1], z[2], z[3] = lazy(s0), lazy(s1), lazy(s2), lazy(s3)
			z[4], z[5], z[6], z[7] = lazy(s4), lazy(s5), lazy(s6), lazy(s7)
		}
		e = e.plus(terms + 1)
	}
}

// narrowBias returns multiples of p that keep the two sums of fullNarrow
// positive: each has 256 terms below 2^16·p in size, so p·2^24 is enough. The first
// is increased so that narrowStep's shift cancels.
func (k *constants) narrowBias() (b0, b1 uint64) {
	return k.P<<24 + k.Mul(k.half, k.up), k.P << 24
}

// sumHalves returns the sums of a row in two narrow columns, by the low and the
// high halves of its entries.
//
//go:noinline
func sumHalves(src [][2]uint32, row []wholeEntry) (lo0, hi0, lo1, hi1 int64) {
	for i := range row {
		e := &row[i]
		x0, x1 := int64(src[e.at][0])-low, int64(src[e.at][1])-low
		lo0, hi0 = lo0+int64(e.lo)*x0, hi0+int64(e.hi)*x0
		lo1, hi1 = lo1+int64(e.lo)*x1, hi1+int64(e.hi)*x1
	}
	return lo0, hi0, lo1, hi1
}

func fullNarrow(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	b0, b1 := k.narrowBias()
	fold := k.Reduce(1 << 48)
	finish := func(lo, hi int64) uint32 {
		top := uint64(hi) + b1
		return k.narrowStep(uint64(lo) + b0 + uint64(uint32(top))<<16 + top>>32*fold)
	}
	entries, pairs, out := word.View[wholeEntry](data), word.View[[2]uint32](src), word.View[[2]uint32](dst)
	for i := range out[:4*count] {
		lo0, hi0, lo1, hi1 := sumHalves(pairs[i&3:], entries[terms*(i>>2):][:terms])
		out[i][0], out[i][1] = finish(lo0, hi0), finish(lo1, hi1)
	}
}

// fullRow returns one column of a row in the coding whole, after two of
// Montgomery's steps of 64 bits.
func fullRow(src []uint64, row []wholeEntry, k *constants) uint64 {
	sum := word.Sum{Lo: row[0].value()}
	for i := 1; i < len(row); i++ {
		sum = sum.Add(row[i].value(), src[row[i].at])
	}
	t, _ := bits.Mul64(sum.Lo*k.inv, k.P)
	lo, carry := bits.Add64(sum.Hi, k.P-t, 0)
	return word.Redc(sum.Top+carry, lo, k.P, k.inv) - k.half + offset
}

func fullColumn(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	entries := word.View[wholeEntry](data)
	for i := range dst[:count] {
		dst[i] = fullRow(src, entries[(terms+1)*i:][:terms+1], k)
	}
}

func fullWide(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	entries := word.View[wholeEntry](data)
	for i := range dst[:4*count] {
		dst[i] = fullRow(src[i&3:], entries[(terms+1)*(i>>2):][:terms+1], k)
	}
}
