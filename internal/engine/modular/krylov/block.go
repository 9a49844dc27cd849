package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// A blockSequence is the terms Uᵀ·Bⁱ·V of a system, as far as they have been needed.
type blockSequence[E gf.Elem] struct {
	sys *system[E]
	shape
	first func() gf.Block[E] // returns V

	count int // of terms so far
	terms []E
	end   gf.Block[E] // B^count·V

	// If stride is positive, the terms leave checkpoints B^(j·stride)·V, for 0 < j < keep.
	// In a work directory only the first terms do, and a cluster returns none.
	stride, keep int
	checkpoints  []gf.Block[E]
}

// extend computes terms until there are count of them. A cluster shares them if
// they are many.
func (k *blockSequence[E]) extend(ctx context.Context, count int) error {
	if count <= k.count {
		return nil
	}
	if k.count == 0 {
		k.end = k.first()
	}
	w := &iteration[E]{sys: k.sys, start: k.end, steps: count - k.count}
	w.meter = run.Phase(ctx, "sequence", int64(w.steps)*int64(k.s2))
	defer w.meter.Done()
	cluster, checkpoints := resume.Tasks(ctx) > 0, k.stride > 0 && (k.count == 0 || !resume.Saving(ctx))
	if !cluster {
		w.width = k.each
	}
	if checkpoints && !cluster {
		w.before, w.stride, w.visit = k.count, k.stride, func(j int, state gf.Block[E]) error {
			if j < k.keep && j == len(k.checkpoints)+1 {
				k.checkpoints = append(k.checkpoints, state.Clone())
			}
			return nil
		}
	}
	var terms, end gf.Block[E]
	var err error
	if checkpoints && cluster || k.sys.n > cost.ScalarOrder && 4*w.steps*k.s2 >= k.sys.n {
		terms, end, err = w.spread(ctx, k.each)
	} else {
		terms, end, err = w.run(ctx)
	}
	if err != nil {
		return err
	}
	if k.count > 0 {
		terms.Data = append(k.terms, terms.Data...)
	}
	k.count, k.terms, k.end = count, terms.Data, end
	return nil
}

// release frees what only more terms would need.
func (k *blockSequence[E]) release() {
	k.count, k.terms, k.end, k.sys.engines = 0, nil, gf.Block[E]{}, nil
}

// A schedule says how many terms a search for a generator looks at.
type schedule struct {
	skip   int  // terms that are left out at the start
	early  bool // first try a few terms, which suffice for a low degree
	usual  int  // terms that suffice for generic U and V
	most   int  // the search ends once it has looked at more
	margin int  // further terms for which a generator of rank below n must hold

	termBytes float64 // the memory that the generator takes for each term
}

// findGenerator passes more and more terms to generate, until their generator is
// that of the whole sequence. That is certain if its rank is n, and otherwise very
// likely. It reports false if the schedule ends first.
func (k *blockSequence[E]) findGenerator(ctx context.Context, s schedule, generate func(terms []E) (poly.Profile, error)) (bool, error) {
	var short []int
	for count := s.usual / 6; s.early && count >= s.margin+16; count /= 6 {
		short = append(short, count)
	}
	for next, size := s.usual, k.s1*k.s2; ; {
		count := next
		if last := len(short) - 1; last >= 0 {
			count, short = short[last], short[:last]
		} else {
			next += max(s.margin, next/3) // the degrees of the generator are uneven
		}
		bytes := sequenceBytes[E](k.sys.n, k.s1, k.s2, s.skip+count) + s.termBytes*float64(count)
		if err := run.Reserve(ctx, "a Krylov sequence with its generator", bytes); err != nil {
			return false, err
		}
		if err := k.extend(ctx, s.skip+count); err != nil {
			return false, err
		}
		g, err := generate(k.terms[s.skip*size:][:count*size])
		if err != nil {
			return false, err
		}
		found := g.Separated && (g.Rank == k.sys.n || count >= g.Degree()+ceilDiv(g.Rank, k.s1)+s.margin)
		if found || count > s.most {
			return found, nil
		}
	}
}
