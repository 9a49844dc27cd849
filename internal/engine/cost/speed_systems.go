package cost

const (
	// SolutionCopies is how often the digits of a whole solution are held, until its proof is checked.
	SolutionCopies = 10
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

// LiftsKernel reports whether to lift a kernel that so many primes have not settled. A lifting
// takes the basis as a dense block, and primes take only its nonzero entries.
func LiftsKernel(primes, entries, rank, dimension int) bool {
	const share = 16
	return primes >= share || primes >= 2 && share*float64(entries) >= float64(rank)*float64(dimension)
}
