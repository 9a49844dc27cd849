package ring

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
)

// A Core is the Schur complement S that some pivots leave of an integer matrix A. Each pivot is 1
// or -1, and its row has no entry in a later pivot's column. S has the shape of A, with zeros in
// the pivots' rows and columns.
type Core struct {
	A          *rational.Matrix
	Rows, Cols []uint32 // of the pivots
	Rest       []uint32 // the other rows
	Start      []int    // row i of A is its entries from Start[i] to before Start[i+1]
	sign       []uint8  // 0 for a pivot of -1, and 1 for one of 1
}

// NewCore returns the core for distinct rows and distinct columns, or nil if they are no such pivots.
func NewCore(a *rational.Matrix, rows, cols []uint32) *Core {
	s := &Core{A: a, Rows: rows, Cols: cols, Rest: sparse.Others(rows, a.Rows()), Start: make([]int, a.Rows()+1)}
	rowOf, colOf := a.Pattern()
	for i := range s.Start {
		s.Start[i], _ = slices.BinarySearch(rowOf, uint32(i))
	}
	turn := make([]int, a.Cols()) // of each column's pivot
	for t, j := range cols {
		turn[j] = t
	}
	for t, i := range rows {
		var pivot int64
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			if turn[colOf[k]] > t {
				return nil
			} else if x, small := a.Small(k); small && colOf[k] == cols[t] {
				pivot = x
			}
		}
		if pivot != 1 && pivot != -1 {
			return nil
		}
		s.sign = append(s.sign, uint8(pivot+1)/2)
	}
	return s
}

// An Image is a core modulo a number. It multiplies blocks of w columns, which are held row by row.
type Image[T any] struct {
	*Core
	Ring     Ring[T]
	values   []T
	opposite [2]T // of a pivot, by its sign
}

// Reduce returns the image of s in r.
func Reduce[T any](s *Core, r Ring[T]) *Image[T] {
	values := make([]T, s.A.Nonzeros())
	for k := range values {
		values[k] = r.Entry(s.A, k)
	}
	return &Image[T]{s, r, values, [2]T{r.From(big.NewInt(1)), r.From(big.NewInt(-1))}}
}

// Times returns S·x. It changes x in the pivots' columns, so that the result is also A·x.
func (s *Image[T]) Times(x []T, w int) []T {
	_, cols := s.A.Pattern()
	y := make([]T, s.A.Rows()*w)
	for t, i := range slices.Concat(s.Rows, s.Rest) {
		sum := y[int(i)*w:][:w]
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			s.Ring.AddMul(sum, x[int(cols[k])*w:][:w], &s.values[k])
		}
		if s.Ring.Reduce(sum); t < len(s.Rows) {
			s.Ring.AddMul(x[int(s.Cols[t])*w:][:w], sum, &s.opposite[s.sign[t]])
			clear(sum)
		}
	}
	return y
}

// TimesT returns Sᵀ·y. It sets y in the pivots' rows, so that the result is also Aᵀ·y.
func (s *Image[T]) TimesT(y []T, w int) []T {
	_, cols := s.A.Pattern()
	x := make([]T, s.A.Cols()*w)
	for t, i := range slices.Backward(slices.Concat(s.Rows, s.Rest)) {
		weight := y[int(i)*w:][:w]
		if t < len(s.Rows) {
			clear(weight)
			s.Ring.AddMul(weight, x[int(s.Cols[t])*w:][:w], &s.opposite[s.sign[t]])
			s.Ring.Reduce(weight)
		}
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			s.Ring.AddMul(x[int(cols[k])*w:][:w], weight, &s.values[k])
		}
	}
	s.Ring.Reduce(x)
	return x
}

// Columns returns w rows of a, from the given one on, as the columns of a block.
func Columns[T any](r Ring[T], a *rational.Matrix, from, w int) []T {
	rows, cols := a.Pattern()
	block := make([]T, a.Cols()*w)
	for k, _ := slices.BinarySearch(rows, uint32(from)); k < len(rows) && int(rows[k]) < from+w; k++ {
		block[int(cols[k])*w+int(rows[k])-from] = r.Entry(a, k)
	}
	return block
}

// An Operator is a core over a prime field of at most [WordBits] bits.
type Operator struct {
	s *Image[uint64]
	f gf.Field[uint64]
}

// Over returns the core as an operator.
func (s *Core) Over(f gf.Field[uint64]) Operator {
	return Operator{Reduce(s, Words(f.Char().Uint64())), f}
}

func (o Operator) Field() gf.Field[uint64]    { return o.f }
func (o Operator) Shape() (rows, cols int)    { return o.s.A.Rows(), o.s.A.Cols() }
func (o Operator) Scratch() int               { return o.s.A.Rows() + o.s.A.Cols() }
func (o Operator) Cost() float64              { return float64(o.s.A.Nonzeros() + 2*o.Scratch()) }
func (o Operator) Mul(y, x gf.Block[uint64])  { copy(y.Data, o.s.Times(slices.Clone(x.Data), x.Cols)) }
func (o Operator) MulT(x, y gf.Block[uint64]) { copy(x.Data, o.s.TimesT(slices.Clone(y.Data), y.Cols)) }
