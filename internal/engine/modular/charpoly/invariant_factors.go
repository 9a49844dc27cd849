package charpoly

import (
	"context"
	"errors"
	"fmt"
	"math"

	"wproof/internal/algebra/factor"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
)

// slack returns how many columns of a block are kept in hand. An irreducible
// factor that is in fewer invariant factors than the block has other columns
// shows in full, except with probability about q^-slack.
func (s *Search[E]) slack() int {
	order, _ := s.f.Order().Float64()
	bits := 20.0
	if s.Number > 0 {
		bits = 44
	}
	return int(math.Ceil(bits / math.Log2(min(order, 1<<64))))
}

// FirstWidth is the least multiple of 8 that leaves 7 columns beside the slack.
func (s *Search[E]) FirstWidth() int { return (s.slack() + 7 + 7) / 8 * 8 }

// blockTerms returns how many terms of a block sequence determine its generator,
// for all but the most unlucky blocks.
func (s *Search[E]) blockTerms(width int) int {
	return 2 * (min(s.degree, (s.n+width-1)/width) + 3)
}

// BlockPrice returns the time and the memory of Widen. A block that is too narrow to finish
// the job counts with those that may have to follow it.
func (s *Search[E]) BlockPrice(width int) (ns, bytes float64) {
	ns, bytes = cost.InvariantFactors(s.f, s.n, explicit.Nonzeros(s.a), width, s.blockTerms(width))
	if width*s.degree < s.n {
		ns *= cost.NarrowBlock
	}
	return ns, bytes
}

// Widen brings known and open up to what a block of that width shows.
func (s *Search[E]) Widen(ctx context.Context, width int) error {
	f := s.f
	shown, err := Elements(f).Once(ctx, fmt.Sprintf("width-%d", width), func(ctx context.Context) ([]E, error) {
		return s.largestFactors(ctx, width)
	})
	if err != nil {
		return err
	}
	if s.known = polyalg.LCM(f, s.known, shown); s.Missing() <= 0 {
		return nil
	}
	// Keep the factors that divide shown often enough to fill the block.
	for range width - s.slack() {
		if s.open = polyalg.GCD(f, s.open, shown); len(s.open) == 1 {
			break
		}
		shown = factor.Quotient(f, shown, s.open)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// largestFactors returns a divisor of χ that is nearly always the product of
// that many of the largest invariant factors. It is the determinant of a block
// sequence's generator, as Kaltofen and Villard show.
func (s *Search[E]) largestFactors(ctx context.Context, width int) ([]E, error) {
	f, n, seed := s.f, s.n, (s.seed+uint64(width))|1<<63
	u, v := seeded.Block(f, "U", seed, n, width), seeded.Block(f, "V", seed, n, width)
	var terms []E
	for count := s.blockTerms(width); len(terms) <= (2*n+8)*width*width; count = count/4 + 2 {
		more, end, err := krylov.Sequence(ctx, s.a, u, v, count, 0, nil)
		if err != nil {
			return nil, err
		}
		terms, v = append(terms, more.Data...), end
		g, err := krylov.Generator(ctx, f, terms, width, width)
		if err != nil {
			return nil, err
		}
		// With terms to spare, the generator is that of the whole sequence.
		if g.Separated && 2*g.Degrees[width-1]+2 <= len(terms)/(width*width) {
			return g.Det(), ctx.Err()
		}
	}
	return nil, errors.New("a block sequence has no generator: the hardware may be faulty")
}
