package packed

import (
	"cmp"
	"context"
	"slices"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
)

// A Generator is a shortest right recurrence F(x) = sum F_k x^k of a sequence of
// 64x64 matrices, as poly.BlockGenerator defines it. Its methods are safe for
// concurrent use.
type Generator struct {
	poly.Profile

	// Word k of columns[j] is column j of F_k, up to the degree of that column.
	columns [64][]uint64
}

// NewGenerator returns the generator of one or more terms, each of which is 64 rows of one word.
func NewGenerator(ctx context.Context, terms []uint64) (*Generator, error) {
	profile, columns, err := Relations(ctx, terms, 64, 64)
	if err != nil {
		return nil, err
	}
	return &Generator{profile, [64][]uint64(columns)}, nil
}

// Relations returns the columns of the generator of one or more terms of s1 x s2 bits,
// where both are multiples of 64. A column lists its coefficients from degree 0, at s2
// bits each. The time is quadratic, but is usually less than the terms took.
func Relations(ctx context.Context, terms []uint64, s1, s2 int) (_ poly.Profile, columns [][]uint64, err error) {
	w1, w2 := s1/64, s2/64
	length, degrees, order := len(terms)/(s1*w2), make([]int, s1+s2), make([]int, s1+s2)
	b := bitvec.NewBasis(degrees, s1, length, s2)
	for i := range order {
		if order[i] = i; i >= s2 {
			degrees[i], b.Row(i)[(i-s2)/64] = 1, 1<<((i-s2)%64)
		}
	}
	for t := range length {
		Transpose(func(j int) bitvec.Vec { return b.Row(j)[t*w1:] }, func(i int) bitvec.Vec { return terms[(t*s1+i)*w2:] }, s1, s2)
	}
	addSums := func(from, to int) { // b.AddSums, in a third of the additions
		from -= from % LineWords
		lines := (to - from + LineWords - 1) / LineWords
		parts := max(1, min(run.Threads(ctx), lines*s1*s2/threadLines))
		run.Each(ctx, parts, func(part int) {
			first, end := lines*part/parts, lines*(part+1)/parts
			at := from + first*LineWords
			MulAdd(func(j int) bitvec.Vec { return b.Row(b.Others[j])[at:] }, func(j int) bitvec.Vec { return b.Sums[j] },
				func(k int) bitvec.Vec { return b.Row(b.Pivots[k])[at:] }, s2, s1, (end-first)*LineWords)
		})
	}

	meter := run.Phase(ctx, "generator", int64(length))
	defer meter.Done()
	for t := range length {
		if err := ctx.Err(); err != nil {
			return poly.Profile{}, nil, err
		}
		// How ties are broken decides the columns of F, and so which kernel vector a proof shows.
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(degrees[i], degrees[j]) })
		b.Step(t, order, addSums)
		meter.Add(1)
	}
	for _, i := range b.Others { // a row of the basis holds the coefficients from the highest down
		column := make([]uint64, 0, (degrees[i]+1)*w2)
		for k := degrees[i]; k >= 0; k-- {
			column = append(column, b.Entries(i)[k*w2:][:w2]...)
		}
		columns = append(columns, column)
	}
	return poly.NewProfile(degrees, b.Others), columns, nil
}

// threadLines is the fewest additions of lines that are worth a thread.
const threadLines = 1 << 20

// KernelRelations returns at most that many sums of columns of F that x divides,
// each divided by x. There are none just when F(0) is nonsingular. Word k of a
// result is its coefficient of degree k.
func (f *Generator) KernelRelations(most int) (relations [][]uint64) {
	var constant square
	for j, column := range f.columns {
		constant[j] = column[0]
	}
	sets := constant.dependencies()
	for _, set := range sets[:min(most, len(sets))] {
		sum := make([]uint64, f.Degree()+1)
		for j, column := range f.columns {
			for k, w := range column {
				sum[k] ^= w & -(set >> j & 1)
			}
		}
		relations = append(relations, sum[1:])
	}
	return relations
}

// NullityAtOne returns the dimension of the kernel of F(1).
func (f *Generator) NullityAtOne() int {
	var value square
	for j, column := range f.columns {
		for _, w := range column {
			value[j] ^= w
		}
	}
	return len(value.dependencies())
}

// planes turns a sequence of words into 64 polynomials, one for each bit. Word w
// of polynomial i is at 64 w + i of the result, which has size words of each.
func planes(sequence []uint64, size int) []uint64 {
	z := make([]uint64, 64*size)
	copy(z, sequence)
	for w := range size {
		(*square)(z[64*w:]).transpose()
	}
	return z
}
