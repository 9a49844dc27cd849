// Package submatrix cuts the diagonal blocks out of a rational matrix, scales them to
// integers, bounds their size, and reduces them modulo primes.
package submatrix

import (
	"math"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// A Submatrix is a copy of a square block, as a list of entries that can be rescaled in place.
type Submatrix struct {
	Order      int
	Row, Col   []uint32
	Num, den   []big.Int // den is nil if all entries are integers
	Transposed bool      // by Orient
}

// Cut returns a block of a, whose pattern is p.
func Cut(a *rational.Matrix, p csr.Pattern, where blockform.Block) *Submatrix {
	b := &Submatrix{Order: len(where.Rows)}
	most, whole := 0, len(where.Cols) == a.Cols()
	for _, i := range where.Rows {
		most += min(p.Ptr[i+1]-p.Ptr[i], len(where.Cols))
	}
	places := make([]int, 0, most)
	b.Row, b.Col = make([]uint32, 0, most), make([]uint32, 0, most)
	for t, i := range where.Rows {
		for k := p.Ptr[i]; k < p.Ptr[i+1]; k++ {
			j, inside := int(p.Idx[k]), true
			if !whole {
				j, inside = slices.BinarySearch(where.Cols, p.Idx[k])
			}
			if inside {
				b.Row, b.Col, places = append(b.Row, uint32(t)), append(b.Col, uint32(j)), append(places, k)
			}
		}
	}
	b.Num = make([]big.Int, len(places))
	if !a.IsInteger() {
		b.den = make([]big.Int, len(places))
	}
	den, words := new(big.Int), make([]big.Word, len(places))
	for t, k := range places {
		b.Num[t].SetBits(words[t : t : t+1]) // spares most entries an allocation
		if b.den != nil {
			den = &b.den[t]
		}
		a.Fraction(k, &b.Num[t], den)
	}
	return b
}

// denominators returns the least common denominator of each line, given the
// line of each entry.
func (b *Submatrix) denominators(line []uint32) []*big.Int {
	lcms := make([]*big.Int, b.Order)
	for i := range lcms {
		lcms[i] = big.NewInt(1)
	}
	for k := range b.den {
		LCM(lcms[line[k]], &b.den[k])
	}
	return lcms
}

// LCM sets z to the least common multiple of z and x, which are positive.
func LCM(z, x *big.Int) {
	var t big.Int
	if !isOne(x) && t.Rem(z, x).Sign() != 0 {
		z.Mul(z, t.Quo(x, t.GCD(nil, nil, &t, x)))
	}
}

// Orient transposes b if its columns have shorter common denominators than its rows.
func (b *Submatrix) Orient() {
	if b.den == nil || b.Order == 1 {
		return
	}
	size := func(line []uint32) (bits int) {
		for _, d := range b.denominators(line) {
			bits += d.BitLen()
		}
		return bits
	}
	if size(b.Col) < size(b.Row) {
		b.Row, b.Col, b.Transposed = b.Col, b.Row, true
	}
}

// ClearDenominators multiplies each row by its least common denominator, and returns those.
func (b *Submatrix) ClearDenominators() []*big.Int {
	var t big.Int
	lcms := b.denominators(b.Row)
	for k := range b.den {
		b.Num[k].Mul(&b.Num[k], t.Quo(lcms[b.Row[k]], &b.den[k]))
	}
	b.den = nil
	return lcms
}

// MakePrimitive scales rows and columns until each is integers with no common
// factor. The old determinant is num/den times the new one.
func (b *Submatrix) MakePrimitive() (num, den *big.Int) {
	lcms := b.ClearDenominators()
	var contents []*big.Int
	for _, line := range [][]uint32{b.Row, b.Col} {
		gcds := make([]big.Int, b.Order)
		for k, i := range line {
			if !isOne(&gcds[i]) {
				gcd(&gcds[i], &b.Num[k])
			}
		}
		for k, i := range line {
			if !isOne(&gcds[i]) {
				b.Num[k].Quo(&b.Num[k], &gcds[i])
			}
		}
		for i := range gcds {
			if !isOne(&gcds[i]) {
				contents = append(contents, &gcds[i])
			}
		}
	}
	return factor.IntProduct(contents), factor.IntProduct(slices.DeleteFunc(lcms, isOne))
}

// gcd sets z ≥ 0 to the greatest common divisor of z and x.
func gcd(z, x *big.Int) {
	if !z.IsUint64() || x.BitLen() > 63 {
		z.GCD(nil, nil, z, x)
		return
	}
	u, v := z.Uint64(), uint64(max(x.Int64(), -x.Int64()))
	for u != 0 {
		u, v = v%u, u
	}
	z.SetUint64(v)
}

// logNorms returns an upper bound on the logarithm to base 2 of the length of
// each line of an integer block, and 0 for an empty line.
func (b *Submatrix) logNorms(line []uint32) []float64 {
	// A line is shifted until its longest entry has 62 bits, so no square overflows a
	// float64. The 1e-6 covers rounding: a sum of 2^31 terms is off by under 2^-22 of itself.
	shift, sums := make([]int, b.Order), make([]float64, b.Order)
	for k, i := range line {
		shift[i] = max(shift[i], b.Num[k].BitLen()-62)
	}
	var t big.Int
	for k, i := range line {
		x := float64(t.Rsh(t.Abs(&b.Num[k]), uint(shift[i])).Uint64())
		sums[i] += x * x
	}
	for i, sum := range sums {
		sums[i] = float64(shift[i]) + math.Log2(max(sum, 1))/2 + 1e-6
	}
	return sums
}

// Hadamard returns a number of bits that no minor of an integer block exceeds: the
// product of the lengths of the rows, or that of the columns.
func (b *Submatrix) Hadamard() int {
	var bounds [2]float64
	for side, line := range [][]uint32{b.Row, b.Col} {
		for _, bits := range b.logNorms(line) {
			bounds[side] += bits
		}
	}
	return int(min(bounds[0], bounds[1])) + 1
}

// Matrix returns the block as a matrix.
func (b *Submatrix) Matrix() (*rational.Matrix, error) {
	builder := entries.NewBuilder(b.Order, b.Order)
	r := big.NewRat(1, 1)
	for k := range b.Num {
		i, j, x := int(b.Row[k]), int(b.Col[k]), &b.Num[k]
		if x.IsInt64() && (b.den == nil || isOne(&b.den[k])) {
			builder.AddInt(i, j, x.Int64())
			continue
		}
		// The entry is in lowest terms, so its parts can be set with no gcd.
		if r.Num().Set(x); b.den != nil {
			r.Denom().Set(&b.den[k])
		}
		builder.AddRat(i, j, r)
	}
	return builder.Build()
}

func isOne(x *big.Int) bool { return x.IsInt64() && x.Int64() == 1 }

// A Height bounds the entries of a square rational matrix.
type Height struct {
	// LongestRow and AllRows bound the logarithms to base 2 of the greatest length
	// of a row of numerators, and of the product of those lengths that are not 0.
	LongestRow, AllRows float64
	// Denominator is a common denominator of all entries. RowDenominators is the
	// product of a common denominator for each row, each of which divides it.
	Denominator, RowDenominators *big.Int
}

// HeightOf returns the height of a square matrix.
func HeightOf(a *rational.Matrix) Height {
	all := sparse.Others[uint32](nil, a.Rows())
	b, h := Cut(a, csr.PatternOf(a), blockform.Block{Rows: all, Cols: all}), Height{Denominator: big.NewInt(1)}
	lcms := slices.DeleteFunc(b.denominators(b.Row), isOne)
	for _, d := range lcms {
		LCM(h.Denominator, d)
	}
	h.RowDenominators = factor.IntProduct(lcms)
	for _, bits := range b.logNorms(b.Row) {
		h.LongestRow, h.AllRows = max(h.LongestRow, bits), h.AllRows+bits
	}
	return h
}
