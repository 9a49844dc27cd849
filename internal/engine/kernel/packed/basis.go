package packed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
)

// Relations returns the columns of the generator of one or more terms of s1 x s2 bits,
// where both are multiples of 64. A column lists its coefficients from degree 0, at s2
// bits each.
//
// Many terms whose rows fill a line take the time of Karatsuba's method. For others
// it is quadratic, but is usually less than the terms took.
func Relations(ctx context.Context, terms []uint64, s1, s2 int) (_ poly.Profile, columns [][]uint64, err error) {
	leaf := math.MaxInt
	if min(s1, s2) >= 64*LineWords && len(terms) > 4*leafTerms*s1*s2/64 {
		leaf = leafTerms
	}
	return relations(ctx, terms, s1, s2, leaf)
}

// leafTerms is the most terms for which single steps beat two halves.
const leafTerms = 64

// An orderBasis is that of package poly, on packed bits.
type orderBasis struct {
	ctx            context.Context
	meter          *run.Meter
	s1, s2, leaf   int
	degrees, order []int
	others         []int // the rows that were no pivots in the latest step
}

// relations is Relations with leaves of at most so many terms. As in package poly, it goes in a few
// stretches, so that the basis so far is needed only in its first s2 columns, g.
func relations(ctx context.Context, terms []uint64, s1, s2, leaf int) (_ poly.Profile, columns [][]uint64, err error) {
	w1, w2, m := s1/64, s2/64, s1+s2
	series := newPolyMatrix(len(terms)/(s1*w2), s2*w1)
	for t, e := range series {
		Transpose(func(j int) bitvec.Vec { return e[j*w1:] }, func(i int) bitvec.Vec { return terms[(t*s1+i)*w2:] }, s1, s2)
	}
	n := len(series)
	o := orderBasis{ctx, run.Phase(ctx, "generator", int64(n)), s1, s2, leaf, make([]int, m), make([]int, m), nil}
	defer o.meter.Done()
	for i := range m {
		o.order[i], o.degrees[i] = i, min(i/s2, 1)
	}
	const stretches = 8
	var g polyMatrix
	for done, step := 0, min(leaf*poly.CeilPow2((n-1)/leaf/stretches+1), n); done < n && ctx.Err() == nil; done += step {
		count, last := min(step, n-done), done+step >= n
		if done == 0 {
			e := newPolyMatrix(count, m*w1)
			e.add(series[:count])
			g = o.solve(o.lessRemainders(e, 0), w2, last)
			continue
		}
		by := multiplier{ctx, w2, w1}
		next := o.solve(o.lessRemainders(by.shared(count, g, series[done+1-len(g):], by.middle), done), m/64, last)
		g = multiplier{ctx, m / 64, w2}.product(next, g)
	}
	if err := ctx.Err(); err != nil {
		return poly.Profile{}, nil, err
	}
	for j, i := range o.others { // a row of the basis holds the coefficients from the highest down
		column := make([]uint64, (o.degrees[i]+1)*w2)
		for k, c := range g[:min(len(g), o.degrees[i]+1)] {
			copy(column[(o.degrees[i]-k)*w2:], c[j*w2:][:w2])
		}
		columns = append(columns, column)
	}
	return poly.NewProfile(o.degrees, o.others), columns, nil
}

// solve clears the terms of the residual e. It returns the first cols words of each row of the matrix
// that does so, or with last set, of the rows o.others. The result means nothing once o.ctx is cancelled.
func (o *orderBasis) solve(e polyMatrix, cols int, last bool) polyMatrix {
	if len(e) <= o.leaf {
		return o.steps(e, cols, last)
	}
	all, half := len(o.order)/64, o.leaf*poly.CeilPow2((len(e)+o.leaf-1)/o.leaf)/2
	first, by := o.solve(e[:half], all, false), multiplier{o.ctx, all, o.s1 / 64}
	second := o.solve(by.shared(len(e)-half, first, e[half+1-len(first):], by.middle), all, last)
	for k, c := range first { // drop the other columns
		for i := range o.order {
			copy(c[i*cols:][:cols], c[i*all:])
		}
		first[k] = c[:len(o.order)*cols]
	}
	return multiplier{o.ctx, all, cols}.product(second, first)
}

// lessRemainders turns the terms of g·S, after so many, into those of the residual g·S − r.
// Only in a row that has been a pivot at every step does r reach that far.
func (o *orderBasis) lessRemainders(e polyMatrix, done int) polyMatrix {
	for i := range o.s1 {
		if o.degrees[o.s2+i] > done {
			e[0][(o.s2+i)*(o.s1/64)+i/64] ^= 1 << (i % 64)
		}
	}
	return e
}

// threadLines is the fewest additions of lines that are worth a thread.
const threadLines = 1 << 20

// steps is solve for terms that are taken one at a time.
func (o *orderBasis) steps(e polyMatrix, cols int, last bool) polyMatrix {
	w1, b := o.s1/64, bitvec.NewBasis(o.degrees, o.s1, len(e), 64*cols)
	for t, c := range e {
		for i := range o.order {
			copy(b.Row(i)[t*w1:], c[i*w1:][:w1])
		}
	}
	addSums := func(from, to int) { // b.AddSums, in a third of the additions
		from -= from % LineWords
		lines := (to - from + LineWords - 1) / LineWords
		parts := max(1, min(run.Threads(o.ctx), lines*o.s1*o.s2/threadLines))
		run.Each(o.ctx, parts, func(part int) {
			first, end := lines*part/parts, lines*(part+1)/parts
			at := from + first*LineWords
			MulAdd(func(j int) bitvec.Vec { return b.Row(b.Others[j])[at:] }, func(j int) bitvec.Vec { return b.Sums[j] },
				func(k int) bitvec.Vec { return b.Row(b.Pivots[k])[at:] }, o.s2, o.s1, (end-first)*LineWords)
		})
	}
	for t := 0; t < len(e) && o.ctx.Err() == nil; t++ {
		// How ties are broken decides the columns of F, and so which kernel vector a proof shows.
		slices.SortStableFunc(o.order, func(i, j int) int { return cmp.Compare(o.degrees[i], o.degrees[j]) })
		b.Step(t, o.order, addSums)
		o.meter.Add(1)
	}
	rows := slices.Sorted(slices.Values(o.order))
	if o.others = b.Others; last && o.ctx.Err() == nil {
		rows = o.others
	}
	length := 1
	for _, i := range rows {
		length = max(length, b.Entries(i).Degree()/(64*cols)+1)
	}
	p := newPolyMatrix(length, len(rows)*cols)
	for k, c := range p {
		for at, i := range rows {
			copy(c[at*cols:][:cols], b.Entries(i)[k*cols:])
		}
	}
	return p
}
