package krylov

import (
	"context"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
)

// ErrWrongPolynomial says that a polynomial is not the matrix's minimal one.
var ErrWrongPolynomial = errors.New("that is not the minimal polynomial of the matrix")

// missBits is minus the logarithm of the chance that MinPoly misses a factor.
const missBits = 40

// MinPoly returns the minimal polynomial of a, in a number of products that grows
// with its degree. The result is certain if that degree is n. Otherwise it is wrong
// with probability about 2^-40, in any field. The projections come from a hash of a,
// so no matrix can be built against them.
func MinPoly[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) ([]E, error) {
	h, _, _, err := minimal(ctx, a, opts)
	return h, err
}

// Minimal is MinPoly and Divisor together: H is the minimal polynomial. It costs
// no more than MinPoly, unless the field is so small that a projection fails.
func Minimal[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) (*Witness[E], error) {
	h, w, tried, err := minimal(ctx, a, opts)
	if err != nil || slices.Equal(w.H, h) {
		return w, err
	}
	return divisor(ctx, a, h, tried, true, opts)
}

// Divisor returns a witness with no Γ and with H = h, which should be the minimal
// polynomial of a. Otherwise it, or Respond, may return ErrWrongPolynomial.
func Divisor[E gf.Elem](ctx context.Context, a operator.Operator[E], h []E, opts Options) (*Witness[E], error) {
	if err := checkShapes(a); err != nil {
		return nil, err
	}
	if h = poly.Trim(h); len(h) == 0 || len(h) > operator.Rows(a)+1 || h[len(h)-1] != a.Field().One() {
		return nil, ErrWrongPolynomial
	}
	return divisor(ctx, a, h, 0, false, opts)
}

// divisor tries projections from the given one on. With trusted set, h is what
// MinPoly returns.
func divisor[E gf.Elem](ctx context.Context, a operator.Operator[E], h []E, first int, trusted bool, opts Options) (*Witness[E], error) {
	seed, seen := seedOf(a, opts), []E{a.Field().One()}
	for attempt := first; attempt < maxAttempts; attempt++ {
		w, err := project(ctx, a, seed+uint64(attempt), opts)
		if err != nil || slices.Equal(w.H, h) {
			return w, err
		}
		if len(polyalg.Mod(a.Field(), h, w.H)) > 0 {
			return nil, ErrWrongPolynomial
		}
		if trusted {
			continue
		}
		// Go on only once h is known to hold no factor too many.
		seen = polyalg.LCM(a.Field(), seen, w.H)
		if trusted = len(seen) == len(h); !trusted && attempt >= 2 {
			truth, err := MinPoly(ctx, a, opts)
			if err != nil {
				return nil, err
			}
			if trusted = slices.Equal(truth, h); !trusted {
				return nil, ErrWrongPolynomial
			}
		}
	}
	return nil, ErrNoSeeds
}

// seedOf returns the first of a long run of nonzero seeds for a matrix.
func seedOf[E gf.Elem](a operator.Operator[E], opts Options) uint64 {
	h := fingerprintOf(a)
	if opts.Seed != 0 {
		h = h.bytes(binary.LittleEndian.AppendUint64(nil, opts.Seed))
	}
	return uint64(binary.LittleEndian.Uint32(h[:])) + 1
}

// project returns the witness of a's sequence under the projections of a seed.
func project[E gf.Elem](ctx context.Context, a operator.Operator[E], seed uint64, opts Options) (*Witness[E], error) {
	if operator.Rows(a) == 0 {
		return emptyWitness(a.Field()), nil
	}
	w := &Witness[E]{USeed: seed, VSeed: seed, early: true}
	if err := w.open(ctx, a, opts); err != nil {
		return nil, err
	}
	k := w.sequence
	k.planCheckpoints(ctx, opts)
	v, err := once(ctx, k.sys.f, k.name("projection", nil), func(ctx context.Context) (_ [][]E, err error) {
		if w.gen, err = k.generator(ctx, 0, w.early); err != nil {
			return nil, err
		}
		h, phi, psi, err := k.rational(ctx, w.gen)
		return [][]E{h, phi, psi}, err
	})
	if err != nil {
		return nil, err
	}
	var zero E
	w.Det, w.H, w.Phi, w.Psi = zero, v[0], v[1], v[2]
	k.release()
	return w, nil
}

// minimal returns the minimal polynomial, the first witness of the highest degree
// that it met, and how many projections it tried.
func minimal[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) (h []E, best *Witness[E], tried int, err error) {
	if err := checkShapes(a); err != nil {
		return nil, nil, 0, err
	}
	f, n, seed := a.Field(), operator.Rows(a), seedOf(a, opts)
	// A projection misses each of at most n factors with probability below 2/q.
	enough := cost.MaxProjections + 1
	if gain := f.Order().BitLen() - 2; gain > 0 {
		enough = ceilDiv(missBits+bits.Len(uint(n)), gain)
	}
	for h = []E{f.One()}; tried < min(enough, cost.MaxProjections); {
		w, err := project(ctx, a, seed+uint64(tried), opts)
		if err != nil {
			return nil, nil, 0, err
		}
		if tried++; best == nil {
			best, h = w, w.H
		} else if h = polyalg.LCM(f, h, w.H); len(w.H) > len(best.H) {
			best = w
		}
		if len(h) == n+1 || tried == enough {
			return h, best, tried, nil
		}
		if enough > cost.MaxProjections && n+1-len(h) > missBits {
			break // more would not reach degree n, so completeMinPoly is needed anyway
		}
	}
	h, err = completeMinPoly(ctx, best.sequence.sys.with(nil, nil), h, seed)
	return h, best, tried, err
}

// completeMinPoly returns the minimal polynomial of B, given a divisor h. It applies h to
// a random block, and multiplies h by the minimal polynomial of what is left.
func completeMinPoly[E gf.Elem](ctx context.Context, b *system[E], h []E, seed uint64) ([]E, error) {
	f := b.f
	// A missing factor survives in each column with probability 1/q, and few are missing.
	left, err := b.combine(ctx, "check", seeded.Block(f, "check", seed, b.n, cost.ColumnsFor(f, missBits+8)), h)
	for attempt := uint64(0); err == nil; attempt++ {
		at := blocks.Leading(left.Data)
		if at < 0 || len(h) == b.n+1 {
			return h, nil
		}
		if attempt == maxAttempts {
			return nil, ErrNoSeeds
		}
		u, v := seeded.Block(f, "refine", seed+attempt, b.n, 1), columns(left, at%left.Cols, at%left.Cols+1)
		var g *polyalg.BlockGen[E]
		if g, err = newScalarSequence(ctx, b, u.Data, v.Data, scalar).generator(ctx, 0, true); err == nil {
			factor := g.Det()
			h = poly.Mul(f, h, factor)
			left, err = b.combine(ctx, "check", left, factor)
		}
	}
	return nil, err
}
