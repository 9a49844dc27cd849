// This command writes the kernels of package floats.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

func main() {
	for _, rows := range []int{6, 2, 1} {
		tiles(fmt.Sprintf("tiles%dY", rows), rows, 2)
	}
	tiles("tiles6Z", 6, 4)
	Write("engine/kernel/floats")
}

// tiles multiplies some rows of A by count tiles of a packed B. A tile is one strip
// in two AVX2 registers, or four strips in four of AVX-512. Its sums stay in
// registers for the whole depth.
func tiles(name string, rows, vectors int) {
	Declare(name, "func(c *float64, ldc int, a *float64, lda int, b *float64, depth, count int, add bool)")
	Width = 16 * vectors
	wide := Wide()
	c, ldc, lda, b := Arg("c"), Scaled("ldc", 3), Scaled("lda", 3), Arg("b")
	count := Arg("count")
	var strip, third Register
	if wide {
		strip, third = Scaled("depth", 6), GP64()
		LEAQ(Mem{Base: strip, Index: strip, Scale: 2}, third)
	}
	ofB := func(j, step int) Mem {
		at := Mem{Base: b, Disp: 64 * step}
		switch {
		case !wide:
			at.Disp += 32 * j
		case j == 3:
			at.Index, at.Scale = third, 1
		case j > 0:
			at.Index, at.Scale = strip, uint8(j)
		}
		return at
	}

	Label("tile")
	sums := make([]VecVirtual, rows*vectors)
	ofC := RowsAt(c, ldc, rows)
	for i := range sums {
		sums[i] = Zero()
		PREFETCHT0(ofC.At(i/vectors, Width*(i%vectors+1)-8))
	}
	ofA := RowsAt(Arg("a"), lda, rows)
	steps := func(n int) {
		for step := range n {
			y := make([]VecVirtual, vectors)
			for j := range y {
				y[j] = Fresh(VMOVUPD, ofB(j, step))
				if n > 1 && (wide || j == 0) {
					PREFETCHT0(ofB(j, step+8))
				}
			}
			for i := range rows {
				x := Fresh(VBROADCASTSD, ofA.At(i, 8*step))
				for j := range y {
					VFMADD231PD(y[j], x, sums[i*vectors+j])
				}
			}
		}
		Advance(8*n, ofA.Bases...)
		ADDQ(U32(64*n), b)
	}
	Unrolled(Arg("depth"), 4, steps)

	ofC = RowsAt(c, ldc, rows)
	add := Load(Param("add"), GP8())
	TESTB(add, add)
	JZ(LabelRef("store"))
	for i, sum := range sums {
		VADDPD(ofC.At(i/vectors, Width*(i%vectors)), sum, sum)
	}
	Label("store")
	for i, sum := range sums {
		VMOVUPD(sum, ofC.At(i/vectors, Width*(i%vectors)))
	}
	ADDQ(U32(Width*vectors), c)
	if wide {
		ADDQ(third, b)
	}
	DECQ(count)
	JNZ(LabelRef("tile"))
	Done()
}
