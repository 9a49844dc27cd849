// This command writes the kernels of package packed.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

func main() {
	addMul()
	addSelected("addSelectedY", 2)
	addSelected("addSelectedZ", 1)
	sumLines()
	Write("engine/kernel/packed")
}

// addMul adds a x to z, two words a step, and returns the word that is left over.
func addMul() {
	Width = 16
	Declare("addMulX", "func(z, x *uint64, a uint64, steps int) uint64")
	z, x, a, last := Arg("z"), Arg("x"), XMM(), XMM()
	VMOVQ(Arg("a"), a)
	VPXOR(last, last, last)
	Repeat("step", Arg("steps"), func() {
		v, t := Fetch(At(x, 0)), XMM()
		even, odd := Carryless(0x00, v, a), Carryless(0x10, v, a)
		VPALIGNR(U8(8), last, odd, t)
		VMOVDQA(odd, last)
		Xor(t, even, even)
		Xor(At(z, 0), even, even)
		VMOVDQU(even, At(z, 0))
		Advance(16, x, z)
	})
	r := GP64()
	VPEXTRQ(U8(1), last, r)
	Store(r, ReturnIndex(0))
	RET()
}

// addSelected is workspace.addSelected. A line of 64 bytes takes parts vectors.
func addSelected(name string, parts int) {
	Width = 64 / parts
	Declare(name, "func(table *uint64, sources *[64]*uint64, targets **uint64, selectors []uint64, lines int)")
	table, offset := Arg("table"), GP64()
	XORQ(offset, offset)
	row := func(list Register, i int) Register {
		r := Clone(At(list, 8*i))
		ADDQ(offset, r)
		PREFETCHT0(At(r, 64))
		return r
	}
	Repeat("line", Arg("lines"), func() {
		sources, entry := Arg("sources"), Clone(table)
		Repeat("group", Clone(U32(16)), func() {
			rows := []Register{row(sources, 0), row(sources, 1), row(sources, 2), row(sources, 3)}
			for part := range parts {
				var in [4]VecVirtual
				for i, r := range rows {
					in[i] = Fetch(At(r, part*Width))
				}
				// Gray's code. Entry 0 stays zero.
				sum := Fetch(At(rows[0], part*Width))
				for i, flip := range []int{0, 1, 0, 2, 0, 1, 0, 3, 0, 1, 0, 2, 0, 1, 0} {
					if i > 0 {
						Xor(in[flip], sum, sum)
					}
					Move(sum, At(entry, 64*((i+1)^(i+1)>>1)+part*Width))
				}
			}
			ADDQ(U8(32), sources)
			ADDQ(U32(1024), entry)
		})
		targets, selectors := Arg("targets"), Load(Param("selectors").Base(), GP64())
		Repeat("target", Load(Param("selectors").Len(), GP64()), func() {
			selector := Clone(At(selectors, 0))
			r, sums := row(targets, 0), make([]VecVirtual, parts)
			for part := range sums {
				sums[part] = Fetch(At(r, part*Width))
			}
			for group := range 16 {
				pick := GP64()
				RORXQ(U8((4*group+58)%64), selector, pick) // the nibble, times 64
				ANDQ(U32(15*64), pick)
				for part, sum := range sums {
					Xor(Mem{Base: table, Index: pick, Scale: 1, Disp: 1024*group + part*Width}, sum, sum)
				}
			}
			for part, sum := range sums {
				Move(sum, At(r, part*Width))
			}
			Advance(8, targets, selectors)
		})
		ADDQ(U8(64), offset)
	})
	Done()
}

// sumLines is count steps of SumLines, whose results go to dst.
func sumLines() {
	const lookahead = 24 // as in engine/kernel/packed/product.go
	Declare("sumLinesY", "func(dst, lines *uint64, ptr *int, idx *uint32, count int)")
	dst, lines, ptr, idx, k := Arg("dst"), Arg("lines"), Arg("ptr"), Arg("idx"), GP64()
	MOVQ(At(ptr, 0), k)
	line := func(ahead int) Mem {
		offset := GP64()
		MOVL(Mem{Base: idx, Index: k, Scale: 4, Disp: 4 * ahead}, offset.As32())
		SHLQ(U8(6), offset)
		return Mem{Base: lines, Index: offset, Scale: 1}
	}
	Repeat("step", Arg("count"), func() {
		end, low, high := GP64(), YMM(), YMM()
		ADDQ(U8(8), ptr)
		MOVQ(At(ptr, 0), end)
		VPXOR(low, low, low)
		VPXOR(high, high, high)
		CMPQ(k, end)
		JGE(LabelRef("store"))
		Label("term")
		PREFETCHT0(line(lookahead))
		x := line(0)
		VPXOR(x, low, low)
		VPXOR(x.Offset(32), high, high)
		INCQ(k)
		CMPQ(k, end)
		JLT(LabelRef("term"))
		Label("store")
		VMOVDQU(low, At(dst, 0))
		VMOVDQU(high, At(dst, 32))
		ADDQ(U8(64), dst)
	})
	Done()
}
