package cost

// The choices that a Smith form's generators and minors follow from.
const (
	// SmithFirstWindow is the fewest rows and columns by which the search for a rank widens its window.
	SmithFirstWindow = 64
	// The first window at a prime has SmithSpare more lines than the rank, and one more for each SmithSpareShare.
	SmithSpare, SmithSpareShare = 16, 16
	// SmithLeastBlock is the fewest rows of the core for which a direct summand is eliminated alone.
	SmithLeastBlock = 64
	// SmithWholeWindow is the most rows, or columns, of a block that its first window takes whole.
	SmithWholeWindow = 256
	// SmithFaults is how many lines join a window for each generator that fails on them.
	SmithFaults = 4
	// SmithQuickBits is the longest modulus with vector kernels on every CPU. An elimination starts there.
	SmithQuickBits = 32
	// A stirred minor has SmithStirred lines that each take in as many others, with weights up to SmithStirredWeight.
	SmithStirred, SmithStirredWeight = 8, 16

	// SmithCommonPrimes bounds the primes that two minors share too often for a gcd to weed them out.
	SmithCommonPrimes = 64
	// SmithTrialPrimes bounds the primes that are found by trial division. Their squares have quick kernels.
	SmithTrialPrimes = 1 << 16
	// A nonsingular matrix has a tail if those primes leave more than SmithTailBits of its determinant,
	// or if its core has more than SmithTailOrder rows.
	SmithTailBits, SmithTailOrder = 31, 3000
)

// The sizes of the blocks in which a Smith form is found. They change no proof.
const SmithColumns, SmithRows, SmithGenerators = 32, 16, 128

// SmithShortBits is the length up to which the residues of a whole window are taken for its entries.
const SmithShortBits = 48

// SmithWrittenShare is how many unit pivots for each of its rows make a minor worth writing out, and
// SmithWrittenPrimes is the most primes that its entries may then take.
const SmithWrittenShare, SmithWrittenPrimes = 32, 6

// SmithLongBytes returns the memory of a sum of products modulo a number of so many bits.
func SmithLongBytes(bits int) float64 { return 80 + float64(bits)/4 }

// SmithFirstColumns is how many random columns a lifting for generators starts with.
const SmithFirstColumns = 2

// SmithElimination returns the time of eliminating a dense core modulo the square of a number of so many bits.
func SmithElimination(order, bits int) float64 {
	n, words, term := float64(order), float64(bits/32+1), 2.0
	if words > 1 {
		term = 30 + Mul(words, words)
	}
	return Mul(n*n*n/3, term)
}

// SmithSolving returns the time of one column's solutions on both sides, for a matrix whose
// core has that order, and whose determinant has so many bits.
func SmithSolving(rows, nonzeros, core, bits int) float64 {
	steps := float64(bits/62 + 4)
	digit := Mul(20, float64(nonzeros+4*rows)) + Mul(float64(core), float64(core)) + Mul(steps, float64(rows))
	return Mul(4*steps, digit)
}
