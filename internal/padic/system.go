package padic

import (
	"math/big"
	"math/bits"

	"wproof/internal/exact"
	"wproof/internal/word"
)

// A system is an integer matrix laid out for exact products. In a short row the
// magnitudes sum to less than 2^62. As digits are below p, its residual never
// exceeds that sum, once the start has died away.
type system struct {
	ptr       []int
	col       []uint32
	short     []int64      // by entry
	long      [][]*big.Int // by row; nil for a short one
	symmetric bool
}

func newSystem(a *exact.Matrix) *system {
	rows, cols := a.Pattern()
	s := &system{
		ptr: rowStarts(a), col: cols, short: make([]int64, len(rows)),
		long: make([][]*big.Int, a.Rows()), symmetric: symmetric(a),
	}
	for i := range s.long {
		var sum uint64
		for k := s.ptr[i]; k < s.ptr[i+1] && sum < 1<<62; k++ {
			v, ok := a.Small(k)
			s.short[k], sum = v, sum+uint64(max(v, -v))
			if !ok {
				sum = 1 << 62
			}
		}
		for k := s.ptr[i]; k < s.ptr[i+1] && sum >= 1<<62; k++ {
			s.long[i] = append(s.long[i], a.Rat(k).Num())
		}
	}
	return s
}

func rowStarts(a *exact.Matrix) []int {
	rows, _ := a.Pattern()
	ptr := make([]int, a.Rows()+1)
	for _, i := range rows {
		ptr[i+1]++
	}
	for i := range a.Rows() {
		ptr[i+1] += ptr[i]
	}
	return ptr
}

// symmetric reports whether the square matrix a is its own transpose.
func symmetric(a *exact.Matrix) bool {
	rows, cols := a.Pattern()
	next := rowStarts(a) // the entries of a column come in the order of those of its row
	for k, j := range cols {
		mirror := next[j]
		next[j]++
		if mirror == len(rows) || rows[mirror] != j || cols[mirror] != rows[k] {
			return false
		}
		x, xOK := a.Small(k)
		y, yOK := a.Small(mirror)
		if xOK != yOK || xOK && x != y || !xOK && a.Rat(k).Cmp(a.Rat(mirror)) != 0 {
			return false
		}
	}
	return true
}

// A residual is a vector of integers, which are long where the system's rows are.
type residual struct {
	short []int64
	long  []*big.Int
}

func (s *system) newResidual() residual {
	r := residual{make([]int64, len(s.long)), make([]*big.Int, len(s.long))}
	for i, row := range s.long {
		if row != nil {
			r.long[i] = new(big.Int)
		}
	}
	return r
}

func (r residual) set(i int, v int64) {
	if r.long[i] != nil {
		r.long[i].SetInt64(v)
	} else {
		r.short[i] = v
	}
}

func (r residual) reduce(dst []uint64, m *word.Modulus) {
	var t, p big.Int
	p.SetUint64(m.P)
	for i, v := range r.short {
		if r.long[i] != nil {
			dst[i] = t.Mod(r.long[i], &p).Uint64()
		} else {
			dst[i] = m.FromInt(v)
		}
	}
}

// mul returns the product of x and y in two's complement.
func mul(x int64, y uint64) (hi, lo uint64) {
	hi, lo = bits.Mul64(uint64(x), y)
	return hi - y&uint64(x>>63), lo
}

// dot returns Σ r[i]·y[i], for y below 2^63.
func (r residual) dot(y []uint64) *big.Int {
	var sum, t, digit big.Int
	var top, hi, lo, carry uint64
	for i, v := range r.short {
		if r.long[i] != nil {
			sum.Add(&sum, t.Mul(r.long[i], digit.SetUint64(y[i])))
			continue
		}
		h, l := mul(v, y[i])
		lo, carry = bits.Add64(lo, l, 0)
		hi, carry = bits.Add64(hi, h, carry)
		top += carry + uint64(int64(h)>>63)
	}
	t.SetInt64(int64(top))
	for _, w := range []uint64{hi, lo} {
		t.Add(t.Lsh(&t, 64), digit.SetUint64(w))
	}
	return sum.Add(&sum, &t)
}

// advance sets next to (r - A·y)/p. It reports whether y is reduced and the
// division is exact, which proves y right.
func (s *system) advance(next, r residual, y []uint64, p uint64) bool {
	var t, digit, prime big.Int
	prime.SetUint64(p)
	inverse := word.Inverse64(p)
	for i, row := range s.long {
		if y[i] >= p {
			return false
		}
		cols := s.col[s.ptr[i]:s.ptr[i+1]]
		if row != nil {
			z := next.long[i].Set(r.long[i])
			for k, j := range cols {
				z.Sub(z, t.Mul(row[k], digit.SetUint64(y[j])))
			}
			if z.QuoRem(z, &prime, &t); t.Sign() != 0 {
				return false
			}
			continue
		}
		hi, lo, borrow := uint64(r.short[i]>>63), uint64(r.short[i]), uint64(0)
		for k, v := range s.short[s.ptr[i]:s.ptr[i+1]] {
			h, l := mul(v, y[cols[k]])
			lo, borrow = bits.Sub64(lo, l, 0)
			hi, _ = bits.Sub64(hi, h, borrow)
		}
		next.short[i] = int64(lo * inverse)
		if h, _ := mul(next.short[i], p); h != hi {
			return false
		}
	}
	return true
}
