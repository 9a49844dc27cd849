package charpoly

import (
	"context"
	"math/big"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// byTraces finishes a search from the traces of the first powers of the matrix,
// which are the power sums of the roots of χ.
func (s *Search[E]) byTraces() (Method[E], bool) {
	f, k := s.f, s.Missing()
	if !s.tracesApply() {
		return Method[E]{}, false
	}
	count := min(len(s.open)-1, k+1)
	t := newTracer(s.a, count)
	return Method[E]{"traces of powers", t.cost, 0, func(ctx context.Context) ([]E, error) {
		sums, err := t.traces(ctx)
		if err != nil {
			return nil, err
		}
		f.SubVec(sums, sums, powerSums(f, s.known, count))
		rest, err := fromPowerSums(ctx, f, sums, s.open, k)
		return poly.Mul(f, s.known, rest), err
	}}, true
}

// tracesApply reports whether the characteristic exceeds the missing degree. Traces
// give multiplicities only modulo the characteristic.
func (s *Search[E]) tracesApply() bool { return s.f.Char().Cmp(big.NewInt(int64(s.Missing()))) > 0 }

// powerSums returns the sums of the j-th powers of a monic polynomial's roots,
// for j < count. They are the expansion of a′/a in 1/x.
func powerSums[E gf.Elem](f gf.Field[E], a []E, count int) []E {
	sums := make([]E, count)
	copy(sums, factor.Quotient(f, append(make([]E, count), polyalg.Derivative(f, a)...), a))
	return poly.Reversed(sums, count)
}

// fromPowerSums returns the monic c of degree k with the given first power sums.
// There are k+1 of them, or as many as g has roots, and then c has no other root.
//
// With C and G for the reversals of c and g, G·xC′ = -N·C, where N is G times the
// series of the power sums from the first on. N is no longer than G.
func fromPowerSums[E gf.Elem](ctx context.Context, f gf.Field[E], sums, g []E, k int) ([]E, error) {
	var zero E
	if len(sums) > k {
		g = []E{f.One()}
	} else {
		sums = append(sums, f.Neg(f.Dot(g[:len(sums)], sums)))
	}
	size := len(sums)
	n, top := make([]E, size), make([]E, size)
	copy(top, poly.Reversed(g, len(g)))
	copy(n, poly.Mul(f, top, append([]E{zero}, sums[1:]...)))

	// c[k-i] is C's coefficient of x^i, and weighted[k-i] is i times that.
	c, weighted := make([]E, k+size), make([]E, k+size)
	c[k] = f.One()
	for i := 1; i <= k; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		at := k - i
		weighted[at] = f.Neg(f.Add(f.Dot(n, c[at:at+size]), f.Dot(top, weighted[at:at+size])))
		c[at] = f.Mul(weighted[at], f.Inv(f.FromInt(int64(i))))
	}
	return c[:k+1], nil
}

// A tracer finds tr A^j for j < count, a range of the diagonal at a time.
type tracer[E gf.Elem] struct {
	a         operator.Operator[E]
	count     int
	symmetric bool
	walks     *walks  // nil if blocks of columns are cheaper
	cost      float64 // nominal nanoseconds
}

// TracesTime returns the nominal time for the traces of the first count powers of a matrix.
func TracesTime[E gf.Elem](a operator.Operator[E], count int) float64 {
	return newTracer(a, count).cost
}

func newTracer[E gf.Elem](a operator.Operator[E], count int) *tracer[E] {
	m, known := a.(*sparse.Matrix[E])
	t := &tracer[E]{a: a, count: count, symmetric: known && csr.Symmetric(csr.Of(m))}
	t.cost = cost.Traces(a.Field(), operator.Rows(a), explicit.Nonzeros(a), t.products(), count, t.symmetric)
	if !known {
		return t
	}
	if w := newWalks(m, count, t.symmetric); w != nil {
		if ns := w.cost(); ns < t.cost {
			t.walks, t.cost = w, ns
		}
	}
	return t
}

// products returns how often each column is multiplied by the matrix.
func (t *tracer[E]) products() int {
	if t.symmetric {
		return t.count / 2
	}
	return t.count - 1
}

// traceColumns is the width of the blocks, and of a step of progress.
const traceColumns = 32

func (t *tracer[E]) traces(ctx context.Context) ([]E, error) {
	f, n := t.a.Field(), operator.Rows(t.a)
	groups := (n + traceColumns - 1) / traceColumns
	units := min(int(min(t.cost/cost.TracesUnit, 256))+1, groups)
	meter := run.Phase(ctx, "traces", int64(groups))
	defer meter.Done()
	total := make([]E, t.count)
	err := Elements(f).Spread(resume.Counting(ctx, meter, int64(groups/units)), "traces", units, func(ctx context.Context, unit int) ([]E, error) {
		add := t.addByBlock
		if t.walks != nil {
			add = newWalker(f, t.walks).add
		}
		ctx, sums := run.Silent(resume.Unsaved(ctx)), make([]E, t.count)
		for g := unit * groups / units; g < (unit+1)*groups/units; g++ {
			if err := add(ctx, sums, g*traceColumns, min((g+1)*traceColumns, n)); err != nil {
				return nil, err
			}
			meter.Add(1)
		}
		return sums, nil
	}, func(_ int, share []E) { f.AddVec(total, total, share) })
	total[0] = f.FromInt(int64(n))
	return total, err
}

// addByBlock adds entries from..to-1 of the diagonal of A^j to sums[j], for j ≥ 1.
func (t *tracer[E]) addByBlock(ctx context.Context, sums []E, from, to int) error {
	f := t.a.Field()
	v := gf.NewBlock[E](operator.Rows(t.a), to-from)
	for i := from; i < to; i++ {
		v.Row(i)[i-from] = f.One()
	}
	last := v.Clone()
	visit := func(j int, w gf.Block[E]) error {
		if !t.symmetric {
			for i := from; i < to; i++ {
				sums[j] = f.Add(sums[j], w.Row(i)[i-from])
			}
			return nil
		}
		sums[2*j-1] = f.Add(sums[2*j-1], f.Dot(last.Data, w.Data))
		if 2*j < t.count {
			sums[2*j] = f.Add(sums[2*j], f.Dot(w.Data, w.Data))
		}
		copy(last.Data, w.Data)
		return nil
	}
	_, _, err := krylov.Sequence(ctx, t.a, gf.Block[E]{Rows: operator.Rows(t.a)}, v, t.products(), 1, visit)
	return err
}
