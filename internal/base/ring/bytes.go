package ring

import (
	"encoding/binary"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
)

// Bytes is the ring for a modulus below [ByteLimit]. Its elements are always reduced, and a word adds eight at once.
type Bytes uint8

// ByteLimit leaves a byte room for the sum of two elements.
const ByteLimit = 128

func (r Bytes) Reduce([]uint8) {}
func (r Bytes) From(x *big.Int) uint8 {
	return uint8(new(big.Int).Mod(x, big.NewInt(int64(r))).Int64())
}

func (r Bytes) Entry(a *rational.Matrix, k int) uint8 {
	if x, small := a.Small(k); small {
		return uint8((x%int64(r) + int64(r)) % int64(r))
	}
	return r.From(a.Rat(k).Num())
}

func (r Bytes) AddMul(z, x []uint8, a *uint8) {
	const ones = 0x0101010101010101
	m, i := uint64(r), 0
	reduced := func(sum uint64) uint64 { return sum - ((sum+(ByteLimit-m)*ones)>>7&ones)*m } // for bytes below 2m
	for ; i+8 <= len(z); i += 8 {
		sum, term, times := binary.LittleEndian.Uint64(z[i:]), binary.LittleEndian.Uint64(x[i:]), uint64(*a)
		if times == m-1 {
			term, times = m*ones-term, 1
		}
		for ; times > 1; times >>= 1 {
			sum, term = reduced(sum+term*(times&1)), reduced(2*term)
		}
		binary.LittleEndian.PutUint64(z[i:], reduced(sum+term*times))
	}
	for ; i < len(z); i++ {
		z[i] = uint8((uint32(z[i]) + uint32(*a)*uint32(x[i])) % uint32(r))
	}
}

func (r Bytes) Indivisible(z []uint8, m *big.Int) int {
	var multiple [256]bool
	for x, step := 0, int(m.Int64()); x < len(multiple); x += step {
		multiple[x] = true
	}
	return slices.IndexFunc(z, func(x uint8) bool { return !multiple[x] })
}
