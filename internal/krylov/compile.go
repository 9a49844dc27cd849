package krylov

import (
	"wproof/gf"
	"wproof/internal/lanes"
)

// compile picks the kernel for a circuit's field.
func compile[E gf.Elem](c *circuit[E], cols int) engine[E] {
	if w, ok := any(c).(*circuit[uint64]); ok && lanes.Supports(w.f, max(w.n, w.inputs(), w.outputs())) {
		return any(vector{lanes.Compile(w.factors, w.project, w.inject, cols)}).(engine[E])
	}
	return plain[E]{c, cols}
}

// lanesOf returns the fewest columns that fill a kernel over f, and the most
// that one chain takes.
func lanesOf[E gf.Elem](f gf.Field[E]) (least, most int) {
	if p, ok := wordPrime(f); ok && p > 2 {
		return lanes.Widths(p)
	}
	return 1, 4
}

// vector is the engine for odd primes below 2^64.
type vector struct{ *lanes.Program }

func (e vector) width() int                      { return e.Width() }
func (e vector) chain(threads int) chain[uint64] { return e.NewChain(threads) }
