package prove

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/files/entries"
	"wproof/proof/internal/protocol"
)

// rank returns the rank of A, and settles the scheme if that is open. Under span, the
// sender proves the upper bound only if upper is set.
func (p *prover[E]) rank(a operator.Operator[E], upper bool) (int, sender) {
	ctx := p.step()
	byElimination := func(x elimination[E]) (int, sender) {
		p.s.Scheme = claim.Elimination
		return len(x.D), func() { p.complete(x) }
	}
	// A work directory may hold an elimination from before there was a choice.
	if p.s.Scheme == claim.Elimination || p.auto && elim.IsSaved(ctx, explicit.Matrix(ctx, a), p.elimOptions()) {
		return byElimination(must(p.eliminateIn(ctx, a)))
	}

	c, limit := rank.Peel(ctx, a, p.attempt()), math.Inf(1)
	if p.auto {
		limit = c.EliminationCost()
	}
	err := rank.ErrTooDear
	if limit > cost.QuickElimination {
		err = c.Find(ctx, limit)
	}
	if errors.Is(err, rank.ErrTooDear) {
		var x elimination[E]
		if x, err = p.eliminateIn(ctx, a); err == nil {
			return byElimination(x)
		}
		if _, tooLarge := errors.AsType[*elim.MemoryError](err); tooLarge {
			err = c.Find(ctx, math.Inf(1))
		}
	}
	stopIf(err)
	p.s.Scheme = claim.Span
	return c.Rank, func() { p.span(c, c.Rank > 0, upper && c.Rank < min(a.Shape())) }
}

// rankAtMost proves that the rank at a challenge prime is at most r.
func (p *prover[E]) rankAtMost(a operator.Operator[E], r int) {
	if p.s.Scheme == claim.Span {
		p.span(p.coreOfRank(a, r), false, true)
		return
	}
	x := p.eliminate(a)
	expect(len(x.D) <= r)
	p.number("r", len(x.D))
	p.complete(x)
}

// coreOfRank returns the core of a matrix whose rank is known from another prime.
func (p *prover[E]) coreOfRank(a operator.Operator[E], r int) *rank.Core[E] {
	c := rank.Peel(p.ctx, a, p.attempt())
	c.Rank = r
	return c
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
	c := rank.Peel(p.ctx, a, p.attempt())
	basis, err := c.FindBasis(p.step())
	expect(!errors.Is(err, rank.ErrUnlucky))
	p.setBasis(part, must(basis, err))
	return func() {
		p.span(c, c.Rank > 0, false)
		p.Challenge("R")
	}
}

// exactKernelBasis is kernelBasis over the rationals.
func (d *dialogue) exactKernelBasis(ctx context.Context, part protocol.Part) sender {
	d.setBasis(part, must(rank.ExactBasis(ctx, d.s.Digest[:], func(ctx context.Context, f gf.Field[uint64]) operator.Operator[uint64] {
		at, err := protocol.Reduce(context.WithoutCancel(ctx), f, cmp.Or(d.written, part.A), nil)
		if err != nil {
			return nil
		}
		return at.A
	}, d.attempt())))
	return func() {
		p, at := d.choosePrime(part)
		d.word("prime", p.F.Char().Uint64())
		r := d.s.Cols - d.s.Basis.Cols()
		p.span(p.coreOfRank(at.A, r), r > 0, false)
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
	stopIf(rank.BasisFits(d.ctx, d.attempt(), empty+basis.Cols(), n, float64(empty)*bytesPerUnitVector))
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
