package determinant

import (
	"context"
	"math/big"

	"golang.org/x/sync/semaphore"

	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
)

// Settled reports whether s has its integers.
func Settled(s *crt.Solver) bool {
	_, _, ok := s.Result()
	return ok
}

// Limited returns an image function that lets only so many calls run at once, and shares
// the threads of ctx among them. The units stay the same, however short memory is.
func Limited(ctx context.Context, atOnce int, image func(context.Context, uint64) (*crt.Image, error)) func(context.Context, uint64) (*crt.Image, error) {
	room, threads := semaphore.NewWeighted(int64(atOnce)), run.Threads(ctx)/atOnce
	return func(ctx context.Context, p uint64) (*crt.Image, error) {
		if err := room.Acquire(ctx, 1); err != nil {
			return nil, err
		}
		defer room.Release(1)
		return image(run.WithThreads(ctx, max(run.Threads(ctx), threads)), p)
	}
}

// ByImages returns the determinant of a matrix that is known only modulo primes, given a
// function for that of each image.
func ByImages(ctx context.Context, a submatrix.Images, o attempt.Options, ofImage func(context.Context, operator.Operator[uint64]) (uint64, error)) (*big.Rat, error) {
	ctx, seed := o.Begin(ctx, "det", a.Digest[:])
	n, h := a.Of.Rows(), a.Height
	bits := int(h.AllRows) + h.RowDenominators.BitLen() + 1
	image := func(ctx context.Context, p uint64) (*crt.Image, error) {
		reduced, err := a.At(ctx, crt.Field(p))
		if reduced == nil {
			return nil, err
		}
		det, err := ofImage(ctx, reduced)
		m := crt.NewReducer(p)
		return &crt.Image{Values: []uint64{m.Mul(det, m.Residue(h.RowDenominators))}}, err
	}
	each := cost.Wiedemann(crt.TypicalField(), n, a.Nonzeros, false) + cost.Prime(n, a.Nonzeros, bits)
	s := crt.New(crt.Problem{
		Primes: crt.NewPrimes(seed), Image: image, Bound: func(int) int { return bits }, Margin: crt.Margin(o.Number), Cost: each,
	})

	// The bound is often far too high, so two primes come first: they settle a small determinant.
	if err := s.Take(ctx, max(resume.Tasks(ctx), 2)); err != nil {
		return nil, err
	}
	if !Settled(s) {
		announce.Primes(ctx, "determinant", s.Left(), each, float64(s.Left())*each)
	}
	_, det, err := s.Finish(ctx)
	if err != nil {
		return nil, err
	}
	return submatrix.Fraction(det[0], h.RowDenominators), nil
}
