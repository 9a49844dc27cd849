// Package signature finds the exact numbers whose signs count the eigenvalues of a symmetric
// rational matrix A about a shift σ: the pivots of M = σI - A, or the factors of its characteristic polynomial.
//
// The places of the pivots come from one prime, and each value is a quotient of minors, which are
// recovered from their residues. The primes come from the matrix's digest. An answer is wrong with a
// tiny probability, and a proof of it then fails.
package signature

import (
	"math"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// Counts are the numbers of eigenvalues of A above, below and equal to σ.
type Counts struct{ Above, Below, Equal int }

// Count adds so many eigenvalues of M with that sign.
func (c *Counts) Count(sign, times int) {
	switch {
	case sign < 0:
		c.Above += times
	case sign > 0:
		c.Below += times
	default:
		c.Equal += times
	}
}

// A Matrix is A - σI, ready for its pivots.
type Matrix struct {
	Pattern csr.Pattern
	shifted *rational.Matrix

	// Entry (i, j) of integer is that of shifted, times left[i]·right[j].
	integer     *rational.Matrix
	left, right []*big.Int
	rowBits     []float64
}

// New prepares a symmetric list of entries.
func New(a *rational.Matrix, shift *big.Rat) (m *Matrix, err error) {
	m = &Matrix{shifted: a}
	if shift.Sign() != 0 {
		if m.shifted, err = subtract(a, shift); err != nil {
			return nil, err
		}
	}
	m.Pattern, m.integer = csr.PatternOf(m.shifted), m.shifted
	all := sparse.Others[uint32](nil, a.Rows())
	b := submatrix.Cut(m.shifted, m.Pattern, blockform.Block{Rows: all, Cols: all})
	m.left, m.right = b.MakeIntegerSymmetrically(blockform.Components(m.Pattern))
	if m.rowBits = b.RowBits(); !m.shifted.IsInteger() {
		m.integer, err = b.Matrix()
	}
	return m, err
}

// subtract returns a - shift·I.
func subtract(a *rational.Matrix, shift *big.Rat) (*rational.Matrix, error) {
	builder, negated := entries.NewBuilder(a.Rows(), a.Cols()), new(big.Rat).Neg(shift)
	rows, cols := a.Pattern()
	var x entries.Number
	for k := range rows {
		x.SetEntry(a, k)
		builder.Add(int(rows[k]), int(cols[k]), &x)
	}
	for i := range a.Rows() {
		builder.AddRat(i, i, negated)
	}
	return builder.Build()
}

// Bits returns about Hadamard's bound on the minors, once the entries are made integers.
func (m *Matrix) Bits() (bits float64) {
	for i := range m.rowBits {
		bits += m.roundBits(uint32(i))
	}
	return bits
}

// roundBits is the length of a row to an eighth of a bit, so that no choice rests on the last digit of a logarithm.
func (m *Matrix) roundBits(i uint32) float64 { return math.Round(8*m.rowBits[i]) / 8 }

// Price returns the nominal time and the memory for the pivots in that order, if none of them is zero.
// It gives up, and returns false, once the factor has more than so many entries or multiplications.
func (m *Matrix) Price(order []uint32, mostEntries, mostProducts float64) (ns, bytes float64, ok bool) {
	n := len(order)
	lower, place := csr.NewPattern(n, len(m.Pattern.Idx)), csr.Places(order, n)
	for _, i := range order {
		for _, j := range m.Pattern.At(int(i)) {
			lower.Idx = append(lower.Idx, place[j])
		}
		lower.End()
	}
	tree := etree.New(lower, mostEntries, mostProducts)
	if tree == nil {
		return 0, 0, false
	}
	bits, most := make([]float64, n), make([]float64, n)
	for k, node := range tree.Nodes {
		if bits[k] += m.roundBits(order[k]); node.Parent != etree.None {
			bits[node.Parent] += bits[k]
		}
	}
	for k := n - 1; k >= 0; k-- {
		node := tree.Nodes[k]
		if most[k] = bits[k]; node.Parent != etree.None {
			most[k] = most[node.Parent]
		}
		time, size := cost.ExactPivot(int(node.Outer), bits[k], most[k])
		ns, bytes = ns+time, bytes+size
	}
	return ns, bytes, true
}
