// This command writes the AVX2 kernels of package lanedet. Each has a twin in
// arithmetic.go that says what it computes. Strides count vectors of four doubles.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

func main() {
	round = GLOBL("round", RODATA|NOPTR)
	DATA(0, U64(math.Float64bits(3<<51)))
	tiles()
	column()
	scale()
	invert()
	extend()
	widen()
	narrow()
	scatter()
	Write("engine/kernel/lanedet")
}

var round Mem

// reducer loads the constants of the moduli at m, and returns a function that reduces a register.
func reducer(m Register) func(VecVirtual) {
	p, inverse, shift := Fresh(VMOVUPD, Mem{Base: m}), Fresh(VMOVUPD, Mem{Base: m, Disp: 32}), YMM()
	VBROADCASTSD(round, shift)
	return func(v VecVirtual) {
		q := Fresh(VMOVUPD, shift)
		VFMADD231PD(inverse, v, q)
		VSUBPD(shift, q, q)
		VFNMADD231PD(p, q, v)
	}
}

func tiles() {
	Declare("tilesY", "func(m *[12]float64, c *[4]float64, ldc int, x *[4]float64, ldx int, y *[4]float64, ldy, depth, count int)")
	ldc, ldx, ldy, y := Scaled("ldc", 5), Scaled("ldx", 5), Scaled("ldy", 5), Arg("y")
	c := RowsAt(Arg("c"), ldc, 4)
	Repeat("tile", Arg("count"), func() {
		var sums [12]VecVirtual
		for t := range sums {
			sums[t] = Fresh(VMOVUPD, c.At(t/3, 32*(t%3)))
		}
		for t := range 8 {
			PREFETCHT0(c.At(t/2, 32*(4+t%2)))
		}
		left, right, depth := RowsAt(Arg("x"), ldx, 4), RowsAt(y, ldy, 3), Arg("depth")
		Unrolled(depth, 2, func(n int) {
			for k := range n {
				b := [3]VecVirtual{Fresh(VMOVUPD, right.At(0, 32*k)), Fresh(VMOVUPD, right.At(1, 32*k)), Fresh(VMOVUPD, right.At(2, 32*k))}
				for i := range 4 {
					a := Fresh(VMOVUPD, left.At(i, 32*k))
					for j := range b {
						VFNMADD231PD(b[j], a, sums[3*i+j])
					}
				}
			}
			Advance(32*n, append(left.Bases, right.Bases...)...)
		})
		reduce := reducer(Arg("m"))
		for t, sum := range sums {
			reduce(sum)
			VMOVUPD(sum, c.At(t/3, 32*(t%3)))
		}
		Advance(96, c.Bases...)
		LEAQ(Mem{Base: y, Index: ldy, Scale: 2}, y)
		ADDQ(ldy, y)
	})
	Done()
}

func column() {
	Declare("columnY", "func(m *[12]float64, c *[4]float64, ldc int, x *[4]float64, ldx int, y *[4]float64, depth, rows int)")
	reduce := reducer(Arg("m"))
	c, ldc, x, ldx, y, depth := Arg("c"), Scaled("ldc", 5), Arg("x"), Scaled("ldx", 5), Arg("y"), Scaled("depth", 5)
	Repeat("row", Arg("rows"), func() {
		sum, k := Fresh(VMOVUPD, Mem{Base: c}), GP64()
		MOVQ(depth, k)
		TESTQ(k, k)
		JZ(LabelRef("summed"))
		Label("term")
		VFNMADD231PD(Mem{Base: x, Index: k, Scale: 1, Disp: -32}, Fresh(VMOVUPD, Mem{Base: y, Index: k, Scale: 1, Disp: -32}), sum)
		SUBQ(U8(32), k)
		JNZ(LabelRef("term"))
		Label("summed")
		reduce(sum)
		VMOVUPD(sum, Mem{Base: c})
		ADDQ(ldc, c)
		ADDQ(ldx, x)
	})
	Done()
}

func scale() {
	Declare("scaleY", "func(m *[12]float64, z *[4]float64, ldz int, x *[4]float64, ldx int, by *[4]float64, rows int)")
	reduce := reducer(Arg("m"))
	z, ldz, x, ldx, by := Arg("z"), Scaled("ldz", 5), Arg("x"), Scaled("ldx", 5), Fresh(VMOVUPD, Mem{Base: Arg("by")})
	Repeat("row", Arg("rows"), func() {
		v := Fresh(VMULPD, Mem{Base: x}, by)
		reduce(v)
		VMOVUPD(v, Mem{Base: z})
		ADDQ(ldz, z)
		ADDQ(ldx, x)
	})
	Done()
}

func invert() {
	Declare("invertY", "func(m *[12]float64, z, x *[4]float64, bits int)")
	m := Arg("m")
	reduce := reducer(m)
	exponent, square := Fresh(VMOVUPD, Mem{Base: m, Disp: 64}), Fresh(VMOVUPD, Mem{Base: Arg("x")})
	power, count := Fresh(VMOVUPD, square), Arg("bits") // the exponent is odd
	DECQ(count)
	Repeat("bit", count, func() {
		product, bit := YMM(), YMM()
		VMULPD(square, square, square)
		reduce(square)
		VMULPD(square, power, product)
		reduce(product)
		VPSRLQ(U8(1), exponent, exponent)
		VPSLLQ(U8(63), exponent, bit)
		VBLENDVPD(bit, product, power, power)
	})
	VMOVUPD(power, Mem{Base: Arg("z")})
	Done()
}

func extend() {
	Declare("extendY", "func(z *[4]float64, ldz int, x *[4]float64, ldx int, places *uint32, rows int)")
	z, ldz, x, ldx, places := Arg("z"), Scaled("ldz", 5), Arg("x"), Scaled("ldx", 5), Arg("places")
	length := GP64()
	XORQ(length, length)
	Repeat("row", Arg("rows"), func() {
		row, from, j, at := GP64(), GP64(), GP64(), GP64()
		MOVL(Mem{Base: places, Index: length, Scale: 4}, row.As32())
		IMULQ(ldz, row)
		ADDQ(z, row)
		INCQ(length)
		MOVQ(x, from)
		XORQ(j, j)
		Label("entry")
		MOVL(Mem{Base: places, Index: j, Scale: 4}, at.As32())
		SHLQ(U8(5), at)
		ADDQ(row, at)
		v := Fresh(VMOVUPD, Mem{Base: from})
		VADDPD(Mem{Base: at}, v, v)
		VMOVUPD(v, Mem{Base: at})
		ADDQ(U8(32), from)
		INCQ(j)
		CMPQ(j, length)
		JL(LabelRef("entry"))
		ADDQ(ldx, x)
	})
	Done()
}

func widen() {
	Declare("widenY", "func(z *[4]float64, x *[4]float32, count int)")
	z, x := Arg("z"), Arg("x")
	Repeat("step", Arg("count"), func() {
		v := YMM()
		PREFETCHT0(Mem{Base: x, Disp: 2048})
		VCVTPS2PD(Mem{Base: x}, v)
		VMOVUPD(v, Mem{Base: z})
		ADDQ(U8(16), x)
		ADDQ(U8(32), z)
	})
	Done()
}

func narrow() {
	Declare("narrowY", "func(z *[4]float32, x *[4]float64, ldx, count int)")
	z, x, ldx := Arg("z"), Arg("x"), Scaled("ldx", 5)
	Repeat("step", Arg("count"), func() {
		v := XMM()
		VCVTPD2PSY(Mem{Base: x}, v)
		VMOVUPS(v, Mem{Base: z})
		ADDQ(ldx, x)
		ADDQ(U8(16), z)
	})
	Done()
}

func scatter() {
	Declare("scatterY", "func(z *[4]float64, x *[4]float32, entries *[2]uint32, count int)")
	z, x, entries := Arg("z"), Arg("x"), Arg("entries")
	Repeat("entry", Arg("count"), func() {
		at, index, v := GP64(), GP64(), YMM()
		MOVL(Mem{Base: entries}, at.As32())
		MOVL(Mem{Base: entries, Disp: 4}, index.As32())
		SHLQ(U8(5), at)
		SHLQ(U8(4), index)
		VCVTPS2PD(Mem{Base: x, Index: index, Scale: 1}, v)
		VMOVUPD(v, Mem{Base: z, Index: at, Scale: 1})
		ADDQ(U8(8), entries)
	})
	Done()
}
