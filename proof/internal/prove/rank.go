package prove

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/files/entries"
	"wproof/proof/internal/protocol"
)

// rank returns the rank of A. Under span, the sender proves the upper bound only if upper is set.
func (p *prover[E]) rank(a operator.Operator[E], upper bool) (int, sender) {
	w := must(p.engine.Rank(p.step(), a))
	if w.Pivots != nil {
		return w.Value, func() { p.complete(w.Pivots) }
	}
	return w.Value, func() { p.span(w, w.Value > 0, upper && w.Value < min(a.Shape())) }
}

// rankAtMost proves that the rank at a challenge prime is at most r.
func (p *prover[E]) rankAtMost(a operator.Operator[E], r int) {
	if p.plan.Scheme == claim.Span {
		p.span(must(p.engine.RankAgain(p.ctx, a, r)), false, true)
		return
	}
	w := must(p.engine.RankAgain(p.step(), a, r))
	expect(w.Value <= r)
	p.number("r", w.Value)
	p.complete(w.Pivots)
}

// exactRank finds the rank at a prime of the prover's choice.
func (d *dialogue) exactRank(part protocol.Part) sender {
	d.s.Numbers = nil
	p, at := d.choosePrime(part)
	r, send := p.rank(at.A, false)
	full := r == min(at.A.Shape())
	d.s.Numbers = []*big.Rat{big.NewRat(int64(r), 1)}
	return func() {
		d.word("prime", p.F.Char().Uint64())
		send()
		send = nil // lets go of the factors
		if !full {
			d.atChallengePrimes(part, func(p *prover[uint64], at image) { p.rankAtMost(at.A, r) })
		}
	}
}

// kernelBasis puts the reduced basis of the kernel into the statement.
func (p *prover[E]) kernelBasis(part protocol.Part, a operator.Operator[E]) sender {
	basis, w, err := p.engine.Kernel(p.step(), a, p.s.Cols-len(part.Indices))
	p.setBasis(part, must(basis, err))
	return func() {
		p.span(w, w.Value > 0, false)
		p.Challenge("R")
	}
}

// exactKernelBasis is kernelBasis over the rationals.
func (d *dialogue) exactKernelBasis(ctx context.Context, part protocol.Part) sender {
	d.setBasis(part, must(d.plan.Kernel(ctx, d.s.Digest[:], d.s.Cols-len(part.Indices))))
	return func() {
		p, at := d.choosePrime(part)
		d.word("prime", p.F.Char().Uint64())
		r := d.s.Cols - d.s.Basis.Cols()
		p.span(p.engine.AtLeast(at.A, r), r > 0, false)
		d.atChallengePrimes(part, func(*prover[uint64], image) { d.Challenge("R") })
	}
}

// setBasis states the kernel of the whole matrix, given that of its part. Each empty
// column adds a unit vector.
func (d *dialogue) setBasis(part protocol.Part, basis *rational.Matrix) {
	n, empty := d.s.Cols, d.s.Cols-len(part.Indices)
	if empty == 0 {
		d.s.SetBasis(basis)
		return
	}
	const bytesPerUnitVector = 100
	what := fmt.Sprintf("the kernel has a basis of %d vectors of length %d, which", empty+basis.Cols(), n)
	stopIf(d.Reserve(d.ctx, what, float64(empty)*bytesPerUnitVector))
	rows, cols := basis.Pattern()
	lasts := make([]uint32, basis.Cols())
	for k, j := range cols {
		lasts[j] = rows[k]
	}
	// A vector's place is the number of vectors that end before it does.
	b := entries.NewBuilder(n, empty+basis.Cols())
	for k, j := range cols {
		emptyBefore := int(part.Indices[lasts[j]] - lasts[j])
		b.AddRat(int(part.Indices[rows[k]]), int(j)+emptyBefore, basis.Rat(k))
	}
	for k, i := range sparse.Others(part.Indices, n) {
		endBefore, _ := slices.BinarySearch(lasts, i-uint32(k))
		b.AddInt(int(i), k+endBefore, 1)
	}
	d.s.SetBasis(must(b.Build()))
}
