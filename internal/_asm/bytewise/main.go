// This command writes the kernels of package bytewise.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	. "wproof/internal/_asm/kit"
)

// The offsets of the fields of bytewise.tables.
const (
	tOpen   = 0
	tFold   = 16
	tClose  = 48
	tP      = 80
	tNibble = 96
	tChunk  = 112
	tTimes  = 128
	tPairs  = tTimes + 256*32
)

// A way is how products are summed. Package bytewise describes the three.
type way int

const (
	late way = iota
	xor
	exact
)

// A kind is a way, for elements of so many nibbles.
type kind struct {
	way
	nibbles int
	t       Register // the tables
}

func main() {
	for _, v := range []struct {
		name string
		kind
	}{{"Late", kind{late, 1, nil}}, {"Xor", kind{xor, 1, nil}}, {"Xor2", kind{xor, 2, nil}}, {"Exact", kind{exact, 2, nil}}} {
		v.axpy("axpy" + v.name)
		v.sums("sums" + v.name)
		v.tiles("tiles"+v.name, 1)
		if v.nibbles == 1 {
			v.tiles("pairs"+v.name, 2)
		}
	}
	moveBits("deposit", func(mask, x, z Op) { PDEPQ(mask, x, z) })
	moveBits("extract", func(mask, x, z Op) { PEXTQ(mask, x, z) })
	Write("engine/kernel/bytewise", " t *byte", " t *tables")
}

// table returns 16 bytes in both halves of a register.
func table(at Mem) VecVirtual {
	v := YMM()
	VBROADCASTI128(at, v)
	return v
}

func (k kind) constant(offset int) VecVirtual { return table(At(k.t, offset)) }

// constantIf returns nil for a constant that this kernel has no use for.
func (k kind) constantIf(used bool, offset int) VecVirtual {
	if !used {
		return nil
	}
	return k.constant(offset)
}

// split returns the low and the high nibbles of x.
func split(x Op, mask VecVirtual) []Op {
	v := Fetch(x)
	high := Fresh(VPSRLW, U8(4), v)
	VPAND(mask, v, v)
	VPAND(mask, high, high)
	return []Op{v, high}
}

// add looks up the products of some nibbles, and adds them to sum.
func (k kind) add(sum, products VecVirtual, nibbles Op, p VecVirtual) {
	x := Fresh(VPSHUFB, nibbles, products)
	switch k.way {
	case late:
		VPADDB(x, sum, sum)
	case xor:
		VPXOR(x, sum, sum)
	case exact: // x is minus the product
		enough := Fresh(VPMAXUB, x, sum)
		VPCMPEQB(enough, sum, enough)
		VPSUBB(x, sum, sum)
		VPANDN(p, enough, enough)
		VPADDB(enough, sum, sum)
	}
}

// addLine adds the products of an element, whose tables are at times, with a line.
func (k kind) addLine(sums []VecVirtual, times, line Mem, mask, p VecVirtual) {
	products := make([]VecVirtual, k.nibbles)
	for n := range products {
		products[n] = table(times.Offset(16 * n))
	}
	for half, sum := range sums {
		nibbles := []Op{line.Offset(32 * half)}
		if k.nibbles == 2 {
			nibbles = split(nibbles[0], mask)
		}
		for n, x := range nibbles {
			k.add(sum, products[n], x, p)
		}
	}
}

// open returns sums that start at the elements of a line.
func (k kind) open(line Mem) (sums []VecVirtual) {
	for half := range 2 {
		if k.way == late {
			sums = append(sums, Fresh(VPSHUFB, line.Offset(32*half), k.constant(tOpen)))
		} else {
			sums = append(sums, Fetch(line.Offset(32*half)))
		}
	}
	return sums
}

// shrink replaces each byte of late sums by the sum of what two tables hold for its nibbles.
func (k kind) shrink(sums []VecVirtual, offset int) {
	mask, low, high := k.constant(tNibble), k.constant(offset), k.constant(offset+16)
	for _, sum := range sums {
		top := Fresh(VPSRLW, U8(4), sum)
		VPAND(mask, top, top)
		VPAND(mask, sum, sum)
		VPSHUFB(top, high, top)
		VPSHUFB(sum, low, sum)
		VPADDB(top, sum, sum)
	}
}

// close stores sums as the elements of a line.
func (k kind) close(sums []VecVirtual, line Mem) {
	if k.way == late {
		k.shrink(sums, tClose)
		p := k.constant(tP)
		for _, sum := range sums {
			VPMINUB(Fresh(VPSUBB, p, sum), sum, sum)
		}
	}
	for half, sum := range sums {
		VMOVDQU(sum, line.Offset(32*half))
	}
}

// terms runs body, which advances at, until at reaches end. It shrinks late sums before they can overflow.
func (k kind) terms(at, end Register, sums []VecVirtual, body func()) {
	stop := end
	Label("chunk")
	if k.way == late {
		stop = Clone(At(k.t, tChunk))
		ADDQ(at, stop)
		CMPQ(stop, end)
		CMOVQGT(end, stop)
	}
	Label("term")
	body()
	CMPQ(at, stop)
	JLT(LabelRef("term"))
	if k.way == late {
		CMPQ(at, end)
		JGE(LabelRef("summed"))
		k.shrink(sums, tFold)
		JMP(LabelRef("chunk"))
	}
	Label("summed")
}

// times returns the address of the tables of the element at x.
func (k kind) times(x Mem) Mem {
	a := GP64()
	MOVBQZX(x, a)
	SHLQ(U8(5), a)
	return Mem{Base: k.t, Index: a, Scale: 1, Disp: tTimes}
}

// axpy adds a·x to z.
func (k kind) axpy(name string) {
	Declare(name, "func(z, x *byte, a, lines int, t *byte)")
	k.t = Arg("t")
	z, x, a := Arg("z"), Arg("x"), Scaled("a", 5)
	mask, p := k.constantIf(k.nibbles == 2, tNibble), k.constantIf(k.way == exact, tP)
	Repeat("line", Arg("lines"), func() {
		sums := k.open(At(z, 0))
		k.addLine(sums, Mem{Base: k.t, Index: a, Scale: 1, Disp: tTimes}, At(x, 0), mask, p)
		k.close(sums, At(z, 0))
		Advance(64, z, x)
	})
	Done()
}

// sums computes count rows of a Sparse.
func (k kind) sums(name string) {
	const lookahead = 16 // as in engine/kernel/bytewise/sparse.go
	Declare(name, "func(dst, src *byte, ptr *int, idx *uint32, val *byte, count int, t *byte)")
	k.t = Arg("t")
	dst, src, ptr, idx, val := Arg("dst"), Arg("src"), Arg("ptr"), Arg("idx"), Arg("val")
	at := Clone(At(ptr, 0))
	mask, p := k.constantIf(k.nibbles == 2, tNibble), k.constantIf(k.way == exact, tP)
	line := func(ahead int) Mem {
		offset := GP64()
		MOVL(Mem{Base: idx, Index: at, Scale: 4, Disp: 4 * ahead}, offset.As32())
		SHLQ(U8(6), offset)
		return Mem{Base: src, Index: offset, Scale: 1}
	}
	Repeat("row", Arg("count"), func() {
		Advance(8, ptr)
		end, sums := Clone(At(ptr, 0)), []VecVirtual{Zero(), Zero()}
		CMPQ(at, end)
		JGE(LabelRef("summed"))
		k.terms(at, end, sums, func() {
			PREFETCHT0(line(lookahead))
			k.addLine(sums, k.times(Mem{Base: val, Index: at, Scale: 1}), line(0), mask, p)
			INCQ(at)
		})
		k.close(sums, At(dst, 0))
		Advance(64, dst)
	})
	Done()
}

// tiles adds to a line of each row of c, four rows at a time, the product of count entries
// of that row of a with a panel. One lookup serves so many entries together.
func (k kind) tiles(name string, together int) {
	const header = 24 // the bytes of a slice
	Declare(name, "func(c, a *[]byte, column, first, count, groups int, panel *byte, t *byte)")
	k.t = Arg("t")
	c, a, count := Arg("c"), Arg("a"), Arg("count")
	row := func(list Register, i int, offset string) Register {
		r := Arg(offset)
		ADDQ(At(list, header*i), r)
		return r
	}
	Repeat("group", Arg("groups"), func() {
		var sums []VecVirtual
		var entries []Register
		for i := range 4 {
			line := At(row(c, i, "column"), 0)
			PREFETCHT0(line.Offset(64))
			sums = append(sums, k.open(line)...)
			entries = append(entries, row(a, i, "first"))
		}
		at, panel, p := Clone(U32(0)), Arg("panel"), k.constantIf(k.way == exact, tP)
		k.terms(at, count, sums, func() {
			lines := make([]VecVirtual, 2*k.nibbles)
			for j := range lines {
				lines[j] = Fetch(At(panel, 32*j))
			}
			for i, r := range entries {
				entry, times := Mem{Base: r, Index: at, Scale: 1}, Mem{}
				if together == 1 {
					times = k.times(entry)
				} else {
					pair := GP64()
					MOVWQZX(entry, pair)
					SHLQ(U8(4), pair)
					times = Mem{Base: k.t, Index: pair, Scale: 1, Disp: tPairs}
				}
				for n := range k.nibbles {
					products := table(times.Offset(16 * n))
					k.add(sums[2*i], products, lines[2*n], p)
					k.add(sums[2*i+1], products, lines[2*n+1], p)
				}
			}
			Advance(64*k.nibbles, panel)
			Advance(together, at)
		})
		for i := range 4 {
			k.close(sums[2*i:2*i+2], At(row(c, i, "column"), 0))
		}
		Advance(4*header, c, a)
	})
	Done()
}

// moveBits applies an instruction with a mask to each word.
func moveBits(name string, instruction func(mask, x, z Op)) {
	Declare(name, "func(dst, src *uint64, count int, mask uint64)")
	dst, src, mask := Arg("dst"), Arg("src"), Arg("mask")
	Repeat("word", Arg("count"), func() {
		x := Clone(At(src, 0))
		instruction(mask, x, x)
		MOVQ(x, At(dst, 0))
		Advance(8, dst, src)
	})
	RET()
}
