package finite

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/element"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/echelon"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// QuestionOfKernel is how the record names the choice between a sparse and a dense basis.
const QuestionOfKernel = "how to find the kernel"

// forSparseKernel returns the entries of a, or nil if its kernel is not to be sought sparsely.
func forSparseKernel[E gf.Elem](ctx context.Context, a operator.Operator[E]) *sparse.Matrix[E] {
	if _, cols := a.Shape(); cols < cost.SparseKernelFrom || released.Run(ctx) {
		return nil
	}
	return explicit.Matrix(ctx, a)
}

// Kernel gives each connected block a trial of sparse elimination. Those that fail it get one dense basis.
func (p *planner[E]) Kernel(ctx context.Context, a operator.Operator[E], empty int) (*rational.Matrix, *Rank[E], error) {
	m := forSparseKernel(ctx, a)
	if m == nil {
		return denseKernel(ctx, p, a, empty, empty)
	}
	most := math.Inf(1)
	if p.Memory > 0 {
		most = float64(max(p.Memory, cost.LeastBudget)) / cost.BasisEntryBytes
	}
	vectors, rest, err := rank.SparseKernel(ctx, m, most)
	if err != nil {
		return nil, nil, err
	} else if len(rest.Cols) == m.Cols {
		explain.Rule(ctx, QuestionOfKernel, "as a dense basis", "a sparse elimination fills in")
		return denseKernel(ctx, p, a, empty, empty)
	}
	explain.Rule(ctx, QuestionOfKernel, "by sparse elimination", fmt.Sprintf("it is cheap for %d of the %d columns", m.Cols-len(rest.Cols), m.Cols))

	others := rational.New(0, 0, nil, nil, nil, nil)
	if len(rest.Cols) > 0 {
		rows, place := csr.New[E](len(rest.Rows), 0), csr.Places(rest.Cols, m.Cols)
		for _, i := range rest.Rows {
			idx, val := m.Row(int(i))
			rows.Push(csr.Gather(nil, place, idx), val)
		}
		block := operator.Operator[E](csr.Matrix(ctx, m.F, rows, len(rest.Cols)))
		if others, _, err = denseKernel(resume.Scope(ctx, "dense-blocks"), p, block, empty+vectors.Count(), empty+m.Cols-len(rest.Cols)); err != nil {
			return nil, nil, err
		}
	}
	var value big.Rat
	basis, err := joinBases(vectors.Pattern, others, rest.Cols, m.Cols, func(b *entries.Builder, i, j, k int) {
		if word, ok := any(vectors.Val[k]).(uint64); ok && word <= math.MaxInt64 {
			b.AddInt(i, j, int64(word))
		} else {
			b.AddRat(i, j, value.SetInt(element.NumberOf(m.F, vectors.Val[k])))
		}
	})
	return basis, p.AtLeast(a, m.Cols-vectors.Count()-others.Cols()), err
}

// joinBases returns sparse vectors of that length, and a basis on the given places, in the order
// of their last entries. put adds entry k of the sparse vectors.
func joinBases(vectors csr.Pattern, others *rational.Matrix, places []uint32, length int, put func(b *entries.Builder, i, j, k int)) (*rational.Matrix, error) {
	rows, cols := others.Pattern()
	lasts := make([]uint32, others.Cols(), others.Cols()+vectors.Count())
	for k, j := range cols {
		lasts[j] = places[rows[k]]
	}
	for v := range vectors.Count() {
		lasts = append(lasts, vectors.At(v)[0])
	}
	b, endBefore := entries.NewBuilder(length, len(lasts)), csr.Starts(lasts, length)[1:]
	for k, j := range cols {
		b.AddRat(int(places[rows[k]]), endBefore[lasts[j]], others.Rat(k))
	}
	for v, last := range lasts[others.Cols():] {
		for k := vectors.Ptr[v]; k < vectors.Ptr[v+1]; k++ {
			put(b, int(vectors.Idx[k]), endBefore[last], k)
		}
	}
	return b.Build()
}

// AtLeast puts off its choice until it is asked. An elimination then gets a trial, since one
// compression of many small blocks is far dearer than their pivots.
func (p *planner[E]) AtLeast(a operator.Operator[E], r int) *Rank[E] {
	return &Rank[E]{Value: r, Answer: func(ctx context.Context, ask func(p, qt *seeded.Compression[E]) rank.Question[E]) (*rank.Response[E], error) {
		c := p.peel(ctx, a)
		pivots, _, _ := c.Size()
		c.Rank = r
		if m, left := forSparseKernel(ctx, a), r-pivots; m != nil && left > cost.AlwaysDense {
			rival := explain.Candidate{Name: "span, on the core", Time: min(c.Prices().Dense(left, left), c.Prices().Wiedemann(left))}
			o := elim.Options{Mode: elim.Full, Memory: p.Memory, Rival: rival.Time, Accept: func(t elim.Trial) bool {
				choice := choiceOf(t, rival, t.Best.Method != "")
				choice.Question, choice.About = "how to prove the rank", about(a)
				explain.Chose(ctx, choice)
				return t.Best.Method != ""
			}}
			x, err := ifItFits(factorMatrix(resume.Scope(ctx, "pivots"), m, o))
			if err != nil {
				return nil, err
			} else if x != nil && len(x.D) == r {
				return spanByPivots(a, x).Answer(ctx, ask)
			}
		}
		return spanOf(c).Answer(ctx, ask)
	}}
}

// spanByPivots returns the witness of the lower half of span whose compressions keep the pivots, and no more.
func spanByPivots[E gf.Elem](a operator.Operator[E], x *elim.Factors[E]) *Rank[E] {
	const batch = 16 // columns, which over GF(2) are unpacked
	l := echelon.New(a.Field())
	keeping := func(pivots []uint32, n int) *seeded.Compression[E] {
		keep := make([]bool, n)
		for _, i := range pivots {
			keep[i] = true
		}
		return seeded.NewCompression(l.Carrier, keep, 0, 0, 0)
	}
	return &Rank[E]{Value: len(x.D), Answer: func(ctx context.Context, ask func(p, qt *seeded.Compression[E]) rank.Question[E]) (*rank.Response[E], error) {
		rows, cols := a.Shape()
		p, qt := keeping(x.Rows, rows), keeping(x.Cols, cols)
		q := ask(p, qt)
		r := &rank.Response[E]{C: l.New(q.Width, q.Width), Y: l.New(len(x.D), q.Width)}
		for j := range q.Width {
			l.SetOne(r.C, j, j)
		}
		for from := 0; from < q.Width && ctx.Err() == nil; from += batch {
			w := l.Plain(l.Columns(q.W, from, min(from+batch, q.Width)), 0, len(x.D))
			y := onPivots(x, blocks.Scatter(gf.NewBlock[E](rows, w.Cols), w, p.Kept))
			l.Place(r.Y, from, rank.Pack(l.Layout, blocks.Gather(w, y, qt.Kept)))
		}
		return r, ctx.Err()
	}}
}
