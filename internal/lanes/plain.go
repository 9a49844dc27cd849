package lanes

import (
	"math/bits"

	"wproof/internal/word"
)

// The kernels in plain Go. The small ones need no double-word product, which
// WebAssembly lacks.

// lazyStep returns (lo + 2^32·hi) / 2^32 modulo p, unfinished, as two halves.
func lazyStep(lo, hi, inv, p0, p1 int64) uint64 {
	m := int64(int32(lo * inv))
	return split(hi + (lo-m*p0)>>32 - m*p1)
}

// exactStep is lazyStep for a prime that leaves no room.
func (k *constants) exactStep(lo, hi int64) uint64 {
	m := uint64(uint32(lo) * uint32(k.inv))
	a, b := uint64(hi+lo>>32)+k.half, m*(k.P>>32)+m*uint64(uint32(k.P))>>32
	return split(int64(word.Sub(a, b, k.P) - k.half))
}

// signedPrime returns 1/p and the signed halves of p, for lazyStep.
func (k *constants) signedPrime() (inv, p0, p1 int64) {
	return int64(k.inv), int64(int32(k.P)), int64(split(int64(k.P))) >> 32
}

func smallColumn(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	inv, p0, p1 := k.signedPrime()
	for i := range dst[:count] {
		var lo, hi int64
		row := data[2*terms*i:][:2*terms]
		for t := 0; t+1 < len(row); t += 2 {
			x, a := src[row[t]], int64(int32(row[t+1]))
			lo, hi = lo+a*int64(int32(x)), hi+a*(int64(x)>>32)
		}
		if k.exact {
			dst[i] = k.exactStep(lo, hi)
		} else {
			dst[i] = lazyStep(lo, hi, inv, p0, p1)
		}
	}
}

// sumWide sets sum to the low and the high sums of a row in four columns.
func sumWide(sum *[8]int64, src []uint64, row []uint32) {
	var l0, l1, l2, l3, h0, h1, h2, h3 int64
	halves := ints(src)
	for ; len(row) >= 2; row = row[2:] {
		at, a := 2*int(row[0]), int64(int32(row[1]))
		x := halves[at : at+8 : at+8]
		l0, h0 = l0+a*int64(x[0]), h0+a*int64(x[1])
		l1, h1 = l1+a*int64(x[2]), h1+a*int64(x[3])
		l2, h2 = l2+a*int64(x[4]), h2+a*int64(x[5])
		l3, h3 = l3+a*int64(x[6]), h3+a*int64(x[7])
	}
	*sum = [8]int64{l0, h0, l1, h1, l2, h2, l3, h3}
}

// lowHalf is the place of a word's low half among its two int32.
var lowHalf = int(ints([]uint64{1})[1])

func smallWide(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	var sum [8]int64
	inv, p0, p1 := k.signedPrime()
	l, h := lowHalf&1, ^lowHalf&1
	for i := range count {
		sumWide(&sum, src, data[2*terms*i:][:2*terms])
		z := (*[4]uint64)(dst[4*i:])
		if k.exact {
			for j := range z {
				z[j] = k.exactStep(sum[2*j+l], sum[2*j+h])
			}
			continue
		}
		z[0], z[1] = lazyStep(sum[l], sum[h], inv, p0, p1), lazyStep(sum[2+l], sum[2+h], inv, p0, p1)
		z[2], z[3] = lazyStep(sum[4+l], sum[4+h], inv, p0, p1), lazyStep(sum[6+l], sum[6+h], inv, p0, p1)
	}
}

// narrowStep returns t/2^32 - half modulo p, finished, for 0 ≤ t < p·2^32.
func (k *constants) narrowStep(t uint64) int32 {
	m := uint64(uint32(t) * uint32(k.inv))
	return int32(word.Sub(t>>32, m*k.P>>32, k.P) - k.half)
}

func smallNarrow(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	var sum [8]int64
	inv, p := int64(k.inv), int64(k.P)
	for i := range count {
		sumWide(&sum, src, data[2*terms*i:][:2*terms])
		z := (*[8]int32)(ints(dst[4*i:]))
		if k.exact {
			for j := range z {
				z[j] = k.narrowStep(uint64(sum[j]) + k.half<<32)
			}
			continue
		}
		for j := range z {
			z[j] = int32((sum[j] - int64(int32(sum[j]*inv))*p) >> 32)
		}
	}
}

// narrowBias returns multiples of p that keep the two sums of fullNarrow
// positive. The first is increased so that narrowStep's shift cancels.
func (k *constants) narrowBias() (b0, b1 uint64) {
	return k.P<<24 + k.Mul(k.half, k.up), k.P << 24
}

func fullNarrow(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	b0, b1 := k.narrowBias()
	fold, x := k.Reduce(1<<48), ints(src)
	for i := range count {
		var c0, c1 [8]int64
		for row := data[3*terms*i:][:3*terms]; len(row) >= 3; row = row[3:] {
			a0, a1 := int64(row[1]), int64(row[2])
			for j, y := range (*[8]int32)(x[2*int(row[0]):]) {
				c0[j] += a0 * int64(y)
				c1[j] += a1 * int64(y)
			}
		}
		z := (*[8]int32)(ints(dst[4*i:]))
		for j := range z {
			top := uint64(c1[j]) + b1
			z[j] = k.narrowStep(uint64(c0[j]) + b0 + uint64(uint32(top))<<16 + top>>32*fold)
		}
	}
}

// fullRow returns one column of a row in the coding whole.
func fullRow(src []uint64, row []uint32, k *constants) uint64 {
	sum := word.Sum{Lo: uint64(row[0]) | uint64(row[1])<<32}
	for t := 2; t+2 < len(row); t += 3 {
		sum = sum.Add(uint64(row[t+1])|uint64(row[t+2])<<32, src[row[t]]^offset)
	}
	t, _ := bits.Mul64(sum.Lo*k.inv, k.P)
	lo, carry := bits.Add64(sum.Hi, k.P-t, 0)
	return split(int64(word.Redc(sum.Top+carry, lo, k.P, k.inv) - k.half))
}

func fullColumn(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	size := 2 + 3*terms
	for i := range dst[:count] {
		dst[i] = fullRow(src, data[size*i:][:size], k)
	}
}

func fullWide(dst, src []uint64, data []uint32, count, terms int, k *constants) {
	size := 2 + 3*terms
	for i := range dst[:4*count] {
		dst[i] = fullRow(src[i%4:], data[size*(i/4):][:size], k)
	}
}
