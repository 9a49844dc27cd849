package cost

import (
	"math"

	"wproof/gf"
)

// A Level says which vector kernels a machine runs.
type Level int

// The levels.
const (
	Portable Level = iota
	AVX2
	AVX512
)

// machine returns the prices at that level. All have the source that [nominal] has.
func (l Level) machine() machine {
	switch l {
	case Portable:
		return machine{generator: 4.5, longEntry: 1.6}
	case AVX512:
		return machine{generator: 1, longEntry: 2, doubleWidth: 0.7}
	}
	return nominal
}

// FastestBlocks returns the blocks with which a machine of that level should find a Krylov
// sequence and its generator soonest. The other arguments are those of [Wiedemann].
func FastestBlocks[E gf.Elem](f gf.Field[E], n, nonzeros int, small bool, threads int, level Level) Blocks {
	if IsByteExtension(f) && n >= ByteOrder {
		return Blocks{ByteBlock, ByteBlock, ByteBlock}
	}
	m := newModel(f, n, nonzeros, small, level.machine())
	if f.Kind() != gf.WordPrime {
		blocks, _ := m.best(threads, m.timeByChains(threads))
		return blocks
	}
	// Threads can also share the rows of a step, if each gets at least some 4,000 entries.
	rows := func(threads int) float64 { return math.Pow(float64(max(min(threads, (nonzeros+2*n)>>12), 1)), 0.8) }
	blocks, _ := m.best(threads, func(b Blocks, step float64, chains int) float64 {
		s1, s2 := float64(b.S1), float64(b.S2)
		sequence := (m.n/s1 + m.n/s2) * step * float64((chains+threads-1)/threads) / rows(threads/chains)
		response := m.n / s2 * m.steps[0].ns / rows(threads) / 2 // checkpoints save at least half
		// About an eighth of the generator is serial: choosing each step's pivots, and copying rows.
		generator := m.generator * (s1 + s2) * (s1 + s2) / (4 * s2) * (1 + s1/128) * (0.125 + 0.875/math.Pow(float64(threads), 0.85))
		return sequence + response + generator
	})
	return blocks
}

// timeByChains is nominalTime on some threads, for the fields whose threads each take whole chains.
func (m model) timeByChains(threads int) func(Blocks, float64, int) float64 {
	m.generator /= math.Sqrt(float64(threads))
	return func(b Blocks, step float64, chains int) float64 {
		return m.nominalTime(b, step, (chains+threads-1)/threads)
	}
}
