package ntt

import (
	"math"
	"math/big"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/word"
)

// A Basis is a set of primes p_i whose product M is large enough for the sums of
// so many products in one field, with the constants that lead to them and back.
//
// The way back is the explicit Chinese remainder theorem (Montgomery and
// Silverman; Bernstein). If 0 <= x < 0.49 M and y_i = x/(M/p_i) mod p_i, then
//
//	x = sum y_i M/p_i - k M,  where k = round(sum y_i/p_i).
//
// That is linear in the y_i and k, so the codec may reduce the constants first.
type Basis struct {
	*store
	size      int // the words of an element
	transpose transposer
	codec     codec
	primes    []*prime
	weights   [][]uint32 // for each prime, the value of each digit, times 2^32
	scales    []uint64   // 2^32/(M/p_i) mod p_i
	fractions []uint32   // 2^point/p_i
	columns   [][]uint32 // for each column, its digit of each M/p_i and of -M
}

// MaxTerms is the most products that a Basis can sum.
const MaxTerms = 1 << 30

// Size says how many primes a basis has. Two that have the same Size for one
// field are the same.
type Size struct {
	primes int
	slot   int // in an extension, the bits that hold each digit of a product
	digits int // of an element
}

// A Field is what transforms need to know of a field of package gf.
type Field struct {
	char      *big.Int
	bits      int
	one       []uint64         // the words of 1
	small     gf.Field[uint64] // the field itself, or nil if its elements are wide
	transpose transposer

	log    float64 // log2 (p-1)
	degree int
	digits int
}

// FieldOf describes f.
func FieldOf[E gf.Elem](f gf.Field[E]) *Field {
	small, _ := any(f).(gf.Field[uint64])
	return measured(&Field{char: f.Char(), bits: f.Bits(), one: word.View[uint64]([]E{f.One()}), small: small, transpose: transpose[E]})
}

// measured fills in what follows from the characteristic and the size of f.
func measured(f *Field) *Field {
	top := new(big.Int).Sub(f.char, big.NewInt(1))
	width := top.BitLen()
	drop := max(width-40, 0)
	f.log, f.degree = math.Log2(float64(top.Rsh(top, uint(drop)).Uint64()))+float64(drop), f.bits/width
	switch {
	case f.degree > 1:
		f.digits = f.degree
	case f.small == nil:
		f.digits = (width + wideDigit - 1) / wideDigit
	default:
		f.digits = (width + 31) / 32
	}
	return f
}

// Size returns the least size that holds the sum of 1 to MaxTerms products.
//
// A sum of that many products is at most terms·(p-1)². The primes' product must be a little over
// twice that, as [Basis] requires.
func (f *Field) Size(terms int) Size {
	z := Size{digits: f.digits}
	need := 2*f.log + math.Log2(float64(terms)*float64(f.degree))
	if f.degree > 1 {
		least := int(need+0.01) + 1
		count := slotColumns(least)
		z.slot = (least + count - 1) / count * count
		need = float64(z.slot * (2*f.degree - 1))
	}
	for need += 1.05; need > 0; z.primes++ {
		need -= primes()[z.primes].log
	}
	return z
}

// MaxPoints returns the length of the longest transform.
func (z Size) MaxPoints() int { return primes()[z.primes-1].longest }

// Bytes returns the memory that a spectrum takes for each entry and point.
func (z Size) Bytes() int { return 4 * z.primes }

// Cost returns the rough number of cycles for some transforms of n points, and
// for some pointwise products of entries.
func (z Size) Cost(n, transforms, products int) float64 {
	perPrime := float64(transforms)*(0.2*float64(bits.Len(uint(n))+z.digits)+0.6) + 0.16*float64(products)
	if !cpu.AVX2 {
		perPrime *= 6
	}
	return float64(n+tile)*(perPrime*float64(z.primes)+float64(transforms*(2+2*z.digits))) + 200*float64(z.primes*min(transforms, 8))
}

// Basis returns the basis of a size that f.Size gave.
func (f *Field) Basis(z Size) *Basis {
	b := &Basis{store: sharedStore(), size: len(f.one), transpose: f.transpose, primes: primes()[:z.primes]}
	var l layout
	b.codec, l = newCodec(f, z)
	m := big.NewInt(1)
	for _, q := range b.primes {
		m.Mul(m, big.NewInt(int64(q.p)))
	}
	b.columns = make([][]uint32, l.columns)
	mask := new(big.Int).SetUint64(math.MaxUint64)
	addColumns := func(x *big.Int) {
		var limbs []uint64
		for rest := x.Mod(x.Mul(x, l.factor), l.modulus); len(limbs)*64 < (l.columns+2)*l.width; rest.Rsh(rest, 64) {
			limbs = append(limbs, new(big.Int).And(rest, mask).Uint64())
		}
		for j := range b.columns {
			b.columns[j] = append(b.columns[j], uint32(field(limbs, j*l.width, l.width)))
		}
	}
	for _, q := range b.primes {
		weights, w, base := make([]uint32, z.digits), q.Reduce(1<<32), q.Pow(2, uint64(l.place))
		for j := range weights {
			weights[j], w = uint32(w), q.Mul(w, base)
		}
		p := big.NewInt(int64(q.p))
		others := new(big.Int).Quo(m, p)
		b.weights = append(b.weights, weights)
		b.scales = append(b.scales, q.Mul(q.Inv(p.Mod(others, p).Uint64()), 1<<32))
		b.fractions = append(b.fractions, uint32(1<<point/q.P))
		addColumns(others)
	}
	addColumns(m.Neg(m))
	return b
}
