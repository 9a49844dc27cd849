package krylov

import (
	"context"
	"errors"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/job/resume"
)

// ErrUnlucky says that a challenge shares a factor with H, and has no response.
var ErrUnlucky = errors.New("the challenge shares a factor with the sequence's minimal polynomial")

// A Witness is what the certificate `divisor` needs, or a kernel vector.
type Witness[E gf.Elem] struct {
	Kernel []E // if not nil, A·Kernel = 0, its first nonzero entry is 1, and the rest is unset
	Det    E   // set by Certify only

	// B = Γ·A with Γ = seeded.NewGamma(f, n, Layers, GammaSeed), and u and v are the
	// columns that seeded.Block gives for "U" and USeed, and for "V" and VSeed.
	Layers                  int
	GammaSeed, USeed, VSeed uint64

	// H is the minimal polynomial of uᵀBⁱv, and H(B)·v = 0. Phi and Psi are the
	// cofactors that polyalg.Rational gives.
	H, Phi, Psi []E

	sequence *scalarSequence[E]
	gen      *polyalg.BlockGen[E] // nil if H was read from a saved unit
	early    bool                 // whether the search for gen began with few terms
	place    resume.Place         // and where its terms were saved

	// respond, if set, is the packed way to a response. It may decline, with nil.
	respond func(ctx context.Context, m []E) ([]E, error)
}

// open sets up the sequence that w's seeds stand for.
func (w *Witness[E]) open(ctx context.Context, a operator.Operator[E], opts Options) error {
	f, n, b := a.Field(), operator.Rows(a), a
	s, err := chooseShape(ctx, a, opts)
	if err != nil {
		return err
	}
	w.Det, w.place = f.One(), resume.Here(ctx)
	if w.Layers > 0 {
		gamma := seeded.NewGamma(f, n, w.Layers, w.GammaSeed)
		w.Det, b = gamma.Det(), operator.Compose(gamma, a)
	}
	u, v := seeded.Block(f, "U", w.USeed, n, 1), seeded.Block(f, "V", w.VSeed, n, 1)
	w.sequence = newScalarSequence(ctx, systemOf(ctx, b), u.Data, v.Data, s)
	return nil
}

// emptyWitness is the witness for the matrix of order 0.
func emptyWitness[E gf.Elem](f gf.Field[E]) *Witness[E] {
	w := &Witness[E]{Det: f.One(), H: []E{f.One()}}
	_, w.Phi, w.Psi = polyalg.Rational(f, nil)
	return w
}

// Respond returns the y with m(B)·y = v, or ErrUnlucky. It is not safe for
// concurrent use.
func (w *Witness[E]) Respond(ctx context.Context, m []E) (y []E, err error) {
	if w.Kernel != nil {
		return nil, errors.New("a kernel vector needs no response")
	}
	k := w.sequence
	if k == nil {
		return []E{}, nil
	}
	if m = poly.Trim(m); len(m) == 0 || len(polyalg.GCD(k.sys.f, polyalg.Mod(k.sys.f, w.H, m), m)) != 1 {
		return nil, ErrUnlucky
	}
	if w.respond != nil {
		if y, err = w.respond(ctx, m); err != nil || y != nil {
			return y, err
		}
	} else if k.s2 > 1 {
		if y, err = w.respondByBlocks(ctx, m); err != nil || y != nil && k.solves(m, y) {
			return y, err
		}
	}
	// U may miss a part of the space of V that v does not reach. The block
	// generator is then no relation of V, but H is still one of v.
	z, err := k.sys.combine(ctx, "response", blocks.Column(k.start), polyalg.InvMod(k.sys.f, m, w.H))
	if err != nil {
		return nil, err
	}
	if !k.solves(m, z.Data) {
		return nil, ErrWrongPolynomial
	}
	return z.Data, nil
}

// respondByBlocks takes n/s2 products. It returns nil if m divides the
// determinant of the block generator.
func (w *Witness[E]) respondByBlocks(ctx context.Context, m []E) ([]E, error) {
	k := w.sequence
	stack, err := once(ctx, k.sys.f, k.name("response", m), func(ctx context.Context) (_ [][]E, err error) {
		if w.gen == nil {
			if w.gen, err = k.generator(resume.At(ctx, w.place), 0, w.early); err != nil {
				return nil, err
			}
			k.release()
		}
		if c, ok := w.gen.Response(m, ones(k.sys.f, k.s2), packed.Respond); ok {
			return [][]E{c}, nil
		}
		return nil, nil
	})
	if err != nil || len(stack) == 0 {
		return nil, err
	}
	return k.evaluate(ctx, "response", stack[0])
}

// solves reports whether m(B)·y = v.
func (k *scalarSequence[E]) solves(m, y []E) bool {
	sum := blocks.Column(make([]E, k.sys.n))
	for i, c := range slices.Backward(m) {
		if k.sys.f.Axpy(sum.Data, y, c); i > 0 {
			sum = k.sys.apply(sum)
		}
	}
	return slices.Equal(sum.Data, k.start)
}
