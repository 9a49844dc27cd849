package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

type modulus struct{ p, twice VecVirtual }

func newModulus() modulus {
	p := broadcastArg("p")
	return modulus{p, op(VPADDD, p, p)}
}

// root holds a twiddle in each lane, with its Shoup quotient for even and odd lanes.
type root struct{ w, even, odd VecVirtual }

func (m modulus) mul(x VecVirtual, r root) VecVirtual {
	q := interleave(odd(op(VPMULUDQ, r.even, x)), op(VPMULUDQ, r.odd, odd(x)))
	return op(VPSUBD, op(VPMULLD, m.p, q), op(VPMULLD, r.w, x))
}

func (m modulus) forward(x, y VecVirtual, r root) (VecVirtual, VecVirtual) {
	x, y = below(x, m.twice), m.mul(y, r)
	return op(VPADDD, y, x), op(VPSUBD, y, op(VPADDD, m.twice, x))
}

func (m modulus) inverse(x, y VecVirtual, r root) (VecVirtual, VecVirtual) {
	return below(op(VPADDD, y, x), m.twice), m.mul(op(VPSUBD, y, op(VPADDD, m.twice, x)), r)
}

// pairs applies a butterfly to the two halves of one block of every run.
func pairs(data, stride, half Register, butterfly func(x, y VecVirtual) (VecVirtual, VecVirtual)) {
	run := clone(data)
	repeat(arg("count"), 1, func() {
		p := clone(run)
		repeat(clone(half), 32, func() {
			x, y := butterfly(load(at(p, 0)), load(indexed(p, half, 0)))
			VMOVDQU(x, at(p, 0))
			VMOVDQU(y, indexed(p, half, 0))
			ADDQ(U8(32), p)
		})
		ADDQ(stride, run)
	})
}

func level(name string, butterfly func(modulus, VecVirtual, VecVirtual, root) (VecVirtual, VecVirtual)) {
	begin(name, "data *uint32, count, stride, blocks, half int, w, shoup *uint32, p uint32")
	m, data, stride, half := newModulus(), arg("data"), scaled("stride", 2), scaled("half", 2)
	w, shoup := arg("w"), arg("shoup")
	repeat(arg("blocks"), 1, func() {
		s := op(VPBROADCASTD, at(shoup, 0))
		r := root{op(VPBROADCASTD, at(w, 0)), s, s}
		pairs(data, stride, half, func(x, y VecVirtual) (VecVirtual, VecVirtual) { return butterfly(m, x, y, r) })
		LEAQ(Mem{Base: data, Index: half, Scale: 2}, data)
		ADDQ(U8(4), w)
		ADDQ(U8(4), shoup)
	})
	end()
}

func finish() {
	begin("finishAVX2", "data *uint32, count, stride, half int, p uint32")
	p := broadcastArg("p")
	pairs(arg("data"), scaled("stride", 2), scaled("half", 2), func(x, y VecVirtual) (VecVirtual, VecVirtual) {
		x, y = below(x, p), below(y, p)
		return below(op(VPADDD, y, x), p), below(op(VPSUBD, y, op(VPADDD, p, x)), p)
	})
	end()
}

// exchange swaps the odd groups of half lanes of x with the even groups of y,
// which puts the partners of a butterfly in one lane. It is its own inverse.
func exchange(x, y VecVirtual, half int) (VecVirtual, VecVirtual) {
	switch half {
	case 4:
		low, high := YMM(), YMM()
		VPERM2I128(U8(0x20), y, x, low)
		VPERM2I128(U8(0x31), y, x, high)
		return low, high
	case 2:
		return op(VPUNPCKLQDQ, y, x), op(VPUNPCKHQDQ, y, x)
	}
	return interleave(x, op(VPSHUFD, U8(0xa0), y)), interleave(odd(x), y)
}

func tails() {
	// The lanes take their roots from a table by these indices, for halves of 4 and 2.
	spread := GLOBL("spread", RODATA|NOPTR)
	for i := range 16 {
		DATA(4*i, U32(i%8/(4>>(i/8))))
	}
	const params = "spectrum *uint32, step int, data *uint32, count, stride, first, tiles int, w, shoup *uint32, p uint32"

	begin("forwardTailAVX2", params)
	m := newModulus()
	for _, half := range []int{4, 2, 1} {
		tailLevel(spread, half, func(run, spectrum Register, r root) {
			x, y := exchange(load(at(run, 0)), load(at(run, 32)), half)
			x, y = m.forward(x, y, r)
			if half == 1 {
				x, y, run = below(below(x, m.twice), m.p), below(below(y, m.twice), m.p), spectrum
			}
			VMOVDQU(x, at(run, 0))
			VMOVDQU(y, at(run, 32))
		})
	}
	end()

	begin("inverseTailAVX2", params)
	m = newModulus()
	for _, half := range []int{1, 2, 4} {
		tailLevel(spread, half, func(run, spectrum Register, r root) {
			from := run
			if half == 1 {
				from = spectrum
			}
			x, y := m.inverse(load(at(from, 0)), load(at(from, 32)), r)
			x, y = exchange(x, y, half)
			VMOVDQU(x, at(run, 0))
			VMOVDQU(y, at(run, 32))
		})
	}
	end()
}

// tailLevel runs body on every tile of every run, for a level within vectors.
// Only the level with a half of 1 is given the tile's place in the spectrum.
func tailLevel(spread Mem, half int, body func(run, spectrum Register, r root)) {
	data, stride, w, shoup := arg("data"), scaled("stride", 2), arg("w"), arg("shoup")
	first := arg("first")
	IMUL3Q(U8(uint8(32/half)), first, first)
	ADDQ(first, w)
	ADDQ(first, shoup)
	var spectrum, step, place Register
	var indices VecVirtual
	if half == 1 {
		spectrum, step = arg("spectrum"), scaled("step", 2)
	} else {
		indices = load(spread.Offset(32 * (2 - half/2)))
	}
	repeat(arg("tiles"), 1, func() {
		var r root
		if half == 1 {
			r, place = root{load(at(w, 0)), load(at(shoup, 0)), odd(at(shoup, 0))}, clone(spectrum)
			ADDQ(step, spectrum)
		} else {
			s := op(VPERMD, at(shoup, 0), indices)
			r = root{op(VPERMD, at(w, 0), indices), s, s}
		}
		run := clone(data)
		repeat(arg("count"), 1, func() {
			body(run, place, r)
			ADDQ(stride, run)
			if half == 1 {
				ADDQ(U8(64), place)
			}
		})
		ADDQ(U8(64), data)
		ADDQ(U8(uint8(32/half)), w)
		ADDQ(U8(uint8(32/half)), shoup)
	})
}
