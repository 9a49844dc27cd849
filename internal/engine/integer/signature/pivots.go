package signature

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/product/csr"
)

// Pivots are the places of a matrix's pivots, and the minors that give their values.
//
// They form a forest. A pivot's subtree is the connected part that it completes among the indices
// that have been eliminated. The product of a subtree is a minor, hence an integer, and a pivot is
// its own minor over those of its children. So each block of the matrix is a tree of its own, and
// in a nested dissection most minors are short.
type Pivots struct {
	Rows, Cols []uint32

	m      *Matrix
	o      attempt.Options
	seed   uint64
	first  *Elimination // which holds only the counts of the first prime's work
	parent []int        // a later pivot, or etree.None
	bits   []float64    // Hadamard's bound on each minor
	minors []*big.Int
}

// Search finds the places of the pivots, close to the given order. It also returns the context in
// which their values are saved.
func (m *Matrix) Search(ctx context.Context, order []uint32, o attempt.Options) (context.Context, *Pivots, error) {
	digest := m.shifted.Digest()
	ctx, seed := o.Begin(ctx, "signature", digest[:])
	e := newElimination(m.integer, m.Pattern, order, crt.NewPrimes(seed).Range(0, 1)[0])
	if err := e.search(ctx, order); err != nil {
		return ctx, nil, err
	}
	p := &Pivots{Rows: e.Rows, Cols: e.Cols, m: m, o: o, seed: seed, first: &Elimination{cost: e.cost, entries: e.entries}}
	p.growForest()
	return ctx, p, nil
}

// growForest finds the parents by Liu's method, and bounds the minors.
func (p *Pivots) growForest() {
	r, none := len(p.Rows), []int{etree.None}
	p.parent, p.bits, p.minors = slices.Repeat(none, r), make([]float64, r), make([]*big.Int, r)
	pivotOf, ancestor := slices.Repeat(none, p.m.Pattern.Count()), slices.Repeat(none, r)
	for k, i := range p.Rows {
		pivotOf[i] = k
		for _, j := range slices.Concat(p.m.Pattern.At(int(i)), p.m.Pattern.At(int(p.Cols[k])), p.Cols[k:k+1]) {
			for t := pivotOf[j]; t != etree.None && t != k; {
				if ancestor[t] == etree.None {
					p.parent[t] = k
					p.bits[k] += p.bits[t]
				}
				t, ancestor[t] = ancestor[t], k
			}
		}
		p.bits[k] += p.m.roundBits(i) + 1.0/16
		if mate := pivotOf[p.Cols[k]]; mate != etree.None { // a pair stays in one tier
			p.bits[mate] = p.bits[k]
		}
	}
}

// Tiers divides the minors by their lengths, from the longest down. Each tier must be solved before [Pivots.Values].
func (p *Pivots) Tiers() (tiers []*Tier) {
	for most := slices.Max(append(slices.Clone(p.bits), 0)); most > 0; {
		least := most / cost.TierRatio
		if most <= cost.LastTier {
			least = 0
		}
		tiers, most = append(tiers, &Tier{p: p, number: len(tiers), least: least, most: most}), 0
		for _, bits := range p.bits {
			if bits <= least {
				most = max(most, bits)
			}
		}
	}
	return tiers
}

// Values returns each pivot of M as a numerator and a positive denominator, and the counts that follow.
func (p *Pivots) Values() (values [][2]*big.Int, c Counts) {
	children := csr.Group(len(p.parent), len(p.parent), func(k int) int { return p.parent[k] })
	for k, minor := range p.minors {
		below := []*big.Int{p.m.left[p.Rows[k]], p.m.right[p.Cols[k]]}
		for _, child := range children.At(k) {
			below = append(below, p.minors[child])
		}
		num, den := new(big.Int).Neg(minor), factor.IntProduct(below) // the minors are those of -M
		if den.Sign() < 0 {
			num.Neg(num)
			den.Neg(den)
		}
		values = append(values, [2]*big.Int{num, den})
		if p.Rows[k] == p.Cols[k] {
			c.Count(num.Sign(), 1)
		} else {
			c.Count(int(p.Rows[k])-int(p.Cols[k]), 1) // a pair has one of each sign
		}
	}
	c.Count(0, p.m.Pattern.Count()-len(values))
	return values, c
}

// At repeats the elimination modulo a prime that divides no denominator. It returns nil if that does not suit the pivots.
func (p *Pivots) At(ctx context.Context, prime uint64) (*Elimination, error) {
	return repeat(ctx, p.m.shifted, p.m.Pattern, p.Rows, p.Cols, prime)
}
