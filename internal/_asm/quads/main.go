// This command writes the vector kernels of package quads. The plain kernels
// there say what they compute.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

// unroll is how many sums are in flight, to hide the latency of a multiply-add.
const unroll = 4

func main() {
	product("sparseAVX2", true)
	product("denseAVX2", false)
	dot()
	addScaled()
	Write("engine/kernel/quads")
}

func zeros() (sums [unroll]VecVirtual) {
	for i := range sums {
		sums[i] = Zero()
	}
	return sums
}

func store(sums [unroll]VecVirtual, dst Register) {
	VADDPD(sums[1], sums[0], sums[0])
	VADDPD(sums[3], sums[2], sums[2])
	VADDPD(sums[2], sums[0], sums[0])
	VMOVUPD(sums[0], Mem{Base: dst})
}

// loop emits body for k up to end: in rounds of unroll terms, and then singly. A term
// moves k on by stride. After each round, advance is told how many terms it had.
func loop(k, end Register, stride int, body func(u int), advance func(terms int)) {
	last := GP64()
	LEAQ(Mem{Base: end, Disp: -unroll * stride}, last)
	CMPQ(k, last)
	JG(LabelRef("tail"))
	Label("round")
	for u := range unroll {
		body(u)
	}
	advance(unroll)
	ADDQ(U32(unroll*stride), k)
	CMPQ(k, last)
	JLE(LabelRef("round"))
	Label("tail")
	CMPQ(k, end)
	JGE(LabelRef("done"))
	Label("single")
	body(0)
	advance(1)
	ADDQ(U32(stride), k)
	CMPQ(k, end)
	JL(LabelRef("single"))
	Label("done")
}

func product(name string, indexed bool) {
	indices := ""
	if indexed {
		indices = "col *uint32, "
	}
	Declare(name, "func(dst, x *[4]float64, ptr *int, "+indices+"val *float64, rows int)")
	dst, x, ptr, val, rows := Arg("dst"), Arg("x"), Arg("ptr"), Arg("val"), Arg("rows")
	k, end, from := GP64(), GP64(), GP64()
	var col Register
	if indexed {
		col = Arg("col")
	}
	MOVQ(Mem{Base: ptr}, k)
	Label("row")
	MOVQ(Mem{Base: ptr, Disp: 8}, end)
	sums := zeros()
	if !indexed {
		MOVQ(x, from)
	}
	loop(k, end, 1, func(u int) {
		entry, source := YMM(), Mem{Base: from, Disp: 32 * u}
		if indexed {
			j := GP64()
			MOVL(Mem{Base: col, Index: k, Scale: 4, Disp: 4 * u}, j.As32())
			SHLQ(U8(5), j)
			source = Mem{Base: x, Index: j, Scale: 1}
		}
		VBROADCASTSD(Mem{Base: val, Index: k, Scale: 8, Disp: 8 * u}, entry)
		VFMADD231PD(source, entry, sums[u])
	}, func(terms int) {
		if !indexed {
			ADDQ(U32(32*terms), from)
		}
	})
	store(sums, dst)
	ADDQ(U32(32), dst)
	ADDQ(U32(8), ptr)
	DECQ(rows)
	JNZ(LabelRef("row"))
	Done()
}

// each emits body for each of the n rows of some blocks.
func each(body func(u int, at func(block Register) Mem)) {
	k, end := GP64(), Arg("n")
	XORQ(k, k)
	SHLQ(U8(5), end)
	loop(k, end, 32, func(u int) {
		body(u, func(block Register) Mem { return Mem{Base: block, Index: k, Scale: 1, Disp: 32 * u} })
	}, func(int) {})
}

func dot() {
	Declare("dotAVX2", "func(sum, x, y *[4]float64, n int)")
	x, y, sums := Arg("x"), Arg("y"), zeros()
	each(func(u int, at func(Register) Mem) {
		v := Fresh(VMOVUPD, at(x))
		VFMADD231PD(at(y), v, sums[u])
	})
	store(sums, Arg("sum"))
	Done()
}

func addScaled() {
	Declare("addScaledAVX2", "func(dst, x, c, y *[4]float64, n int)")
	dst, x, y, c := Arg("dst"), Arg("x"), Arg("y"), YMM()
	VMOVUPD(Mem{Base: Arg("c")}, c)
	each(func(_ int, at func(Register) Mem) {
		v := Fresh(VMOVUPD, at(x))
		VFMADD231PD(at(y), c, v)
		VMOVUPD(v, at(dst))
	})
	Done()
}
