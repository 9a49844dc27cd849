package krylov

import (
	"context"
	"errors"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
)

// maxAttempts bounds every search for seeds. Even over GF(2), one in a hundred
// succeeds, so only a bug or a broken machine gets this far.
const maxAttempts = 10000

// ErrNoSeeds says that a search ran out of seeds. Another Options.Seed starts a new one.
var ErrNoSeeds = errors.New("no projection or preconditioner worked")

// Certify returns a witness of the determinant of a. If a is singular that is a
// kernel vector. Otherwise H has degree n, so it is the characteristic
// polynomial of B. Seeds are tried in a fixed order until one works.
func Certify[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) (*Witness[E], error) {
	return search(ctx, a, true, opts)
}

// Det returns the determinant of a. It is always right, and skips the work that
// only a proof needs.
func Det[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) (E, error) {
	w, err := search(ctx, a, false, opts)
	if err != nil {
		var zero E
		return zero, err
	}
	return w.Det, nil
}

// Kernel returns a nonzero vector x with a·x = 0, or nil if there is none. It is
// always right.
func Kernel[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) ([]E, error) {
	w, err := search(ctx, a, false, opts)
	if err != nil {
		return nil, err
	}
	return w.Kernel, nil
}

// search tries seeds until it has a kernel vector or the determinant, and with
// prove set, the polynomials too.
func search[E gf.Elem](ctx context.Context, a operator.Operator[E], prove bool, opts Options) (*Witness[E], error) {
	if err := checkShapes(a); err != nil {
		return nil, err
	}
	f, n := a.Field(), operator.Rows(a)
	if n == 0 {
		return emptyWitness(f), nil
	}
	a = explicit.Simplest(ctx, a)
	if x := emptyColumn(a); x != nil {
		return &Witness[E]{Kernel: x}, nil
	}
	if f.Kind() == gf.Binary && n >= cost.PackedOrder {
		s := packedStrategy[lazy](any(a).(operator.Operator[uint64]), prove, opts)
		if w, err := s.run(ctx, opts); !errors.Is(err, ErrNoSeeds) {
			return any(w).(*Witness[E]), err
		}
	}
	return generalStrategy(a, prove, opts).run(ctx, opts)
}

// A strategy is a way to try one preconditioner Γ after another.
type strategy[E gf.Elem] struct {
	attempts          uint64
	patience          uint64 // Γ gets more layers after so many attempts in any case
	layers, maxLayers int    // of the first Γ, and of any
	// try is given a witness that has only Γ, and fills in the rest if it can.
	try func(context.Context, *Witness[E]) (verdict, error)
}

// A verdict is how an attempt ended.
type verdict int

const (
	solved        verdict = iota
	unlucky               // the sequence lost a factor or two of the characteristic polynomial
	farFromCyclic         // it lost more, so B needs a Γ with more layers
)

func failure(greatLoss bool) verdict {
	if greatLoss {
		return farFromCyclic
	}
	return unlucky
}

// run returns the witness of the first attempt that succeeds.
func (s strategy[E]) run(ctx context.Context, opts Options) (*Witness[E], error) {
	for attempt := range s.attempts {
		w := &Witness[E]{Layers: s.layers, GammaSeed: opts.Seed>>16 + attempt} // with room for the seeds derived from it
		switch v, err := s.try(ctx, w); {
		case err != nil:
			return nil, err
		case w.Kernel != nil:
			return &Witness[E]{Kernel: w.Kernel}, nil
		case v == solved:
			return w, nil
		case v == farFromCyclic || (attempt+1)%s.patience == 0:
			s.layers = min(s.layers+max(1, s.layers/2), s.maxLayers)
		}
	}
	return nil, ErrNoSeeds
}

// generalStrategy is for any field. It tries one u and one v with each Γ.
func generalStrategy[E gf.Elem](a operator.Operator[E], prove bool, opts Options) strategy[E] {
	f, n := a.Field(), operator.Rows(a)
	fieldBits, nonsingular := f.Order().BitLen()-1, false
	s := strategy[E]{attempts: maxAttempts, patience: 4, layers: 1, maxLayers: seeded.MaxLayers}
	if fieldBits < 6 && n > cost.OneLayerOrder {
		s.layers = 2 // in a tiny field, short rows of B - λI are often dependent by chance
	}
	s.try = func(ctx context.Context, w *Witness[E]) (verdict, error) {
		// In a large field the first Γ is random enough, and the ones of seed 0 are cheaper.
		if w.GammaSeed > 0 || fieldBits < 16 {
			w.USeed, w.VSeed = w.GammaSeed+1, w.GammaSeed+1
		}
		w.early = opts.Early
		if err := w.open(ctx, a, opts); err != nil {
			return unlucky, err
		}
		if prove {
			w.sequence.planCheckpoints(ctx, opts)
		}
		o, err := w.savedOutcome(ctx, prove, nonsingular)
		if err != nil {
			return unlucky, err
		}
		if len(o.kernel) > 0 {
			w.Kernel = o.kernel
			return solved, nil
		}
		nonsingular = nonsingular || len(o.det) > 0
		if len(o.det) == 0 || prove && len(o.h) != n+1 {
			return failure((n+1-len(o.h))*fieldBits > 12), nil
		}
		w.Det, w.H, w.Phi, w.Psi = f.Mul(w.Det, o.det[0]), o.h, o.phi, o.psi
		w.sequence.release()
		return solved, nil
	}
	return s
}

// An outcome is what one attempt finds. The other fields are empty.
type outcome[E gf.Elem] struct {
	det         []E // det B, if that is known and is not zero
	kernel      []E
	h, phi, psi []E
}

// savedOutcome is findOutcome, as a saved unit.
func (w *Witness[E]) savedOutcome(ctx context.Context, prove, nonsingular bool) (outcome[E], error) {
	k, kind := w.sequence, "determinant"
	if prove {
		kind = "generator"
	}
	v, err := once(ctx, k.sys.f, k.name(kind, nil), func(ctx context.Context) ([][]E, error) {
		o, err := w.findOutcome(ctx, prove, nonsingular)
		return [][]E{o.det, o.kernel, o.h, o.phi, o.psi}, err
	})
	if err != nil {
		return outcome[E]{}, err
	}
	return outcome[E]{v[0], v[1], v[2], v[3], v[4]}, nil
}

// findOutcome works on the sequence of w's seeds. With nonsingular set, A is known
// to have no kernel vector.
func (w *Witness[E]) findOutcome(ctx context.Context, prove, nonsingular bool) (o outcome[E], err error) {
	var zero E
	k := w.sequence
	for range maxRedo {
		if w.gen, err = k.generator(ctx, 0, w.early); err != nil {
			return o, err
		}
		o = outcome[E]{}
		chi0 := w.gen.Det0()
		if w.gen.Rank == k.sys.n && chi0 != zero {
			if o.det = []E{chi0}; k.sys.n%2 == 1 {
				o.det[0] = k.sys.f.Neg(chi0)
			}
			if !prove {
				return o, nil
			}
		} else if !nonsingular {
			if o.kernel, err = k.kernel(ctx, w.gen, w.early); err != nil || o.kernel != nil {
				return o, err
			}
		}
		if o.h, o.phi, o.psi, err = k.rational(ctx, w.gen); err != nil {
			return o, err
		}
		// The block generator and H give the same constant term, unless one met a fault.
		if len(o.h) <= k.sys.n || o.h[0] == chi0 {
			return o, nil
		}
		run.Notice(ctx, "the generator failed its check, which points to a hardware fault; redoing it")
	}
	return o, ErrFaulty
}

// emptyColumn returns the unit vector of a's first empty column, or nil.
func emptyColumn[E gf.Elem](a operator.Operator[E]) []E {
	m, ok := a.(*sparse.Matrix[E])
	if !ok {
		return nil
	}
	_, idx, _ := m.Arrays()
	used := make([]bool, m.Cols)
	for _, j := range idx {
		used[j] = true
	}
	j := slices.Index(used, false)
	if j < 0 {
		return nil
	}
	x := make([]E, m.Cols)
	x[j] = a.Field().One()
	return x
}
