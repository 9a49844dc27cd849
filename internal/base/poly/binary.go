package poly

import (
	"slices"

	"wproof/internal/base/bitvec"
)

// cast converts between a type in E and the same type in uint64, over GF(2).
func cast[To any](x any) To { return x.(To) }

// gcdBinary returns the greatest common divisor, and overwrites a and b.
func gcdBinary(a, b bitvec.Vec) bitvec.Vec {
	for ; b.Degree() >= 0; a, b = b, a {
		a.Reduce(b, nil)
	}
	return a
}

// irreducibleBinary is Irreducible over GF(2), for a trimmed m of degree 2 or more.
//
// After i squarings, power is x^(2^i) modulo m. The bits 10 are the polynomial x.
func irreducibleBinary(coefficients []uint64) bool {
	m := bitvec.Pack(coefficients)
	power := make(bitvec.Vec, 2*len(m))
	power[0] = 2
	for range (len(coefficients) - 1) / 2 {
		power.Square()
		power.Reduce(m, nil)
		difference := slices.Clone(power[:len(m)])
		difference[0] ^= 2
		if gcdBinary(slices.Clone(m), difference).Degree() > 0 {
			return false
		}
	}
	return true
}

// packResidual returns a packed basis that is to clear the residual e.
func packResidual(e Matrix[uint64], degrees []int, cols int) *bitvec.Basis {
	b := bitvec.NewBasis(degrees, e.Cols, e.Len(), cols)
	for k := range e.Len() {
		for i := range e.Rows {
			b.Row(i).Put(k*e.Cols, e.Data[(k*e.Rows+i)*e.Cols:], 1, e.Cols)
		}
	}
	return b
}

// packTerms is packResidual for the first residual of a sequence: its terms,
// transposed, above the identity. Unpacked, that would be large.
func packTerms(s Matrix[uint64], degrees []int, cols int) *bitvec.Basis {
	s1, s2 := s.Rows, s.Cols
	b := bitvec.NewBasis(degrees, s1, s.Len(), cols)
	for k := range s.Len() {
		for j := range s2 {
			b.Row(j).Put(k*s1, s.Data[k*s1*s2+j:], s2, s1)
		}
	}
	for i := range s1 {
		b.Row(s2 + i)[i/64] = 1 << (i % 64)
	}
	return b
}

// packedSteps is steps over GF(2), for the n terms of b. It chooses the same pivots.
func (o *orderBasis[E]) packedSteps(b *bitvec.Basis, n, cols int, last bool) (Matrix[E], error) {
	for k := range n {
		if k%16 == 0 {
			if err := o.advance(min(16, n-k)); err != nil {
				return Matrix[E]{}, err
			}
		}
		b.Step(k, o.byDegree(), b.AddSums)
		o.others = b.Others
	}
	rows, length := o.others, 0
	if !last {
		rows = slices.Sorted(slices.Values(o.order))
	}
	for _, i := range rows {
		length = max(length, (b.Entries(i).Degree()+cols)/cols)
	}
	z := NewMatrix[uint64](len(rows), cols, length)
	for k := range length {
		for at, i := range rows {
			b.Entries(i).Get(z.Data[(k*z.Rows+at)*cols:][:cols], k*cols)
		}
	}
	return cast[Matrix[E]](z), nil
}
