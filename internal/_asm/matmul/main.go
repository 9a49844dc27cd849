// This command writes the kernels of package matmul. Each does four elements
// in a step, and has a twin in limbs.go that says what it computes.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

func main() {
	for limbs := 1; limbs <= 3; limbs++ {
		split(limbs)
	}
	addReduced()
	Write("engine/kernel/matmul")
}

func constant(bits uint64) VecVirtual { return Spread(Clone(U64(bits))) }

// An integer below 2^52 is the mantissa of its sum with 2^52.
var two52 = math.Float64bits(1 << 52)

func loop(body func(), pointers ...Register) {
	Repeat("loop", Arg("steps"), func() {
		body()
		Advance(32, pointers...)
	})
	Done()
}

func split(limbs int) {
	Declare(fmt.Sprint("split", limbs), "func(z *float64, stride int, x *uint64, steps int, p, rest, shift, half, top uint64)")
	z, stride, x := Arg("z"), Arg("stride"), Arg("x")
	SHLQ(U8(3), stride)
	p, rest, shift := Spread(Arg("p")), Spread(Arg("rest")), Spread(Arg("shift"))
	sign, exponent, flipped := constant(1<<63), constant(two52), YMM()
	VPXOR(sign, rest, flipped)
	half, top, mask := Spread(Arg("half")), Spread(Arg("top")), constant(math.MaxUint64)
	VPADDQ(half, mask, mask)
	VPADDQ(half, mask, mask)
	VPOR(exponent, half, half)
	VPOR(exponent, top, top)
	loop(func() {
		u, below := YMM(), YMM()
		VMOVDQU(Mem{Base: x}, u)
		VPXOR(sign, u, below)
		VPCMPGTQ(below, flipped, below)
		VPAND(p, below, below)
		VPSUBQ(rest, u, u)
		VPADDQ(below, u, u)
		var l []VecVirtual
		for range limbs - 1 {
			low := YMM()
			VPAND(mask, u, low)
			VPSRLVQ(shift, u, u)
			VPOR(exponent, low, low)
			VSUBPD(half, low, low)
			l = append(l, low)
		}
		VPOR(exponent, u, u)
		VSUBPD(top, u, u)
		at := Clone(z)
		put := func(y VecVirtual) {
			VMOVUPD(y, Mem{Base: at})
			ADDQ(stride, at)
		}
		put(u)
		if limbs == 1 {
			return
		}
		put(l[0])
		if limbs == 2 {
			VSUBPD(u, l[0], u)
			put(u)
			return
		}
		even, value := YMM(), YMM()
		VADDPD(l[0], u, even)
		VSUBPD(l[1], even, value)
		put(value)
		VADDPD(l[1], even, value)
		put(value)
		VADDPD(u, value, value)
		VADDPD(value, value, value)
		VSUBPD(l[0], value, value)
		put(value)
	}, z, x)
}

func addReduced() {
	Declare("addReduced", "func(z *uint64, x *float64, steps int, p, inverse float64)")
	z, x := Arg("z"), Arg("x")
	p, inverse := YMM(), YMM()
	VBROADCASTSD(Load(Param("p"), XMM()), p)
	VBROADCASTSD(Load(Param("inverse"), XMM()), inverse)
	exponent, round, zero := constant(two52), constant(math.Float64bits(3<<51)), constant(0)
	loop(func() {
		v, q := YMM(), YMM()
		VPOR(Mem{Base: z}, exponent, v)
		VSUBPD(exponent, v, v)
		VADDPD(Mem{Base: x}, v, v)
		VMOVAPD(round, q)
		VFMADD231PD(inverse, v, q)
		VSUBPD(round, q, q)
		VFNMADD231PD(p, q, v)
		VCMPPD(U8(1), zero, v, q) // less than
		VANDPD(p, q, q)
		VADDPD(exponent, q, q)
		VADDPD(q, v, v)
		VPXOR(exponent, v, v)
		VMOVDQU(v, Mem{Base: z})
	}, z, x)
}
