package cost

import (
	"wproof/gf"
	"wproof/internal/base/word"
)

// The times in this file are rough estimates for an x86-64 server core, and no record
// of a fit is kept. The cut-offs are round guesses, adjusted on grids and on random
// sparse matrices. BenchmarkFactor in package elim measures the real times.

// Prices turn the operations of an elimination into time and memory. Times depend on
// the field alone, and memory on the type of its elements.
type Prices struct {
	Dense   float64 // the time of a multiplication within a large matrix product
	Sparse  float64 // that of a multiplication by an entry of a sparse row
	Inverse float64 // that of an inversion
	Moved   float64 // the bytes of an element that count when it is copied or saved
	Bytes   float64 // the size of an element

	// RootBytes is that for an entry of a last front. Over GF(2) it takes a bit in the front,
	// one in the factors, and a little for their indices.
	RootBytes float64
}

// PricesOf returns the prices in f.
func PricesOf[E gf.Elem](f gf.Field[E]) Prices {
	bits, limbs := f.Bits(), (f.Bits()+63)/64
	p := Prices{Sparse: 1, Inverse: float64(2 * bits), Moved: float64(8 * word.Storage(bits)), Bytes: elemBytes[E](), RootBytes: elemBytes[E]()}
	switch f.Kind() {
	case gf.Binary:
		p.Dense, p.RootBytes = 0.01, 0.3
	case gf.WordPrime:
		p.Dense = 0.3 // between AVX-512 and AVX2, which differ fourfold
		if bits <= 32 {
			p.Dense = 0.07
		}
	case gf.WidePrime:
		p.Dense, p.Sparse, p.Inverse = float64(2+limbs*limbs/2), float64(4+limbs*limbs), float64(500*limbs)
	case gf.BinaryExtension:
		p.Dense, p.Sparse, p.Inverse = 2, 4, 1000
	case gf.OddExtension:
		degree := bits / f.Char().BitLen()
		p.Dense = float64(3 + degree*degree/25)
		p.Sparse, p.Inverse = 20+p.Dense, 2000
	}
	return p
}

// Multiplications counts those of k pivots in a dense matrix of m rows and n columns.
func Multiplications(k, m, n float64) float64 {
	return Mul(k, Mul(m, n)-Mul(k/2, m+n)+k*k/3)
}

// Front returns the time to assemble a front of m rows and n columns, and to take
// k pivots in it. An entry of the factors costs 4 ns and 20 multiplications more.
func (p *Prices) Front(k, m, n float64) float64 {
	const setup, perPivot, perByte = 900, 100, 0.3
	factors := Mul(k, m+n-k)
	return setup + Mul(k, perPivot+p.Inverse) + Mul(m*n, perByte*p.Moved) +
		Mul(factors, 4+Mul(20, p.Dense)) + Mul(Multiplications(k, m, n), p.Dense)
}

// Work counts the operations of Markowitz's rule.
type Work struct {
	Pivots        int64
	Lines         int64 // turns to another row or column
	Scanned       int64 // entries looked at
	Updates, Fill int64 // entries changed, and those of them that were new
}

// Since returns the work done after u.
func (w Work) Since(u Work) Work {
	return Work{w.Pivots - u.Pivots, w.Lines - u.Lines, w.Scanned - u.Scanned, w.Updates - u.Updates, w.Fill - u.Fill}
}

// Markowitz returns the time to find and take single pivots in a matrix of so many
// entries. Memory gets up to three times slower as those outgrow the caches.
func (p *Prices) Markowitz(w Work, nonzeros int64) float64 {
	const line, scanned, update, fill = 100, 1, 2, 50
	memory := float64(w.Lines*line + w.Scanned*scanned + w.Updates*update + w.Fill*fill)
	misses := 1 + min(float64(nonzeros)/5e6, 2)
	return Mul(memory, misses) + Mul(float64(w.Pivots), p.Inverse) + Mul(float64(w.Updates), p.Sparse)
}

// Replay returns the time to take known pivots again, given the entries of their factors.
func (p *Prices) Replay(pivots, entries, updates float64) float64 {
	return Mul(pivots, p.Inverse) + Mul(entries, 8) + Mul(updates, 0.3+p.Sparse)
}

// SparseBytes returns the memory for the entries of an active matrix, which have two
// indices, and of its factors, which have one. A slice may have doubled to make room.
func (p *Prices) SparseBytes(active, factors int64) float64 {
	size := int64(p.Bytes)
	return float64(2 * (active*(size+8) + factors*(size+4)))
}

// Sizes in bytes, which follow roughly from the types of package elim.
const (
	LineBytes  = 56  // of a row or a column in an active matrix, without its entries
	FrontBytes = 400 // of a front, without its entries and indices
)

// Cut-offs for stopping early. A core is what is left for Wiedemann's method.
const (
	// CoreGain is the most that a core may cost, as a share of the whole matrix's cost.
	// Otherwise no pivots are taken, which makes a shorter proof.
	CoreGain = 0.9
	// BestCoreShare is about the least that any core costs, as such a share.
	BestCoreShare = 0.25
	// Once the pivots so far and their core cost PastMinimum times the least such total,
	// the minimum counts as passed. At FarPastMinimum the search for a core ends.
	PastMinimum, FarPastMinimum = 1.01, 1.3
	// The search goes on without a gain for Patience times the cost of the best route,
	// or for LongPatience times that if a better route is in sight.
	Patience, LongPatience = 0.03, 0.3
	// A better core is in sight if its cost has fallen FastGain times what the pivots took.
	FastGain = 4
	// SmallEntryBits is the length up to which a core's entries count as small integers.
	SmallEntryBits = 16
)

// Cut-offs for Markowitz's rule.
const (
	// The routes are compared again once one in BatchRows of the rows has a pivot, the
	// entries have grown by one in BatchGrowth, or BatchWork entries have been visited.
	BatchRows, BatchGrowth, BatchWork = 128, 16, 1 << 24
	// An active matrix may turn dense once one in DenseFrom of its entries is nonzero.
	DenseFrom = 256
	// It may be made of dense blocks while fewer than one in BlocksBelow is.
	BlocksBelow = 16
	// RandomRest is the least share of a random matrix's rows left when it turns dense.
	RandomRest = 0.55
	// LowSide scales a forecast of memory, so that a run that would fit is not refused.
	LowSide = 0.7
)

// Cut-offs for minimum degree orders.
const (
	// A symmetric order, or an order of the columns, is given up once its multiplications
	// alone cost this many times the best route, or its factors fill the budget this often.
	SymmetricOrderTime, ColumnOrderTime, OrderMemory = 2, 4, 4
	// Hopeless is how often a good order's factors must fill the budget for a full
	// elimination to be refused at once.
	Hopeless = 2
	// NoDiagonal multiplies the time of fronts whose zero diagonal will delay many pivots.
	NoDiagonal = 2
	// ColumnOrderAfter is the time for each entry after which Markowitz's rule has cost
	// several times what finding an order of the columns does.
	ColumnOrderAfter = 800
	// The graph of AᵀA may take this many steps, and have this many edges, for each entry.
	ColumnGraphWork, ColumnGraphEdges = 200, 16
)

// Cut-offs for nested dissection.
const (
	// DissectionFrom is the time for each entry from which eliminations cost many times
	// what the search for a dissection does.
	DissectionFrom = 1500
	// A part is cut while it has more than DomainSize vertices, at most DissectionDepth deep.
	DomainSize, DissectionDepth = 200, 32
	// Each side of a separator has at least one in LeastSide of the part's vertices.
	LeastSide = 5
)
