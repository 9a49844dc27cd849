// Package ntt multiplies matrices of polynomials modulo x^n - 1, over any field
// of package gf, by number-theoretic transforms.
//
// A field element stands for an integer (codec.go). The product is computed
// exactly, modulo as many 30-bit primes as its size calls for, and brought back
// to the field by the Chinese remainder theorem (basis.go). Nothing is rounded,
// so results depend on neither the CPU nor the number of threads.
//
// Elements are passed as their words, so that the package is compiled once for all their types.
package ntt

import (
	"context"
	"math/bits"

	"wproof/internal/base/run"
)

// MinPoints is the length of the shortest transform.
const MinPoints = 2 * tile

// cached is the number of points that the kernels expect the first cache to hold.
const cached = 6 << 10

// A Plan computes cyclic products of one length. It is safe for concurrent use.
type Plan struct {
	*Basis
	ctx    context.Context
	n      int
	tables []*tables
	scaled [][]uint32 // like Basis.weights, with every constant factor of a product
}

// Plan prepares products modulo x^n - 1, for a power of two n from MinPoints to
// MaxPoints. Large ones use the threads of ctx, but are never cancelled.
func (b *Basis) Plan(ctx context.Context, n int) *Plan {
	p := &Plan{Basis: b, ctx: ctx, n: n}
	for i, q := range b.primes {
		p.tables = append(p.tables, q.roots(n))
		inverseN := q.P - (q.P-1)>>bits.TrailingZeros(uint(n))
		factor := q.Mul(b.scales[i], inverseN)
		weights := make([]uint32, len(b.weights[i]))
		for j, w := range b.weights[i] {
			weights[j] = uint32(q.Mul(factor, uint64(w)))
		}
		p.scaled = append(p.scaled, weights)
	}
	return p
}

// Window is some adjacent entries of a matrix of polynomials: coefficient k of
// entry e is element k*Stride+e, for k < Len. Data holds the words of the elements.
type Window struct {
	Data        []uint64
	Stride, Len int
}

// A Spectrum is a matrix of polynomials, evaluated at the roots of unity modulo
// each prime.
type Spectrum struct {
	rows, cols int
	data       []uint32 // by prime, tile, entry and point
}

// Free gives up the memory of some spectra.
func (p *Plan) Free(spectra ...Spectrum) {
	for _, s := range spectra {
		p.points.Put(s.data)
	}
}

// NewSpectrum returns room for a product.
func (p *Plan) NewSpectrum(rows, cols int) Spectrum {
	return Spectrum{rows, cols, p.points.Get(len(p.primes) * p.n * rows * cols)}
}

// part returns the values of s modulo prime i.
func (p *Plan) part(s Spectrum, i int) []uint32 {
	size := p.n * s.rows * s.cols
	return s.data[i*size:][:size]
}

// Transform returns the spectrum of rows x cols entries with 1 to n coefficients.
func (p *Plan) Transform(w Window, rows, cols int) Spectrum {
	return p.transform(w, rows, cols, p.weights)
}

// Scaled is Transform times the constants that Inverse leaves out.
func (p *Plan) Scaled(w Window, rows, cols int) Spectrum {
	return p.transform(w, rows, cols, p.scaled)
}

// Mul sets c = a b, or adds that to c. One factor comes from Transform, and the
// other from Scaled.
func (p *Plan) Mul(c, a, b Spectrum, add bool) {
	s := shape{a.rows, a.cols, b.cols, add}
	parts := min(1<<bits.Len(uint(run.Threads(p.ctx)-1)), p.n/tile) // of each prime's points
	tiles := p.n / tile / parts
	p.each(parts*len(p.primes), s.rows*s.cols*(s.inner+2)/16, func(job int) {
		i, at := job/parts, job%parts*tiles*tile
		pointwise(p.part(c, i)[at*s.rows*s.cols:], p.part(a, i)[at*s.rows*s.inner:], p.part(b, i)[at*s.inner*s.cols:], tiles, s, p.primes[i])
	})
}

// each runs some jobs, which together cost as much as transforming so many
// entries, on several threads if that pays.
func (p *Plan) each(jobs, entries int, job func(int)) {
	if work := entries * p.n * len(p.primes); run.Threads(p.ctx) > 1 && (work >= 1<<17 || work >= 1<<12 && run.HasCrew(p.ctx)) {
		run.Each(p.ctx, jobs, job)
		return
	}
	for i := range jobs {
		job(i)
	}
}

// groups cuts the entries of s into groups that are transformed together, at least one for each thread.
func (p *Plan) groups(s Spectrum, job func(first, count int)) {
	entries := s.rows * s.cols
	size := min(max(1<<16/p.n, 8), 32, max(entries/run.Threads(p.ctx), 1<<9/p.n, 1))
	p.each((entries+size-1)/size, entries, func(i int) { job(i*size, min(size, entries-i*size)) })
}

// stride keeps the runs of a batch off the same cache sets.
func (p *Plan) stride() int { return p.n + tile }
