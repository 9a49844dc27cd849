// Package wiedemann computes with large sparse matrices through products with
// vectors alone, by Wiedemann's method in Coppersmith's block form. Memory grows
// with the order n and the nonzero entries, and time with their product.
//
// It makes no proofs: package proof does. Functions use all cores, stop when their
// context is cancelled, and return the same result on every machine. A polynomial
// is its coefficients from degree 0.
//
// A [Solver] does the same within limits on threads and memory, and also takes an
// [Operator] of the caller's own in place of a list of entries. Every entry is taken modulo
// the characteristic, unless the solver comes from [ForElements].
package wiedemann

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/matrix"
)

// Det returns the determinant of a over f. It is always right: a projection or a
// preconditioner that fails is noticed, and replaced.
//
// Like every function here but [Rank] and [Solve], it fails if a is not square, or if the characteristic
// of f divides a denominator.
func Det[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix) (E, error) {
	return ForMatrix(f, a, Options{}).Det(ctx)
}

// Kernel returns a vector x with a·x = 0 whose first nonzero entry is 1, or nil if
// a is nonsingular over f. It is always right.
func Kernel[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix) ([]E, error) {
	return ForMatrix(f, a, Options{}).Kernel(ctx)
}

// Rank returns the rank of a over f, and a may have any
// shape. Its pivots that cause no fill are taken first, and a small remainder is
// eliminated. The result is never too high, and is too low with probability about 2^-40.
func Rank[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix) (int, error) {
	return ForMatrix(f, a, Options{}).Rank(ctx)
}

// MinPoly returns the minimal polynomial of a over f, and is quick if its degree is
// low. A result of degree n is certain. Any other is wrong with probability about
// 2^-40, however small the field; a proof removes that doubt.
func MinPoly[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix) ([]E, error) {
	return ForMatrix(f, a, Options{}).MinPoly(ctx)
}

// CharPoly returns the characteristic polynomial det(xI - a) over f. It costs no
// more than [MinPoly] if the two are equal, and is then certain. Otherwise the
// multiplicities come from wider blocks, traces, or determinants at points, and
// are wrong with probability about 2^-40; a proof removes that doubt. That step
// may eliminate where it is cheaper, in up to about 1 GiB.
func CharPoly[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix) ([]E, error) {
	return ForMatrix(f, a, Options{}).CharPoly(ctx)
}

// Sequence returns the terms Uᵀ·aⁱ·V for 0 ≤ i < count. U and V have a row for each
// row of a, and their entries must be elements of f.
func Sequence[E gf.Elem](ctx context.Context, f gf.Field[E], a *matrix.Matrix, u, v gf.Block[E], count int) ([]gf.Block[E], error) {
	return ForMatrix(f, a, Options{}).Sequence(ctx, u, v, count)
}

// Generator returns what the Berlekamp-Massey algorithm does, in quasi-linear time:
// a monic H of the least degree d with Σ H[k]·terms[i+k] = 0 for all
// i < len(terms) - d. It is the only one if 2d ≤ len(terms).
func Generator[E gf.Elem](f gf.Field[E], terms []E) []E { return poly.Generator(f, terms) }
