package check

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/internal/base/tall"
	"wproof/proof/internal/protocol"
)

// pivots are the first steps of an elimination A = L·D·U + S, as the prover claims them.
type pivots[E gf.Elem] struct {
	rows, cols         []uint32
	d                  []E
	coreRows, coreCols []uint32 // those of the Schur complement S
}

// pivots receives r pivots. Section 7.2.
func (c *checker[E]) pivots(a operator.Operator[E], r int) pivots[E] {
	var zero E
	n1, n2 := a.Shape()
	p := pivots[E]{rows: c.indices("rows", r, n1), cols: c.indices("cols", r, n2), d: c.vector("D", r)}
	require(!slices.Contains(p.d, zero), "a pivot is zero")
	p.coreRows, p.coreCols = sparse.Others(p.rows, n1), sparse.Others(p.cols, n2)
	return p
}

// schurForm returns leftᵀ·S·right, for blocks of one width. Comparing that with
// a value fixed before the call checks both the value and the pivots.
// Section 7.2, after Dumas, Kaltofen, Lucas and Pernet.
//
// If A = L·D·U + S, then ΛᵀSΦ = ΛᵀAΦ - (LᵀΛ)ᵀ·D·(UΦ). The checker knows neither L nor U, so the
// prover sends LᵀΛ and UΦ a row at a time, from the last pivot back. Each row is sent without its
// diagonal term, before the rows of Λ and Φ at that pivot are drawn. So it can depend on later rows
// only, which is what makes L and U triangular.
func (c *checker[E]) schurForm(a operator.Operator[E], p pivots[E], left, right tall.Block[E]) gf.Block[E] {
	f, t, rho := c.F, newTallChecker(c), left.Width
	n1, n2 := a.Shape()
	c.keep(c.price.bytes(4*len(p.d), rho)) // Λ and Φ take the place of left and right
	lambda, phi := t.scatter(left, p.coreRows, n1), t.scatter(right, p.coreCols, n2)
	lower, upper := gf.NewBlock[E](len(p.d), rho), gf.NewBlock[E](len(p.d), rho) // D·LᵀΛ and UΦ

	sums, drawn, size := make([]E, 2*rho), make([]E, 2*rho), (2*rho*f.Bits()+7)/8
	for k, d := range slices.Backward(p.d) {
		c.unpackInto(sums, c.receive("sums", size))
		c.Fill("pivot", drawn)
		t.layout.SetRow(phi, int(p.cols[k]), drawn[:rho])
		t.layout.SetRow(lambda, int(p.rows[k]), drawn[rho:])
		f.AddVec(sums, sums, drawn)
		copy(upper.Row(k), sums[:rho])
		f.Scale(lower.Row(k), sums[rho:], d)
	}

	form := t.dot(lambda, t.apply(t.layout.Lift(c.ctx, a), phi))
	f.SubVec(form.Data, form.Data, c.dot(lower, upper).Data)
	return form
}

// complete checks that the pivots are right and leave nothing: S = 0. Section 7.3.
func (c *checker[E]) complete(a operator.Operator[E], p pivots[E]) {
	t, rho := newTallChecker(c), c.Width(2)
	left, right := t.draw("Lambda", len(p.coreRows), rho), t.draw("Phi", len(p.coreCols), rho)
	require(isZero(c.schurForm(a, p, left, right).Data...), "the pivots are wrong, or leave a nonzero remainder")
}

// det returns det A / det S, for a square A.
func (p pivots[E]) det(f gf.Field[E]) E {
	det := f.One()
	for _, d := range p.d {
		det = f.Mul(det, d)
	}
	swaps := transpositions(slices.Concat(p.rows, p.coreRows)) + transpositions(slices.Concat(p.cols, p.coreCols))
	return protocol.Signed(f, det, swaps)
}

// transpositions sorts a permutation, and returns how many swaps that took.
func transpositions(perm []uint32) (swaps int) {
	for i := range perm {
		for j := perm[i]; int(j) != i; j = perm[i] {
			perm[i], perm[j] = perm[j], j
			swaps++
		}
	}
	return swaps
}
