package matmul

import (
	"math/bits"

	"wproof/internal/base/cpu"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/floats"
)

// A splitting writes a residue as a polynomial in 2^shift with one, two or three
// signed limbs. After Karatsuba and Toom, a product of two such is known from its
// values at one, three or five points: the first of ∞, 0, -1, 1 and 2. The values
// of a matrix at one point are a plane, and planes are multiplied exactly in doubles.
type splitting struct {
	m             word.Modulus
	limbs, planes int
	shift         uint64
	// The limbs are the digits of x - rest mod p, less half for the low ones and less
	// top for the last. So no limb exceeds what is taken from it in magnitude.
	rest, half, top uint64
	depth           int // how many products a sum may have

	weights [5]uint64 // 2^64 times each point's share in the value at 2^shift
	bias    uint64    // minus 2^53 times the sum of the weights
	inverse uint64    // of p modulo 2^64
}

// newSplitting returns the splitting for an odd prime into that many limbs that allows
// the longest sums. It is of use only if those have at least one term.
func newSplitting(p uint64, limbs int) *splitting {
	s := &splitting{m: word.New(p), limbs: limbs, planes: 2*limbs - 1, inverse: word.Inverse64(p)}
	least := uint64(1 << 27) // a product of two values of this size is not exact
	for shift := uint64(16); shift <= 26; shift++ {
		half, top := uint64(1)<<(shift-1), ((p-1)>>(shift*uint64(limbs-1))+1)/2
		// The values are largest at the last point.
		if largest := [...]uint64{top, half + top, 3*half + 4*top}[limbs-1]; largest < least {
			least, s.shift, s.half, s.top = largest, shift, half, top
		}
	}
	// A sum is then at most 2^53 - 2^27, and exact even with a residue of one limb added.
	s.depth = int(min((1<<53-1<<27)/(least*least), floats.BlockDepth))

	m := &s.m
	base, offset := m.Reduce(1<<s.shift), m.Reduce(s.top)
	for range limbs - 1 {
		offset = m.Add(m.Mul(offset, base), m.Reduce(s.half))
	}
	s.rest = m.Neg(offset)

	// Lagrange's formula. The leading coefficient multiplies the product over all finite points.
	finite := []int64{0, -1, 1, 2}[:s.planes-1]
	for t := range s.planes {
		above, below := m.Reduce2(1, 0), int64(1)
		for u, point := range finite {
			if u+1 != t {
				above = m.Mul(above, m.Sub(base, m.FromInt(point)))
				if t > 0 {
					below *= finite[t-1] - point
				}
			}
		}
		s.weights[t] = m.Mul(above, m.Inv(m.FromInt(below)))
		s.bias = m.Sub(s.bias, m.Mul(s.weights[t], 1<<53))
	}
	return s
}

// splittingFor returns the best splitting for an odd prime, or nil if gf's kernels
// are better. Those need a single multiplication of 32 bits below 2^32.
func splittingFor(p uint64) *splitting {
	if s := newSplitting(p, 1); s.depth >= cost.ShortestSum {
		return s
	}
	if p < 1<<32 {
		return nil
	}
	if s := newSplitting(p, 2); s.depth >= cost.ShortestSum {
		return s
	}
	return newSplitting(p, 3)
}

// split sets z[t*stride+j] to the value of x[j] at point t.
func (s *splitting) split(z []float64, stride int, x []uint64) {
	limb := func(u, less uint64) float64 { return float64(int64(u - less)) }
	mask := 2*s.half - 1
	for j := s.fastSplit(z, stride, x); j < len(x); j++ {
		u := s.m.Sub(x[j], s.rest)
		switch low := limb(u&mask, s.half); s.limbs {
		case 1:
			z[j] = limb(u, s.top)
		case 2:
			high := limb(u>>s.shift, s.top)
			z[j], z[stride+j], z[2*stride+j] = high, low, low-high
		case 3:
			middle, high := limb(u>>s.shift&mask, s.half), limb(u>>(2*s.shift), s.top)
			z[j], z[stride+j], z[2*stride+j] = high, low, low-middle+high
			z[3*stride+j], z[4*stride+j] = low+middle+high, low+2*middle+4*high
		}
	}
}

// add adds to z[j] the residue whose value at point t is x[t*stride+j].
func (s *splitting) add(z []uint64, x []float64, stride int) {
	if s.limbs == 1 {
		for j := s.fastAdd(z, x); j < len(z); j++ {
			z[j] = s.m.Add(z[j], s.m.FromInt(int64(x[j])))
		}
		return
	}
	// With 2^53 added, a value is a natural number below 2^54. The weighted sum is then
	// below 2^57 p, so its high word is below p, as Montgomery's reduction needs.
	term := func(hi, lo uint64, value float64, weight uint64) (uint64, uint64) {
		h, l := bits.Mul64(uint64(int64(value)+1<<53), weight)
		l, carry := bits.Add64(l, lo, 0)
		h, _ = bits.Add64(h, hi, carry)
		return h, l
	}
	x0, x1, x2 := x[:len(z)], x[stride:][:len(z)], x[2*stride:][:len(z)]
	x3, x4 := x[(s.planes-2)*stride:][:len(z)], x[(s.planes-1)*stride:][:len(z)]
	for j := range z {
		hi, lo := term(0, s.bias, x0[j], s.weights[0])
		hi, lo = term(hi, lo, x1[j], s.weights[1])
		hi, lo = term(hi, lo, x2[j], s.weights[2])
		if s.limbs == 3 {
			hi, lo = term(hi, lo, x3[j], s.weights[3])
			hi, lo = term(hi, lo, x4[j], s.weights[4])
		}
		z[j] = word.Add(z[j], word.Redc(hi, lo, s.m.P, s.inverse), s.m.P)
	}
}

// fastSplit does split for the first elements, and returns how many.
func (s *splitting) fastSplit(z []float64, stride int, x []uint64) int {
	steps := len(x) / 4
	if !cpu.AVX2 || steps == 0 {
		return 0
	}
	_ = z[(s.planes-1)*stride+len(x)-1]
	[...]func(*float64, int, *uint64, int, uint64, uint64, uint64, uint64, uint64){split1, split2, split3}[s.limbs-1](
		&z[0], stride, &x[0], steps, s.m.P, s.rest, s.shift, s.half, s.top)
	return 4 * steps
}

// fastAdd does add for the first elements of one limb, and returns how many.
//
// The kernel subtracts p times the integer nearest to v times the rounded 1/p. As
// |v| ≤ min(2^53, 256 p²), that leaves at most p/2 + min(1, p²/2^45) < p in magnitude.
func (s *splitting) fastAdd(z []uint64, x []float64) int {
	steps := len(z) / 4
	if !cpu.AVX2 || steps == 0 {
		return 0
	}
	_ = x[len(z)-1]
	p := float64(s.m.P)
	addReduced(&z[0], &x[0], steps, p, 1/p)
	return 4 * steps
}
