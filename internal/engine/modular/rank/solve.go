package rank

import (
	"context"
	"errors"
	"slices"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/tall"
	"wproof/internal/engine/modular/echelon"
)

// ErrUnlucky says that a system has no solution, or that Wiedemann's method missed it.
// Either the compressions lost some of the rank, or the rank is not what it was taken for.
var ErrUnlucky = errors.New("the compressed matrix does not have the expected rank")

// A Question holds the challenges of the certificate span. A block of width 0 asks nothing.
type Question[E gf.Elem] struct {
	W     tall.Block[E] // with the rows of P·A
	Width int           // how many combinations of W's columns to solve for
	V     tall.Block[E] // with a row for each column of A
	Upper bool          // ask for K
}

// A Response has P·A·Q·Y = W·C with C of full rank, A·Q·X = A·V, and A·Q·K = 0 with
// as many independent columns in K as Q has slack.
type Response[E gf.Elem] struct {
	C, Y, K, X tall.Block[E]

	kernel tall.Block[E] // Q·X − V beside Q·K
}

// Solve answers a question, or returns ErrUnlucky.
func (c *Compressed[E]) Solve(ctx context.Context, q Question[E]) (*Response[E], error) {
	r, _, err := c.solve(ctx, q, c.Core.Dense(max(c.P.Mixed, c.QT.Mixed)))
	return r, err
}

// solve is Solve by a given route. The dense one also returns the rank of B, even with ErrUnlucky.
func (c *Compressed[E]) solve(ctx context.Context, q Question[E], dense bool) (r *Response[E], rankOfB int, err error) {
	t, w, v := len(c.Core.inverse), q.W.Width, q.V.Width
	height := t + max(c.Core.rows, c.Core.cols)
	// A product with P·A holds three blocks of the right sides' width, and two more stay.
	if err := run.Reserve(ctx, "the rank's certificate", c.Core.prices.BlockBytes(5*height, w+v)); err != nil {
		return nil, 0, err
	}
	defer run.Phase(ctx, "solving for the rank's certificate", 0).Done()
	sides := c.Core.New(t+c.P.Mixed, w+v) // [W | P·A·V]
	c.Core.Place(sides, 0, q.W)
	if v > 0 {
		c.Core.Place(sides, w, apply(c.P, apply(c.Core.a, q.V)))
	}
	var found tall.Block[E]
	if dense {
		found, rankOfB, err = c.relationsByElimination(ctx, c.reduce(sides))
	} else {
		found, err = c.relationsByWiedemann(ctx, c.reduce(sides))
	}
	if err != nil {
		return nil, 0, err
	}
	slack := 0
	if q.Upper {
		slack = t + c.QT.Mixed - c.Core.Rank
	}
	found, err = c.sort(ctx, found, w, v, q.Width, slack)
	if err != nil {
		return nil, rankOfB, err
	}

	weights, y := echelon.Rows(found, 0, w+v), echelon.Rows(found, w+v, found.Rows)
	c.Core.Negate(y)
	whole, x := c.lift(y, c.Core.Mul(ctx, sides, weights))
	r = &Response[E]{
		C: c.Core.Columns(echelon.Rows(weights, 0, w), 0, q.Width), Y: c.Core.Columns(whole, 0, q.Width),
		X: c.Core.Columns(whole, q.Width, q.Width+v), K: c.Core.Columns(whole, q.Width+v, whole.Width),
		kernel: c.Core.Columns(x, q.Width, x.Width),
	}
	if r.kernel.Width > 0 {
		// So far only P·A sends these to zero, and P may have lost some of the rank.
		wide := c.Core.New(x.Rows, r.kernel.Width)
		c.Core.Place(wide, 0, q.V)
		c.Core.Carrier.SubVec(r.kernel.Data, r.kernel.Data, wide.Data)
		if !echelon.IsZero(apply(c.Core.a, r.kernel).Block) && ctx.Err() == nil {
			return nil, rankOfB, ErrUnlucky
		}
	}
	return r, rankOfB, ctx.Err()
}

// sort takes relations among the columns of [W | P·A·V | B], where W has w columns
// and V has v. It returns so many independent ones that involve W but not V, then one
// for each column of V alone, and then so many among the columns of B alone.
func (c *Compressed[E]) sort(ctx context.Context, relations tall.Block[E], w, v, ofW, ofB int) (tall.Block[E], error) {
	basis, leads, err := c.Core.ColumnBasis(ctx, relations)
	if err != nil {
		return basis, err
	}
	firstV, _ := slices.BinarySearch(leads, w)
	firstB, _ := slices.BinarySearch(leads, w+v)
	if firstV < ofW || firstB-firstV < v || len(leads)-firstB < ofB {
		return basis, ErrUnlucky
	}
	return c.Core.Beside(c.Core.Columns(basis, 0, ofW), c.Core.Columns(basis, firstV, firstB+ofB)), nil
}
