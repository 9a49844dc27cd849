package cost

import (
	"math"

	"wproof/gf"
)

const (
	// PointRoom is how many times n the order of GF(p) must be for a characteristic
	// polynomial to be proved at its own points. Each is then worth 6 bits, and the
	// vector kernels of a prime field make up for their number. It is a round guess.
	PointRoom = 64
	// A power is proved by all its terms up to CompactExponent times the order of the matrix,
	// and found by all its steps up to SteppedExponent times that. They are round guesses.
	CompactExponent, SteppedExponent = 16, 4

	// BareissOrder is the order up to which a block is eliminated over the integers, and
	// so leaves no pivots for its proof to repeat. It is a round guess.
	BareissOrder = 12
)

// A Sequence is the sizes on which the best distance between checkpoints depends: Count
// terms of S1 x S2 for a matrix of order N, and challenges of Rho columns.
//
// The strides below minimise a count of the checker's field operations. They are the
// optima of Dumas, Kaltofen and Thomé where S1 = S2 = Rho = 1 and there are 2N terms.
type Sequence struct{ N, Nonzeros, Count, S1, S2, Rho int }

// CheckpointStride returns the best stride if the checker makes the products itself.
func (s Sequence) CheckpointStride() float64 {
	n := float64(s.N)
	product := max(2*float64(s.Nonzeros)-n, 0)
	return math.Sqrt(3 * n * (float64(s.Count) * float64(s.S2)) / (product + Mul(n, float64(s.S1))))
}

// DelegatedStride returns the best stride if the prover makes them, on one level.
func (s Sequence) DelegatedStride() float64 {
	return math.Sqrt(6 * (float64(s.Count) * float64(s.S2)) / float64(4*s.Rho+6*s.S1))
}

// PivotsBytes returns the memory for the certificate of an elimination, if the longer side of the
// matrix is n. Its checker holds about three blocks with a column for each one of a challenge.
func PivotsBytes[E gf.Elem](f gf.Field[E], n, security int) float64 {
	return Mul(3*float64(n), float64(ColumnsFor(f, security))*elemBytes[E]())
}

// SpanBytes is PivotsBytes for the certificate span, whose blocks are packed over GF(2).
func SpanBytes[E gf.Elem](f gf.Field[E], n, security int) float64 {
	r := RankOf(f, 0, false)
	return r.BlockBytes(5*n, ColumnsFor(f, security)+r.Slack)
}
