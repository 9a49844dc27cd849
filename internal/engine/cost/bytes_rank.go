package cost

import (
	"math"
	"math/big"

	"wproof/gf"
)

// This file steers the prover of the certificate span. Its times were fitted roughly
// on one AVX2 server core, with BenchmarkRank in package rank.

// Cut-offs for compressions.
const (
	// MixingLayers is how many layers a compression takes once plain sums have failed,
	// or where a failure would cost a whole pass of Wiedemann's method. Three served on
	// every matrix tried, among them sums of nilpotent blocks over GF(2), and two did not.
	MixingLayers, MostMixingLayers = 3, 8
	// CompressionTries is how many compressions may fail before the rank counts as wrong.
	CompressionTries = 4
	// slackBits is minus the logarithm of the chance that a random compression loses rank.
	slackBits = 12
	// testBits is minus the logarithm of the chance that a rank is too low and passes its test.
	testBits = 40
)

// Cut-offs for the routes. They are round guesses.
const (
	// AlwaysDense is the order up to which a compressed core is written out, whatever the budget.
	AlwaysDense = 64
	// RiskedOnAnOrder is the share of the time of Wiedemann's method that a dense guess at the rank may take.
	RiskedOnAnOrder = 1.0 / 16
	// ProjectionEntries is the entries of a column of U, and SpareTerms the margin of a sequence.
	ProjectionEntries, SpareTerms = 64, 6
	// KernelBatch is how many groups of columns one pass for the kernel takes. Reducing a
	// basis holds it about KernelCopies times.
	KernelBatch, KernelCopies = 4, 6
	// RankUnit is the time of a saved unit of a core that is being written out.
	RankUnit = 5e9
	// A line is long if it has LongLine times the entries of an average one.
	LongLine = 40
	// SearchShare is how many times longer the search for pivots takes than their replay.
	SearchShare = 20
	// TrialGrowth is by how much the steps of span must grow before an elimination gets another trial.
	TrialGrowth = 4

	// What remains of span costs about StepsAfterGuess times its next step if that is a guess,
	// and StepsAfterLast times if it is sure to find the rank. The certificate repeats it.
	StepsAfterGuess, StepsAfterLast = 4, 2

	// RankForARefusal is the longest step that is taken to find the size of a kernel that cannot fit.
	RankForARefusal = 5e9

	// QuickElimination is the time below which an elimination is taken without a look at span.
	QuickElimination = 5e6
)

// Rank prices the routes to the rank of one matrix. A column is one of the prime field,
// so over GF(2) it is a bit.
type Rank struct {
	Slack        int // by how much a compression's order exceeds the rank
	TestColumns  int // the random columns that test a rank
	SpareColumns int // the columns by which a block exceeds what it must find
	Columns      int // what one product takes at a time
	LeastBlock   int // the step between the widths of blocks

	product   float64 // the time of a product with one column
	dense     float64 // that of a multiplication within a dense product
	generator float64 // that of a generator, for each row and each column of its block
	bytes     float64 // of an element
	packed    bool
	kind      gf.Kind // and the bits of an element, if the kernels in bytes serve
	bits      int
}

// RankOf returns the prices for an operator whose product takes so many operations.
func RankOf[E gf.Elem](f gf.Field[E], operations float64, blackBox bool) Rank {
	r := Rank{
		Slack:       digitsFor(f.Char(), slackBits) - 1, // a compression has its entries in the prime field
		TestColumns: ColumnsFor(f, testBits), SpareColumns: ColumnsFor(f, slackBits),
		Columns: 16, LeastBlock: 16, product: 0.2, dense: 0.15, generator: 900, bytes: elemBytes[E](),
	}
	switch limbs := float64((f.Bits() + 63) / 64); {
	case f.Kind() == gf.Binary:
		r.Columns, r.LeastBlock, r.product, r.dense, r.bytes, r.packed = 512, 512, 0.005, 0.0008, 0.125, true
	case f.Kind() == gf.WidePrime:
		r.dense = PricesOf(f).Dense
		r.Columns, r.LeastBlock, r.product, r.generator = 4, 4, 3*r.dense, 4000*limbs
	case f.Bits() > 32:
		r.Columns, r.LeastBlock, r.product, r.dense, r.generator = 8, 8, 0.9, 0.8, 1600
	}
	if blackBox {
		r.product = max(r.product, 1)
	}
	if r.product = Mul(r.product, operations); IsByteExtension(f) && !blackBox {
		return r.InBytes(f.Kind(), f.Bits(), operations)
	}
	return r
}

// InBytes returns the prices for a sparse matrix whose products are made in bytes. Modulo a prime
// its blocks are held in bytes too.
func (r Rank) InBytes(kind gf.Kind, bits int, operations float64) Rank {
	sparse, dense := byteTimes(kind, bits)
	r.LeastBlock, r.product, r.dense, r.kind, r.bits = ByteBlock, Mul(sparse, operations), dense, kind, bits
	if kind == gf.WordPrime {
		r.bytes = 1
	}
	return r
}

// quadratic reports whether the generator for a core of order n is found in bytes.
func (r Rank) quadratic(n, s1, s2 int) bool {
	return ByteGeneratorPays(r.kind, r.bits, n/s1+n/s2, s1, s2)
}

// ColumnsFor returns how many random elements hold so many bits: the least k ≥ 1 with q^k ≥ 2^bits.
func ColumnsFor[E gf.Elem](f gf.Field[E], bits int) int { return digitsFor(f.Order(), bits) }

func digitsFor(q *big.Int, bits int) int {
	k := 1
	for power := q; power.BitLen() <= bits; k++ {
		power = new(big.Int).Mul(power, q)
	}
	return k
}

// RoundBlock returns the least width of a block that has so many columns and fills the kernels.
func (r Rank) RoundBlock(cols int) int {
	return (cols + r.LeastBlock - 1) / r.LeastBlock * r.LeastBlock
}

// Products returns the time of products with so many columns.
func (r Rank) Products(cols int) float64 { return Mul(r.product, float64(r.RoundBlock(cols))) }

// Dense returns the time to write out a compressed core, and to eliminate it.
func (r Rank) Dense(rows, cols int) float64 {
	m, n := float64(rows), float64(cols)
	return r.Products(cols) + Mul(Multiplications(min(m, n), m, n), r.dense)
}

// StepOverhead returns what any step costs beside its own products, if a product takes so many
// operations: laying the core out, and the plain products that test the result.
func (r Rank) StepOverhead(operations float64) float64 {
	const layout, plain = 150, 20
	return Mul(operations, layout+Mul(plain, math.Ceil(float64(r.TestColumns)*r.bytes/8)))
}

// NextOrder returns the order of the next guess, which is at most whole. While the
// elimination is cheap beside laying out the products, the guesses grow faster.
func (r Rank) NextOrder(order, whole int) int {
	next := 2 * order
	if next < 32*r.Columns && r.Dense(2*next, 2*next) < 2*r.Products(2*next) {
		next *= 2
	}
	if 4*whole <= 5*next {
		return whole
	}
	return next
}

// Wiedemann returns the time of one pass of block Wiedemann on a core of order n,
// at 128 bits of security. Beside its 3n products, each row takes a generator and a
// dense product in Horner's rule. Over GF(2), and in bytes, the generator is priced as quadratic.
func (r Rank) Wiedemann(n int) float64 {
	order, width := float64(n), float64(r.RoundBlock(7*r.TestColumns))
	const mixing = 40 // operations in the layers, for each row
	perRow := Mul(r.dense, Mul(order, width+mixing)) + Mul(r.generator, width)
	if r.packed || r.quadratic(n, int(width), int(width)) {
		perRow = Mul(r.dense, Mul(order, 3*width))
	}
	return r.Products(3*n) + Mul(order, perRow)
}

// BlockBytes returns the memory of a block.
func (r Rank) BlockBytes(rows, cols int) float64 {
	return Mul(float64(rows), math.Ceil(float64(cols)*r.bytes/8)*8)
}

// DenseBytes returns the memory of a dense elimination, which holds the matrix about three times.
func (r Rank) DenseBytes(rows, cols int) float64 { return r.BlockBytes(3*rows, cols) }

// WiedemannBytes returns the memory of block Wiedemann with terms of s1 x s2.
func (r Rank) WiedemannBytes(n, s1, s2 int) float64 {
	perElement := 10 // of the generator's work, as its transforms take several primes
	if r.packed || r.quadratic(n, s1, s2) {
		perElement = 2
	} else if r.bytes == 1 {
		perElement *= 8 // transforms take whole words
	}
	return r.BlockBytes(n, perElement*(s1+s2)*(s1+s2)/s2+8*s2)
}
