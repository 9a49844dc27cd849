package cost

import (
	"math"

	"wproof/gf"
)

// The numbers in this file are round guesses for an x86-64 server core. A matrix
// has order n and that many nonzero entries.

const (
	// HessenbergOrder is the order up to which a block goes straight to Hessenberg form.
	HessenbergOrder = 64
	// MaxFactored is the highest degree of a polynomial that is worth factoring.
	MaxFactored = 1000
	// NarrowBlock multiplies the time of a block that is too narrow to show every
	// invariant factor, since wider ones may have to follow.
	NarrowBlock = 16
	// SquarefreeShare is the share of a minimal polynomial's primes that the
	// squarefree parts of the rest are expected to take.
	SquarefreeShare = 1.0 / 8
	// TracesUnit is the time of a share of the traces that is worth a file.
	TracesUnit = 2e8
)

// multiplication returns the time of one within a vector operation.
func multiplication[E gf.Elem](f gf.Field[E]) float64 {
	switch limbs := float64((f.Bits() + 63) / 64); {
	case f.Kind() == gf.WidePrime:
		return 4 + 2*limbs*limbs
	case f.Kind().IsExtension():
		return 10
	case f.Bits() <= 31:
		return 0.3
	}
	return 0.7
}

// column returns the time to multiply one column of a wide block by the matrix.
func column[E gf.Elem](f gf.Field[E], n, nonzeros int) float64 {
	return multiplication(f) * (0.4*float64(nonzeros) + 2*float64(n))
}

// Hessenberg returns the time and the memory of the dense method.
func Hessenberg[E gf.Elem](f gf.Field[E], order int) (ns, bytes float64) {
	n := float64(order)
	return n * n * n * multiplication(f), 1.5 * n * n * elemBytes[E]()
}

// InvariantFactors returns the time and the memory for a sequence of square blocks
// of that width, for its generator and for the generator's determinant.
func InvariantFactors[E gf.Elem](f gf.Field[E], n, nonzeros, width, terms int) (ns, bytes float64) {
	w, t, price := float64(width), float64(terms), multiplication(f)
	sequence := t * w * (column(f, n, nonzeros) + price*float64(n)*w/2)
	return sequence + t*w*w*price*(2000+200*w), elemBytes[E]() * w * (10*float64(n) + 60*w*t)
}

// Traces returns the time for the traces of count powers, if each column of the identity
// is multiplied so many times. A symmetric matrix takes an inner product for each trace too.
func Traces[E gf.Elem](f gf.Field[E], n, nonzeros, products, count int, symmetric bool) float64 {
	ns := float64(n) * float64(products) * column(f, n, nonzeros)
	if symmetric {
		ns += float64(n) * float64(n) * float64(count) * multiplication(f)
	}
	return ns
}

// ClosedWalks returns the time for walks of count steps from each of n vertices,
// if those from one vertex follow that many edges.
func ClosedWalks(n, edges, count int) float64 {
	return float64(n) * (1.3*float64(edges) + 60*float64(count))
}

// IndexPoint returns the time for the determinant of tI - A over an extension, and
// for discrete logarithms in a group of order ell.
func IndexPoint[E gf.Elem](f gf.Field[E], n, nonzeros int, ell uint64) float64 {
	return Wiedemann(f, n, nonzeros+n, true) + 100*math.Sqrt(float64(ell))
}
