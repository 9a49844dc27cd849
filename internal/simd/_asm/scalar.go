package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func zeros(n int) []Register {
	out := make([]Register, n)
	for i := range out {
		r := GP64()
		XORL(r.As32(), r.As32())
		out[i] = r
	}
	return out
}

// mac adds RDX times x to a sum of three words.
func mac(sum []Register, x Mem) {
	lo, hi := GP64(), GP64()
	MULXQ(x, lo, hi)
	ADDQ(lo, sum[0])
	ADCQ(hi, sum[1])
	ADCQ(U8(0), sum[2])
}

// inMemory returns a parameter where it lies, to spare a register.
func inMemory(name string) Mem {
	b, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

// sums multiplies a strided row by cols neighbouring columns, with no reduction.
func sums(cols int) {
	declare("func(out *[3][3]uint64, a *uint64, across int, b *uint64, ldb, depth int)", "sums%d", cols)
	a, b, sum := param("a"), param("b"), zeros(3*cols)
	// The loop ends on a's address, so across must not be zero.
	SHLQ(U8(3), inMemory("across"))
	SHLQ(U8(3), inMemory("ldb"))
	end := param("depth")
	IMULQ(inMemory("across"), end)
	ADDQ(a, end)
	MOVQ(end, inMemory("depth"))
	Label("term")
	MOVQ(at(a, 0), RDX)
	for j := range cols {
		mac(sum[3*j:], at(b, 8*j))
	}
	ADDQ(inMemory("across"), a)
	ADDQ(inMemory("ldb"), b)
	CMPQ(a, inMemory("depth"))
	JNE(LabelRef("term"))
	out := param("out")
	for i, r := range sum {
		MOVQ(r, at(out, 8*i))
	}
	RET()
}

// addRow adds RDX times the n limbs at x to t, on two carry chains. The sum must fit.
func addRow(t []Register, x Register, n int) {
	lo, hi := GP64(), GP64()
	XORL(lo.As32(), lo.As32())
	for j := range n {
		MULXQ(at(x, 8*j), lo, hi)
		ADOXQ(lo, t[j])
		ADCXQ(hi, t[j+1])
	}
	MOVL(U32(0), lo.As32())
	for j := n; j < len(t); j++ {
		ADOXQ(lo, t[j])
		if j > n {
			ADCXQ(lo, t[j])
		}
	}
}

// settle reduces t, which has n+1 limbs and is below twice the modulus at m.
func settle(t []Register, m Register, n int) {
	less := make([]Register, n)
	for j := range less {
		less[j] = GP64()
		MOVQ(t[j], less[j])
		if j == 0 {
			SUBQ(at(m, 0), less[j])
		} else {
			SBBQ(at(m, 8*j), less[j])
		}
	}
	SBBQ(U8(0), t[n])
	for j, r := range less {
		CMOVQCC(r, t[j])
	}
}

// montgomery sets z to x y / R, or adds that, for count elements of n limbs. The
// table m is the modulus and then -1/m modulo 2^64. The step of y is in bytes.
func montgomery(n int, name string, add bool) {
	declare("func(m *[5]uint64, z, x, y *uint64, step, count int)", "%s%d", name, n)
	m, z, x, y := param("m"), param("z"), param("x"), param("y")
	repeat("element", inMemory("count"), func() {
		t := zeros(n + 1)
		for i := range n {
			t = append(t, zeros(1)...)
			MOVQ(at(y, 8*i), RDX)
			addRow(t, x, n)
			MOVQ(t[0], RDX)
			IMULQ(at(m, 32), RDX)
			addRow(t, m, n)
			t = t[1:]
		}
		settle(t, m, n)
		if add {
			t[n] = zeros(1)[0]
			for j := range n {
				ADCQ(at(z, 8*j), t[j])
			}
			ADCQ(U8(0), t[n])
			settle(t, m, n)
		}
		for j := range n {
			MOVQ(t[j], at(z, 8*j))
		}
		ADDQ(U8(8*n), z)
		ADDQ(U8(8*n), x)
		ADDQ(inMemory("step"), y)
	})
	RET()
}

// dotLimbs sums one limb of each x times all n of each y, into n+2 words.
// Its steps are in bytes.
func dotLimbs(n int) {
	declare("func(out *[6]uint64, x *uint64, xstep int, y *uint64, ystep, count int)", "dotLimbs%d", n)
	x, y := param("x"), param("y")
	t := zeros(n + 2)
	repeat("term", param("count"), func() {
		MOVQ(at(x, 0), RDX)
		addRow(t, y, n)
		ADDQ(inMemory("xstep"), x)
		ADDQ(inMemory("ystep"), y)
	})
	out := param("out")
	for i, r := range t {
		MOVQ(r, at(out, 8*i))
	}
	RET()
}
