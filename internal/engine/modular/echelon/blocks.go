// Package echelon is dense linear algebra on tall.Blocks, so it works on packed bits
// over GF(2), on digits modulo a small prime, and on plain elements in any field. Nearly all
// of its work is in matrix products.
//
// Package dense also eliminates, but for the factors of a front: it keeps each pivot's row and
// value, and goes a panel at a time. The reduced form here is quicker by halves, above all over
// GF(2) and for a tall matrix. The checker has its own short poly.Echelon, for small matrices.
package echelon

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/kernel/bytewise"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/engine/kernel/packed"
)

// An Algebra computes with the blocks of one layout.
type Algebra[E gf.Elem] struct {
	tall.Layout[E]
	Bytes bytewise.Packing // how a block's words become bytes, if its elements fit in those
}

// New returns the algebra over f.
func New[E gf.Elem](f gf.Field[E]) Algebra[E] { return In(tall.NewLayout(f)) }

// In returns the algebra of a layout.
func In[E gf.Elem](l tall.Layout[E]) Algebra[E] {
	if l.DigitBits() > 0 {
		return Algebra[E]{l, bytewise.Carried(l.Carrier)}
	}
	return Algebra[E]{l, bytewise.Plain(l.F)}
}

// Random returns the uniform block of a label and a nonzero seed.
func (l Algebra[E]) Random(label string, seed uint64, rows, width int) tall.Block[E] {
	stream := seeded.Stream(label, seed)
	if !l.Packed() {
		return l.Build(rows, width, func(chunk gf.Block[E]) { seeded.Fill(l.F, chunk.Data, stream) })
	}
	b := l.New(rows, width)
	for i := range rows {
		for w := range b.Cols {
			b.Bits(i)[w] = seeded.Uint64(stream) >> max(64*(w+1)-width, 0)
		}
	}
	return b
}

// SetOne makes an entry of b, which must be zero, equal to 1.
func (l Algebra[E]) SetOne(b tall.Block[E], i, j int) {
	if l.Packed() {
		b.Bits(i)[j/64] |= 1 << (j % 64)
	} else if bits := l.DigitBits(); bits > 0 {
		b.Bits(i)[j/tall.Digits] |= 1 << (j % tall.Digits * bits)
	} else {
		b.Row(i)[j] = l.F.One()
	}
}

// Negate sets b to −b.
func (l Algebra[E]) Negate(b tall.Block[E]) {
	if !l.Packed() {
		l.Carrier.Scale(b.Data, b.Data, l.F.Neg(l.F.One()))
	}
}

// IsZero reports whether every entry of b is zero.
func IsZero[E gf.Elem](b gf.Block[E]) bool { return blocks.Leading(b.Data) < 0 }

// Rows returns rows from to to-1 of b, in b's memory.
//
//go:noinline // for a quicker build
func Rows[E gf.Elem](b tall.Block[E], from, to int) tall.Block[E] {
	b.Rows, b.Data = to-from, b.Data[from*b.Cols:to*b.Cols]
	return b
}

// Stack returns blocks of one width, one above the other.
func Stack[E gf.Elem](top, bottom tall.Block[E]) tall.Block[E] {
	top.Rows, top.Data = top.Rows+bottom.Rows, slices.Concat(top.Data, bottom.Data)
	return top
}

// A columnRun is count columns from some column on, and the column to which they go.
type columnRun struct{ from, to, count int }

// copyRuns copies runs of columns into columns of dst that are zero. Any further rows of dst stay zero.
func copyRuns[E gf.Elem](l Algebra[E], dst, src tall.Block[E], runs ...columnRun) {
	if l.DigitBits() > 0 {
		copyDigits(l.Bytes, words(dst), words(src), runs)
		return
	}
	for i := range src.Rows {
		if l.Packed() {
			to, from := dst.Bits(i), src.Bits(i)
			for _, r := range runs {
				packed.AddBits(to, r.to, from, r.from, r.count)
			}
			continue
		}
		to, from := dst.Row(i), src.Row(i)
		for _, r := range runs {
			copy(to[r.to:][:r.count], from[r.from:])
		}
	}
}

// Place copies src into columns of dst that are zero, from column at on.
func (l Algebra[E]) Place(dst tall.Block[E], at int, src tall.Block[E]) {
	copyRuns(l, dst, src, columnRun{0, at, src.Width})
}

// Beside returns the blocks side by side. The first has the most rows, and the others are padded with zeros.
func (l Algebra[E]) Beside(parts ...tall.Block[E]) tall.Block[E] {
	width := 0
	for _, b := range parts {
		width += b.Width
	}
	z, at := l.New(parts[0].Rows, width), 0
	for _, b := range parts {
		l.Place(z, at, b)
		at += b.Width
	}
	return z
}

// Columns returns a copy of columns from to to-1.
func (l Algebra[E]) Columns(b tall.Block[E], from, to int) tall.Block[E] {
	z := l.New(b.Rows, to-from)
	copyRuns(l, z, b, columnRun{from, 0, to - from})
	return z
}

// Select returns a copy of the listed columns.
func (l Algebra[E]) Select(b tall.Block[E], columns []int) tall.Block[E] {
	var runs []columnRun
	for to, from := range columns {
		if to > 0 && from == columns[to-1]+1 {
			runs[len(runs)-1].count++
		} else {
			runs = append(runs, columnRun{from, to, 1})
		}
	}
	z := l.New(b.Rows, len(columns))
	copyRuns(l, z, b, runs...)
	return z
}

// Transpose returns bᵀ.
func (l Algebra[E]) Transpose(b tall.Block[E]) tall.Block[E] {
	z := l.New(b.Width, b.Rows)
	if l.Packed() {
		packed.Transpose(z.Bits, b.Bits, b.Rows, b.Width)
		return z
	}
	if l.DigitBits() > 0 {
		transposeDigits(l.Bytes, words(z), words(b))
		return z
	}
	const side = 16
	for top := 0; top < b.Rows; top += side {
		for j := range b.Width {
			for i := top; i < min(top+side, b.Rows); i++ {
				z.Data[j*z.Cols+i] = b.Data[i*b.Cols+j]
			}
		}
	}
	return z
}

// Mul returns a·b.
func (l Algebra[E]) Mul(ctx context.Context, a, b tall.Block[E]) tall.Block[E] {
	c := l.New(a.Rows, b.Width)
	l.MulAdd(ctx, c, a, b)
	return c
}

// MulAdd sets c += a·b, on the threads of ctx if it is large. Once ctx is cancelled it
// may leave c unfinished, so the caller must look at ctx before it uses a result.
func (l Algebra[E]) MulAdd(ctx context.Context, c, a, b tall.Block[E]) {
	if l.DigitBits() > 0 {
		l.Bytes.MulAddBlocks(ctx, words(c), words(a), words(b))
		return
	}
	if !l.Packed() {
		_ = matmul.MulAdd(ctx, l.F, c.Block, a.Block, b.Block)
		return
	}
	const threadWork, longestWork = 1 << 21, 1 << 30 // in products of two elements of the carrier
	part := func(c, a tall.Block[E]) { packed.MulAdd(c.Bits, a.Bits, b.Bits, c.Rows, b.Rows, c.Cols) }
	work, threads := len(c.Data)*b.Rows, run.Threads(ctx)
	parts := min(work/threadWork, threads*(1+work/(threads*longestWork)), c.Rows/64)
	if parts <= 1 {
		part(c, a)
		return
	}
	_ = run.Parallel(ctx, parts, func(_ context.Context, i int) error {
		from, to := c.Rows*i/parts, c.Rows*(i+1)/parts
		part(Rows(c, from, to), Rows(a, from, to))
		return nil
	})
}
