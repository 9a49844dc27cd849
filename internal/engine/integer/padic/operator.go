package padic

import (
	"math/big"
	"math/bits"
	"slices"
	"sync"

	"wproof/internal/base/word"
	"wproof/internal/engine/integer/crt"
)

// An Operator is a square integer matrix whose entries are not at hand, such as an expression
// or a Schur complement. Its exact products are put together from those modulo a few primes.
type Operator struct {
	Order     int
	RowBits   int // the magnitudes in a row add up to less than 2^RowBits
	Symmetric bool
	// Modulo returns the product modulo a prime of 62 bits, or nil for one of the few that do
	// not suit the operator. The product sets dst to A·x for some columns, held row by row. It
	// must be safe for concurrent use.
	Modulo func(prime uint64) func(dst, x []uint64)
}

// checkBits is by how much the primes outweigh a residual. A wrong digit gives a residual
// of their length, so it goes unnoticed once in 2^checkBits times.
const checkBits = 24

// images are the products of an operator.
type images struct {
	*system
	moduli   []word.Modulus
	multiply []func(dst, x []uint64)
	product  *big.Int   // of the primes
	units    []*big.Int // each is 1 modulo its prime, and 0 modulo the others
	longest  int        // the most bits in a residual after the first
	sums     func() []*big.Int
}

func (a Operator) system(p, seed uint64) *system {
	s, width := &system{at: make([]int, a.Order+1), symmetric: a.Symmetric}, widthOf(a.RowBits)
	for i := range s.at {
		s.at[i] = i * width
	}
	m := &images{system: s, product: big.NewInt(1), longest: max(a.RowBits, 64*width-bits.Len64(p)) + 2}
	for primes, k := crt.NewPrimes(seed), 0; m.product.BitLen() < m.longest+2+checkBits; k++ {
		q := primes.Range(k, 1)[0]
		if q == p {
			continue
		}
		if multiply := a.Modulo(q); multiply != nil {
			m.moduli, m.multiply = append(m.moduli, word.New(q)), append(m.multiply, multiply)
			m.product.Mul(m.product, new(big.Int).SetUint64(q))
		}
	}
	for _, modulus := range m.moduli {
		q := new(big.Int).SetUint64(modulus.P)
		others := new(big.Int).Quo(m.product, q)
		m.units = append(m.units, others.Mul(others, new(big.Int).ModInverse(others, q)))
	}
	m.sums = sync.OnceValue(func() []*big.Int {
		sums, residues := make([]*big.Int, a.Order), m.times(slices.Repeat([]uint64{1}, a.Order))
		for i := range sums {
			sums[i] = m.combine(residues, i)
		}
		return sums
	})
	s.products = m
	return s
}

// times returns A·x modulo each prime.
func (m *images) times(x []uint64) [][]uint64 {
	residues, reduced := make([][]uint64, len(m.moduli)), make([]uint64, len(x))
	for t := range m.moduli {
		for k, v := range x {
			reduced[k] = m.moduli[t].Reduce(v)
		}
		residues[t] = make([]uint64, len(x))
		m.multiply[t](residues[t], reduced)
	}
	return residues
}

// combine returns the least integer that has the residues at k.
func (m *images) combine(residues [][]uint64, k int) *big.Int {
	var sum, term big.Int
	for t, unit := range m.units {
		sum.Add(&sum, term.Mul(term.SetUint64(residues[t][k]), unit))
	}
	if sum.Mod(&sum, m.product); term.Lsh(&sum, 1).Cmp(m.product) > 0 {
		sum.Sub(&sum, m.product)
	}
	return &sum
}

func (m *images) rowSums() []*big.Int { return m.sums() }

func (m *images) advance(group []*column, p uint64) bool {
	y := make([]uint64, m.order()*len(group))
	for k := range y {
		y[k] = group[k%len(group)].y[k/len(group)]
	}
	residues := m.times(y)
	for t, ay := range residues {
		q := &m.moduli[t]
		inverse := q.Inv(q.Reduce(p))
		for k := range ay {
			c, i := group[k%len(group)], k/len(group)
			ay[k] = q.Mul(q.Sub(q.Sub(m.residue(c.r, i, q), q.Reduce(c.less[i])), ay[k]), inverse)
		}
	}
	for k, digit := range y {
		c, i, x := group[k%len(group)], k/len(group), m.combine(residues, k)
		if digit >= p || x.BitLen() > min(m.longest, 64*(m.at[i+1]-m.at[i])-1) {
			return false
		}
		setSigned(c.next[m.at[i]:m.at[i+1]], x)
	}
	return true
}
