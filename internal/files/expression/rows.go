package expression

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sort"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/entries"
)

// A number is an integer below 2^62 in size, unless long is set.
type number struct {
	short int64
	long  *big.Rat
}

func entry(m *matrix, k int) number {
	if x, ok := m.Small(k); ok && -rational.LongBit < x && x < rational.LongBit {
		return number{short: x}
	}
	return number{long: m.Rat(k)}
}

func (x number) rat() *big.Rat {
	if x.long == nil {
		return big.NewRat(x.short, 1)
	}
	return x.long
}

func (x number) isZero() bool { return x.short == 0 && (x.long == nil || x.long.Sign() == 0) }

// A term is an entry of a sparse row.
type term struct {
	col int
	number
}

// A writer multiplies sparse rows by expressions, exactly. It counts its work in
// short terms, and stops with errTooMuch before that passes the limit.
type writer struct {
	work, limit float64
	chargeZeros bool              // see WriteOutCharging
	byColumn    map[*matrix][]int // the entries of a list, ordered by column
}

var errTooMuch = errors.New("too much work")

func (w *writer) spend(work float64) {
	if w.work += work; w.work > w.limit {
		run.StopIf(errTooMuch)
	}
}

// long returns the result of an operation on long numbers. A fraction costs a gcd.
func (w *writer) long(op func(z, x, y *big.Rat) *big.Rat, a, b number) number {
	x, y := a.rat(), b.rat()
	words := float64(rational.Height(x)+rational.Height(y)) / 64
	if w.spend(1 + math.Floor(words/4) + math.Floor(words*words/1024)); !x.IsInt() || !y.IsInt() {
		w.spend(2 + math.Floor(words*words/16))
	}
	return number{long: op(new(big.Rat), x, y)}
}

func (w *writer) mul(x, y number) number {
	length := func(x int64) int { return bits.Len64(uint64(max(x, -x))) }
	switch {
	case x.long == nil && y.long == nil && length(x.short)+length(y.short) <= 62:
		return number{short: x.short * y.short}
	case x.short == 1:
		return y
	case y.short == 1:
		return x
	}
	return w.long((*big.Rat).Mul, x, y)
}

func (w *writer) add(x, y number) number {
	if z := x.short + y.short; x.long == nil && y.long == nil && max(z, -z) < rational.LongBit {
		return number{short: z}
	}
	return w.long((*big.Rat).Add, x, y)
}

// merge sorts terms by column, sums those in one column, and drops zeros.
func (w *writer) merge(terms []term) []term {
	slices.SortFunc(terms, func(x, y term) int { return cmp.Compare(x.col, y.col) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].col == t.col {
			merged[last].number = w.add(merged[last].number, t.number)
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t term) bool { return t.isZero() })
}

// row returns row i of m, or of its transpose.
func (w *writer) row(m *matrix, transposed bool, i int) []term {
	return w.times([]term{{i, number{short: 1}}}, m, transposed)
}

// times returns the row x times m, or times its transpose. Rows are sorted by column.
func (w *writer) times(x []term, m *matrix, transposed bool) (y []term) {
	w.spend(1)
	parts := m.Parts()
	_, cols := shape(m, transposed)
	switch kind := m.Kind(); kind {
	case rational.Identity:
		w.spend(float64(len(x)))
		return slices.Clone(x)
	case rational.Ones:
		var sum number
		for _, t := range x {
			sum = w.add(sum, t.number)
		}
		if w.spend(float64(len(x))); sum.isZero() && !w.chargeZeros {
			return nil
		}
		w.spend(float64(cols))
		for j := range cols {
			y = append(y, term{j, sum})
		}
	case rational.Transpose:
		return w.times(x, parts[0], !transposed)
	case rational.Product:
		if transposed {
			return w.times(w.times(x, parts[1], true), parts[0], true)
		}
		return w.times(w.times(x, parts[0], false), parts[1], false)
	case rational.Sum:
		y = append(w.times(x, parts[0], transposed), w.times(x, parts[1], transposed)...)
	case rational.Stack:
		top := parts[0].Rows()
		if transposed {
			return append(w.times(x, parts[0], true), shifted(w.times(x, parts[1], true), top)...)
		}
		cut := sort.Search(len(x), func(k int) bool { return x[k].col >= top })
		y = append(w.times(x[:cut], parts[0], false), w.times(shifted(slices.Clone(x[cut:]), -top), parts[1], false)...)
	default:
		for _, t := range x {
			if y = w.appendRow(y, m, transposed, t); len(y) > 4*cols {
				y = w.merge(y)
			}
		}
	}
	return w.merge(y)
}

func shape(m *matrix, transposed bool) (rows, cols int) {
	if transposed {
		return m.Cols(), m.Rows()
	}
	return m.Rows(), m.Cols()
}

func shifted(x []term, by int) []term {
	for k := range x {
		x[k].col += by
	}
	return x
}

// appendRow appends x times the row that x names, of a list of entries or of a
// Toeplitz, Hankel or Kronecker node.
func (w *writer) appendRow(y []term, m *matrix, transposed bool, x term) []term {
	i := x.col
	if m.Kind() == rational.Kronecker {
		rows, cols := shape(m.Parts()[1], transposed)
		left, right := w.row(m.Parts()[0], transposed, i/rows), w.row(m.Parts()[1], transposed, i%rows)
		w.spend(float64(len(left) * len(right)))
		for _, a := range left {
			scale := w.mul(x.number, a.number)
			for _, b := range right {
				y = append(y, term{a.col*cols + b.col, w.mul(scale, b.number)})
			}
		}
		return y
	}

	// The row is the entries of a list whose key is from first to first + count - 1.
	source, first, count := m, i, 1
	if m.IsExpression() {
		source = m.Parts()[0]
		if _, count = shape(m, transposed); m.Kind() == rational.Toeplitz && transposed {
			first = m.Cols() - 1 - i
		}
	}
	keys, others := source.Pattern()
	order := func(k int) int { return k }
	if transposed && !m.IsExpression() {
		sorted := w.columnOrder(m)
		keys, others, order = others, keys, func(k int) int { return sorted[k] }
	}
	find := func(key int) int {
		return sort.Search(len(keys), func(k int) bool { return int(keys[order(k)]) >= key })
	}
	from, to := find(first), find(first+count)
	w.spend(float64(1 + to - from))
	for k := from; k < to; k++ {
		col := int(others[order(k)]) + int(keys[order(k)]) - first
		if m.Kind() == rational.Toeplitz && !transposed {
			col = count - 1 - col
		}
		value := entry(source, order(k))
		if value.long != nil {
			w.spend(float64(rational.Height(value.long) / 256))
		}
		y = append(y, term{col, w.mul(x.number, value)})
	}
	return y
}

func (w *writer) columnOrder(m *matrix) []int {
	if w.byColumn[m] == nil {
		_, cols := m.Pattern()
		order := make([]int, len(cols))
		for k := range order {
			order[k] = k
		}
		slices.SortFunc(order, func(k, l int) int { return cmp.Compare(cols[k], cols[l]) })
		w.byColumn[m] = order
	}
	return w.byColumn[m]
}

// WriteOut returns m as a list of entries, or nil if that takes more than so much
// work. An entry takes about one unit for each node that it passes through. The
// outcome depends on m and the limit alone.
func WriteOut(m *matrix, limit float64) *matrix { return WriteOutCharging(m, limit, false) }

// WriteOutCharging is WriteOut. With zeros set, zero times a row of ones counts as a full row.
func WriteOutCharging(m *matrix, limit float64, zeros bool) (written *matrix) {
	if !m.IsExpression() {
		return m
	}
	if float64(m.Rows()) > limit {
		return nil
	}
	defer run.Catch(new(error))
	w, b := &writer{chargeZeros: zeros, byColumn: map[*matrix][]int{}}, entries.NewBuilder(m.Rows(), m.Cols())
	for i := range m.Rows() {
		// Give up early if the rows so far have taken far more than their share.
		w.limit = min(limit, math.Floor(limit/8)+math.Floor(3*limit*float64(i+1)/float64(m.Rows())))
		for _, t := range w.row(m, false, i) {
			if t.long == nil {
				b.AddInt(i, t.col, t.short)
			} else {
				w.spend(float64(rational.Height(t.long) / 256))
				b.AddRat(i, t.col, t.long)
			}
		}
	}
	written, _ = b.Build() // it fails only for a fraction that is too long to store
	return written
}

// A Position is a row and a column, counted from 0.
type Position struct{ Row, Col int }

// Entries yields the nonzero entries of an expression by row and then column, and holds
// one row at a time. The caller owns each value.
func Entries(m *matrix) iter.Seq2[Position, *big.Rat] {
	return func(yield func(Position, *big.Rat) bool) {
		w := &writer{limit: math.Inf(1), byColumn: map[*matrix][]int{}}
		for i := range m.Rows() {
			for _, t := range w.row(m, false, i) {
				if !yield(Position{i, t.col}, new(big.Rat).Set(t.rat())) {
					return
				}
			}
		}
	}
}
