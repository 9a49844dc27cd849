package krylov

import (
	"context"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/engine/modular/explicit"
)

// Over GF(2) a seeded u or v loses a factor of the characteristic polynomial
// about half the time. So 16 candidates for each are columns of U and V, and one
// block sequence serves every pair of them.
const (
	candidates = 16
	// packedAttempts is the most Γ that are tried in packed bits.
	packedAttempts = 24
)

// packedStrategy is for a large matrix over GF(2). Its blocks are always 64x64, so
// its result depends on the matrix alone.
func packedStrategy[_ lazy](a operator.Operator[uint64], prove bool, opts Options) strategy[uint64] {
	s := strategy[uint64]{attempts: packedAttempts, patience: 3, layers: 1, maxLayers: seeded.MaxLayers / 2}
	if explicit.Nonzeros(a) < 6*operator.Rows(a) {
		s.layers = 3 // short rows of B + I are often dependent by chance
	}
	s.try = func(ctx context.Context, w *Witness[uint64]) (verdict, error) {
		k := newPackedSequence[lazy](ctx, a, w)
		if err := k.findPacked(ctx); err != nil {
			return unlucky, err
		}
		switch lost, err := k.conclude(ctx, w, prove); {
		case err != nil || w.Kernel != nil:
			return solved, err
		case lost > 0:
			return failure(lost > 2), nil
		}
		w.respond = k.responder(int(w.VSeed - k.seed))
		return solved, w.open(ctx, a, opts)
	}
	return s
}

// conclude sets w's kernel vector, or else its seeds and polynomials if prove is
// set. If it can do neither, it estimates by how much the degree falls short of n.
func (k *packedSequence[_]) conclude(ctx context.Context, w *Witness[uint64], prove bool) (lost int, err error) {
	if relations := k.gen.KernelRelations(4); len(relations) > 0 {
		w.Kernel, err = k.kernel(ctx, relations)
		return k.sys.n, err
	}
	if !k.gen.Separated || k.gen.Rank != k.sys.n {
		return max(1, k.sys.n-k.gen.Rank), nil
	}
	// Now det F is the characteristic polynomial of B, and the determinant is 1.
	if !prove {
		w.VSeed = k.seed
		return 0, nil
	}
	if lost = k.gen.NullityAtOne() - 1; lost > 0 {
		return lost, nil
	}
	return k.chooseProjections(ctx, w)
}

// chooseProjections looks for a u and a v whose sequence has degree n.
func (k *packedSequence[_]) chooseProjections(ctx context.Context, w *Witness[uint64]) (lost int, err error) {
	defer run.Phase(ctx, "polynomials", 0).Done()
	const (
		each     = 4  // the v to try with one u, since each u costs an extension of the terms
		hopeless = 48 // a loss of degree that another u or v would not mend
	)
	extender := k.gen.Extender()
	for i := range candidates {
		s, err := extender.Extend(ctx, k.terms, i, 2*k.sys.n)
		if err != nil {
			return 0, err
		}
		for t := range each {
			j := (i*each + t) % candidates
			degree, err := packed.Complexity(ctx, s[j], 2*k.sys.n)
			if err != nil || degree < k.sys.n-hopeless {
				return k.sys.n - degree, err
			}
			if degree < k.sys.n {
				continue
			}
			// The terms that the extension did not read must agree with it.
			for t := range min(len(k.terms)/64, 2*k.sys.n) {
				if s[j][t/64]>>(t%64)&1 != k.terms[64*t+i]>>j&1 {
					return 0, ErrFaulty
				}
			}
			w.USeed, w.VSeed = k.seed+uint64(i), k.seed+uint64(j)
			w.H, w.Phi, w.Psi, err = packed.Rational(ctx, s[j], 2*k.sys.n)
			return 0, err
		}
	}
	return 1, nil
}

// kernel returns a kernel vector, or nil. x times a relation is a sum of columns
// of the generator. So a relation gives a y with B·y = 0, unless U missed something.
func (k *packedSequence[_]) kernel(ctx context.Context, relations [][]uint64) ([]uint64, error) {
	for _, c := range relations {
		y, err := k.evaluate(ctx, "kernel vector", c)
		if err != nil {
			return nil, err
		}
		if x := k.unpacked.lastNonzero(ctx, y); x != nil {
			return x, nil
		}
	}
	return nil, ctx.Err()
}

// responder returns Witness.respond for the given column of V as v.
func (k *packedSequence[_]) responder(column int) func(context.Context, []uint64) ([]uint64, error) {
	k.terms = nil
	return func(ctx context.Context, m []uint64) ([]uint64, error) {
		c := k.gen.Response(bitvec.Pack(m), column)
		if c == nil {
			return nil, nil
		}
		return k.evaluate(ctx, "response", c)
	}
}
