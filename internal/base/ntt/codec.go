package ntt

import (
	"math/big"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/word"
)

// A codec maps the elements of a field to integers, so that a sum of products
// of the integers determines the same sum in the field.
type codec interface {
	// split writes digit j of element k of x to digits[j*apart+k]. The digits of
	// one element sum to at most 2^33.
	split(digits []uint32, apart int, x []uint64)
	// join sets element k of z from the unreduced columns sums[j*apart+k].
	join(z []uint64, sums []uint64, apart int)
}

// layout tells a Basis what a codec means by its digits and columns.
type layout struct {
	place           int      // digit j counts 2^(j place)
	columns, width  int      // column j counts 2^(j width)
	factor, modulus *big.Int // join wants the integer times factor, modulo modulus
}

// newCodec picks the codec for a field. The integers of a product are never formed whole. They
// arrive as columns, which are digits that have not yet passed on their carries.
func newCodec(f *Field, z Size) (codec, layout) {
	// A column sums a product for each prime, and a small one, in 64 bits.
	width := min(32, 34-bits.Len(uint(z.primes)))
	switch {
	case f.small == nil:
		return newWideCodec(f, z, width)
	case z.slot > 0:
		return newExtensionCodec(f.small, z)
	}
	return newWordCodec(f.small, z, width)
}

// power returns 2^shift.
func power(shift int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(shift)) }

// wordCodec takes a residue below 2^64 for itself.
type wordCodec struct {
	m       word.Modulus
	inverse uint64 // of the prime modulo 2^64
	digits  int
	columns int
	width   uint
}

// newWordCodec asks for the integers times 2^64, so that join can end with Montgomery's reduction,
// which divides by that. A single column is simply reduced.
func newWordCodec(f gf.Field[uint64], z Size, width int) (codec, layout) {
	p := f.Char()
	l := layout{32, (f.Bits() + width - 1) / width, width, power(64), p}
	if l.columns == 1 {
		l.factor = power(0)
	}
	return &wordCodec{word.New(p.Uint64()), word.Inverse64(p.Uint64()), z.digits, l.columns, uint(width)}, l
}

// split cuts each residue into one or two digits of 32 bits.
func (c *wordCodec) split(digits []uint32, apart int, x []uint64) {
	low := digits[:len(x)]
	if c.digits == 1 {
		for k, a := range x {
			low[k] = uint32(a)
		}
		return
	}
	high := digits[apart:][:len(low)]
	for k, a := range x {
		low[k], high[k] = uint32(a), uint32(a>>32)
	}
}

// join adds up the one to three columns of each result, and reduces that modulo the prime.
func (c *wordCodec) join(z []uint64, sums []uint64, apart int) {
	low := sums[:len(z)]
	switch c.columns {
	case 1:
		m := c.m
		for k, s := range low {
			z[k] = m.Reduce(s)
		}
	case 2:
		high, p, inverse, base := sums[apart:][:len(low)], c.m.P, c.inverse, uint64(1)<<c.width
		for k, s := range low {
			hi, lo := bits.Mul64(high[k], base)
			lo, carry := bits.Add64(lo, s, 0)
			hi, _ = bits.Add64(hi, 0, carry)
			z[k] = word.Redc(hi, lo, p, inverse)
		}
	default:
		for k, s := range low {
			t := word.Sum{Lo: s}.Add(sums[apart+k], 1<<c.width).Add(sums[2*apart+k], 1<<(2*c.width))
			z[k] = word.Redc(t.Hi, t.Lo, c.m.P, c.inverse)
		}
	}
}

// wideCodec takes the limbs of an element, in Montgomery's form, for an integer.
type wideCodec struct {
	m                      *word.Wide
	size                   int // the words of an element
	digits, columns, width int
}

// wideDigit is the bits of a digit. The 38 digits of a 1,024-bit element then sum to under 2^33, as
// split promises.
const wideDigit = 27

// field returns width bits of x from bit at on.
func field(x []uint64, at, width int) uint64 {
	i, shift := at/64, uint(at%64)
	a := x[i] >> shift
	if i+1 < len(x) {
		a |= x[i+1] << 1 << (63 - shift)
	}
	return a & (1<<width - 1)
}

// newWideCodec asks for the integers times the factor that leaves their products in Montgomery's
// form.
func newWideCodec(f *Field, z Size, width int) (codec, layout) {
	c := &wideCodec{word.NewWide(f.char, (f.bits+63)/64), len(f.one), z.digits, (f.bits + width - 1) / width, width}
	// A product has the form of 1 as a factor too many, and Redc divides again.
	factor := new(big.Int).ModInverse(word.FromLimbs(f.one), f.char)
	return c, layout{wideDigit, c.columns, width, factor.Lsh(factor, uint(64*c.m.N)), f.char}
}

func (c *wideCodec) split(digits []uint32, apart int, x []uint64) {
	for k := range len(x) / c.size {
		a := x[k*c.size:][:c.size]
		for j := range c.digits {
			digits[j*apart+k] = uint32(field(a, j*wideDigit, wideDigit))
		}
	}
}

// join adds each column in at its place in a number of twice the limbs, and reduces that once.
func (c *wideCodec) join(z []uint64, sums []uint64, apart int) {
	var room [2*word.MaxLimbs + 1]uint64
	t := room[:2*c.m.N+1]
	clear(z)
	for k := range len(z) / c.size {
		clear(t)
		var sum word.Sum
		i, shift := 0, 0
		for j := range c.columns {
			if shift >= 64 {
				t[i], sum, i, shift = sum.Lo, word.Sum{Lo: sum.Hi, Hi: sum.Top}, i+1, shift-64
			}
			sum, shift = sum.Add(sums[j*apart+k], 1<<(shift&63)), shift+c.width
		}
		t[i], t[i+1], t[i+2] = sum.Lo, sum.Hi, sum.Top
		c.m.Redc(z[k*c.size:], t)
	}
}

// extensionCodec is Kronecker's substitution. It evaluates an element, which is
// a polynomial in y over GF(p), at a power of two so high that each coefficient
// of a product keeps to a slot of its own.
type extensionCodec struct {
	f            gf.Field[uint64]
	m            word.Modulus
	degree       int
	digit, width uint     // the bits of a digit of an element, and of a column
	places       []uint64 // of the columns of a slot, modulo p
	wrap         uint64   // y^degree
}

// slotColumns returns the number of columns in a slot. They are narrow enough
// for any number of primes.
func slotColumns(slot int) int { return (slot + 25) / 26 }

// newExtensionCodec makes room for a product of two elements of degree below d, which has 2d - 1
// slots.
func newExtensionCodec(f gf.Field[uint64], z Size) (codec, layout) {
	count, slots := slotColumns(z.slot), 2*z.digits-1
	c := &extensionCodec{f: f, m: word.New(f.Char().Uint64()), degree: z.digits, digit: uint(f.Bits() / z.digits), width: uint(z.slot / count)}
	for j := range count {
		c.places = append(c.places, c.m.Pow(c.m.Reduce(1<<c.width), uint64(j)))
	}
	c.wrap = f.Mul(1<<c.digit, 1<<(c.digit*uint(c.degree-1)))
	return c, layout{z.slot, slots * count, int(c.width), power(0), power(slots * z.slot)}
}

// split takes the coefficients of an element for its digits.
func (c *extensionCodec) split(digits []uint32, apart int, x []uint64) {
	mask := uint64(1)<<c.digit - 1
	for j := range c.degree {
		plane, shift := digits[j*apart:][:len(x)], uint(j)*c.digit&63
		for k := range plane {
			plane[k] = uint32(x[k] >> shift & mask)
		}
	}
}

// join reads each slot modulo p. The first d slots are an element, and so are the other d - 1. The
// result is the first plus y^d times the second.
func (c *extensionCodec) join(z []uint64, sums []uint64, apart int) {
	width, mask := c.width&63, uint64(1)<<c.width-1
	for k := range z {
		var halves [2]uint64
		carry, at := uint64(0), k
		for h := range halves {
			for j := range c.degree - h {
				var slot uint64
				for _, place := range c.places {
					carry += sums[at]
					slot, carry, at = slot+carry&mask*place, carry>>width, at+apart
				}
				halves[h] |= c.m.Reduce(slot) << (uint(j) * c.digit & 63)
			}
		}
		z[k] = c.f.Add(halves[0], c.f.Mul(halves[1], c.wrap))
	}
}
