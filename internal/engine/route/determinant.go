package route

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/determinant"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/engine/route/released"
	"wproof/internal/job/resume"
)

// QuestionOfPrimes is how the record names the choice of the primes for an exact determinant.
const QuestionOfPrimes = "which primes to take"

// Det returns the exact determinant. Under auto, the order of the pivots that it has found
// then serves the proof too.
func (p *Plan) Det(ctx context.Context) (*big.Rat, error) {
	a, field := p.forLifting(ctx), finite.NewImages(p.Options)
	if a.IsExpression() {
		images, err := submatrix.ImagesOf(ctx, a, p.Options)
		if err != nil {
			return nil, err
		}
		return determinant.ByImages(ctx, images, p.Options, func(ctx context.Context, a operator.Operator[uint64]) (uint64, error) {
			return field.Det(ctx, a, nil)
		})
	}
	return determinant.ByBlocks(ctx, a, p.Options, func(ctx context.Context, block determinant.Block) (*big.Int, error) {
		if block.Order <= cost.BareissOrder {
			return block.Bareiss(ctx)
		}
		b := &blockDet{Options: p.Options, field: field}
		if err := b.start(ctx, block); err != nil {
			return nil, err
		}
		// This order depends on the matrix and the options alone, whatever route finds the value.
		if block.Whole && a == p.Matrix && p.q.Scheme == "" {
			p.Order = b.factors.Order
		}
		return b.det(ctx)
	})
}

// A blockDet plans the determinant of one integer block. It has three choices: the size of the
// primes, a lifting that finds most of the value for less, and a guess at what that leaves.
type blockDet struct {
	attempt.Options
	field finite.Images
	a     *rational.Matrix
	bound int // on the value, in bits
	seed  uint64

	// The first prime is the trial that prices the others, and finds the order of their pivots.
	prime   uint64
	first   *sparse.Matrix[uint64]
	factors *finite.Factors
	large   crt.Problem

	firstRoute bool            // see released.FirstRoute
	numeric    *numeric.Result // of lifting in floating point, if that took place
	forecast   forecast
}

// start eliminates modulo the first prime, and uses the block up.
func (b *blockDet) start(ctx context.Context, block determinant.Block) (err error) {
	if b.a, err = block.Matrix(); err != nil {
		return err
	}
	primes := crt.NewPrimes(block.Seed)
	b.bound, b.seed, b.prime = block.Hadamard(), block.Seed, primes.Range(0, 1)[0]
	block.Num, block.Row, block.Col = nil, nil, nil
	if b.first, err = sparse.Reduce(ctx, crt.Field(b.prime), b.a); err != nil {
		return err
	}
	if b.factors, err = b.field.Factor(ctx, b.first, elim.Options{Memory: b.Memory}); err != nil {
		return err
	}
	b.large = crt.Problem{
		Primes: primes, Image: determinant.Limited(ctx, max(b.AtOnce(ctx, 0, b.primeBytes()), 1), b.image),
		Bound: b.length, Margin: crt.Margin(b.Number), Cost: b.factors.Order.Cost() + cost.Prime(b.a.Rows(), b.a.Nonzeros(), b.bound),
	}
	return nil
}

func (b *blockDet) primeBytes() float64 {
	return cost.PrimeBytes(b.a.Rows(), b.a.Nonzeros(), b.factors.Order.Entries())
}

func (b *blockDet) det(ctx context.Context) (_ *big.Int, err error) {
	if b.singular() && b.Number == 0 {
		return new(big.Int), nil
	}
	if det := b.fromFirstPrime(ctx, big.NewInt(1)); det != nil {
		return det, nil
	}
	s := crt.New(b.large)
	if ctx, b.firstRoute, err = released.FirstRoute(ctx, s.Left()); err != nil {
		return nil, err
	}
	if !b.firstRoute {
		if s, err = b.choosePrimes(ctx, s); err != nil {
			return nil, err
		}
	}
	divisor, err := b.divisor(ctx, s)
	if err != nil {
		return nil, err
	}
	if divisor != nil {
		if det := b.fromFirstPrime(ctx, divisor); det != nil {
			return det, nil
		}
		if err := b.startCofactor(ctx, s, divisor); err != nil {
			return nil, err
		}
	}
	return b.finish(ctx, s)
}

// fromFirstPrime returns the determinant if its residue modulo the first prime is at hand,
// and settles its quotient by the divisor. Otherwise it returns nil.
func (b *blockDet) fromFirstPrime(ctx context.Context, divisor *big.Int) *big.Int {
	s := crt.New(b.large)
	if s.Divide(divisor); !b.factors.Complete || s.Take(resume.Unsaved(ctx), 1) != nil {
		return nil
	}
	if _, det, ok := s.Result(); ok {
		return det[0]
	}
	return nil
}

// choosePrimes returns a solver modulo small primes if those cost less, and otherwise large.
// The choice does not depend on the CPU or the threads, so a saved run resumes anywhere.
func (b *blockDet) choosePrimes(ctx context.Context, large *crt.Solver) (*crt.Solver, error) {
	defer run.Phase(ctx, "planning the primes", 0).Done()
	c := explain.Choice{Question: QuestionOfPrimes, About: fmt.Sprintf("a block of order %d, whose determinant has up to %d bits", b.a.Rows(), b.bound)}
	offer := func(name string, ns, bytes float64) {
		c.Taken, c.Candidates = len(c.Candidates), append(c.Candidates, explain.Candidate{Name: name, Time: ns, Bytes: bytes})
	}
	defer func() { explain.Chose(ctx, c) }()
	offer("primes of 62 bits", float64(large.Left())*large.Cost, b.primeBytes())

	// No leading minor is zero with the pivots that the first prime took.
	n, x := b.a.Rows(), b.factors
	if len(x.Rows) < n || b.bound < cost.SmallPrimesFrom {
		return large, nil
	}
	small, count := determinant.NewSmallPrimes(b.a, b.large, b.seed), float64(b.bound/crt.SmallPrimeBits)
	if small == nil || !small.Offer(x.Rows, x.Cols, b.Options) {
		return large, nil
	}
	each, bytes := small.Price()
	offer("primes of 24 bits, in vector lanes", count*each, bytes)

	// With others on the diagonal, that is likely if those were on the diagonal too.
	if entries := b.a.Nonzeros(); slices.Equal(x.Rows, x.Cols) && entries/n < n/cost.MeshRowShare && each*count > cost.DissectionFrom*float64(entries) {
		order, err := b.field.DissectedOrder(ctx, b.first, 8*each/cost.LaneProduct)
		if err != nil {
			return nil, err
		}
		if order != nil && small.Offer(order, order, b.Options) {
			each, bytes = small.Price()
			offer("primes of 24 bits, in a nested dissection", count*each, bytes)
		}
	}
	p := small.Problem(ctx, b.Options)
	images := p.Images
	p.Images = func(ctx context.Context, primes []uint64) ([]*crt.Image, error) {
		defer b.forecast.timed(ctx, time.Now(), p.Cost)
		return images(ctx, primes)
	}
	return crt.New(p), nil
}

// startCofactor gives s the divisor that a lifting found, and tries the quick ways to the
// rest. If they fail it says how long the primes may take.
func (b *blockDet) startCofactor(ctx context.Context, s *crt.Solver, divisor *big.Int) error {
	if s.Divide(divisor); b.firstRoute {
		return nil
	}
	// Most divisors leave so little that the first primes settle it.
	tasks := max(resume.Tasks(ctx), 1)
	if s.Taken() == 0 {
		if err := s.Take(ctx, tasks); err != nil {
			return err
		}
	}
	if left := float64(s.Left()) * s.Cost / float64(tasks); !determinant.Settled(s) && left >= cost.GuessFrom {
		largest := divisor
		if b.numeric != nil {
			largest = b.numeric.Denominator
		}
		guess := determinant.NewGuess(ctx, b.large, b.seed, largest)
		c := explain.Choice{Question: "how to find what the lifting leaves", Candidates: []explain.Candidate{
			{Name: "by primes", Time: left}, {Name: "first by a guess at its small prime factors", Time: guess.Time()},
		}}
		if guess.Time() <= cost.RiskedOnGuesses*left {
			c.Taken = 1
		}
		if explain.Chose(ctx, c); c.Taken == 1 {
			if err := guess.Try(ctx, s, divisor); err != nil {
				return err
			}
		}
	}
	if !determinant.Settled(s) {
		announce.Rest(ctx, b.length(1)-divisor.BitLen(), float64(s.Left())*s.Cost*b.forecast.pace)
	}
	return nil
}

// finish takes primes until the rest of the determinant is settled.
func (b *blockDet) finish(ctx context.Context, s *crt.Solver) (*big.Int, error) {
	_, det, err := s.Finish(ctx)
	if errors.Is(err, crt.ErrInconsistent) && b.numeric != nil {
		run.Notice(ctx, "the lifting found a false divisor; going on without it")
		b.numeric = nil
		s.Divide(big.NewInt(1))
		_, det, err = s.Finish(ctx)
	}
	if err != nil {
		return nil, err
	}
	return det[0], nil
}

// length returns the most bits in the determinant.
func (b *blockDet) length(int) int {
	if b.numeric != nil {
		return b.numeric.Bits
	}
	return b.bound
}

// singular reports whether the first prime's elimination shows a zero determinant.
func (b *blockDet) singular() bool { return b.factors.Complete && len(b.factors.Rows) < b.a.Rows() }

// image returns the determinant modulo a large prime.
func (b *blockDet) image(ctx context.Context, p uint64) (*crt.Image, error) {
	if p != b.prime || !b.factors.Complete {
		defer b.forecast.timed(ctx, time.Now(), b.large.Cost)
	}
	if p == b.prime {
		det, err := b.factors.Det(ctx)
		return &crt.Image{Values: []uint64{det}}, err
	}
	a, err := sparse.Reduce(ctx, crt.Field(p), b.a)
	if err != nil {
		return nil, err
	}
	det, err := b.field.Det(ctx, a, b.factors.Order)
	return &crt.Image{Values: []uint64{det}}, err
}
