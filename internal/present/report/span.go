package report

import (
	"maps"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/present/formula"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Likeness says how a matrix that a user gave is related to the proven basis of a kernel.
type Likeness int

// Only SameBasis bears on a verdict. The others explain a rejection.
const (
	Unlike      Likeness = iota // or too large to tell
	SameBasis                   // its columns are the reduced basis
	SameInRows                  // its rows are
	OtherBasis                  // its columns are a basis of the kernel, but not the reduced one
	OtherInRows                 // its rows are
)

// CompareBasis compares given with the basis that s proves. Field elements are compared
// modulo the prime, so -1 matches p-1.
func CompareBasis(given *matrix.Matrix, s *verify.Statement) Likeness {
	if given.Digest() == s.Basis.Digest() {
		return SameBasis
	}
	if s.Field != nil { // each element has one number
		return Unlike
	}
	prime := s.Modulus
	if prime == nil {
		prime = formula.RandomPrime()
	}
	proven := vectors((*rational.Matrix)(s.Basis), false, prime)
	for _, inRows := range []bool{false, true} {
		length, count, same, other := given.Rows(), given.Cols(), SameBasis, OtherBasis
		if inRows {
			length, count, same, other = count, length, SameInRows, OtherInRows
		}
		if length != s.Basis.Rows() || count != s.Basis.Cols() {
			continue
		}
		switch own := vectors((*rational.Matrix)(given), inRows, prime); {
		case len(own) != len(proven):
		case (inRows || s.Modulus != nil) && slices.EqualFunc(own, proven, vector.equals):
			return same
		case sameSpan(own, proven, prime):
			return other
		}
	}
	return Unlike
}

// A vector holds its nonzero entries modulo a prime, by place.
type vector map[uint32]*big.Int

func (v vector) equals(w vector) bool {
	return maps.EqualFunc(v, w, func(x, y *big.Int) bool { return x.Cmp(y) == 0 })
}

// add adds x to one entry, and keeps x.
func (v vector) add(place uint32, x, prime *big.Int) {
	if earlier := v[place]; earlier != nil {
		x.Add(x, earlier)
	}
	if v[place] = x.Mod(x, prime); x.Sign() == 0 {
		delete(v, place)
	}
}

// vectors returns the columns or the rows of m, or none if the prime divides a denominator.
func vectors(m *rational.Matrix, inRows bool, prime *big.Int) []vector {
	places, owners := m.Pattern()
	count := m.Cols()
	if inRows {
		places, owners, count = owners, places, m.Rows()
	}
	list := make([]vector, count)
	for j := range list {
		list[j] = vector{}
	}
	for k, place := range places {
		x := m.Rat(k)
		inverse := new(big.Int).ModInverse(x.Denom(), prime)
		if inverse == nil {
			return nil
		}
		list[owners[k]].add(place, inverse.Mul(inverse, x.Num()), prime)
	}
	return list
}

// spanWork is the most steps that are spent on explaining a rejection: a few seconds.
const spanWork = 1 << 24

// sameSpan reports whether the vectors own are independent and lie in the span of as many
// proven ones. It changes own.
func sameSpan(own, proven []vector, prime *big.Int) bool {
	work := spanWork
	// extends reduces v by an echelon form, whose vectors are listed by their last places,
	// and adds what is left of it.
	extends := func(echelon map[uint32]vector, v vector) bool {
		for len(v) > 0 && work > 0 {
			last := slices.Max(slices.Collect(maps.Keys(v)))
			pivot := echelon[last]
			if pivot == nil {
				echelon[last] = v
				return true
			}
			factor := new(big.Int).ModInverse(pivot[last], prime)
			factor.Mul(factor, v[last]).Neg(factor).Mod(factor, prime)
			work -= len(v)/8 + len(pivot)
			for place, x := range pivot {
				v.add(place, new(big.Int).Mul(factor, x), prime)
			}
		}
		return false
	}
	kernel, spanned := map[uint32]vector{}, map[uint32]vector{}
	for _, v := range proven {
		extends(kernel, v)
	}
	for _, v := range own {
		if extends(kernel, maps.Clone(v)) || !extends(spanned, v) {
			return false
		}
	}
	return true
}
