package lanes

import "wproof/internal/base/cpu"

//go:generate go run -C ../../_asm ./lanes

// The rows of the table. The generator has the same list.
const (
	kExact = iota // nonzero if the small kernels finish their reduction
	kP
	kPHigh
	kSignedPHigh
	kInv
	kCentre
	kLow
	kSign
	kMask
	kSmall0 // the first values of the sums
	kSmall1
	kFull0
	kFull1
	kFull2
	kFold
	kShift
	kOffset
	kP52
	kP32
	kOne
	kCount
)

// vectors holds each constant in every lane of a register.
type vectors [kCount][8]uint64

// vectorize switches f to the best kernels of this CPU.
func (f *form) vectorize(cols int) {
	if !cpu.AVX2 {
		return
	}
	if f.raise = 0; cols > f.width {
		f.width *= 2
	}
	switch {
	case f.width == 1 && cpu.AVX512:
		f.group, f.small, f.full, f.radix = 4, smallColumnAVX2, fullColumnIFMA, 104
	case f.width == 1:
		f.group, f.small, f.full, f.coding, f.radix = 4, smallColumnAVX2, fullColumnAVX2, thirds, 64
	case f.narrow && f.width == 8:
		f.small, f.units, f.full = smallNarrow8AVX2, unitsNarrow8AVX2, fullNarrow8AVX2
	case f.narrow && cpu.AVX512:
		f.small, f.full = smallNarrow16AVX512, fullNarrow16AVX512
	case f.narrow:
		f.small, f.units, f.full = smallNarrow16AVX2, unitsNarrow16AVX2, fullNarrow16AVX2
	case f.width == 4 && cpu.AVX512:
		f.small, f.full, f.radix = smallWide4AVX2, fullWide4IFMA, 104
	case f.width == 4:
		f.small, f.full, f.coding, f.radix = smallWide4AVX2, fullWide4AVX2, thirds, 64
	case cpu.AVX512:
		f.small, f.full, f.radix = smallWide8AVX512, fullWide8IFMA, 104
	default:
		f.small, f.full, f.coding, f.radix = smallWide8AVX2, fullWide8AVX2, thirds, 64
	}
	for i, x := range f.values() {
		for j := range f.table[i] {
			f.table[i][j] = x
		}
	}
}

func (f *form) values() [kCount]uint64 {
	p, half := f.P, f.half
	k := [kCount]uint64{
		kP: p, kPHigh: p >> 32, kSignedPHigh: split(int64(p)) >> 32, kInv: f.inv, kCentre: low - half,
		kLow: low, kSign: 1 << 63, kMask: 1<<32 - 1, kOffset: offset, kP52: p >> 52, kOne: 1,
	}
	if f.exact {
		k[kExact] = 1
	}
	if f.narrow {
		k[kP32], k[kCentre], k[kFold], k[kShift] = p|p<<32, half|half<<32, f.Reduce(1<<48), 1<<16
		k[kSmall0] = k[kExact] * half << 32
		k[kSmall1] = k[kSmall0]
		k[kFull0], k[kFull1] = f.narrowBias()
		return k
	}
	// The low sum is raised by 2^63 to stay positive, and the high one pays for it.
	// An unfinished result wants 2^31 more, for split.
	if k[kSmall0] = 1 << 63; f.exact {
		k[kSmall1] = half - low
	}
	// Each sum of thirds is raised by as much as it could fall, and then a little,
	// so that the total is half·2^64 modulo p.
	rest := f.Reduce2(half, 0)
	for j := range 3 {
		k[kFull0+j] = min((p-1)>>(22*j), third) << 40
		rest = f.Sub(rest, f.Mul(f.Reduce(k[kFull0+j]), 1<<(22*j)))
	}
	for j := range 3 {
		k[kFull0+j] += rest >> (22 * j) & third
	}
	return k
}
