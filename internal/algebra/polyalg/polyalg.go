// Package polyalg has the algorithms on polynomials that no verdict rests on:
// division, greatest common divisors, power series, and what follows from the
// generator of a sequence. They take quasi-linear time, and keep the conventions
// of package poly.
package polyalg

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/product/crew"
)

func newRing[E gf.Elem](f gf.Field[E], threads int) *poly.Ring[E] {
	return poly.NewRing(onThreads(threads), f)
}

func onThreads(threads int) context.Context {
	return withCrew(run.WithThreads(context.Background(), threads))
}

// withCrew gives the transforms below ctx threads that stay awake between them.
func withCrew(ctx context.Context) context.Context {
	return run.WithCrew(ctx, crew.New(run.Threads(ctx)).Do)
}

// cast converts between a type in E and the same type in uint64, over a field of one word.
func cast[To any](x any) To { return x.(To) }

// Add returns a + b.
func Add[E gf.Elem](f gf.Field[E], a, b []E) []E {
	z := poly.Resized(a, max(len(a), len(b)))
	f.AddVec(z[:len(b)], z[:len(b)], b)
	return poly.Trim(z)
}

// Derivative returns the formal derivative of a.
func Derivative[E gf.Elem](f gf.Field[E], a []E) []E {
	if len(a) == 0 {
		return nil
	}
	z := make([]E, len(a)-1)
	var k E
	for i := range z {
		k = f.Add(k, f.One())
		z[i] = k
	}
	f.MulVec(z, z, a[1:])
	return poly.Trim(z)
}

// entry returns the polynomial in row i and column j.
func entry[E gf.Elem](m poly.Matrix[E], i, j int) []E {
	z := make([]E, m.Len())
	for k := range z {
		z[k] = m.Data[(k*m.Rows+i)*m.Cols+j]
	}
	return poly.Trim(z)
}

// Inverse returns the inverse of a nonsingular a.
func Inverse[E gf.Elem](f gf.Field[E], a gf.Block[E]) gf.Block[E] {
	n := a.Rows
	both, z := gf.NewBlock[E](n, 2*n), gf.NewBlock[E](n, n)
	for i := range n {
		copy(both.Row(i), a.Row(i))
		both.Row(i)[n+i] = f.One()
	}
	poly.Echelon(f, both, nil)
	for i := range n {
		copy(z.Row(i), both.Row(i)[n:])
	}
	return z
}
