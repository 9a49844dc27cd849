package rank

import (
	"cmp"
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/engine/kernel/program"
	"wproof/internal/engine/modular/echelon"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/product/csr"
)

// A sequence is the terms Uᵀ·Bⁱ·R, for B padded with zeros to a square.
type sequence[E gf.Elem] struct {
	algebra echelon.Algebra[E]
	b       operator.Operator[E]
	ut      operator.Operator[E]
	terms   []E
	count   int
	next    tall.Block[E] // B^count·R
}

// newSequence starts the sequence of R = [sides | B·Z], which has the given width, for a random Z.
func (c *Compressed[E]) newSequence(ctx context.Context, sides tall.Block[E], width int) (s *sequence[E], z tall.Block[E], err error) {
	n := max(c.P.Mixed, c.QT.Mixed)
	height := width // of a term. A lower one needs more terms, but less memory for their generator.
	for height > 2*c.Core.prices.LeastBlock && !c.Core.options.Fits(c.Core.prices.WiedemannBytes(n, height, width)) {
		height = c.Core.prices.RoundBlock(height / 2)
	}
	if err := run.Reserve(ctx, "block Wiedemann", c.Core.prices.WiedemannBytes(n, height, width)); err != nil {
		return nil, z, err
	}
	s = &sequence[E]{algebra: c.Core.Algebra, b: padded[E]{c.core(), n}, ut: c.projection(ctx, height, n), next: c.Core.New(n, width)}
	z = c.Core.Random("Z", c.seed, n, width-sides.Width)
	c.Core.Place(s.next, 0, sides)
	c.Core.Place(s.next, sides.Width, apply(s.b, z))
	return s, z, nil
}

// projection returns a random Uᵀ. B mixes so well that a few entries a row are enough.
func (c *Compressed[E]) projection(ctx context.Context, rows, n int) operator.Operator[E] {
	each := min(cost.ProjectionEntries, n)
	b, stream := csr.New[E](rows, rows*each), seeded.Stream("U", c.seed)
	values := make([]E, each)
	for range rows {
		seeded.Fill(c.Core.F, values, stream)
		for k, x := range values { // one from each stretch of the columns
			from, to := n*k/each, n*(k+1)/each
			b.Put(from+int(seeded.Uint64(stream)%uint64(to-from)), x)
		}
		b.End()
	}
	ut := csr.Matrix(ctx, c.Core.Carrier, b, n)
	if c.Core.DigitBits() > 0 || cost.IsByteExtension(c.Core.F) {
		return program.Of(ut)
	}
	return ut
}

// enough returns how many terms determine a generator of that degree, with a margin
// for columns whose degrees are uneven.
func (s *sequence[E]) enough(degree int) int {
	return degree/operator.Rows(s.ut) + degree/s.next.Width + cost.SpareTerms
}

// generator extends the sequence to count terms, and returns their right generator F.
// The coefficients are stacked from degree 0.
func (s *sequence[E]) generator(ctx context.Context, count int) (profile poly.Profile, f tall.Block[E], err error) {
	terms, next, err := krylov.Terms(ctx, s.b, s.ut, s.next.Block, count-s.count)
	if err != nil {
		return profile, f, err
	}
	s.terms, s.count, s.next.Block = append(s.terms, terms.Data...), count, next
	height, width := operator.Rows(s.ut), s.next.Width
	if s.algebra.Packed() {
		profile, columns, err := packed.Relations(ctx, any(s.terms).([]uint64), height, width)
		if err != nil {
			return profile, f, err
		}
		transposed := s.algebra.New(width, (profile.Degree()+1)*width)
		for j, column := range columns {
			copy(transposed.Bits(j), column)
		}
		return profile, s.algebra.Transpose(transposed), nil
	}
	if cost.ByteGeneratorPays(s.algebra.F.Kind(), s.algebra.F.Bits(), count, height, width) {
		profile, columns, err := s.algebra.Bytes.Generator(ctx, any(s.terms).([]uint64), height, width)
		if err != nil {
			return profile, f, err
		}
		f = s.algebra.New((profile.Degree()+1)*width, width)
		s.algebra.Bytes.Stack(any(f.Data).([]uint64), columns)
		return profile, f, nil
	}
	plain := s.terms
	if s.algebra.DigitBits() > 0 {
		plain = s.algebra.Plain(tall.Block[E]{Block: blocks.View(s.terms, count*height, s.next.Cols), Width: width}, 0, count*height).Data
	}
	g, err := poly.BlockGenerator(ctx, s.algebra.F, plain, height, width)
	if err != nil {
		return profile, f, err
	}
	f = s.algebra.New((g.Degree()+1)*width, width)
	for k := range g.Degree() + 1 {
		coeff := g.Coeff(k)
		for i := range width {
			s.algebra.SetRow(f, k*width+i, coeff.Row(i))
		}
	}
	return g.Profile, f, nil
}

// rankByWiedemann returns the rank of B, or with small probability less. That is the
// degree of the generator, since the B^(i+1)·Z span the image of B. The rank is at
// least atLeast, and the work grows with the rank and not with the order.
func (c *Compressed[E]) rankByWiedemann(ctx context.Context, atLeast int) (int, error) {
	s, _, err := c.newSequence(ctx, c.Core.New(0, 0), c.Core.prices.RoundBlock(c.Core.prices.Slack+c.Core.prices.SpareColumns))
	if err != nil {
		return 0, err
	}
	most := min(c.P.Mixed, c.QT.Mixed)
	guesses := []int{most}
	for guess := most / 3; guess >= 2*atLeast+cost.AlwaysDense; guess /= 3 {
		guesses = append(guesses, guess)
	}
	for _, guess := range slices.Backward(guesses) {
		profile, _, err := s.generator(ctx, s.enough(guess))
		if err != nil || guess == most || profile.Separated && profile.Rank <= guess {
			return min(profile.Rank, most), err
		}
	}
	panic("rank: the last guess always ends the search")
}

// relationsByWiedemann returns relations among the columns of [sides | B], each as a
// column. With high probability they span all that there are.
//
// Each column f of the generator says that Σ Bⁱ·R·f[i] = 0, for R = [sides | B·Z]. All
// of that sum but the share of sides in f[0] is B times a vector, which Horner's rule gives.
func (c *Compressed[E]) relationsByWiedemann(ctx context.Context, sides tall.Block[E]) (tall.Block[E], error) {
	width := c.Core.prices.RoundBlock(sides.Width + c.Core.prices.Slack + c.Core.prices.SpareColumns)
	s, z, err := c.newSequence(ctx, sides, width)
	if err != nil {
		return sides, err
	}
	r := s.next
	_, f, err := s.generator(ctx, s.enough(r.Rows))
	if err != nil {
		return sides, err
	}
	s.terms = nil
	sum, err := krylov.Horner(ctx, "response", s.b, denseOperator[E]{c.Core.Algebra, r}, echelon.Rows(f, width, f.Rows).Block)
	if err != nil {
		return sides, err
	}
	y, weights := tall.Block[E]{Block: sum, Width: width}, echelon.Rows(f, 0, sides.Width)
	c.Core.MulAdd(ctx, y, z, echelon.Rows(f, sides.Width, width))

	// Where U missed something, a column is no relation, but some combinations still are.
	residual := apply(s.b, y)
	c.Core.MulAdd(ctx, echelon.Rows(residual, 0, sides.Rows), sides, weights)
	relations := echelon.Stack(weights, echelon.Rows(y, 0, c.QT.Mixed))
	if echelon.IsZero(residual.Block) {
		return relations, ctx.Err()
	}
	form, err := c.Core.Reduce(ctx, residual)
	return c.Core.Mul(ctx, relations, c.Core.Kernel(form, 0, len(form.Free))), cmp.Or(err, ctx.Err())
}

// padded is an operator with zero rows or columns added, to make it square of order n.
type padded[E gf.Elem] struct {
	operator.Operator[E]
	n int
}

func (p padded[E]) Shape() (rows, cols int) { return p.n, p.n }

func (p padded[E]) MulT(dst, src gf.Block[E]) {
	padded[E]{operator.Transpose(p.Operator), p.n}.Mul(dst, src)
}

func (p padded[E]) Mul(dst, src gf.Block[E]) {
	rows, cols := p.Operator.Shape()
	clear(dst.Data[rows*dst.Cols:])
	dst.Rows, dst.Data, src.Rows, src.Data = rows, dst.Data[:rows*dst.Cols], cols, src.Data[:cols*src.Cols]
	p.Operator.Mul(dst, src)
}

// denseOperator is a block as an operator over the carrier.
type denseOperator[E gf.Elem] struct {
	algebra echelon.Algebra[E]
	m       tall.Block[E]
}

func (d denseOperator[E]) Field() gf.Field[E]      { return d.algebra.Carrier }
func (d denseOperator[E]) Shape() (rows, cols int) { return d.m.Rows, d.m.Width }
func (d denseOperator[E]) Cost() float64           { return float64(len(d.m.Data)) }

func (d denseOperator[E]) MulT(dst, src gf.Block[E]) {
	denseOperator[E]{d.algebra, d.algebra.Transpose(d.m)}.Mul(dst, src)
}

func (d denseOperator[E]) Mul(dst, src gf.Block[E]) {
	clear(dst.Data)
	// Each chain has a thread of its own. The product does not look at the widths of these two.
	d.algebra.MulAdd(run.WithThreads(context.Background(), 1), tall.Block[E]{Block: dst}, d.m, tall.Block[E]{Block: src})
}
