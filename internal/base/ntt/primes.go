package ntt

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"wproof/internal/base/word"
)

// prime is one modulus of the transforms, between 2^29 and 2^30.
type prime struct {
	word.Modulus
	p, negInv uint32 // negInv = -1/p mod 2^32
	longest   int    // a power of two that divides p-1
	log       float64
	tables    atomic.Pointer[tables]
}

// primes lists the moduli, those with the longest transforms first. Their
// product has over 5,000 bits.
var primes = sync.OnceValue(func() []*prime {
	var list []*prime
	const first, last = 22, 18
	for shift := first; shift >= last; shift-- {
		for k := uint64(1)<<(30-shift) - 1; k<<shift > 1<<29; k-- {
			if p := k<<shift + 1; (shift == first || k%2 == 1) && isPrime(p) {
				list = append(list, &prime{Modulus: word.New(p), p: uint32(p), negInv: -uint32(word.Inverse64(p)), longest: 1 << shift, log: math.Log2(float64(p))})
			}
		}
	}
	return list
})

// isPrime is Fermat's test, which is exact on the candidates above and much
// cheaper at start-up than a general test. TestPrimes confirms each.
func isPrime(p uint64) bool {
	if p%3 == 0 || p%5 == 0 || p%7 == 0 || p%11 == 0 {
		return false
	}
	m := word.New(p)
	return m.Pow(3, p-1) == 1
}

// twiddles holds roots of unity in bit-reversed order: at every level of a
// transform, block k uses w[k]. shoup[k] is floor(w[k] 2^32 / p).
type twiddles struct{ w, shoup []uint32 }

// tables serves all transforms of up to n points.
type tables struct {
	n                int
	forward, inverse twiddles
}

// roots returns tables for n points. Longer tables begin with the shorter ones.
//
// The loop finds a g that is no square. Its order then has the same power of two as p - 1, so
// g^((p-1)/n) has order exactly n.
func (q *prime) roots(n int) *tables {
	t := q.tables.Load()
	if t != nil && t.n >= n {
		return t
	}
	g := uint64(2)
	for q.Pow(g, q.P/2) == 1 {
		g++
	}
	root := q.Pow(g, (q.P-1)/uint64(n))
	t = &tables{n, q.powers(root, n), q.powers(q.Inv(root), n)}
	q.tables.Store(t)
	return t
}

// powers tabulates a root of order n. The kernels read one vector past the end.
func (q *prime) powers(root uint64, n int) twiddles {
	t := twiddles{make([]uint32, n/2+lanes), make([]uint32, n/2+lanes)}
	t.w[0] = 1
	for size := 1; size < n/2; size *= 2 {
		step := q.Pow(root, uint64(n/4/size))
		for i, w := range t.w[:size] {
			t.w[size+i] = uint32(q.Reduce(uint64(w) * step))
		}
	}
	for i, w := range t.w {
		x := uint64(w) << 32
		s, _ := bits.Mul64(x, q.Ratio)
		if x-s*q.P >= q.P {
			s++
		}
		t.shoup[i] = uint32(s)
	}
	return t
}
