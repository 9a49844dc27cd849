package signature

import (
	"cmp"
	"context"
	"slices"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// An Elimination is that of a symmetric matrix modulo a large prime, by congruences alone. So a
// pivot lies on the diagonal, or is one of a pair at (i, j) and (j, i), where the entry (i, i) is zero.
// Package elim cannot serve here, since it is free to take any pivot.
//
// It looks left: a row of the Schur complement is computed when it is wanted, from the earlier
// pivots. So the choice of each pivot may depend on the values.
type Elimination struct {
	Rows, Cols []uint32
	d          []uint64

	modulus word.Modulus
	steps   []step
	entries float64 // in the factors
	cost    float64 // in nominal nanoseconds

	pattern  csr.Pattern
	values   []uint64
	position []uint32   // of each index in the order
	gone     []bool     // the columns that are done with
	updates  [][]update // of each row that is not
	sums     []word.Sum // the row being computed,
	seen     []bool     // and which of its sums are in use
	touched  []uint32
}

// A line is a sparse row or column, whose indices are in the order of the elimination.
type line struct {
	idx []uint32
	val []uint64
}

// at returns the entry at index i.
func (l line) at(i uint32) uint64 {
	if t := slices.Index(l.idx, i); t >= 0 {
		return l.val[t]
	}
	return 0
}

// without returns l with no entry at index i, which it must have.
func (l line) without(i uint32) line {
	t := slices.Index(l.idx, i)
	if t == 0 {
		return line{l.idx[1:], l.val[1:]}
	}
	return line{slices.Concat(l.idx[:t], l.idx[t+1:]), slices.Concat(l.val[:t], l.val[t+1:])}
}

// A step is the rest of a pivot's row and of its column.
type step struct {
	row, column line
	inverse     uint64
	dead        int // so many of the row's first columns are gone
}

// An update adds a multiple of a step's row.
type update struct {
	step   int
	factor uint64
}

// newElimination reduces a modulo p, which must divide no denominator. The order lists all indices.
func newElimination(a *rational.Matrix, pattern csr.Pattern, order []uint32, p uint64) *Elimination {
	n := len(order)
	e := &Elimination{
		modulus: word.New(p), pattern: pattern, values: make([]uint64, a.Nonzeros()), position: csr.Places(order, n),
		gone: make([]bool, n), updates: make([][]update, n), sums: make([]word.Sum, n), seen: make([]bool, n),
	}
	a.Residues(e.values, p)
	return e
}

// search takes pivots in the given order until nothing is left. An index whose diagonal entry is zero
// waits for the first later one that it is joined to. The entries between waiting indices are zero and
// stay so. Hence those that wait to the end are the kernel's, and the fill is about what the order promised.
func (e *Elimination) search(ctx context.Context, order []uint32) error {
	meter := run.Phase(ctx, "finding the pivots", int64(len(order)))
	defer meter.Done()
	for _, j := range order {
		if err := e.goOn(ctx); err != nil {
			return err
		}
		switch row := e.row(j); {
		case len(row.idx) == 0:
			e.gone[j], e.updates[j] = true, nil
		case row.idx[0] == j:
			e.single(j, row)
		case e.position[row.idx[0]] < e.position[j]:
			// Two single pivots leave what the pair does. They cause more fill on the way, but the
			// lanes take half the time if there is no pair at all.
			i := row.idx[0]
			if waiting := e.row(i); row.at(j) != 0 && len(row.idx) <= 2*len(waiting.idx)+8 {
				e.single(j, row)
				e.single(i, e.row(i))
			} else {
				e.pair(i, j, waiting, row)
			}
		}
		meter.Add(1)
	}
	return nil
}

// repeat takes the given pivots modulo p. It returns nil if they do not suit that prime.
func repeat(ctx context.Context, a *rational.Matrix, pattern csr.Pattern, rows, cols []uint32, p uint64) (*Elimination, error) {
	e := newElimination(a, pattern, slices.Concat(rows, sparse.Others(rows, a.Rows())), p)
	meter := run.Phase(ctx, "eliminating", int64(len(rows)))
	defer meter.Done()
	for k := 0; k < len(rows); k = len(e.d) {
		if err := e.goOn(ctx); err != nil {
			return nil, err
		}
		i, j := rows[k], cols[k]
		switch row := e.row(i); {
		case row.at(j) == 0 || i != j && row.at(i) != 0:
			return nil, nil
		case i == j:
			e.single(i, row)
		default:
			e.pair(i, j, row, e.row(j))
		}
		meter.Add(int64(len(e.d) - k))
	}
	return e, nil
}

// goOn returns an error once the context has ended, or the factors have outgrown the memory.
func (e *Elimination) goOn(ctx context.Context) error {
	return cmp.Or(ctx.Err(), run.Reserve(ctx, "the elimination", cost.ExactEntryBytes*e.entries))
}

// row returns row i of the Schur complement.
func (e *Elimination) row(i uint32) line {
	sums, seen, touched := e.sums, e.seen, e.touched[:0]
	add := func(factor uint64, idx []uint32, val []uint64) {
		for t, j := range idx {
			if sums[j] = sums[j].Add(factor, val[t]); !seen[j] {
				seen[j], touched = true, append(touched, j)
			}
		}
		e.cost += cost.ExactProduct * float64(len(idx))
	}
	add(1, e.pattern.At(int(i)), e.values[e.pattern.Ptr[i]:])
	for _, u := range e.updates[i] {
		s := &e.steps[u.step]
		for s.dead < len(s.row.idx) && e.gone[s.row.idx[s.dead]] {
			s.dead++
		}
		add(u.factor, s.row.idx[s.dead:], s.row.val[s.dead:])
	}
	alive := touched[:0]
	for _, j := range touched {
		var x uint64
		if !e.gone[j] {
			x = e.modulus.Total(sums[j])
		}
		if sums[j], seen[j] = (word.Sum{Lo: x}), false; x != 0 {
			alive = append(alive, j)
		}
	}
	slices.SortFunc(alive, func(x, y uint32) int { return cmp.Compare(e.position[x], e.position[y]) })
	row := line{slices.Clone(alive), make([]uint64, len(alive))}
	for t, j := range alive {
		row.val[t], sums[j].Lo = sums[j].Lo, 0
	}
	e.touched, e.cost = touched, e.cost+cost.ExactEntry*float64(len(alive)+4)
	return row
}

func (e *Elimination) single(i uint32, row line) {
	rest := row.without(i)
	e.take(i, i, row.at(i), rest, rest)
}

// pair takes the pivots (i, j) and (j, i). As the entry (i, i) is zero, the first leaves column i as it was.
func (e *Elimination) pair(i, j uint32, rowI, rowJ line) {
	d, rest := rowI.at(j), rowI.without(j)
	e.take(i, j, d, rest, rowJ.without(i))
	e.take(j, i, d, e.row(j).without(i), rest)
}

// take records the pivot d at (i, j), and what it adds to each row of its column.
func (e *Elimination) take(i, j uint32, d uint64, row, column line) {
	inverse := e.modulus.Inv(d)
	for t, x := range column.idx {
		e.updates[x] = append(e.updates[x], update{len(e.steps), e.modulus.Mul(column.val[t], e.modulus.Neg(inverse))})
	}
	e.Rows, e.Cols, e.d = append(e.Rows, i), append(e.Cols, j), append(e.d, d)
	e.steps, e.entries = append(e.steps, step{row: row, column: column, inverse: inverse}), e.entries+float64(len(column.idx))
	e.gone[j], e.updates[i] = true, nil
}

// Sweep is that of the factors of package elim.
func (e *Elimination) Sweep(ctx context.Context, left, right gf.Block[uint64], round func(k int, x, z []uint64)) error {
	meter := run.Phase(ctx, "proving the pivots", int64(len(e.steps)))
	defer meter.Done()
	x, z := make([]uint64, right.Cols), make([]uint64, left.Cols)
	combine := func(into []uint64, l line, b gf.Block[uint64], scale uint64) {
		for c := range into {
			var sum word.Sum
			for t, i := range l.idx {
				sum = sum.Add(l.val[t], b.Data[int(i)*b.Cols+c])
			}
			into[c] = e.modulus.Mul(e.modulus.Total(sum), scale)
		}
	}
	for k, s := range slices.Backward(e.steps) {
		if err := ctx.Err(); err != nil {
			return err
		}
		combine(x, s.row, right, s.inverse)
		combine(z, s.column, left, s.inverse)
		round(k, x, z)
		meter.Add(1)
	}
	return nil
}
