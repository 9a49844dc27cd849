// Package rank finds the rank and the kernel of a matrix, and the responses of the
// certificate span, without ever filling the matrix in.
//
// It first takes pivots that cause no fill. Their Schur complement S, the core, is
// never formed: a product with it is one triangular solve. The core is compressed on
// both sides to B = P·S·Q, of an order a little above its rank. A small B is written
// out and eliminated. A large one is left to block Wiedemann, in linear memory.
package rank

import (
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/program"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/echelon"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/product/csr"
)

// A Core is a matrix A with its pivots that cause no fill.
type Core[E gf.Elem] struct {
	echelon.Algebra[E]
	// The caller sets these three. Rank is that of A. Layers is how much the compressions
	// must mix. Dense says whether a B of some order is written out, or left to Wiedemann's method.
	Rank   int
	Layers int
	Dense  func(order int) bool

	a       operator.Operator[E] // over the carrier
	entries *sparse.Matrix[E]    // nil for a black box, which has no pivots
	pivots  Triangle
	inverse []E // of each pivot

	rows, cols int // of the core
	prices     cost.Rank
	options    attempt.Options
}

// Peel takes the pivots of a matrix over a finite field. It takes the earlier ones, from an
// image of the same matrix over another field, if they cause no fill here either.
func Peel[E gf.Elem](ctx context.Context, a operator.Operator[E], earlier *Triangle, o attempt.Options) *Core[E] {
	defer run.Phase(ctx, "peeling", 0).Done()
	f := a.Field()
	c := &Core[E]{Algebra: echelon.New(f), entries: explicit.Matrix(ctx, a), options: o}
	if c.entries != nil {
		a = c.entries
		if rows := csr.Of(c.entries).Pattern; earlier.suits(rows, c.entries.Cols) {
			c.pivots = *earlier
		} else {
			c.pivots = findTriangle(ctx, rows, c.entries.Cols, nil)
		}
	}
	one, minusOne := f.One(), f.Neg(f.One())
	for k, i := range c.pivots.rows {
		idx, val := c.entries.Row(int(i))
		at, _ := slices.BinarySearch(idx, c.pivots.cols[k])
		inverse := val[at]
		if inverse != one && inverse != minusOne {
			inverse = f.Inv(inverse)
		}
		c.inverse = append(c.inverse, inverse)
	}
	rows, cols := a.Shape()
	c.a, c.rows, c.cols = c.Lift(ctx, a), rows-len(c.inverse), cols-len(c.inverse)
	c.prices = cost.RankOf(f, a.Cost(), c.entries == nil)
	if o.Number > 0 {
		c.Layers = cost.MixingLayers + o.Number
	}
	return c
}

// UseBytes makes the blocks of a sparse matrix modulo a small odd prime hold several columns
// in a word, and prices it for the kernels in bytes. Call it before any other method.
func (c *Core[E]) UseBytes(ctx context.Context) {
	if layout := tall.LayoutFor(c.a); layout.DigitBits() > 0 {
		c.Algebra, c.prices = echelon.In(layout), c.prices.InBytes(c.F.Kind(), c.F.Bits(), c.a.Cost())
		c.a = c.Lift(ctx, c.a)
	}
}

// Triangle returns the pivots.
func (c *Core[E]) Triangle() *Triangle { return new(c.pivots) }

// Size returns the number of pivots, and the rows and columns of the core that they leave.
func (c *Core[E]) Size() (pivots, rows, cols int) { return len(c.inverse), c.rows, c.cols }

// Prices returns the price list for this matrix.
func (c *Core[E]) Prices() cost.Rank { return c.prices }

// A Compressed is a core with a choice of P and of Q. Both keep the pivots.
type Compressed[E gf.Elem] struct {
	Core *Core[E]
	// P compresses the rows. Q is the transpose of the compression of the columns, QT.
	P, QT *seeded.Compression[E]
	seed  uint64
}

// compress returns compressions that leave the core at most that order.
func (c *Core[E]) compress(order, layers int, seed uint64) *Compressed[E] {
	side := func(pivots []uint32, others int, seed uint64) *seeded.Compression[E] {
		keep := make([]bool, len(pivots)+others)
		for _, i := range pivots {
			keep[i] = true
		}
		// Elimination needs no mixing of a side that is not shortened. Wiedemann's method
		// does, as it fails on a matrix with many equal blocks.
		if min(order, others) == 0 || order >= others && c.Dense(order) {
			return seeded.NewCompression(c.Carrier, keep, min(order, others), 0, 0)
		}
		return seeded.NewCompression(c.Carrier, keep, min(order, others), min(layers, seeded.MaxMixingLayers), seed)
	}
	seed = c.options.Seed + 2*seed
	return &Compressed[E]{c, side(c.pivots.rows, c.rows, seed), side(c.pivots.cols, c.cols, seed+1), seed | 1}
}

// Compress returns the compressions for a proof. A caller whose Solve has failed asks
// for the next try, which mixes more. It returns nil if the pivots alone exceed Rank.
func (c *Core[E]) Compress(try int) *Compressed[E] {
	left := c.Rank - len(c.inverse)
	if left < 0 {
		return nil
	}
	order, layers := left+c.prices.Slack, c.Layers
	if try > 0 || !c.Dense(order) {
		layers = max(layers, cost.MixingLayers) + max(try-1, 0)
	}
	return c.compress(order, layers, uint64(try))
}

// core returns B = P·S·Q, over the carrier.
func (c *Compressed[E]) core() operator.Operator[E] {
	if c.Core.entries == nil {
		return operator.Compose(c.P, operator.Compose(c.Core.a, operator.Transpose(c.QT)))
	}
	f, m := c.Core.Carrier, c.Core.entries
	mixing := c.Core.rows*len(c.P.Layers) + c.Core.cols*len(c.QT.Layers)
	p := program.New(f, c.QT.Mixed, m.Rows+mixing+c.P.Mixed, m.Nonzeros()+3*mixing+c.Core.rows)
	x := make([]program.Term[E], m.Cols)
	for i, term := range expand(p, c.QT) {
		x[c.QT.Rest[i]] = term
	}
	var terms []program.Term[E]
	rowTimes := func(i uint32, factor E) program.Term[E] {
		terms = terms[:0]
		idx, val := m.Row(int(i))
		for k, j := range idx {
			terms = append(terms, p.Scale(p.Scale(x[j], val[k]), factor))
		}
		return p.Sum(terms)
	}
	for k, i := range c.Core.pivots.rows { // the pivot's own x is still zero
		x[c.Core.pivots.cols[k]] = rowTimes(i, f.Neg(c.Core.inverse[k]))
	}
	y := make([]program.Term[E], c.Core.rows)
	for k, i := range c.P.Rest {
		y[k] = rowTimes(i, f.One())
	}
	p.Finish(shorten(p, c.P, y))
	return p
}

// shorten adds the steps by which g mixes the values y of its Rest, and returns the sums.
func shorten[E gf.Elem](p *program.Program[E], g *seeded.Compression[E], y []program.Term[E]) []program.Term[E] {
	for _, layer := range g.Layers {
		w := make([]program.Term[E], len(y))
		for i, from := range layer.Perm {
			w[i] = p.Scale(y[from], layer.Tau[i])
		}
		y = filter(p, w)
	}
	sums := make([]program.Term[E], g.Mixed)
	var terms []program.Term[E]
	for j := range sums {
		terms = terms[:0]
		for i := j; i < len(y); i += g.Mixed {
			terms = append(terms, y[i])
		}
		sums[j] = p.Sum(terms)
	}
	return sums
}

// expand adds the steps of g's transpose on the program's inputs, and returns the values of its Rest.
func expand[E gf.Elem](p *program.Program[E], g *seeded.Compression[E]) []program.Term[E] {
	y := make([]program.Term[E], len(g.Rest))
	for i := 0; i < len(y) && g.Mixed > 0; i++ {
		y[i] = p.Input(i % g.Mixed)
	}
	for _, layer := range slices.Backward(g.Layers) {
		slices.Reverse(y)
		w := filter(p, y)
		slices.Reverse(w)
		for i, to := range layer.Perm {
			y[to] = p.Scale(w[i], layer.Tau[i])
		}
	}
	return y
}

// filter adds the steps y[i] = w[i] − w[i−2] + y[i−3].
func filter[E gf.Elem](p *program.Program[E], w []program.Term[E]) []program.Term[E] {
	y, minusOne := make([]program.Term[E], len(w)), p.Field().Neg(p.Field().One())
	terms := make([]program.Term[E], 3)
	for i := range w {
		terms = append(terms[:0], w[i])
		if i >= 2 {
			terms = append(terms, p.Scale(w[i-2], minusOne))
		}
		if i >= 3 {
			terms = append(terms, y[i-3])
		}
		y[i] = p.Sum(terms)
	}
	return y
}

// apply returns the product of an operator over the carrier with a block.
func apply[E gf.Elem](a operator.Operator[E], x tall.Block[E]) tall.Block[E] {
	return tall.Block[E]{Block: operator.Apply(a, x.Block), Width: x.Width}
}

// substitute sets the rows of x at the pivots' columns, which must be zero, so that
// A·x agrees with b in the pivots' rows. b has the rows of P·A.
func (c *Compressed[E]) substitute(x, b tall.Block[E]) {
	f, sum := c.Core.Carrier, make([]E, x.Cols)
	one, minusOne := f.One(), f.Neg(f.One())
	for k, i := range c.Core.pivots.rows {
		place, _ := slices.BinarySearch(c.P.Kept, i)
		copy(sum, b.Row(place))
		idx, val := c.Core.entries.Row(int(i))
		for t, j := range idx {
			switch val[t] {
			case one:
				f.SubVec(sum, sum, x.Row(int(j)))
			case minusOne:
				f.AddVec(sum, sum, x.Row(int(j)))
			default:
				f.Axpy(sum, x.Row(int(j)), f.Neg(val[t]))
			}
		}
		if c.Core.inverse[k] != one {
			f.Scale(sum, sum, c.Core.inverse[k])
		}
		copy(x.Row(int(c.Core.pivots.cols[k])), sum)
	}
}

// reduce carries the right side b of P·A·Q·Y = b through the pivots, and returns that of the core.
func (c *Compressed[E]) reduce(b tall.Block[E]) tall.Block[E] {
	t := len(c.Core.inverse)
	if t == 0 || b.Width == 0 || t == b.Rows {
		return echelon.Rows(b, t, b.Rows)
	}
	x := c.Core.New(t+c.Core.cols, b.Width)
	c.substitute(x, b)
	rest := c.Core.New(b.Rows-t, b.Width)
	c.Core.Carrier.SubVec(rest.Data, echelon.Rows(b, t, b.Rows).Data, echelon.Rows(apply(c.P, apply(c.Core.a, x)), t, b.Rows).Data)
	return rest
}

// lift extends a solution y of the core to the solution Y of P·A·Q·Y = b. It also returns Q·Y.
func (c *Compressed[E]) lift(y, b tall.Block[E]) (whole, x tall.Block[E]) {
	whole = echelon.Stack(c.Core.New(len(c.Core.inverse), y.Width), y)
	x = apply(operator.Transpose(c.QT), whole)
	c.substitute(x, b)
	for k, j := range c.QT.Kept {
		copy(whole.Row(k), x.Row(int(j)))
	}
	return whole, x
}
