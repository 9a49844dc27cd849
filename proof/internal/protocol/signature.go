package protocol

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"slices"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/proof/internal/bundle"
)

// A Ratio is a list of integers that stand for their quotients by the last one. It is the numerator
// and the denominator of a pivot, with the exponent 1, or the coefficients of a monic factor.
type Ratio struct {
	Integers []*big.Int
	Exponent int
}

// A SignatureImage is the matrix, the shift as its one Value, and the quotients of each ratio, modulo a prime.
type SignatureImage struct {
	Image[uint64]
	Quotients [][]uint64
}

// SignaturePrimes is [ChallengePrimes] for a signature, whose ratios have been sent. It returns their number too.
func SignaturePrimes(ctx context.Context, source Challenger, s *bundle.Statement, a *rational.Matrix, ratios []Ratio) (iter.Seq[SignatureImage], int, error) {
	more, bits := big.NewInt(int64(a.Rows())), big.NewInt(1+rational.Height(&s.Shift))
	more.Mul(more, bits)
	for _, r := range ratios {
		for _, x := range r.Integers {
			more.Add(more, bits.Mul(big.NewInt(int64(r.Exponent)), big.NewInt(int64(x.BitLen()))))
		}
	}
	stream, count := source.Challenge("primes"), primeCount(s, a, more)
	if count == 0 {
		return nil, 0, errors.New("the numbers of this signature are too large for primes of 62 bits")
	}
	return func(yield func(SignatureImage) bool) {
		for left := count; left > 0; {
			image, quotients := NextPrime(ctx, stream, a, []*big.Rat{&s.Shift}), make([][]uint64, len(ratios))
			f := image.A.Field()
			for k, r := range ratios {
				for _, x := range r.Integers {
					quotients[k] = append(quotients[k], f.FromBig(x))
				}
				f.Scale(quotients[k], quotients[k], f.Inv(quotients[k][len(r.Integers)-1]))
			}
			unfit := func(q []uint64) bool { return q[len(q)-1] == 0 || s.Scheme == claim.Elimination && q[0] == 0 }
			if slices.ContainsFunc(quotients, unfit) {
				continue
			}
			if left--; !yield(SignatureImage{image, quotients}) {
				return
			}
		}
	}, count, nil
}
