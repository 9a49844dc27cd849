package check

import (
	"math"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/word"
)

// prices are the steps that one field's operations take.
// They depend on the field alone, so that all machines refuse the same proofs.
// BenchmarkCharges holds each of them against the clock.
type prices struct {
	element   float64 // the bytes of an element, in the smallest type that holds it
	operation float64 // a product and a sum, in a vector or a sparse matrix
	term      float64 // the same inside a dense product of wide blocks
	sample    float64 // a uniform element from the hash
	inverse   float64
	transform float64 // an element's share in one level of a product of long polynomials
}

// pricesIn returns the prices in the field f.
func pricesIn[E gf.Elem](f gf.Field[E]) prices {
	size, width := float64(8*word.Storage(f.Bits())), float64(f.Bits())
	// The hash takes 7 steps a byte, and up to half of the candidates are refused.
	sample := func(width float64) float64 { return 14*math.Ceil(width/8) + 10 }
	switch f.Kind() {
	case gf.Binary:
		return prices{size, 4, 0.03, 14, 10, 3}
	case gf.WordPrime:
		return prices{size, min(6+width, 12) + width/16, 0.5 + width/40, sample(width), 20 * width, 12}
	case gf.WidePrime:
		limbs := max(math.Ceil(width/64), min(size/8, 4))
		operation := 8*limbs*limbs + size + 30
		return prices{size, operation, 4*limbs*limbs + 5, sample(width) + 2*operation, 3000 * limbs, 30 * limbs}
	case gf.BinaryExtension:
		return prices{size, 60, 20, 12 * width, 100 * width, 4*width + 10}
	}
	// A product in GF(p^d) folds each of its high digits with every term of x^d.
	digit := f.Char().BitLen()
	top := any(f).(gf.Field[uint64]).Mul(1<<(f.Bits()-digit), 1<<digit)
	d := width / float64(digit)
	operation := d*(16+3*min(float64(bits.OnesCount64(top)), d)) + 30
	return prices{size, operation, operation, d * sample(float64(digit)), 2 * width * operation, 30 * d}
}

// bytes is the memory of as many elements as the product of the sizes.
func (p prices) bytes(sizes ...int) float64 { return p.element * product(sizes...) }

// operations is the price of as many of them as the product of the sizes.
func (p prices) operations(sizes ...int) float64 { return p.operation * product(sizes...) }

// sparseProduct is the price of an operator's product with a block. Each of the
// operator's operations also has to find its row of the block.
func (p prices) sparseProduct(cost float64, cols int) float64 {
	return cost * (p.operations(cols) + 35)
}

// denseProduct is the price of a block of rows x inner times one of inner x cols.
// A narrow product gains nothing from the kernels for wide ones.
func (p prices) denseProduct(rows, inner, cols int) float64 {
	term := p.term
	if min(rows, inner, cols) < 32 {
		term = max(term, 1)
	}
	return term*product(rows, inner, cols) + p.operations(inner, rows+cols) + p.operations(rows, cols)
}

// candidate is the average price of testing a random polynomial for irreducibility:
// about log₂ degree powers x^q, each of log₂ q ≤ width products modulo the polynomial.
func (p prices) candidate(degree, width int) float64 {
	d := float64(degree)
	return math.Log2(d+1) * float64(width+1) * d * (d*p.term + 16*p.operation)
}

// generator is the price and the memory of finding the generator of so many terms of s₁ x s₂.
func (p prices) generator(length, s1, s2 int) (steps, bytes float64) {
	m, levels := float64(s1+s2), math.Log2(float64(length)+1)
	elements := float64(length+1) * m * m
	steps = elements*(levels*(levels*p.transform+m*p.term)+16*p.operation) + float64(length*s1+2*s2)*p.inverse
	spectra := min(4*elements*p.transform, 1e8+8*elements/m*p.transform) // long ones are taken a few rows at a time
	return steps, 3*elements*p.element + spectra
}
