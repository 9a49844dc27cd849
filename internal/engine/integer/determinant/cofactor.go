package determinant

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"

	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/smooth"
	"wproof/internal/job/resume"
)

// repeatedPrimes returns the short primes that may divide many invariant factors, given a
// product of the largest few. Each invariant factor divides the next, so a prime of the
// cofactor divides all of those.
func repeatedPrimes(largest *big.Int) (primes []uint64) {
	for p := uint64(2); p < 1<<14; p++ {
		if !word.IsPrime(p) {
			continue
		}
		power := p
		if p > 64 {
			power = p * p * p // a longer prime that shows only once or twice is hardly repeated
		}
		// The shortest primes are missed by a projection too often to go by it.
		if p < 14 || new(big.Int).Rem(largest, new(big.Int).SetUint64(power)).Sign() == 0 {
			primes = append(primes, p)
		}
	}
	return primes
}

// A Guess finds the cofactor of a divisor of the determinant as a product of powers of a few
// primes. Weights, denominators and repeated parts of a graph all make such a cofactor
// about as long as the matrix has rows.
type Guess struct {
	large   crt.Problem
	seed    uint64
	primes  int
	product *smooth.Product
	round   int // the residues that it takes at a time
}

// NewGuess prepares a guess, given the problem modulo large primes, and a product of the
// largest few invariant factors.
func NewGuess(ctx context.Context, large crt.Problem, seed uint64, largest *big.Int) *Guess {
	primes := repeatedPrimes(largest)
	g := &Guess{large, seed, len(primes), smooth.NewProduct(primes), 1}
	if resume.Tasks(ctx) > 0 {
		g.round = g.product.Residues() // a round on a cluster waits in a queue
	}
	return g
}

// Time returns the most nominal nanoseconds that Try takes.
func (g *Guess) Time() float64 {
	if g.primes > cost.MostGuessedPrimes {
		return math.Inf(1)
	}
	return float64(g.product.Residues()/g.round) * g.large.Cost
}

// Try settles s if the guess is right. Otherwise it leaves s with the divisor, as it found it.
func (g *Guess) Try(ctx context.Context, s *crt.Solver, divisor *big.Int) error {
	random := seeded.Stream("smooth primes", g.seed)
	for taken := 0; taken < g.product.Residues(); taken += g.round {
		moduli := make([]smooth.Prime, g.round)
		for i := range moduli {
			moduli[i] = smooth.NewPrime(random)
		}
		residues, err := g.residues(ctx, fmt.Sprintf("smooth-primes-%d-%d", taken+1, taken+g.round), moduli)
		if err != nil {
			return err
		}
		for i, q := range moduli {
			r := crt.NewReducer(q.Q)
			residue := r.Mul(binary.LittleEndian.Uint64(residues[i]), r.Inv(r.Residue(divisor)))
			guesses, err := g.product.Learn(ctx, q, residue, s.Bound(1)-divisor.BitLen()+1)
			if err != nil {
				return err
			}
			// The primes of s had no part in a guess, so they can test it.
			for _, guess := range guesses {
				if s.Divide(guess.Mul(guess, divisor)); Settled(s) {
					return nil
				}
			}
		}
	}
	s.Divide(divisor)
	return nil
}

// residues returns the determinant modulo each prime, in eight bytes, as units of that name.
func (g *Guess) residues(ctx context.Context, name string, moduli []smooth.Prime) ([][]byte, error) {
	return resume.Spread(ctx, name, len(moduli), func(ctx context.Context, i int) ([]byte, error) {
		if g.large.Cost < cost.SlowPrime {
			ctx = resume.Unsaved(ctx)
		}
		image, err := g.large.Image(ctx, moduli[i].Q)
		if err != nil {
			return nil, err
		}
		return binary.LittleEndian.AppendUint64(nil, image.Values[0]), nil
	})
}
