package elim

import (
	"context"
	"slices"
	"sync"

	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// A Plan is the choices of one elimination. Repeating them over another field
// spares the search. It is safe for concurrent use, and with any matrix: where a
// pivot vanishes or the pattern differs, Factor searches afresh.
type Plan struct {
	mode          Mode
	rows, cols    int // of the matrix
	cost, entries float64
	restCost      float64 // the part of cost that is not in the single pivots

	pivotRows, pivotCols []uint32
	lower, upper, rest   csr.Pattern // as in singles and route
	tree                 *tree

	compile sync.Once
	// For each row of the matrix: the pivots that update it, its places in their
	// columns of L, and the columns that they change but that ended as zero.
	steps     csr.Pattern
	places    []int
	cancelled csr.Pattern
}

func (e *elimination[E]) plan() *Plan {
	if e.replayed {
		return e.Plan
	}
	j, r, s := e.problem, e.route, &e.singles
	p := &Plan{
		mode: j.Mode, rows: j.a.Rows, cols: j.a.Cols,
		pivotRows: s.rows, pivotCols: s.cols, lower: s.lower.Pattern, upper: s.upper.Pattern, tree: r.tree,
		entries: float64(s.entries()), restCost: r.cost,
	}
	if len(s.d) > 0 {
		p.rest = r.rest.Pattern
	}
	var updates float64
	for k := range s.d {
		updates += float64(len(s.lower.At(k)) * len(s.upper.At(k)))
	}
	p.cost = r.cost + j.prices.Replay(float64(len(s.d)), p.entries+float64(len(r.rest.Idx)), updates)
	if r.tree != nil {
		p.entries += r.tree.entries()
	}
	return p
}

// Cost returns the nominal nanoseconds that it takes to repeat the plan over a
// like field, with Wiedemann's method on the core if it leaves one.
func (p *Plan) Cost() float64 { return p.cost }

// Entries returns about how many elements the factors hold. A Solve does one
// multiplication for each.
func (p *Plan) Entries() float64 { return p.entries }

// suits reports whether p is a way to solve the problem.
func (j *problem[E]) suits(p *Plan) bool {
	switch {
	case p == nil || p.rows != j.a.Rows || p.cols != j.a.Cols || p.entries*j.prices.Bytes > j.budget:
		return false
	case j.Mode == Auto && p.mode == Full:
		return p.cost < j.coreCost(0, int64(j.a.Nonzeros()), true)*cost.BestCoreShare
	case j.Mode == Full && p.mode == Auto:
		return p.tree != nil || len(p.pivotRows) == p.rows
	}
	return p.mode == j.Mode
}

func (p *Plan) build() {
	p.steps, p.places = p.lower.Transpose(p.rows), p.lower.Sources(p.rows)
	p.cancelled = csr.NewPattern(p.rows, 0)
	kept := make([]uint32, p.cols) // 1 + the last row to account for each column
	pivotOf := csr.Places(p.pivotRows, p.rows)
	for i := range uint32(p.rows) {
		final := p.rest.At(int(i))
		if k := pivotOf[i]; p.pivotRows[k] == i {
			final, kept[p.pivotCols[k]] = p.upper.At(int(k)), i+1
		}
		for _, j := range final {
			kept[j] = i + 1
		}
		for _, k := range p.steps.At(int(i)) {
			kept[p.pivotCols[k]] = i + 1
		}
		for _, k := range p.steps.At(int(i)) {
			for _, j := range p.upper.At(int(k)) {
				if kept[j] != i+1 {
					kept[j], p.cancelled.Idx = i+1, append(p.cancelled.Idx, j)
				}
			}
		}
		p.cancelled.End()
	}
}

// replay returns the route of j.Plan, or errUnfit.
func (j *problem[E]) replay(ctx context.Context) (*route[E], error) {
	p := j.Plan
	r := &route[E]{singles: newSingles[E](), tree: p.tree, cost: p.restCost, replayed: true}
	if len(p.pivotRows) == 0 {
		r.rest = csr.Of(j.a)
	} else if err := j.replaySingles(ctx, r); err != nil {
		return nil, err
	}
	// A core that cost nothing was zero, or had an empty column.
	if r.tree == nil && len(r.rest.Idx) > 0 && (j.Mode == Full || r.cost == 0 && !r.hasEmptyColumn(p.cols)) {
		return nil, errUnfit
	}
	return r, nil
}

// replaySingles computes the single pivots' factors and their Schur complement a
// row at a time, in a dense vector. It takes out of that every entry that the plan
// expects, so the result is right if, and only if, nothing is left.
func (j *problem[E]) replaySingles(ctx context.Context, r *route[E]) error {
	var zero E
	p, f, ops := j.Plan, j.a.F, newKernels(j.a.F)
	p.compile.Do(p.build)
	count := len(p.pivotRows)
	s := &r.singles
	*s = singles[E]{
		rows: p.pivotRows, cols: p.pivotCols, d: make([]E, count), inverse: make([]E, count),
		lower: csr.From(p.lower, make([]E, len(p.lower.Idx))), upper: csr.From(p.upper, make([]E, len(p.upper.Idx))),
	}
	r.rest = csr.From(p.rest, make([]E, len(p.rest.Idx)))

	row := make([]E, p.cols)
	remains := func(j uint32) bool { return row[j] != zero }
	for k, i := range slices.Concat(p.pivotRows, sparse.Others(p.pivotRows, p.rows)) {
		if k%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		given, values := j.a.Row(int(i))
		for t, j := range given {
			row[j] = values[t]
		}
		for at := p.steps.Ptr[i]; at < p.steps.Ptr[i+1]; at++ {
			step := p.steps.Idx[at]
			x := row[p.pivotCols[step]]
			row[p.pivotCols[step]], s.lower.Val[p.places[at]] = zero, x
			idx, val := s.upper.Line(int(step))
			ops.scatter(row, idx, val, x)
		}
		idx, val := r.rest.Line(int(i))
		if k < count {
			idx, val = s.upper.Line(k)
		}
		for t, j := range idx {
			val[t], row[j] = row[j], zero
		}
		if k < count {
			if s.d[k], row[p.pivotCols[k]] = row[p.pivotCols[k]], zero; s.d[k] == zero {
				return errUnfit
			}
			s.inverse[k] = f.Inv(s.d[k])
			f.Scale(val, val, f.Neg(s.inverse[k]))
		}
		if slices.ContainsFunc(given, remains) || slices.ContainsFunc(p.cancelled.At(int(i)), remains) {
			return errUnfit
		}
	}
	return nil
}
