package cost

const (
	// SolutionCopies is how often the digits of a whole solution are held, until its proof is checked.
	SolutionCopies = 12
	// ShortSolution is the longest solution, in bits, that is looked for where the bound on it would not fit.
	ShortSolution = 4096
	// PrimesOverDixon is about how much slower primes are than a lifting with dense factors.
	PrimesOverDixon = 16
)

// WholeSolution returns by what factors the numerators for so many right sides raise the time
// of a lifting in floating point, which takes four columns at once, and of one modulo a prime.
func WholeSolution(columns int) (floats, dixon float64) {
	return 1 + 2*float64((columns+3)/4), 1 + float64(columns)/2
}

// A lifting takes a kernel's basis as dense blocks, and primes take only its nonzero entries.
const (
	// DenseBasis is the least share of nonzero entries with which a basis counts as dense.
	DenseBasis = 1.0 / 16
	// PrimesForDenseBasis and PrimesForSparseBasis are how many primes to take before a lifting.
	PrimesForDenseBasis, PrimesForSparseBasis = 2, 16
)
