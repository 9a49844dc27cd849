package numeric

import (
	"math"
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/rational"
	"wproof/internal/product/csr"
)

const (
	// longestEntry is the most bits in an entry. Squares of such numbers, and sums
	// of those, are well within the range of a double.
	longestEntry = 400
	// If a row's magnitudes add up to more than 2^shortRow, the entries are cut
	// into limbs of limbBits.
	shortRow, limbBits = 30, 20
	// exactBits bounds each of two integers that are added in doubles. Twice
	// that bound leaves another bit for a carry below 2^53.
	exactBits = 51
)

// A system is an integer matrix with its rows and columns multiplied by integers, so
// that it is symmetric if it can be, and well scaled.
type system struct {
	matrix              // the entries, rounded to doubles
	limbs     []*matrix // the exact entries: the sum of limbs[t]·2^(t·limbBits)
	extra     *big.Int  // the determinant has been multiplied by ± this
	symmetric bool
	entryBits int // of the longest entry
	digitBits int // a product of a limb with a vector within 2^digitBits is within 2^exactBits

	rowScales, colScales []float64 // by which the rows and columns have been multiplied
}

// bitLen returns the least e with |x| < 2^e, for x that is not 0.
func bitLen(x float64) int {
	_, e := math.Frexp(x)
	return e
}

func largestOf(values []float64) (most float64) {
	for _, v := range values {
		if v = math.Abs(v); v > most {
			most = v
		}
	}
	return most
}

// newSystem returns nil if the entries of a are too long. No row of a may be empty. The
// result is the same on every machine, so a saved expansion can be continued on another.
func newSystem(a *rational.Matrix) *system {
	pattern := csr.PatternOf(a)
	s := &system{matrix: matrix{csr.From(pattern, make([]float64, a.Nonzeros()))}}
	var x, den big.Int
	for k := range s.Val {
		if v, ok := a.Small(k); ok {
			s.Val[k] = float64(v)
			continue
		}
		if a.Fraction(k, &x, &den); x.BitLen() > longestEntry {
			return nil
		}
		s.Val[k], _ = x.Float64()
	}

	// Entry (i, j) is multiplied by rows[i]·cols[j], and each of those is exactly a double.
	n := s.Count()
	rows, cols := s.symmetrizer(a), slices.Repeat([]float64{1}, n)
	if s.symmetric = rows != nil; s.symmetric {
		s.scale(rows, cols)
	} else {
		rows = slices.Clone(cols)
	}
	if diagonal := s.positiveDiagonal(); diagonal != nil {
		if shifts := evenDiagonal(diagonal); shifts != nil {
			cols = powersOfTwo(shifts)
			s.scale(cols, cols)
			for i := range rows {
				rows[i] *= cols[i]
			}
		}
	} else if shifts := s.evenColumns(); shifts != nil {
		ones := cols
		cols, s.symmetric = powersOfTwo(shifts), false
		s.scale(ones, cols)
	}
	if s.entryBits = bitLen(min(largestOf(s.Val), math.MaxFloat64)); s.entryBits > longestEntry {
		return nil
	}

	var factors []*big.Int
	for _, v := range slices.Concat(rows, cols) {
		if v = math.Abs(v); v != 1 {
			factors = append(factors, integer(v))
		}
	}
	s.extra, s.rowScales, s.colScales = factor.IntProduct(factors), rows, cols
	limbs := []*matrix{&s.matrix}
	if s.rowBits() > shortRow {
		limbs = s.cut(a, rows, cols)
	}
	s.digitBits = exactBits
	for _, limb := range limbs {
		s.limbs, s.digitBits = append(s.limbs, limb.compact()), min(s.digitBits, exactBits-limb.rowBits())
	}
	return s
}

func integer(v float64) *big.Int {
	x, _ := big.NewFloat(v).Int(nil)
	return x
}

func powersOfTwo(shifts []int) []float64 {
	powers := make([]float64, len(shifts))
	for i, shift := range shifts {
		powers[i] = math.Ldexp(1, shift)
	}
	return powers
}

func (a *matrix) scale(rows, cols []float64) {
	for i, r := range rows {
		at, values := a.Line(i)
		for k, j := range at {
			values[k] *= r * cols[j]
		}
	}
}

// rowBits returns the length of the greatest sum of a row's magnitudes.
func (a *matrix) rowBits() int {
	most := 1.0
	for i := range a.Count() {
		sum := 0.0
		for _, v := range a.Val[a.Ptr[i]:a.Ptr[i+1]] {
			sum += math.Abs(v)
		}
		most = max(most, sum)
	}
	return bitLen(most)
}

// cut returns the limbs of the scaled entries of a. A limb has the sign of its entry.
func (s *system) cut(a *rational.Matrix, rows, cols []float64) []*matrix {
	limbs := make([]*matrix, s.entryBits/limbBits+1)
	for t := range limbs {
		limbs[t] = newMatrix(s.Ptr, s.Idx, make([]float64, len(s.Val)))
	}
	colFactors := make([]*big.Int, len(cols))
	for j, c := range cols {
		colFactors[j] = integer(c)
	}
	var x, y, den big.Int
	for i, r := range rows {
		rowFactor := integer(r)
		for k := s.Ptr[i]; k < s.Ptr[i+1]; k++ {
			a.Fraction(k, &x, &den)
			sign := float64(x.Mul(y.Mul(&x, rowFactor), colFactors[s.Idx[k]]).Sign())
			for t := 0; x.Sign() != 0; t++ {
				limbs[t].Val[k] = sign * float64(x.Bits()[0]%(1<<limbBits))
				x.Rsh(x.Abs(&x), limbBits)
			}
		}
	}
	return limbs
}

// diagonal returns the entries on the diagonal.
func (a *matrix) diagonal() []float64 {
	d := make([]float64, a.Count())
	for i := range d {
		cols, values := a.Line(i)
		if k, ok := slices.BinarySearch(cols, uint32(i)); ok {
			d[i] = values[k]
		}
	}
	return d
}

// positiveDiagonal returns the diagonal if s may be positive definite, and otherwise nil.
func (s *system) positiveDiagonal() []float64 {
	if !s.symmetric {
		return nil
	}
	d := s.diagonal()
	for i := range d {
		cols, values := s.Line(i)
		for k, j := range cols {
			// The minor of the rows i and j must be positive, up to rounding.
			if d[i] <= 0 || values[k]*values[k] > d[i]*d[j]*(1+1e-9) {
				return nil
			}
		}
	}
	return d
}
