package krylov

import (
	"math"

	"wproof/gf"
)

// Cost returns the nominal nanoseconds of Certify and Respond on one thread, for a
// matrix of order n whose entries are small integers or are not. It is the same on
// every machine, so a plan that is made from it is too.
func Cost[E gf.Elem](f gf.Field[E], n, nonzeros int, small bool) float64 {
	// Nanoseconds for an entry and for a row in one column of one product, and
	// for the polynomials of a row.
	entry, row, polynomials := 0.15, 0.7, 25000.0
	if !small {
		entry = 0.4
	}
	switch p, ok := wordPrime(f); {
	case ok && p == 2:
		entry, row = 0.015, 0.1
	case ok && p < 1<<32:
		entry, row, polynomials = 0.08, 0.35, 18000
	case !ok:
		limbs := float64((f.Bits() + 63) / 64)
		entry, row, polynomials = 2*limbs*limbs, 10*limbs*limbs, 30000*limbs*limbs
	}
	x := float64(n)
	product := float64(entry*float64(nonzeros)) + float64(row*x)
	return float64(2*x*product) + float64(polynomials*x*math.Min(1, 0.1+x/2000))
}
