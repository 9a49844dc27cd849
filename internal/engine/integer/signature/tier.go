package signature

import (
	"context"
	"fmt"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/engine/kernel/lanedet"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// A Tier is the minors whose bounds are above least and at most most. They are recovered from
// the same primes, by eliminations of only those pivots that they are products of.
type Tier struct {
	p           *Pivots
	number      int
	least, most float64
}

// A Recovery is a way to find the minors of a tier.
type Recovery struct {
	Name        string
	Time, Bytes float64

	t       *Tier
	wanted  []int // the pivots whose minors they are
	problem crt.Problem
	each    float64 // the share of Bytes that every thread holds
}

// Recoveries returns the ways to solve t: by large primes, and by small ones in vector lanes if those may be quicker.
func (t *Tier) Recoveries() ([]Recovery, error) {
	p, bound := t.p, int(t.most)+1
	x, err := t.cut()
	if err != nil {
		return nil, err
	}
	share := float64(x.a.Nonzeros()+1) / float64(p.m.integer.Nonzeros()+1)
	way := func(name string, primes *crt.Primes, ns, shared, each float64) Recovery {
		return Recovery{
			Name: name, Time: ns * (t.most/primes.DrawBits() + 1), Bytes: shared + each, t: t, wanted: x.wanted, each: each,
			problem: crt.Problem{Primes: primes, Bound: func(int) int { return bound }, Margin: crt.Margin(p.o.Number), Cost: ns},
		}
	}
	ns := cost.Mul(share, p.first.cost) + cost.Prime(x.a.Rows(), x.a.Nonzeros(), bound)
	large := way("primes of 62 bits", crt.NewPrimes(p.seed), ns, 0, cost.ExactEntryBytes*share*p.first.entries)
	pattern := csr.PatternOf(x.a)
	large.problem.Image = func(ctx context.Context, prime uint64) (*crt.Image, error) {
		e, err := repeat(ctx, x.a, pattern, x.rows, x.cols, prime)
		if e == nil {
			return nil, err
		}
		return x.minors(e.d, prime), nil
	}
	if bound < cost.SmallPrimesFrom || bound > crt.SmallPrimesReach || x.a.Rows() > lanedet.MaxOrder {
		return []Recovery{large}, nil
	}

	m := lanedet.New(x.a)
	plan := m.Plan(x.rows, x.cols, min(ns*crt.SmallPrimeBits/crt.PrimeBits, cost.LongestDraw/float64(m.Batch())))
	if plan == nil {
		return []Recovery{large}, nil
	}
	shared, each := plan.Bytes()
	small := way("primes of 24 bits, in vector lanes", crt.NewSmallPrimes(p.seed, m.Batch()), float64(m.Batch())*plan.Cost(), shared, each)
	small.problem.Images = func(ctx context.Context, primes []uint64) ([]*crt.Image, error) {
		lists, err := plan.Pivots(ctx, primes)
		images := make([]*crt.Image, len(primes))
		for i, pivots := range lists {
			if pivots != nil {
				images[i] = x.minors(pivots, primes[i])
			}
		}
		return images, err
	}
	return []Recovery{large, small}, nil
}

// Solve finds the minors.
func (r Recovery) Solve(ctx context.Context) error {
	p := r.t.p
	ctx = run.WithThreads(resume.Scope(ctx, fmt.Sprintf("tier-%d", r.t.number)), max(p.o.AtOnce(ctx, r.Bytes-r.each, r.each), 1))
	_, minors, err := crt.New(r.problem).Finish(ctx)
	for i, minor := range minors {
		p.minors[r.wanted[i]] = minor
	}
	return err
}

// A part is the subtrees of a tier, numbered afresh.
type part struct {
	a          *rational.Matrix
	rows, cols []uint32
	parent     []int
	inTier     []bool
	wanted     []int // the old numbers of those in the tier
}

func (t *Tier) cut() (x *part, err error) {
	p, x := t.p, &part{a: t.p.m.integer}
	inTier := func(k int) bool { return t.least < p.bits[k] && p.bits[k] <= t.most }
	needed, number := make([]bool, len(p.Rows)), make([]int, len(p.Rows))
	for k, up := range slices.Backward(p.parent) {
		needed[k] = inTier(k) || up != etree.None && needed[up]
	}
	var kept []int
	for k := range needed {
		if needed[k] {
			number[k], kept, x.rows = len(kept), append(kept, k), append(x.rows, p.Rows[k])
		}
	}
	indices := slices.Sorted(slices.Values(x.rows))
	place := csr.Places(indices, x.a.Rows())
	for i, k := range kept {
		x.rows[i], x.cols = place[p.Rows[k]], append(x.cols, place[p.Cols[k]])
		x.parent, x.inTier = append(x.parent, etree.None), append(x.inTier, inTier(k))
		if up := p.parent[k]; up != etree.None && needed[up] {
			x.parent[i] = number[up]
		}
		if inTier(k) {
			x.wanted = append(x.wanted, k)
		}
	}
	if len(indices) < x.a.Rows() {
		x.a, err = submatrix.Cut(x.a, p.m.Pattern, blockform.Block{Rows: indices, Cols: indices}).Matrix()
	}
	return x, err
}

// minors multiplies the pivots of each subtree modulo a prime, in place, and returns the tier's products.
func (x *part) minors(pivots []uint64, prime uint64) *crt.Image {
	m, image := word.New(prime), &crt.Image{Values: make([]uint64, 0, len(x.wanted))}
	for k, up := range x.parent {
		if up != etree.None {
			pivots[up] = m.Mul(pivots[up], pivots[k])
		}
		if x.inTier[k] {
			image.Values = append(image.Values, pivots[k])
		}
	}
	return image
}
