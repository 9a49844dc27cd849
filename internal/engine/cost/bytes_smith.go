package cost

// The choices that a Smith form's generators and minors follow from.
const (
	// SmithFirstWindow is the fewest rows and columns by which the search for a rank widens its window.
	SmithFirstWindow = 64
	// The first window at a prime has SmithSpare more lines than the rank, and one more for each SmithSpareShare.
	SmithSpare, SmithSpareShare = 16, 16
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

// SmithLongBytes returns the memory of a sum of products modulo a number of so many bits.
func SmithLongBytes(bits int) float64 { return 80 + float64(bits)/4 }
