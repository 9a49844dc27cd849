package echelon

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/tall"
)

// A Form is the reduced row echelon form of a matrix, without its zero rows. Row i has
// its leading 1 in column Pivots[i], and these ascend. The form stores
// only the other columns, and negated: Minus has column Free[j] as its column j.
type Form[E gf.Elem] struct {
	Pivots, Free []int
	Minus        tall.Block[E]
}

// Reduce returns the form of m. It reduces each half of the rows in turn, so it takes
// n³/3 multiplications for a square matrix, as a plain elimination does.
func (l Algebra[E]) Reduce(ctx context.Context, m tall.Block[E]) (Form[E], error) {
	meter := run.Phase(ctx, "dense elimination", int64(m.Rows))
	defer meter.Done()
	form := reduce(ctx, l, m, meter)
	form.Free = sparse.Others(form.Pivots, m.Width)
	return form, ctx.Err()
}

// reduce is Reduce, but leaves Free unset.
func reduce[E gf.Elem](ctx context.Context, l Algebra[E], m tall.Block[E], meter *run.Meter) Form[E] {
	if ctx.Err() != nil || IsZero(m.Block) {
		meter.Add(int64(m.Rows))
		return Form[E]{Minus: l.New(0, m.Width)}
	}
	if m.Rows == 1 {
		meter.Add(1)
		return reduceRow(l, m)
	}
	half := m.Rows / 2
	if half > 64 {
		half &^= 63 // whole words of packed bits
	}
	top := reduce(ctx, l, Rows(m, 0, half), meter)
	bottom := reduce(ctx, l, eliminate(ctx, l, Rows(m, half, m.Rows), top), meter)
	top.Minus = eliminate(ctx, l, top.Minus, bottom)

	// Merge the rows. The bottom half numbers only the columns that the top half left free.
	rank := len(top.Pivots) + len(bottom.Pivots)
	form := Form[E]{Pivots: make([]int, rank), Minus: l.New(rank, m.Width-rank)}
	for t, b := 0, 0; t+b < rank; {
		if b == len(bottom.Pivots) || t < len(top.Pivots) && top.Pivots[t] <= bottom.Pivots[b]+t {
			form.Pivots[t+b] = top.Pivots[t]
			copy(form.Minus.Row(t+b), top.Minus.Row(t))
			t++
		} else {
			form.Pivots[t+b] = bottom.Pivots[b] + t
			copy(form.Minus.Row(t+b), bottom.Minus.Row(b))
			b++
		}
	}
	return form
}

// reduceRow returns the form of one nonzero row.
func reduceRow[E gf.Elem](l Algebra[E], m tall.Block[E]) Form[E] {
	j := blocks.Leading(m.Data)
	lead := m.Data[j]
	if l.Packed() {
		for j = range m.Bits(0).Ones {
			break
		}
	} else if l.DigitBits() > 0 {
		digits := l.Plain(m, 0, 1).Data
		j = blocks.Leading(digits)
		lead = digits[j]
	}
	minus := withoutColumns(l, m, []int{j})
	if !l.Packed() {
		l.Carrier.Scale(minus.Data, minus.Data, l.F.Neg(l.F.Inv(lead)))
	}
	return Form[E]{Pivots: []int{j}, Minus: minus}
}

// eliminate clears the pivot columns of m with the rows of a form, and returns the other columns.
func eliminate[E gf.Elem](ctx context.Context, l Algebra[E], m tall.Block[E], by Form[E]) tall.Block[E] {
	if len(by.Pivots) == 0 {
		return m
	}
	rest := withoutColumns(l, m, by.Pivots)
	l.MulAdd(ctx, rest, l.Select(m, by.Pivots), by.Minus)
	return rest
}

// withoutColumns returns a copy of m that lacks the listed columns, which ascend.
func withoutColumns[E gf.Elem](l Algebra[E], m tall.Block[E], columns []int) tall.Block[E] {
	var runs []columnRun
	from := 0
	for dropped, j := range append(slices.Clip(columns), m.Width) {
		if j > from {
			runs = append(runs, columnRun{from, from - dropped, j - from})
		}
		from = j + 1
	}
	z := l.New(m.Rows, m.Width-len(columns))
	copyRuns(l, z, m, runs...)
	return z
}

// Kernel returns, as columns, the vectors of the right kernel that belong to the columns
// Free[from] to Free[to-1] of the form's matrix. All of them together are a basis.
func (l Algebra[E]) Kernel(f Form[E], from, to int) tall.Block[E] {
	basis, minus := l.New(len(f.Pivots)+len(f.Free), to-from), l.Columns(f.Minus, from, to)
	for i, j := range f.Pivots {
		copy(basis.Row(j), minus.Row(i))
	}
	for k, j := range f.Free[from:to] {
		l.SetOne(basis, j, k)
	}
	return basis
}

// ColumnBasis returns the reduced basis of the span of b's columns. The first nonzero
// entry of its column k is a 1 in row leads[k], which has no other nonzero entry. The leads ascend.
func (l Algebra[E]) ColumnBasis(ctx context.Context, b tall.Block[E]) (basis tall.Block[E], leads []int, err error) {
	f, err := l.Reduce(ctx, l.Transpose(b))
	if err != nil {
		return basis, nil, err
	}
	l.Negate(f.Minus)
	leads = f.Pivots
	// As for a kernel, one list of rows holds the identity, and the other a dense block.
	return l.Kernel(Form[E]{Pivots: f.Free, Free: leads, Minus: l.Transpose(f.Minus)}, 0, len(leads)), leads, nil
}
