package cost

import (
	"math"

	"wproof/gf"
)

// Cut-offs of the Krylov methods and their kernels.
const (
	// ScalarOrder is the order up to which blocks gain nothing over single vectors.
	ScalarOrder = 48
	// FewSteps is the number of plain products that cost less than laying out a kernel.
	FewSteps = 8
	// HornerColumns is the most columns for which Horner's rule takes the form that
	// can be checked and resumed. That form's extra work grows with their square.
	HornerColumns = 5
	// MaxProjections is the number of projections of a minimal polynomial that cost
	// as much as applying it to a random block.
	MaxProjections = 8
	// ClusterProducts is the fewest multiplications in a column of a sequence that
	// are worth a round of jobs on a cluster.
	ClusterProducts = 1 << 28
	// PackedThreadGroups is the least that is worth waking a thread for over GF(2), in groups of eight entries.
	PackedThreadGroups = 1 << 15
	// TableThreadEntries is the same for a sparse product in bytes or in logarithms, in entries.
	TableThreadEntries = 1 << 16
)

// ByteChainPays reports whether so many columns are quicker in one chain of bytes than in lanes.
func ByteChainPays(kind gf.Kind, bits, cols int, level Level) bool {
	return FitsByte(kind, bits) && (kind.IsExtension() || level != Portable && cols > 16*((bits+3)/4))
}

// ResponseCheckpoints returns how many checkpoints of a sequence with s2 columns should
// serve its response, counting the first block, or 0 for none. They replace most steps of
// one column by s2 products for each row in a dense kernel.
func ResponseCheckpoints[E gf.Elem](f gf.Field[E], n, nonzeros, s2, threads int) int {
	const fewestSteps = 256
	if f.Kind() != gf.WordPrime || s2 < 4 || n/s2 < fewestSteps {
		return 0
	}
	// A step costs its entries, and five more for V and the reductions. A dense product costs
	// less than an entry, and on several threads less again, as they never wait for each other.
	step, product := float64(nonzeros)/float64(n)+5, 0.6
	if f.Bits() <= 32 {
		product = 0.3
	}
	switch {
	case float64(s2)*product > step*math.Sqrt(float64(threads)):
		return 0
	case threads > 1:
		return 16
	}
	return 8
}

// A Size is that of a square matrix, and of its field.
type Size struct{ Order, Nonzeros, Bits int }

// CertificateBytes estimates from above the memory of one determinant or polynomial with its
// witness, if an elimination's factors have so many entries. A row costs a generator for blocks
// of 32 columns, and an entry its value and index in a few copies.
func (s Size) CertificateBytes(factors float64) float64 {
	words := float64((s.Bits + 63) / 64)
	return words * (GeneratorBytes(32, 32)*float64(s.Order) + 48*(float64(s.Nonzeros)+factors))
}
