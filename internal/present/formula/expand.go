package formula

import (
	"crypto/rand"
	"math/big"
	"math/bits"
	"slices"
)

// Equals reports whether f has these coefficients, from degree 0, modulo a prime or exactly.
//
// An exact comparison is made modulo a fresh random prime of 256 bits, so that a short
// formula never expands into long numbers. A difference has fewer than 2^50 bits, hence
// fewer than 2^43 such prime factors among 2^246 primes, and is missed less than once in 2^200.
func (f *Formula) Equals(coefficients []*big.Rat, prime *big.Int) bool {
	if prime == nil {
		prime = RandomPrime()
	}
	e := expansion{prime: prime, maxDegree: 2*int64(len(coefficients)) + 64}
	got := e.of(f)
	for degree, c := range coefficients {
		e.addTerm(got, int64(degree), e.residue(new(big.Rat).Neg(c)))
	}
	return !e.failed && len(got) == 0
}

// RandomPrime returns a fresh prime of 256 bits, modulo which rationals can be compared.
func RandomPrime() *big.Int {
	prime, err := rand.Prime(rand.Reader, 256)
	if err != nil {
		panic(err) // the system's randomness never returns an error
	}
	return prime
}

// terms are the nonzero coefficients of a polynomial, by degree.
type terms map[int64]*big.Int

// An expansion multiplies formulas out, modulo a prime. It fails at a division by zero,
// and at a product of sums whose degree is far above the proven one.
type expansion struct {
	prime     *big.Int
	maxDegree int64
	failed    bool
}

func (e *expansion) power(x *big.Int, exponent int64) *big.Int {
	y := new(big.Int).Exp(x, big.NewInt(exponent), e.prime)
	if y == nil {
		e.failed = true
		return new(big.Int)
	}
	return y
}

func (e *expansion) residue(x *big.Rat) *big.Int {
	if x.IsInt() {
		return x.Num()
	}
	return new(big.Int).Mul(x.Num(), e.power(x.Denom(), -1))
}

func (e *expansion) addTerm(p terms, degree int64, c *big.Int) {
	sum := new(big.Int).Set(c)
	if earlier := p[degree]; earlier != nil {
		sum.Add(sum, earlier)
	}
	if p[degree] = sum.Mod(sum, e.prime); sum.Sign() == 0 {
		delete(p, degree)
	}
}

func (e *expansion) of(f *Formula) terms {
	p := terms{}
	switch f.op {
	case 0:
		e.addTerm(p, 0, e.residue(f.number))
	case 'x':
		p[1] = big.NewInt(1)
	case '+':
		for _, t := range f.terms {
			for degree, c := range e.of(t) {
				e.addTerm(p, degree, c)
			}
		}
	case '*': // by halves, so that the factors of each product are of like size
		half := len(f.terms) / 2
		return e.times(e.of(combine('*', f.terms[:half]...)), e.of(combine('*', f.terms[half:]...)))
	default:
		return e.raised(e.of(f.terms[0]), f.exponent)
	}
	return p
}

func (e *expansion) raised(base terms, exponent int64) terms {
	p := terms{0: big.NewInt(1)}
	if len(base) == 1 {
		for degree, c := range base {
			p = terms{degree * exponent: e.power(c, exponent)}
		}
		return p
	}
	e.failed = e.failed || exponent < 0
	for k := bits.Len64(uint64(exponent)) - 1; k >= 0 && !e.failed; k-- {
		if p = e.times(p, p); exponent>>k&1 == 1 {
			p = e.times(p, base)
		}
	}
	return p
}

func (p terms) degree() (most int64) {
	for degree := range p {
		most = max(most, degree)
	}
	return most
}

func (e *expansion) times(p, q terms) terms {
	product, degree := terms{}, p.degree()+q.degree()
	if e.failed = e.failed || min(len(p), len(q)) > 1 && degree > e.maxDegree; e.failed {
		return product
	}
	if min(len(p), len(q)) <= 8 {
		for i, a := range p {
			for j, b := range q {
				e.addTerm(product, i+j, new(big.Int).Mul(a, b))
			}
		}
		return product
	}
	// Kronecker's substitution: a slot holds a sum of len(p) products, each below the prime's square.
	slot := int64(2*e.prime.BitLen()+bits.Len(uint(len(p))))/bits.UintSize + 1
	pack := func(p terms) *big.Int {
		words := make([]big.Word, (p.degree()+1)*slot)
		for degree, c := range p {
			copy(words[degree*slot:], c.Bits())
		}
		return new(big.Int).SetBits(words)
	}
	degree = 0
	for words := range slices.Chunk(new(big.Int).Mul(pack(p), pack(q)).Bits(), int(slot)) {
		e.addTerm(product, degree, new(big.Int).SetBits(words))
		degree++
	}
	return product
}
