package packed

import (
	"cmp"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

// A Sparse is a matrix of zeros and ones that multiplies 64 columns at once.
//
// Its rows are sorted by length and interleaved in groups, so that loops are
// predictable and sums independent. The product comes out in that order, and the
// next matrix takes it so.
type Sparse struct {
	Place []uint32 // of each row in a product

	starts []int // of each group in idx
	idx    [][group]uint32
}

const group = 8

// Room returns the words that a block of n rows takes. Word n of an operand
// must be zero, as short rows are padded with it.
func Room(n int) int { return (n + group) / group * group }

// Arrange returns the matrix of these compressed rows, whose product will be
// in the order of Place. It needs Connect before Mul.
func Arrange(ptr []int, idx []uint32, cols int) *Sparse {
	order := make([]uint32, len(ptr)-1)
	for i := range order {
		order[i] = uint32(i)
	}
	length := func(i uint32) int { return ptr[i+1] - ptr[i] }
	slices.SortFunc(order, func(i, j uint32) int {
		if d := cmp.Compare(length(j), length(i)); d != 0 {
			return d
		}
		return cmp.Compare(i, j)
	})
	m := &Sparse{Place: make([]uint32, len(order)), starts: []int{0}}
	for at := 0; at < len(order); at += group {
		m.starts = append(m.starts, m.starts[at/group]+length(order[at]))
	}
	none := [group]uint32(slices.Repeat([]uint32{uint32(cols)}, group))
	m.idx = slices.Repeat([][group]uint32{none}, m.starts[len(m.starts)-1])
	for at, i := range order {
		m.Place[i] = uint32(at)
		for k, j := range idx[ptr[i]:ptr[i+1]] {
			m.idx[m.starts[at/group]+k][at%group] = j
		}
	}
	return m
}

// Connect says that row j of the operand will be at place[j].
func (m *Sparse) Connect(place []uint32) {
	for k := range m.idx {
		for r, j := range m.idx[k] {
			if int(j) < len(place) {
				m.idx[k][r] = place[j]
			}
		}
	}
}

// Mul sets dst = m src. Each has the Room of its rows.
func (m *Sparse) Mul(dst, src []uint64, threads int) {
	run.Rows(min(threads, len(m.idx)/cost.PackedThreadGroups), m.starts, func(from, to int) {
		for g := from; g < to; g++ {
			sumGroup((*[group]uint64)(dst[g*group:]), src, m.idx[m.starts[g]:m.starts[g+1]])
		}
	})
}

func sumGroup(z *[group]uint64, src []uint64, idx [][group]uint32) {
	var z0, z1, z2, z3, z4, z5, z6, z7 uint64
	for k := range idx {
		j := &idx[k]
		z0 ^= src[j[0]]
		z1 ^= src[j[1]]
		z2 ^= src[j[2]]
		z3 ^= src[j[3]]
		z4 ^= src[j[4]]
		z5 ^= src[j[5]]
		z6 ^= src[j[6]]
		z7 ^= src[j[7]]
	}
	z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7] = z0, z1, z2, z3, z4, z5, z6, z7
}

// Marked returns, for each k, the sum of the x[i] whose marks[i] has bit k.
func Marked(x []uint64, marks []uint16) (sums [16]uint64) {
	var low, high [256]uint64
	x = x[:len(marks)]
	for i, mark := range marks {
		low[uint8(mark)] ^= x[i]
		high[mark>>8] ^= x[i]
	}
	for k := 7; k >= 0; k-- {
		for i := range 1 << k {
			l, h := low[1<<k+i], high[1<<k+i]
			sums[k], sums[8+k], low[i], high[i] = sums[k]^l, sums[8+k]^h, low[i]^l, high[i]^h
		}
	}
	return sums
}
