package elim

import (
	"context"
	"math"
	"slices"

	"wproof/gf"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// An active matrix is the Schur complement of the pivots taken so far, in a
// form that finds and eliminates one more quickly. It chooses by Markowitz's
// rule: the entry whose row and column have the least product of other entries.
type active[E gf.Elem] struct {
	f    gf.Field[E]
	ops  kernels[E]
	rows []row[E]

	// A column's list of rows may also name rows that have been eliminated or
	// whose entry has cancelled, and name a row twice. Its count is exact.
	lists  [][]uint32
	counts []int32

	// Rows, then columns, under the cost of their best entry when last looked
	// at. A line that has changed since is under the square of its other
	// entries, which is no more than the cost of any entry whose shorter line it is.
	queue queue

	nonzeros           int64
	liveRows, liveCols int // those that are not empty
	cost.Work

	done singles[E]

	// Scratch space of eliminate. The pivot row's columns have slots from 1 on,
	// the pivot's own last, and all other columns share slot 0.
	slot   []uint32 // of each column
	found  []uint32 // for each slot, 1 + where the row being updated has it, or 0
	filled []uint32 // the columns that are new to that row
}

// A row is a sparse vector in no order.
type row[E gf.Elem] struct {
	cols []uint32
	vals []E
	// A long row that keeps meeting short pivot rows gets an index of where its
	// columns are. Otherwise an arrow matrix would take quadratic time.
	index  map[uint32]int32
	wasted int32 // consecutive updates for which an index would have been faster
}

// A row is indexed after indexAfter updates by rows indexRatio times shorter.
const indexRatio, indexAfter = 64, 32

func (r *row[E]) find(j uint32) int {
	if r.index == nil {
		return slices.Index(r.cols, j)
	}
	if at, ok := r.index[j]; ok {
		return int(at)
	}
	return -1
}

func (r *row[E]) remove(at int) {
	last := len(r.cols) - 1
	if r.index != nil {
		r.index[r.cols[last]] = int32(at)
		delete(r.index, r.cols[at])
	}
	r.cols[at], r.vals[at] = r.cols[last], r.vals[last]
	r.cols, r.vals = r.cols[:last], r.vals[:last]
}

// newActive copies a matrix of n columns.
func newActive[E gf.Elem](f gf.Field[E], a csr.Lines[E], n int) *active[E] {
	s := &active[E]{
		f:        f,
		rows:     make([]row[E], a.Count()),
		lists:    make([][]uint32, n),
		counts:   make([]int32, n),
		queue:    newQueue(a.Count() + n),
		nonzeros: int64(len(a.Idx)),
		ops:      newKernels(f),
		slot:     make([]uint32, n),
		done:     newSingles[E](),
	}
	columns := a.Transpose(n)
	for j := range n {
		list := slices.Clip(columns.At(j))
		s.lists[j], s.counts[j] = list, int32(len(list))
		s.liveCols += min(len(list), 1)
		s.requeue(len(s.rows)+j, len(list))
	}
	a.Idx, a.Val = slices.Clone(a.Idx), slices.Clone(a.Val)
	for i := range s.rows {
		cols, vals := a.Line(i)
		s.rows[i] = row[E]{cols: slices.Clip(cols), vals: slices.Clip(vals)}
		s.liveRows += min(len(cols), 1)
		s.requeue(i, len(cols))
	}
	return s
}

// takeSingletons takes the pivots that are alone in their row or column, and so
// change no other entry.
func (s *active[E]) takeSingletons(ctx context.Context) error {
	for s.nonzeros > 0 {
		if len(s.done.d)%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if _, bucket := s.queue.first(); bucket > 0 {
			break
		}
		s.eliminate(s.choose())
	}
	return nil
}

// take takes up to count pivots, and fewer if they are slow or bring much fill.
func (s *active[E]) take(count int) {
	work, nonzeros := s.Scanned+s.Updates+cost.BatchWork, s.nonzeros+s.nonzeros/cost.BatchGrowth
	for ; count > 0 && s.nonzeros > 0 && s.nonzeros <= nonzeros && s.Scanned+s.Updates < work; count-- {
		s.eliminate(s.choose())
	}
}

// requeue notes that a row or column has changed, and now has n entries.
func (s *active[E]) requeue(line, n int) {
	if n == 0 {
		s.queue.remove(line)
		return
	}
	s.queue.put(line, bucketOf(int64(n-1)*int64(n-1)))
}

// A candidate is a pivot, with the number of other entries in its row and column.
type candidate struct {
	row, col     uint32
	across, down int64
}

func (c candidate) cost() int64 { return c.across * c.down }

// choose returns the next pivot of a matrix that is not zero.
func (s *active[E]) choose() candidate {
	for {
		line, bucket := s.queue.first()
		c := candidate{across: math.MaxInt32, down: math.MaxInt32}
		if line < len(s.rows) {
			cols := s.rows[line].cols
			c.row, c.across = uint32(line), int64(len(cols)-1)
			for _, j := range cols {
				if n := int64(s.counts[j] - 1); n < c.down || n == c.down && j == c.row {
					c.col, c.down = j, n
				}
			}
		} else {
			c.col = uint32(line - len(s.rows))
			list := s.column(c.col)
			c.down = int64(len(list) - 1)
			for _, i := range list {
				if n := int64(len(s.rows[i].cols) - 1); n < c.across || n == c.across && i == c.col {
					c.row, c.across = i, n
				}
			}
		}
		s.Lines, s.Scanned = s.Lines+1, s.Scanned+4*max(c.across, c.down)
		actual := bucketOf(c.cost())
		if actual <= bucket {
			return c
		}
		s.queue.put(line, actual)
	}
}

// column returns exactly the rows with an entry in column j.
func (s *active[E]) column(j uint32) []uint32 {
	list := s.lists[j]
	if len(list) > int(s.counts[j]) {
		list = slices.DeleteFunc(list, func(i uint32) bool { return len(s.rows[i].cols) == 0 })
	}
	if len(list) > int(s.counts[j]) {
		slices.Sort(list)
		list = slices.DeleteFunc(slices.Compact(list), func(i uint32) bool { return s.rows[i].find(j) < 0 })
	}
	s.lists[j] = list
	return list
}

// eliminate takes c as the next pivot.
func (s *active[E]) eliminate(c candidate) {
	pivot := s.rows[c.row]
	at := pivot.find(c.col)
	d := pivot.vals[at]
	pivot.index = nil
	pivot.remove(at)
	inverse := s.f.Inv(d)
	s.f.Scale(pivot.vals, pivot.vals, s.f.Neg(inverse))

	s.rows[c.row] = row[E]{}
	s.counts[c.col]--
	for t, j := range pivot.cols {
		s.slot[j] = uint32(t + 1)
		s.counts[j]--
	}
	s.slot[c.col] = uint32(len(pivot.cols) + 1)
	s.found, s.filled = csr.Resize(s.found, len(pivot.cols)+2), csr.Resize(s.filled, len(pivot.cols))
	for _, i := range s.column(c.col) {
		s.done.lower.Put(int(i), s.update(i, c.col, &pivot))
		n := len(s.rows[i].cols)
		s.requeue(int(i), n)
		if n == 0 {
			s.rows[i] = row[E]{}
			s.liveRows--
		}
	}
	for _, j := range pivot.cols {
		s.slot[j] = 0
		s.requeue(len(s.rows)+int(j), int(s.counts[j]))
		if s.counts[j] == 0 {
			s.lists[j] = nil
			s.liveCols--
		}
	}

	s.lists[c.col], s.counts[c.col], s.slot[c.col] = nil, 0, 0
	s.queue.remove(int(c.row))
	s.queue.remove(len(s.rows) + int(c.col))
	s.liveRows--
	s.liveCols--
	s.nonzeros -= 1 + c.across + c.down
	s.Pivots++
	s.Updates += c.cost()
	s.Lines += 2 + c.across + c.down
	s.done.finish(c.row, c.col, d, inverse, pivot.cols, pivot.vals)
}

// update removes the entry x in column col of row i, adds x times the pivot row,
// and returns x.
func (s *active[E]) update(i, col uint32, pivot *row[E]) E {
	r := &s.rows[i]
	x := s.match(r, col, pivot)
	before, width := len(r.cols), len(pivot.cols)
	if width == 0 {
		return x
	}

	// Whether an entry is new cannot be predicted, so this loop has no branch.
	cols, vals := csr.Grow(r.cols, width)[:before+width], csr.Grow(r.vals, width)[:before+width]
	places, filled, count := s.found[1:][:width], s.filled, uint32(0)
	for t, j := range pivot.cols {
		at := places[t] - 1
		isNew := at >> 31
		at += (uint32(before) + count + 1) & -isNew
		places[t], cols[at], filled[count] = at, j, j
		count += isNew
	}
	after := before + int(count)
	r.cols, r.vals = cols[:after], vals[:after]
	clear(vals[before:after])
	for t, j := range filled[:count] {
		s.lists[j] = append(csr.Grow(s.lists[j], 1), i)
		s.counts[j]++
		if r.index != nil {
			r.index[j] = int32(before + t)
		}
	}
	if s.ops.scatter(vals, places, pivot.vals, x) {
		s.dropZeros(r, places)
	}
	s.Fill += int64(count)
	s.nonzeros += int64(len(r.cols) - before)
	return x
}

// dropZeros removes the entries at those of the places that have cancelled.
func (s *active[E]) dropZeros(r *row[E], places []uint32) {
	var zero E
	places = slices.DeleteFunc(places, func(at uint32) bool { return r.vals[at] != zero })
	slices.Sort(places)
	for _, at := range slices.Backward(places) {
		s.counts[r.cols[at]]--
		r.remove(int(at))
	}
}

// match removes and returns the entry in column col of r, and sets s.found from
// the others.
func (s *active[E]) match(r *row[E], col uint32, pivot *row[E]) E {
	if len(r.cols) <= indexRatio*(len(pivot.cols)+4) {
		r.index, r.wasted = nil, 0
	} else if r.wasted++; r.wasted == indexAfter {
		r.index = make(map[uint32]int32, len(r.cols))
		for at, j := range r.cols {
			r.index[j] = int32(at)
		}
	}
	found, slot := s.found, s.slot
	var at int
	if r.index != nil || len(pivot.cols) == 0 {
		at = r.find(col)
		for t, j := range pivot.cols {
			found[t+1] = uint32(r.find(j) + 1)
		}
		s.Lines += int64(len(pivot.cols))
	} else {
		clear(found)
		for at, j := range r.cols {
			found[slot[j]] = uint32(at + 1)
		}
		at = int(found[len(found)-1] - 1)
		s.Scanned += int64(len(r.cols))
	}
	x := r.vals[at]
	found[slot[r.cols[len(r.cols)-1]]] = uint32(at + 1)
	r.remove(at)
	return x
}

// rest returns a copy of the matrix, with rows in no order.
func (s *active[E]) rest() csr.Lines[E] {
	l := csr.New[E](len(s.rows), int(s.nonzeros))
	for i := range s.rows {
		l.Push(s.rows[i].cols, s.rows[i].vals)
	}
	return l
}
