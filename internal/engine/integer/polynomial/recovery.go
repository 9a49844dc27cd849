package polynomial

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
)

// A Recovery finds monic factors of a matrix's characteristic polynomial from residues.
//
// Let L be the common denominator of the matrix, and D the product of those of
// its rows. Both L^i and, by Gauss's lemma, D clear the denominator of a factor's
// i-th coefficient from the top. So gcd(L^i, D) times that coefficient is an
// integer, and it is this that is recovered.
type Recovery struct {
	Cost  float64 // of one prime, in nominal nanoseconds
	Limit float64 // the most bits in any of the integers
	Quiet bool    // a long run is not announced

	o      attempt.Options
	a      submatrix.Images
	field  Modular
	primes *crt.Primes
	growth float64 // the i-th integer has at most i·growth bits

	mu     sync.Mutex // guards scales and spare
	scales []*big.Int // gcd(L^i, D), as far as needed
	spare  *big.Int   // D over the last scale
}

// New returns a recovery, and the context in which it saves its units.
func New(ctx context.Context, a submatrix.Images, field Modular, o attempt.Options) (context.Context, *Recovery) {
	ctx, seed := o.Begin(ctx, "polynomial", a.Digest[:])
	n, h := a.Of.Rows(), a.Height
	r := &Recovery{o: o, a: a, field: field, primes: crt.NewPrimes(seed), scales: []*big.Int{big.NewInt(1)}, spare: new(big.Int).Set(h.RowDenominators)}

	// A root is at most √n times the longest row, which bounds each coefficient by its
	// place. Mignotte's bound, 2^n times the product of 1 + each length, holds for all.
	r.growth = 1 + h.LongestRow + math.Log2(float64(n+1))/2 + float64(h.Denominator.BitLen())
	r.Limit = 2*float64(n) + h.AllRows + float64(r.spare.BitLen())

	small := h.LongestRow < cost.SmallRowBits && h.Denominator.BitLen() == 1
	r.Cost = cost.Wiedemann(crt.TypicalField(), n, a.Nonzeros, small) + cost.Prime(n, a.Nonzeros, int(h.AllRows))
	return ctx, r
}

// Bound returns the most bits in a scaled coefficient of a factor of degree d.
func (r *Recovery) Bound(d int) int { return int(min(float64(d)*r.growth, r.Limit)) + 1 }

// scale returns what the i-th coefficient from the top is multiplied by.
func (r *Recovery) scale(i int) *big.Int {
	r.mu.Lock()
	defer r.mu.Unlock()
	for len(r.scales) <= i && r.spare.BitLen() > 1 {
		g := new(big.Int).GCD(nil, nil, r.a.Height.Denominator, r.spare)
		r.spare.Quo(r.spare, g)
		r.scales = append(r.scales, g.Mul(g, r.scales[len(r.scales)-1]))
	}
	return r.scales[min(i, len(r.scales)-1)]
}

// solver returns a solver for the powers that find gives modulo each prime. An
// image's shape is the degree and the exponent of each power.
func (r *Recovery) solver(find func(context.Context, operator.Operator[uint64]) ([]factor.Power[uint64], error)) *crt.Solver {
	image := func(ctx context.Context, p uint64) (*crt.Image, error) {
		a, err := r.a.At(ctx, crt.Field(p))
		if a == nil {
			return nil, err
		}
		powers, err := find(ctx, a)
		if err != nil {
			return nil, err
		}
		m, image := crt.NewReducer(p), new(crt.Image)
		for _, g := range powers {
			d := len(g.Base) - 1
			image.Shape = append(image.Shape, uint64(d), uint64(g.Exponent))
			for i, c := range g.Base[:d] {
				image.Values = append(image.Values, m.Mul(c, m.Residue(r.scale(d-i))))
			}
		}
		return image, nil
	}
	return crt.New(crt.Problem{Primes: r.primes, Image: image, Bound: r.Bound, Margin: crt.Margin(r.o.Number), Cost: r.Cost, Memory: r.o.Memory})
}

// finish returns the powers that s recovers.
func (r *Recovery) finish(ctx context.Context, s *crt.Solver) ([]factor.Power[*big.Rat], error) {
	shape, values, err := s.Finish(ctx)
	var powers []factor.Power[*big.Rat]
	for pair := range slices.Chunk(shape, 2) {
		d := int(pair[0])
		base := make([]*big.Rat, d, d+1)
		for i := range base {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			base[i] = submatrix.Fraction(values[i], r.scale(d-i))
		}
		powers, values = append(powers, factor.Power[*big.Rat]{Base: append(base, big.NewRat(1, 1)), Exponent: int(pair[1])}), values[d:]
	}
	return powers, err
}

// MinPoly returns the minimal polynomial. The goal names what the user is waiting for.
func (r *Recovery) MinPoly(ctx context.Context, goal string) ([]*big.Rat, error) {
	ctx = resume.Scope(ctx, "minimal")
	s := r.solver(func(ctx context.Context, a operator.Operator[uint64]) ([]factor.Power[uint64], error) {
		m, err := r.field.MinPoly(ctx, a)
		if err != nil {
			return nil, err
		}
		return []factor.Power[uint64]{{Base: m, Exponent: 1}}, nil
	})
	// The degree sets the cost. Where even one prime may be slow, do not wait for it.
	announced := r.Cost > cost.LongRun/2
	if primes := int(r.Limit) / crt.PrimeBits; announced && !r.Quiet {
		announce.Primes(ctx, goal, primes, r.Cost, r.Cost)
	}
	if err := s.Take(ctx, max(resume.Tasks(ctx), 1)); err != nil {
		return nil, err
	}
	if primes := s.Left(); !announced && !r.Quiet {
		each := r.Cost * min(1, float64(primes*crt.PrimeBits)/r.Limit)
		announce.Primes(ctx, goal, primes, each, float64(primes)*each)
	}
	powers, err := r.finish(ctx, s)
	if err != nil {
		return nil, err
	}
	return powers[0].Base, nil
}

// CharPoly returns the characteristic polynomial as the minimal one times powers
// of squarefree parts. A high power then costs no more primes than its base.
func (r *Recovery) CharPoly(ctx context.Context) ([]factor.Power[*big.Rat], error) {
	minPoly, err := r.MinPoly(ctx, "characteristic polynomial")
	whole := []factor.Power[*big.Rat]{{Base: minPoly, Exponent: 1}}
	if err != nil || len(minPoly) == r.a.Of.Rows()+1 {
		return whole, err
	}
	s := r.solver(func(ctx context.Context, a operator.Operator[uint64]) ([]factor.Power[uint64], error) {
		return r.field.Repeated(ctx, a, residues(a.Field(), minPoly))
	})
	// The parts are often so short that one prime settles them.
	ctx, s.Cost = resume.Scope(ctx, "multiplicities"), 4*s.Cost
	if err := s.Take(ctx, 1); err != nil {
		return nil, err
	}
	parts, err := r.finish(ctx, s)
	return append(whole, parts...), err
}

// residues returns a polynomial modulo a prime that divides no denominator.
func residues(f gf.Field[uint64], c []*big.Rat) []uint64 {
	m, out := crt.NewReducer(f.Char().Uint64()), make([]uint64, len(c))
	for i, x := range c {
		if out[i] = m.Residue(x.Num()); !x.IsInt() {
			out[i] = m.Mul(out[i], m.Inv(m.Residue(x.Denom())))
		}
	}
	return out
}
