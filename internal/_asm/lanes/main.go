// This command writes the vector kernels of package lanes. The plain kernels
// there say what they compute.
package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

// The rows of the table of constants, as in vector.go there.
const (
	kExact = iota
	kP
	kPHigh
	kSignedPHigh
	kInv
	kCentre
	kLow
	kSign
	kMask
	kSmall0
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
)

func main() {
	column, one, two, zmm := gen{vectors: 1, column: true}, gen{vectors: 1}, gen{vectors: 2}, gen{vectors: 1, zmm: true}
	column.small("smallColumnAVX2")
	column.thirds("fullColumnAVX2")
	column.ifma("fullColumnIFMA")
	one.small("smallWide4AVX2")
	one.thirds("fullWide4AVX2")
	one.ifma("fullWide4IFMA")
	two.small("smallWide8AVX2")
	two.thirds("fullWide8AVX2")
	zmm.small("smallWide8AVX512")
	zmm.ifma("fullWide8IFMA")
	for _, g := range []gen{one, two, zmm} {
		g.narrow = true
		name := fmt.Sprintf("Narrow%dAVX2", 8*g.vectors)
		if g.zmm {
			name = "Narrow16AVX512"
		}
		g.small("small" + name)
		g.halves("full" + name)
		if !g.zmm {
			g.units("units" + name)
		}
	}
	Write("product/lanes", "*struct{}", "*constants")
}

// A gen writes one kernel.
type gen struct {
	vectors int  // registers in a row of a block
	zmm     bool // they have 512 bits, not 256
	narrow  bool
	column  bool // the lanes are four rows of the matrix

	paired bool // the loop takes two entries at a time
	// lead, if set, takes the first entries of each row.
	lead func(sums [][]VecVirtual)

	dst, src, data, count, terms, table Register
	at                                  int                // bytes from data to the current entry
	held                                map[int]VecVirtual // constants that are kept in registers
}

func (g *gen) begin(name string) {
	g.beginWith(name, "count, terms")
}

func (g *gen) beginWith(name, counts string) {
	if Width = 32; g.zmm {
		Width = 64
	}
	Declare(name, "func(dst, src []uint64, data []uint32, "+counts+" int, k *struct{})")
	g.hold()
	g.paired, g.lead = false, nil
	g.dst, g.src, g.data = Load(Param("dst").Base(), GP64()), Load(Param("src").Base(), GP64()), Load(Param("data").Base(), GP64())
	g.count, g.terms, g.table = Arg("count"), Arg("terms"), Arg("k")
}

// k returns a constant.
func (g *gen) k(row int) Op {
	if r, ok := g.held[row]; ok {
		return r
	}
	return Mem{Base: g.table, Disp: 64 * row}
}

// hold keeps these constants, and no others, in registers.
func (g *gen) hold(rows ...int) {
	g.held = map[int]VecVirtual{}
	for _, row := range rows {
		g.held[row] = Fetch(g.k(row))
	}
}

func (g *gen) shr(x Op, n int) VecVirtual { return Fresh(VPSRLQ, U8(n), x) }

// ahead is how many entries early a row of the block is prefetched.
const ahead = 24

// rows writes the loops over rows and their entries, and returns from the kernel.
// start gives the first sums of a register. entry adds to them, and finish reduces them.
func (g *gen) rows(label string, words int, start func() []VecVirtual, entry func(x []Op, sums [][]VecVirtual), finish func([]VecVirtual) VecVirtual) {
	Label(label)
	sums := make([][]VecVirtual, g.vectors)
	for v := range sums {
		sums[v] = start()
	}
	if g.lead != nil {
		g.lead(sums)
	}
	entries := func(count int) {
		size := g.size(words)
		for i := range count {
			g.at = i * size
			entry(g.operands(size), sums)
		}
		ADDQ(I32(count*size), g.data)
	}
	left := Clone(g.terms)
	if g.paired {
		SHRQ(U8(1), left)
		JCC(LabelRef(label + "_entries"))
		entries(1)
		TESTQ(left, left)
		JZ(LabelRef(label + "_done"))
		Label(label + "_entries")
		entries(2)
	} else {
		Label(label + "_entries")
		entries(1)
	}
	DECQ(left)
	JNZ(LabelRef(label + "_entries"))
	if g.paired {
		Label(label + "_done")
	}
	for v := range sums {
		Move(finish(sums[v]), Mem{Base: g.dst, Disp: v * Width})
	}
	ADDQ(U8(g.vectors*Width), g.dst)
	DECQ(g.count)
	JNZ(LabelRef(label))
	Done()
}

// operands returns the row of the block that the current entry wants.
func (g *gen) operands(size int) (x []Op) {
	if g.column {
		return []Op{g.gather()}
	}
	at := GP64()
	MOVL(g.entry(size*ahead), at.As32())
	PREFETCHT0(Mem{Base: g.src, Index: at, Scale: 8})
	MOVL(g.entry(0), at.As32())
	for v := range g.vectors {
		x = append(x, Mem{Base: g.src, Index: at, Scale: 8, Disp: v * Width})
	}
	return x
}

// entry addresses a byte of the current entry.
func (g *gen) entry(disp int) Mem { return Mem{Base: g.data, Disp: g.at + disp} }

// gather loads the elements that four rows want. Separate loads are as fast as
// the gather instruction at its best, and far faster than at its worst.
func (g *gen) gather() VecVirtual {
	var at [4]GPVirtual
	for i := 0; i < 4; i += 2 {
		at[i], at[i+1] = GP64(), GP64()
		MOVQ(g.entry(4*i), at[i+1])
		MOVL(at[i+1].As32(), at[i].As32())
		SHRQ(U8(32), at[i+1])
	}
	x := YMM()
	VMOVQ(Mem{Base: g.src, Index: at[0], Scale: 8}, x.AsX())
	for i := 1; i < 4; i++ {
		VPBLENDD(U8(3<<(2*i)), Fresh(VPBROADCASTQ, Mem{Base: g.src, Index: at[i], Scale: 8}), x, x)
	}
	return x
}

// word returns the given word of the current entry, in the low half of each lane.
func (g *gen) word(i int) VecVirtual {
	if g.column {
		return Fresh(VPMOVZXDQ, g.entry(16*i))
	}
	return Fresh(VPBROADCASTD, g.entry(4*i))
}

// long returns words i and i+1 of the current entry, as one number in each lane.
func (g *gen) long(i int) VecVirtual {
	if g.column {
		return Fresh(VPORQ, g.word(i), Fresh(VPSLLQ, U8(32), g.word(i+1)))
	}
	return Fresh(VPBROADCASTQ, g.entry(4*i))
}

// size returns the bytes that some words of an entry take.
func (g *gen) size(words int) int {
	if g.column {
		return 16 * words
	}
	return 4 * words
}

// from returns a start for rows that copies constants.
func (g *gen) from(rows ...int) func() []VecVirtual {
	return func() (sums []VecVirtual) {
		for _, row := range rows {
			sums = append(sums, Fetch(g.k(row)))
		}
		return sums
	}
}

// addProduct adds the signed product of the low halves of x and a.
func (g *gen) addProduct(sum VecVirtual, x Op, a VecVirtual) {
	VPADDQ(Fresh(VPMULDQ, x, a), sum, sum)
}

// small writes a kernel for int32 entries. Its two sums take the low and the high
// halves of the lanes: the two limbs of a wide element, or two narrow elements.
func (g *gen) small(name string) {
	g.begin(name)
	lazy, exact := g.lazyWide, g.exactWide
	if g.narrow {
		lazy, exact = g.lazyNarrow, g.exactNarrow
	}
	CMPQ(g.k(kExact), U8(0))
	JNE(LabelRef("exact"))
	g.paired = true
	g.hold(kSmall0, kSmall1, kInv, kP, kSignedPHigh, kLow)
	g.rows("lazy", 2, g.from(kSmall0, kSmall1), g.smallEntry, lazy)
	g.hold()
	g.rows("exact", 2, g.from(kSmall0, kSmall1), g.smallEntry, exact)
}

func (g *gen) smallEntry(x []Op, sums [][]VecVirtual) {
	a := g.word(1)
	for v := range x {
		y := x[v]
		if !g.column {
			y = Fetch(y)
		}
		g.addProducts(sums[v], y, a)
	}
}

// addProducts adds a times the low halves of x to one sum, and a times the high halves to the other.
func (g *gen) addProducts(sums []VecVirtual, x Op, a VecVirtual) {
	g.addProduct(sums[0], x, a)
	g.addProduct(sums[1], Fresh(VMOVSHDUP, x), a)
}

// units writes a narrow small kernel whose rows begin with entries of 1, and then of -1.
// It serves only primes that leave room for those, so its reduction is lazy.
func (g *gen) units(name string) {
	g.beginWith(name, "count, plus, minus, terms")
	g.hold(kInv, kP, kOne)
	g.lead = func(sums [][]VecVirtual) {
		totals := g.from(slices.Repeat([]int{kSmall0}, g.vectors)...)() // zeros
		loop := func(count string, add func(...Op)) {
			left, size := Arg(count), g.size(2)
			entries := func(n int) {
				for i := range n {
					g.at = i * size
					for v, x := range g.operands(size) {
						add(x, totals[v], totals[v])
					}
				}
				ADDQ(I32(n*size), g.data)
			}
			SHRQ(U8(1), left)
			JCC(LabelRef(count + "_even"))
			entries(1)
			Label(count + "_even")
			TESTQ(left, left)
			JZ(LabelRef(count + "_done"))
			Label(count + "_pairs")
			entries(2)
			DECQ(left)
			JNZ(LabelRef(count + "_pairs"))
			Label(count + "_done")
		}
		loop("plus", func(o ...Op) { VPADDD(o...) })
		loop("minus", func(o ...Op) { VPSUBD(o...) })
		for v, total := range totals {
			g.addProducts(sums[v], total, g.held[kOne])
		}
	}
	g.rows("row", 2, g.from(kSmall0, kSmall1), g.smallEntry, g.lazyNarrow)
}

// thirds writes a kernel for any entries and wide elements, with sums of weight
// 1, 2^22 and 2^44.
func (g *gen) thirds(name string) {
	g.begin(name)
	g.rows("row", 7, g.from(kFull0, kFull1, kFull2), func(x []Op, sums [][]VecVirtual) {
		for half, load := range []func(...Op){Move, VMOVSHDUP} {
			var limbs []VecVirtual
			for v := range x {
				limbs = append(limbs, Fresh(load, x[v]))
			}
			for j := range 3 {
				a := g.word(1 + 3*half + j)
				for v := range x {
					g.addProduct(sums[v][j], limbs[v], a)
				}
			}
		}
	}, func(c []VecVirtual) VecVirtual {
		// Regroup by weights 1, 2^32 and 2^64, and take a first step.
		w0 := Fresh(VPADDQ, Fresh(And, g.k(kMask), Fresh(VPSLLQ, U8(22), c[1])), c[0])
		w1 := Fresh(VPADDQ, Fresh(And, g.k(kMask), Fresh(VPSLLQ, U8(12), c[2])), g.shr(c[1], 10))
		rest := Fresh(VPSUBQ, g.quotient(w0), Fetch(g.k(kP)))
		VPADDQ(g.shr(w0, 32), w1, w1)
		VPADDQ(Fresh(And, g.k(kMask), rest), w1, w1)
		return g.exactWide([]VecVirtual{w1, Fresh(VPADDQ, g.shr(rest, 32), g.shr(c[2], 20))})
	})
}

// halves writes a kernel for any entries and narrow elements, with sums of weight
// 1 and 2^16 for the even elements, and two for the odd.
func (g *gen) halves(name string) {
	g.begin(name)
	g.rows("row", 3, g.from(kFull0, kFull1, kFull0, kFull1), func(x []Op, sums [][]VecVirtual) {
		a := []VecVirtual{g.word(1), g.word(2)}
		for v := range x {
			for half, load := range []func(...Op){Move, VMOVSHDUP} {
				y := Fresh(load, x[v])
				g.addProduct(sums[v][2*half], y, a[0])
				g.addProduct(sums[v][2*half+1], y, a[1])
			}
		}
	}, func(c []VecVirtual) VecVirtual {
		for i := 0; i < 4; i += 2 {
			VPADDQ(Fresh(VPMULUDQ, g.k(kShift), c[i+1]), c[i], c[i])
			VPADDQ(Fresh(VPMULUDQ, g.k(kFold), g.shr(c[i+1], 32)), c[i], c[i])
		}
		return g.exactNarrow([]VecVirtual{c[0], c[2]})
	})
}

// ifma writes a kernel for any entries and wide elements, on 52-bit limbs. Seven
// separate sums, of weights 1, 2^52 and 2^104, keep the multipliers busy.
func (g *gen) ifma(name string) {
	g.begin(name)
	lo, hi := func(z VecVirtual, x, y Op) { VPMADD52LUQ(x, y, z) }, func(z VecVirtual, x, y Op) { VPMADD52HUQ(x, y, z) }
	zero := NewVec()
	VPXORQ(zero, zero, zero)
	g.hold(kOffset, kInv, kP, kP52)
	g.rows("row", 3, func() []VecVirtual {
		g.at = 0
		bias := g.long(1)
		ADDQ(U8(g.size(3)), g.data)
		sums := []VecVirtual{g.shr(Fresh(VPSLLQ, U8(12), bias), 12), g.shr(bias, 52)}
		for range 5 {
			sums = append(sums, Fresh(VMOVDQA64, zero))
		}
		return sums
	}, func(x []Op, sums [][]VecVirtual) {
		c := sums[0]
		x0, a0 := Fresh(VPXORQ, g.k(kOffset), Fetch(x[0])), g.long(1)
		x1, a1 := g.shr(x0, 52), g.shr(a0, 52)
		lo(c[0], x0, a0)
		hi(c[1], x0, a0)
		lo(c[2], x0, a1)
		lo(c[3], x1, a0)
		hi(c[4], x0, a1)
		hi(c[5], x1, a0)
		lo(c[6], x1, a1)
	}, func(c []VecVirtual) VecVirtual {
		// quotient returns the limbs of m·p/2^52, where m·p ends like w.
		quotient := func(w VecVirtual) (q0, q1 VecVirtual) {
			m, q0, q1 := Fresh(VMOVDQA64, zero), Fresh(VMOVDQA64, zero), Fresh(VMOVDQA64, zero)
			lo(m, g.k(kInv), w)
			hi(q0, g.k(kP), m)
			lo(q0, g.k(kP52), m)
			hi(q1, g.k(kP52), m)
			return q0, q1
		}
		// Two of Montgomery's steps subtract less than p·2^104 in all, so the result
		// a - b lies between -p and p. Here a is small, and may be negative.
		q0, q1 := quotient(c[0])
		w1 := Fresh(VPSUBQ, q0, Fresh(VPADDQ, Fresh(VPADDQ, c[1], c[2]), Fresh(VPADDQ, c[3], g.shr(c[0], 52))))
		w2 := Fresh(VPSUBQ, q1, Fresh(VPADDQ, Fresh(VPADDQ, c[4], c[5]), c[6]))
		q0, q1 = quotient(w1)
		a, b := Fresh(VPADDQ, Fresh(VPSRAQ, U8(52), w1), w2), Fresh(VPADDQ, Fresh(VPSLLQ, U8(52), q1), q0)
		r, below, negative := Fresh(VPSUBQ, b, a), K(), K()
		VPCMPUQ(U8(1), b, a, below)
		VPMOVQ2M(a, negative)
		KORB(negative, below, below)
		VPADDQ(g.k(kP), r, below, r)
		return g.centre(r)
	})
}

// quotient returns m·p/2^32, for the m below 2^32 that makes m·p end like w.
func (g *gen) quotient(w VecVirtual) VecVirtual {
	m := Fresh(VPMULUDQ, g.k(kInv), w)
	return Fresh(VPADDQ, Fresh(VPMULUDQ, g.k(kPHigh), m), g.shr(Fresh(VPMULUDQ, g.k(kP), m), 32))
}

// centre returns r - half as two signed halves.
func (g *gen) centre(r VecVirtual) VecVirtual {
	return Fresh(Xor, g.k(kLow), Fresh(VPADDQ, g.k(kCentre), r))
}

func (g *gen) lazyWide(c []VecVirtual) VecVirtual {
	m := Fresh(VPMULUDQ, g.k(kInv), c[0])
	lo := Fresh(VPSUBQ, Fresh(VPMULDQ, g.k(kP), m), c[0])
	hi := Fresh(VPSUBQ, Fresh(VPMULDQ, g.k(kSignedPHigh), m), c[1])
	return Fresh(Xor, g.k(kLow), Fresh(VPADDQ, g.shr(lo, 32), hi))
}

// exactWide finishes c[0] + 2^32·c[1], which lies in 0..p·2^32-1.
func (g *gen) exactWide(c []VecVirtual) VecVirtual {
	a, b := Fresh(VPADDQ, g.shr(c[0], 32), c[1]), g.quotient(c[0])
	r := Fresh(VPSUBQ, b, a)
	if g.zmm {
		below := K()
		VPCMPUQ(U8(1), b, a, below)
		VPADDQ(g.k(kP), r, below, r)
	} else {
		below := Fresh(VPCMPGTQ, Fresh(Xor, g.k(kSign), a), Fresh(Xor, g.k(kSign), b))
		VPADDQ(Fresh(And, g.k(kP), below), r, r)
	}
	return g.centre(r)
}

// highs interleaves the high halves of even and odd.
func (g *gen) highs(even, odd VecVirtual) VecVirtual {
	if !g.zmm {
		z := Fresh(VMOVSHDUP, even)
		VPBLENDD(U8(0xaa), odd, z, z)
		return z
	}
	// Keep z where the mask is set, and take odd elsewhere.
	z := g.shr(even, 32)
	VPTERNLOGQ(U8(0xe4), g.k(kMask), odd, z)
	return z
}

func (g *gen) lazyNarrow(c []VecVirtual) VecVirtual {
	for _, t := range c {
		VPSUBQ(Fresh(VPMULDQ, g.k(kP), Fresh(VPMULUDQ, g.k(kInv), t)), t, t)
	}
	return g.highs(c[0], c[1])
}

// exactNarrow finishes two sums that lie in 0..p·2^32-1.
func (g *gen) exactNarrow(c []VecVirtual) VecVirtual {
	multiple := func(t VecVirtual) VecVirtual { return Fresh(VPMULUDQ, g.k(kP), Fresh(VPMULUDQ, g.k(kInv), t)) }
	a, b := g.highs(c[0], c[1]), g.highs(multiple(c[0]), multiple(c[1]))
	r := Fresh(VPSUBD, b, a)
	if g.zmm {
		below := K()
		VPCMPUD(U8(1), b, a, below)
		VPADDD(g.k(kP32), r, below, r)
	} else {
		fix := Fresh(VPCMPEQD, Fresh(VPMAXUD, a, b), a)
		VPANDN(g.k(kP32), fix, fix)
		VPADDD(fix, r, r)
	}
	return Fresh(VPSUBD, g.k(kCentre), r)
}
