package check

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
)

// sequence checks that s stacks the first terms Uᵀ·Bⁱ·V, at least one, which the
// transcript has fixed. All claims reach the schemes through it. Section 8.
func (c *checker[E]) sequence(b operator.Operator[E], u, v, s gf.Block[E]) {
	switch c.s.Scheme {
	case claim.Compact:
		c.compact(b, u, v, s)
	case claim.Checkpoint, claim.Dense, claim.Levels:
		c.strided(b, u, v, s)
	case claim.Log, claim.LogSingle:
		c.logarithmic(b, u, v, s)
	default:
		panic("check: no sequence certificate in the scheme " + c.s.Scheme)
	}
}

// terms receives count terms, and returns them once they are checked.
func (c *checker[E]) terms(b operator.Operator[E], u, v gf.Block[E], count int) gf.Block[E] {
	s := c.receiveTerms(count, u, v)
	c.sequence(b, u, v, s)
	return s
}

// receiveTerms receives count terms, stacked into one block. They are not yet checked.
func (c *checker[E]) receiveTerms(count int, u, v gf.Block[E]) gf.Block[E] {
	return c.block("S", int(min(product(count, u.Cols), 1<<53)), v.Cols)
}

// padded receives the terms that follow s, to make count in all.
func (c *checker[E]) padded(s gf.Block[E], count int, u, v gf.Block[E]) gf.Block[E] {
	more := c.receiveTerms(count-s.Rows/u.Cols, u, v)
	c.keep(c.price.bytes(s.Rows+more.Rows, s.Cols))
	return gf.Block[E]{Rows: s.Rows + more.Rows, Cols: s.Cols, Data: slices.Concat(s.Data, more.Data)}
}
