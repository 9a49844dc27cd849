package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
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
	Declare(fmt.Sprintf("sums%d", cols), "func(out *[3][3]uint64, a *uint64, across int, b *uint64, ldb, depth int)")
	a, b, sum := Arg("a"), Arg("b"), zeros(3*cols)
	// The loop ends on a's address, so across must not be zero.
	SHLQ(U8(3), inMemory("across"))
	SHLQ(U8(3), inMemory("ldb"))
	end := Arg("depth")
	IMULQ(inMemory("across"), end)
	ADDQ(a, end)
	MOVQ(end, inMemory("depth"))
	Label("term")
	MOVQ(At(a, 0), RDX)
	for j := range cols {
		mac(sum[3*j:], At(b, 8*j))
	}
	ADDQ(inMemory("across"), a)
	ADDQ(inMemory("ldb"), b)
	CMPQ(a, inMemory("depth"))
	JNE(LabelRef("term"))
	out := Arg("out")
	for i, r := range sum {
		MOVQ(r, At(out, 8*i))
	}
	RET()
}

// addRow adds RDX times the n limbs at x to t, on two carry chains. The sum must fit.
func addRow(t []Register, x Register, n int) {
	lo, hi := GP64(), GP64()
	XORL(lo.As32(), lo.As32())
	for j := range n {
		MULXQ(At(x, 8*j), lo, hi)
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
			SUBQ(At(m, 0), less[j])
		} else {
			SBBQ(At(m, 8*j), less[j])
		}
	}
	SBBQ(U8(0), t[n])
	for j, r := range less {
		CMOVQCC(r, t[j])
	}
}

// montgomery sets z to x y / R, or adds that, for count elements of n limbs. The
// table m is the modulus and then -1/m modulo 2^64. The size of an element of z
// and x, and the step of y, are in bytes.
func montgomery(n int, name string, add bool) {
	Declare(fmt.Sprintf("%s%d", name, n), "func(m *[16]uint64, z, x, y *uint64, size, step, count int)")
	m, z, x, y := Arg("m"), Arg("z"), Arg("x"), Arg("y")
	Repeat("element", inMemory("count"), func() {
		t := zeros(n + 1)
		for i := range n {
			t = append(t, zeros(1)...)
			MOVQ(At(y, 8*i), RDX)
			addRow(t, x, n)
			MOVQ(t[0], RDX)
			IMULQ(At(m, 32), RDX)
			addRow(t, m, n)
			t = t[1:]
		}
		settle(t, m, n)
		if add {
			t[n] = zeros(1)[0]
			for j := range n {
				ADCQ(At(z, 8*j), t[j])
			}
			ADCQ(U8(0), t[n])
			settle(t, m, n)
		}
		for j := range n {
			MOVQ(t[j], At(z, 8*j))
		}
		ADDQ(inMemory("size"), z)
		ADDQ(inMemory("size"), x)
		ADDQ(inMemory("step"), y)
	})
	RET()
}

// dotLimbs sums one limb of each x times all n of each y, into n+2 words.
// Its steps are in bytes.
func dotLimbs(n int) {
	Declare(fmt.Sprintf("dotLimbs%d", n), "func(out *[6]uint64, x *uint64, xstep int, y *uint64, ystep, count int)")
	x, y := Arg("x"), Arg("y")
	t := zeros(n + 2)
	Repeat("term", Arg("count"), func() {
		MOVQ(At(x, 0), RDX)
		addRow(t, y, n)
		ADDQ(inMemory("xstep"), x)
		ADDQ(inMemory("ystep"), y)
	})
	out := Arg("out")
	for i, r := range t {
		MOVQ(r, At(out, 8*i))
	}
	RET()
}

// smallRows is SmallRows for one column. The step from row to row of a block is
// in bytes. It folds a sum as word.Wide.Fold does.
func smallRows(n int) {
	Declare(fmt.Sprintf("smallRows%d", n), "func(m *[16]uint64, z, x *uint64, step int, ptr *int, idx *uint32, small *int32, bias *uint64, count int)")
	const negated, ratio, limb, shift, zero = 40, 72, 80, 88, 96
	spill, zeroAt := AllocLocal(8*(n+1)), AllocLocal(8)
	r := Arg("m")
	ADDQ(U8(zero), r)
	MOVQ(r, zeroAt)
	Repeat("row", inMemory("count"), func() {
		t := zeros(n + 1)
		MOVQ(At(Arg("bias"), 0), RDX)
		addRow(t, Arg("m"), n)
		ptr, k, end := Arg("ptr"), GP64(), GP64()
		MOVQ(At(ptr, 0), k)
		MOVQ(At(ptr, 8), end)
		idx, small := Arg("idx"), Arg("small")
		JMP(LabelRef("test"))

		Label("term")
		x := GP64()
		MOVL(At(idx, 0).Idx(k, 4), x.As32())
		IMULQ(inMemory("step"), x)
		ADDQ(inMemory("x"), x)
		MOVLQSX(At(small, 0).Idx(k, 4), RDX)
		addRow(t, x, n)
		// Taken as unsigned, a negative entry is 2^64 too large.
		TESTQ(RDX, RDX)
		CMOVQPL(zeroAt, x)
		SUBQ(At(x, 0), t[1])
		for j := 1; j < n; j++ {
			SBBQ(At(x, 8*j), t[j+1])
		}
		INCQ(k)
		Label("test")
		CMPQ(k, end)
		JLT(LabelRef("term"))

		for j, r := range t {
			MOVQ(r, spill.Offset(8*j))
		}
		m, from, by, lo, hi := Arg("m"), GP64(), GP64(), GP64(), GP64()
		MOVQ(At(m, limb), from)
		MOVQ(At(m, shift), by)
		SHRXQ(by, spill.Idx(from, 8), RDX)
		NOTQ(by)
		SHLXQ(by, spill.Offset(8).Idx(from, 8), hi)
		LEAQ(Mem{Base: RDX, Index: hi, Scale: 2}, RDX)
		MULXQ(At(m, ratio), lo, RDX)
		SHRQ(U8(1), RDX)
		LEAQ(At(m, negated), from)
		addRow(t, from, n)
		SUBQ(RDX, t[n])
		settle(t, m, n)

		z := Arg("z")
		for j := range n {
			MOVQ(t[j], At(z, 8*j))
		}
		ADDQ(inMemory("step"), z)
		MOVQ(z, inMemory("z"))
		ADDQ(U8(8), inMemory("ptr"))
		ADDQ(U8(8), inMemory("bias"))
	})
	RET()
}
