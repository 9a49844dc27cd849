package cost

import (
	"math"
	"math/bits"

	"wproof/gf"
)

// The numbers in this file are rough estimates for an x86-64 server core, and no
// record of a fit is kept. The benchmarks of package krylov print the ratio of the
// real time to the model's as "x-cost".

// Wiedemann returns the time of a Wiedemann certificate, for a matrix of order n
// whose entries are small integers or are not.
func Wiedemann[E gf.Elem](f gf.Field[E], n, nonzeros int, small bool) float64 {
	if n == 0 {
		return 0
	}
	if f.Kind() == gf.Binary {
		// A word holds 64 columns. For each row, the terms are the sparse
		// products, the projections and the generator.
		return float64(n) * float64(nonzeros/50+n/10+4000)
	}
	if IsByteExtension(f) && n >= ByteOrder {
		return byteWiedemann(f.Kind(), f.Bits(), n, nonzeros)
	}
	m := newModel(f, n, nonzeros, small, nominal)
	_, ns := m.best(1, m.nominalTime)
	return ns
}

// Blocks are the sizes of the projections in block Wiedemann.
type Blocks struct {
	S1, S2 int // the columns of U and of V
	Chain  int // the columns of V that are multiplied together
}

// A machine is a level of vector instructions.
type machine struct {
	generator   float64 // the time of a generator, relative to that with AVX2
	longEntry   float64 // the time for a full-size entry, relative to a small one
	doubleWidth float64 // the time for an entry and 64 bytes of columns; 0 without vectors
}

// nominal is the machine that plans assume. It has AVX2.
var nominal = machine{generator: 1, longEntry: 2.6, doubleWidth: 0.95}

// A model estimates the time of a certificate.
type model struct {
	n         float64
	steps     []step  // by ascending width, from 1
	generator float64 // the time for one row of the matrix and one column of a square block
}

// A step is the time for one row of a product with that many columns.
type step struct {
	width int
	ns    float64
}

func newModel[E gf.Elem](f gf.Field[E], n, nonzeros int, small bool, on machine) model {
	// A generator takes n·log n operations of 110 ns.
	m := model{n: float64(n), generator: 110 * float64(bits.Len(uint(n))) * on.generator}

	// The work of a row, counted in small entries. Γ, a projection and the reductions add five.
	weight := 1.0
	if !small {
		weight = on.longEntry
	}
	entries := Mul(weight, float64(nonzeros))/m.n + 5

	switch f.Kind() {
	case gf.Binary:
		m.generator *= 0.55
		for width := 1; width <= 64; width *= 4 { // up to 64 columns are the bits of one word
			m.steps = append(m.steps, step{width, 0.5 * entries})
		}
	case gf.WordPrime:
		width := 4 // the columns in 32 bytes
		if f.Bits() <= 32 {
			width, m.generator = 8, 0.55*m.generator
		}
		// Loads are up to three times slower once a chain's two blocks outgrow a cache of 16 MiB.
		loads := func(bytes float64) float64 { return entries * min(1+float64(bytes*m.n/(16<<20)), 3) }
		m.steps = []step{{1, 0.33 * loads(8)}, {width, 0.55 * loads(32)}, {2 * width, on.doubleWidth * loads(64)}}
		if on.doubleWidth == 0 {
			m.steps = []step{{1, 1.2 * entries}, {width, 2 * entries}}
		}
	case gf.WidePrime, gf.BinaryExtension:
		// An entry takes 1.2 ns for each word of an element.
		limbs := float64((f.Bits() + 63) / 64)
		m.generator *= 2.5 * max(limbs, 2)
		ns := Mul(entries, limbs) * 1.2
		if f.Kind() == gf.BinaryExtension {
			ns, m.generator = 4*ns, 4*m.generator
		} else if !small {
			ns *= max(0.75*limbs, 1)
		}
		m.steps = []step{{1, 1.3 * ns}, {4, 4 * ns}}
	case gf.OddExtension:
		// A multiplication costs the square of the degree, and an entry of ±1 needs none.
		// A shift, Γ and a projection take three in each row. Each entry is also a call of 15 ns.
		degree, perRow := float64(f.Bits()/f.Char().BitLen()), float64(nonzeros)/m.n+3
		products := 3.0
		if !small {
			products = perRow
		}
		m.generator *= degree
		column := Mul(products, 2+float64(degree*degree/25)) + perRow
		for width := 1; width <= 16; width *= 4 {
			m.steps = append(m.steps, step{width, Mul(float64(width), column) + Mul(15, perRow)})
		}
	}
	if HasLogs(f) { // an entry of any size is four lookups, for one column as for four
		ns := Mul(5, float64(nonzeros)/m.n+10)
		m.steps = []step{{1, ns}, {4, ns}}
	}
	return m
}

// GeneratorBytes returns the memory that a generator takes for each row of the matrix.
func GeneratorBytes(s1, s2 float64) float64 { return 80 * (s1 + s2) * (s1 + s2) / s2 }

// nominalTime returns the time for a row of the matrix, on one thread. The sequence takes
// n/s1 + n/s2 steps of each chain, and the response n/s2 steps of one column, while the
// generator costs more the larger the blocks are.
func (m model) nominalTime(b Blocks, step float64, chains int) float64 {
	s1, s2 := float64(b.S1), float64(b.S2)
	sequence := Mul((m.n/s1+m.n/s2)*step, float64(chains))
	response := Mul(m.n/s2, m.steps[0].ns)
	generator := Mul(m.generator*(s1+s2)*(s1+s2)*(s1+s2)/(8*s2*s2), 1+float64(s1/128))
	return sequence + response + generator + Mul(2, m.generator)
}

// best returns the blocks that take the least time for a row, and their whole time.
func (m model) best(threads int, time func(b Blocks, step float64, chains int) float64) (best Blocks, least float64) {
	least = math.Inf(1)
	// Blocks of 8 are always allowed. Larger ones must fit in 160 MiB for each thread.
	memory := max(GeneratorBytes(8, 8)*m.n, float64(max(threads, 4))*(160<<20))
	try := func(b Blocks, step float64, chains int) {
		s1, s2 := float64(b.S1), float64(b.S2)
		if s1 > max(m.n/4, 1) || GeneratorBytes(s1, s2)*m.n > memory {
			return
		}
		if ns := m.n * time(b, step, chains); ns < least {
			best, least = b, ns
		}
	}
	for _, k := range m.steps {
		for ratio := 1; ratio <= 4; ratio *= 2 {
			if k.width == 1 {
				try(Blocks{ratio, 1, 1}, k.ns, 1)
				continue
			}
			try(Blocks{ratio * k.width / 2, k.width / 2, k.width / 2}, k.ns, 1)
			for chains := 1; chains <= min(4*threads, 64); chains++ {
				try(Blocks{ratio * chains * k.width, chains * k.width, k.width}, k.ns, chains)
			}
		}
	}
	return best, least
}
