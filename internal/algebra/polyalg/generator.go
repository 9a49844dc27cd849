package polyalg

import (
	"context"
	"math/rand/v2"
	"slices"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
)

// BlockGen is a generator together with its terms. Its methods are safe for
// concurrent use, and each does its own work when it is called.
type BlockGen[E gf.Elem] struct {
	*poly.BlockGen[E]
	threads int
	terms   poly.Matrix[E]
	kernels Kernels // or nil
}

// Kernels are quicker ways to the bulk of a generator's work, which a caller may have for a field of one word.
type Kernels interface {
	// Series passes to emit, a stretch at a time, the first n coefficients of the row x for which
	// x g = a from degree 0 on. Those just below degree 0 are past. unit is the inverse of g(0).
	Series(ctx context.Context, a, past, g poly.Matrix[uint64], unit gf.Block[uint64], n int, emit func(poly.Matrix[uint64]))
	// MulAddBlocks sets c += a b.
	MulAddBlocks(ctx context.Context, c, a, b gf.Block[uint64])
}

// BlockGenerator is poly.BlockGenerator. The result keeps terms, which must not
// change while Extend is in use.
func BlockGenerator[E gf.Elem](ctx context.Context, f gf.Field[E], terms []E, s1, s2 int) (*BlockGen[E], error) {
	g, err := poly.BlockGenerator(withCrew(ctx), f, terms, s1, s2)
	if err != nil {
		return nil, err
	}
	return WithTerms(ctx, g, terms, s1, nil), nil
}

// WithTerms is BlockGenerator for a generator that is already known. kernels may be nil.
func WithTerms[E gf.Elem](ctx context.Context, g *poly.BlockGen[E], terms []E, s1 int, kernels Kernels) *BlockGen[E] {
	return &BlockGen[E]{g, run.Threads(ctx), poly.Matrix[E]{Rows: s1, Cols: g.G.Cols, Data: terms}, kernels}
}

// project is the function of that name for a series over G, with the kernels if there are any.
func (b *BlockGen[E]) project(r *poly.Ring[E], z []E, x series[E], v []E) []E {
	if b.kernels == nil {
		return project(r, z, x, v)
	}
	w, unit := cast[series[uint64]](x), cast[gf.Block[uint64]](Inverse(r.F, x.g.Coeff(0)))
	emit := func(m poly.Matrix[E]) { z = appendDots(r, z, m, v) }
	b.kernels.Series(onThreads(b.threads), w.a, w.past, w.g, unit, w.n, cast[func(poly.Matrix[uint64])](emit))
	return z
}

func (b *BlockGen[E]) ring() *poly.Ring[E] { return newRing(b.Field, b.threads) }

// Det returns the monic multiple of det F, of degree Rank.
//
// Reversed, that is det g / det g(0). The minimal polynomial of any sequence that
// F generates divides it, and is usually all or nearly all of it. The few first
// terms of the series det g then give the rest. So no field is too small and no F
// too special, and luck changes only the time.
func (b *BlockGen[E]) Det() []E {
	r, factor := b.ring(), []E{b.Field.One()}
	if s := b.G.Cols; s > 4 {
		ends := make([]E, 2*s)
		_ = b.Field.Sample(ends, rand.NewChaCha8([32]byte{})) // this reader never fails
		x := series[E]{poly.Matrix[E]{Rows: 1, Cols: s, Data: ends[:s]}, poly.Matrix[E]{Rows: 1, Cols: s}, b.G, 2*b.Rank + 1}
		// From its second term on, a/g obeys every column of F.
		factor = poly.Generator(b.Field, b.project(r, nil, x, ends[s:])[1:])
	}
	n := b.Rank + 2 - len(factor)
	rest := quotient(r, b.detSeries(r, n), poly.Reversed(factor, len(factor)), n)
	return poly.Mul(b.Field, factor, poly.Reversed(rest, n))
}

// detSeries returns det g / det g(0) modulo x^n. With g scaled to g(0) = I, every
// leading minor is a unit as a power series, and by Cramer's rule each is the one
// before over the last entry of an inverse.
func (b *BlockGen[E]) detSeries(r *poly.Ring[E], n int) []E {
	minor, length := []E{b.Field.One()}, 1
	if n == 1 {
		return minor
	}
	g := r.Mul(invert(r, b.G, 1), b.G.Slice(0, n))
	for k := 1; k <= g.Cols; k++ {
		length = min(length+b.Degrees[k-1], n)
		if k == 1 {
			minor = entry(g, 0, 0)
			continue
		}
		unit := poly.NewMatrix[E](1, k, 1)
		unit.Data[k-1] = b.Field.One()
		x := series[E]{unit, poly.Matrix[E]{Rows: 1, Cols: k}, g.Corner(k, k), length}
		minor = quotient(r, minor, project(r, nil, x, unit.Data), length)
	}
	return minor
}

// project appends to z the product of each term of x with the column v.
func project[E gf.Elem](r *poly.Ring[E], z []E, x series[E], v []E) []E {
	z = slices.Grow(z, x.n)
	expand(r, x, func(m poly.Matrix[E]) { z = appendDots(r, z, m, v) })
	return z
}

func appendDots[E gf.Elem](r *poly.Ring[E], z []E, m poly.Matrix[E], v []E) []E {
	for term := range slices.Chunk(m.Data, len(v)) {
		z = append(z, r.F.Dot(term, v))
	}
	return z
}

// Extend returns u^T S[i] v for i < count, where F continues S past the given
// terms. It returns nil unless u has s1 elements and v has s2.
func (b *BlockGen[E]) Extend(u, v []E, count int) []E {
	s1, s2 := b.terms.Rows, b.terms.Cols
	if len(u) != s1 || len(v) != s2 || count < 0 {
		return nil
	}
	r, known := b.ring(), poly.NewMatrix[E](1, s2, min(b.terms.Len(), count))
	for k := range known.Len() {
		b.Field.MulAdd(known.Coeff(k), gf.Block[E]{Rows: 1, Cols: s1, Data: u}, b.terms.Coeff(k))
	}
	// From there on, the series u^T S(x) times g vanishes.
	past := known.Slice(max(known.Len()-b.Degree(), 0), known.Len())
	z := appendDots(r, make([]E, 0, count), known, v)
	return b.project(r, z, series[E]{poly.Matrix[E]{Rows: 1, Cols: s2}, past, b.G, count - len(z)}, v)
}
