// Package structured turns an expression into an operator, whose products take
// quasi-linear time. Section 2.3 of spec/PROOF_FORMAT.md defines each kind of node.
package structured

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/ntt"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
)

// A Node is an expression over a field.
type Node[E gf.Elem] struct {
	Of        *rational.Matrix
	Parts     []operator.Operator[E]
	LeftFirst bool    // a Kronecker product applies its left factor first, which leaves the smaller block
	Tables    float64 // the bytes of the transforms that the first product makes and keeps

	f             gf.Field[E]
	cost, scratch float64 // in floating point, since Kronecker products multiply them
	nodes         float64 // this one and all below it
	k, m, batch   int     // see planHankel
	blocks        func() (*ntt.Plan, ntt.Spectrum)
}

// heldBlocks counts the blocks that mulPair holds while each of the two parts works.
var heldBlocks = map[rational.Kind][2]int{rational.Sum: {0, 1}, rational.Stack: {0, 1}, rational.Product: {1, 1}, rational.Kronecker: {1, 3}}

// Reduce returns the image of any matrix over f, or a [*sparse.DenominatorError] if the
// characteristic divides a stored denominator. It takes memory for the extent and the entries.
//
// It also adds up what a product will cost, so that the checker can refuse before the first one.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], m *rational.Matrix) (operator.Operator[E], error) {
	if !m.IsExpression() {
		return sparse.Reduce(ctx, f, m)
	}
	n, share := &Node[E]{Of: m, f: f, nodes: 1, cost: float64(max(m.Rows(), m.Cols()))}, 1.0
	if f.Kind() == gf.Binary || f.Kind() == gf.WordPrime {
		share = 0.25 // what an operation costs within a long vector, beside one in a sparse row
	}
	// For one column here, part i meets widths[i] columns. While it works, this
	// node holds at most held[i] blocks of that width and of the part's longer side.
	widths, held := [2]int{1, 1}, heldBlocks[m.Kind()]
	if m.Kind() == rational.Kronecker {
		a, b := m.Parts()[0], m.Parts()[1]
		if widths = [2]int{b.Rows(), a.Cols()}; a.Rows()*b.Cols() <= a.Cols()*b.Rows() {
			widths, n.LeftFirst = [2]int{b.Cols(), a.Rows()}, true
		}
	}
	for i, p := range m.Parts() {
		part, err := Reduce(ctx, f, p)
		if err != nil {
			return nil, err
		}
		width, cost := float64(widths[i]), part.Cost()
		if inner, ok := part.(*Node[E]); ok {
			n.Tables += inner.Tables
		} else if width >= 32 {
			cost *= share
		}
		n.Parts, n.cost, n.nodes = append(n.Parts, part), n.cost+float64(width*cost), n.nodes+operator.Calls(part, 1)
		n.scratch = max(n.scratch, width*float64(held[i]*max(p.Rows(), p.Cols())+operator.Scratch(part)))
	}
	if m.Kind() == rational.Toeplitz || m.Kind() == rational.Hankel {
		n.planHankel(ctx, max(m.Rows(), m.Cols()), share)
	}
	return n, nil
}

// These make a Node an operator.

func (n *Node[E]) Field() gf.Field[E]        { return n.f }
func (n *Node[E]) Shape() (rows, cols int)   { return n.Of.Rows(), n.Of.Cols() }
func (n *Node[E]) Mul(dst, src gf.Block[E])  { n.mul(dst, src, false, make([]E, n.Scratch()*src.Cols)) }
func (n *Node[E]) MulT(dst, src gf.Block[E]) { n.mul(dst, src, true, make([]E, n.Scratch()*src.Cols)) }
func (n *Node[E]) Cost() float64             { return min(n.cost, 1<<55) }
func (n *Node[E]) Scratch() int              { return int(min(n.scratch, 1<<55)) }
func (n *Node[E]) Calls(int) float64         { return n.nodes }
