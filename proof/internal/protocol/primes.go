package protocol

import (
	"context"
	"errors"
	"io"
	"iter"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/element"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/proof/internal/bundle"
)

// Field returns the statement's extension if it has one, and otherwise GF(p).
func Field[E gf.Elem](s *bundle.Statement, p *big.Int) (gf.Field[E], error) {
	if s.Field != nil {
		return any(s.Field).(gf.Field[E]), nil
	}
	return gf.New[E](p)
}

// Residue returns x in the field, or false if the prime divides its denominator. In an
// extension, here and below, a number is that of an element, and nothing is reduced.
func Residue[E gf.Elem](f gf.Field[E], x *big.Rat) (E, bool) {
	if f.Kind().IsExtension() {
		e, ok := element.CodeOf(f).Element(x)
		return any(e).(E), ok
	}
	if x.IsInt() {
		return f.FromBig(x.Num()), true
	}
	var zero E
	den := f.FromBig(x.Denom())
	return f.Mul(f.FromBig(x.Num()), f.Inv(den)), den != zero
}

// An Image is a matrix and the numbers of a claim, modulo a prime.
type Image[E gf.Elem] struct {
	A     operator.Operator[E]
	Value []E
}

// Reduce returns the image in f, or an error if the prime divides a denominator.
func Reduce[E gf.Elem](ctx context.Context, f gf.Field[E], a *rational.Matrix, numbers []*big.Rat) (Image[E], error) {
	value := make([]E, len(numbers))
	for i, x := range numbers {
		var ok bool
		if value[i], ok = Residue(f, x); !ok {
			return Image[E]{}, errors.New("the prime divides a denominator of the claim")
		}
	}
	if f.Kind().IsExtension() {
		elements, err := element.CodeOf(f).Matrix(ctx, a)
		return Image[E]{any(elements).(operator.Operator[E]), value}, err
	}
	reduced, err := structured.Reduce(ctx, f, a)
	return Image[E]{reduced, value}, err
}

// Extend returns an image over GF(p) as an operator over an extension of that field.
func Extend[E gf.Elem](ctx context.Context, a operator.Operator[E], extension gf.Field[uint64]) operator.Operator[uint64] {
	if n, ok := a.(*structured.Node[E]); ok {
		extended, _ := structured.Reduce(context.WithoutCancel(ctx), extension, n.Of) // it was reduced modulo p before
		return extended
	}
	return sparse.Extend(ctx, any(a).(*sparse.Matrix[uint64]), extension)
}

// Numbers returns the residues of x. Small ones share their memory.
func Numbers[E gf.Elem](f gf.Field[E], x []E) []*big.Rat {
	numbers, seen := make([]*big.Rat, len(x)), map[E]*big.Rat{}
	for i, e := range x {
		if numbers[i] = seen[e]; numbers[i] == nil {
			numbers[i] = new(big.Rat).SetInt(element.NumberOf(f, e))
			if len(seen) < 1<<16 {
				seen[e] = numbers[i]
			}
		}
	}
	return numbers
}

// NextPrime returns the image at the stream's next prime of 62 bits that divides
// no denominator.
func NextPrime(ctx context.Context, stream io.Reader, a *rational.Matrix, numbers []*big.Rat) Image[uint64] {
	ctx = context.WithoutCancel(ctx) // so that only an unfit number is an error
	for {
		f, err := gf.New[uint64](new(big.Int).SetUint64(1<<61 | seeded.Uint64(stream)&(1<<61-1)))
		if err != nil {
			continue
		}
		if image, err := Reduce(ctx, f, a, numbers); err == nil {
			return image
		}
	}
}

// ChallengePrimes yields the images of an exact claim at its challenge primes:
// uniform primes of 62 bits that divide no denominator. They are all fixed by
// this call, whatever is absorbed while they are used.
func ChallengePrimes(ctx context.Context, source Challenger, s *bundle.Statement, a *rational.Matrix) (iter.Seq[Image[uint64]], error) {
	return drawPrimes(ctx, source, a, s.Numbers, PrimeCount(s, a), nil)
}

// A Ratio is a list of integers that stand for their quotients by the last one. It is the numerator
// and the denominator of a signature's pivot, with the exponent 1, or the coefficients of a factor.
type Ratio struct {
	Integers []*big.Int
	Exponent int
}

// SignaturePrimes is [ChallengePrimes] for a signature whose ratios have been sent. An image's Value is the
// shift and then all the integers. No prime divides the last of a ratio, nor the numerator of a pivot.
func SignaturePrimes(ctx context.Context, source Challenger, s *bundle.Statement, a *rational.Matrix, ratios []Ratio) (iter.Seq[Image[uint64]], error) {
	times := func(x int, y int64) *big.Int { return new(big.Int).Mul(big.NewInt(int64(x)), big.NewInt(y)) }
	more, numbers, units := times(a.Rows(), 1+rational.Height(&s.Shift)), []*big.Rat{&s.Shift}, []int{}
	for _, r := range ratios {
		for i, x := range r.Integers {
			if i == len(r.Integers)-1 || s.Scheme == claim.Elimination {
				units = append(units, len(numbers))
			}
			more, numbers = more.Add(more, times(r.Exponent, int64(x.BitLen()))), append(numbers, new(big.Rat).SetInt(x))
		}
	}
	return drawPrimes(ctx, source, a, numbers, primeCount(s, a, more), units)
}

// drawPrimes yields so many images, and passes over those in which a number at one of the places units is zero.
func drawPrimes(ctx context.Context, source Challenger, a *rational.Matrix, numbers []*big.Rat, count int, units []int) (iter.Seq[Image[uint64]], error) {
	stream := source.Challenge("primes")
	if count == 0 {
		return nil, errors.New("the numbers of this claim are too large for primes of 62 bits")
	}
	return func(yield func(Image[uint64]) bool) {
		for range count {
			image := NextPrime(ctx, stream, a, numbers)
			for slices.ContainsFunc(units, func(k int) bool { return image.Value[k] == 0 }) {
				image = NextPrime(ctx, stream, a, numbers)
			}
			if !yield(image) {
				return
			}
		}
	}, nil
}

// PrimeCount returns how many challenge primes an exact claim needs. A false
// claim leaves a nonzero integer of at most b bits, and each prime divides it
// with probability at most b/2^61. It returns 0 if b is above 2^58.
func PrimeCount(s *bundle.Statement, a *rational.Matrix) int { return primeCount(s, a, new(big.Int)) }

// primeCount is PrimeCount with so many more bits in b.
func primeCount(s *bundle.Statement, a *rational.Matrix, more *big.Int) int {
	b := big.NewInt(a.Weight())
	if a.IsExpression() {
		b.Mul(b.Add(b, big.NewInt(1)), big.NewInt(int64(min(a.Rows(), a.Cols()))))
	} else if s.Claim == claim.MinPoly {
		b.Mul(b, big.NewInt(int64(len(s.Numbers)-1)))
	}
	claimed := int64(64)
	for _, x := range s.Numbers {
		claimed += rational.Height(x)
	}
	if b.Add(b, more).Add(b, big.NewInt(claimed)).BitLen() > 58 {
		return 0
	}
	return repeats(s.Security, big.NewInt(1), b, big.NewInt(1<<61))
}
