package exact

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/big"

	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/multimod"
	"wproof/internal/engine/integer/smooth"
	"wproof/internal/job/resume"
)

// startCofactor gives s the divisor that a lifting found, and tries the quick ways to the
// rest. If they fail it says how long the primes may take.
func (m *remaindering) startCofactor(ctx context.Context, s *crt.Solver, divisor *big.Int) error {
	if s.Divide(divisor); m.released {
		return nil
	}
	// Most divisors leave so little that the first primes settle it.
	if s.Taken() == 0 {
		if err := s.Take(ctx, max(resume.Tasks(ctx), 1)); err != nil {
			return err
		}
	}
	if settled(s) {
		return nil
	}
	if err := m.guessCofactor(ctx, s, divisor); err != nil {
		return err
	}
	if !settled(s) {
		multimod.AnnounceRest(ctx, m.length(1)-divisor.BitLen(), float64(s.Left())*s.Cost*m.forecast.pace)
	}
	return nil
}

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

// guessCofactor tries to settle s by finding the cofactor as a product of powers of a few
// primes. Weights, denominators and repeated parts of a graph all make such a cofactor
// about as long as the matrix has rows.
func (m *remaindering) guessCofactor(ctx context.Context, s *crt.Solver, divisor *big.Int) error {
	left := float64(s.Left()) * s.Cost / float64(max(resume.Tasks(ctx), 1))
	if left < cost.GuessFrom {
		return nil
	}
	largest := divisor
	if m.numeric != nil {
		largest = m.numeric.Denominator
	}
	primes := repeatedPrimes(largest)
	product := smooth.NewProduct(primes)
	round := 1
	if resume.Tasks(ctx) > 0 {
		round = product.Residues() // a round on a cluster waits in a queue
	}
	if len(primes) > cost.MostGuessedPrimes || float64(product.Residues()/round)*m.cost > cost.RiskedOnGuesses*left {
		return nil
	}
	random := seeded.Stream("smooth primes", m.seed)
	for taken := 0; taken < product.Residues(); taken += round {
		moduli := make([]smooth.Prime, round)
		for i := range moduli {
			moduli[i] = smooth.NewPrime(random)
		}
		residues, err := m.residues(ctx, fmt.Sprintf("smooth-primes-%d-%d", taken+1, taken+round), moduli)
		if err != nil {
			return err
		}
		for i, q := range moduli {
			r := crt.NewReducer(q.Q)
			residue := r.Mul(binary.LittleEndian.Uint64(residues[i]), r.Inv(r.Residue(divisor)))
			guesses, err := product.Learn(ctx, q, residue, m.length(1)-divisor.BitLen()+1)
			if err != nil {
				return err
			}
			// The primes of s had no part in a guess, so they can test it.
			for _, guess := range guesses {
				if s.Divide(guess.Mul(guess, divisor)); settled(s) {
					return nil
				}
			}
		}
	}
	s.Divide(divisor)
	return nil
}

// residues returns the determinant modulo each prime, in eight bytes, as units of that name.
func (m *remaindering) residues(ctx context.Context, name string, moduli []smooth.Prime) ([][]byte, error) {
	return resume.Spread(ctx, name, len(moduli), func(ctx context.Context, i int) ([]byte, error) {
		if m.cost < cost.SlowPrime {
			ctx = resume.Unsaved(ctx)
		}
		image, err := m.image(ctx, moduli[i].Q)
		if err != nil {
			return nil, err
		}
		return binary.LittleEndian.AppendUint64(nil, image.Values[0]), nil
	})
}
