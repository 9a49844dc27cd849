package elim

import (
	"context"
	"math"
	"slices"

	"wproof/gf"
)

// An active matrix is the Schur complement of the pivots taken so far, in a
// form that finds and eliminates one more quickly. It chooses by Markowitz's
// rule: the entry whose row and column have the least product of other entries.
type active[E gf.Elem] struct {
	f    gf.Field[E]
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
	liveRows, liveCols int   // those that are not empty
	visits             int64 // entries read or written so far: the measure of time
	updates, fill      int64 // entries changed so far, and those of them that were new

	done singles[E]

	place []int32 // for each column, 1 + its place in the pivot row, or 0
	sums  []E     // the row being updated, in the pivot row's columns
	found []int32 // where it has those, or -1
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
const indexRatio, indexAfter = 32, 8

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
func newActive[E gf.Elem](f gf.Field[E], a lines[E], n int) *active[E] {
	s := &active[E]{
		f:        f,
		rows:     make([]row[E], a.count()),
		lists:    make([][]uint32, n),
		counts:   make([]int32, n),
		queue:    newQueue(a.count() + n),
		nonzeros: int64(len(a.idx)),
		place:    make([]int32, n),
		done:     newSingles[E](),
	}
	columns := a.transpose(n)
	for j := range n {
		list := slices.Clip(columns.at(j))
		s.lists[j], s.counts[j] = list, int32(len(list))
		s.liveCols += min(len(list), 1)
		s.requeue(len(s.rows)+j, len(list))
	}
	a.idx, a.val = slices.Clone(a.idx), slices.Clone(a.val)
	for i := range s.rows {
		cols, vals := a.line(i)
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
	const longest = 1 << 24
	visits, nonzeros := s.visits+longest, s.nonzeros+s.nonzeros/16
	for ; count > 0 && s.nonzeros > 0 && s.nonzeros <= nonzeros && s.visits < visits; count-- {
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
		s.visits += lineVisits + min(c.across, c.down)
		actual := bucketOf(c.cost())
		if actual <= bucket {
			return c
		}
		s.queue.put(line, actual)
	}
}

// lineVisits is the cost of turning to another row or column, in visits.
const lineVisits = 8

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
		s.place[j] = int32(t + 1)
		s.counts[j]--
	}
	s.sums, s.found = resize(s.sums, len(pivot.cols)), resize(s.found, len(pivot.cols))
	s.place[c.col] = -1
	for _, i := range s.column(c.col) {
		s.done.lower.add(i, s.update(i, c.col, &pivot))
		n := len(s.rows[i].cols)
		s.requeue(int(i), n)
		if n == 0 {
			s.rows[i] = row[E]{}
			s.liveRows--
		}
	}
	for _, j := range pivot.cols {
		s.place[j] = 0
		s.requeue(len(s.rows)+int(j), int(s.counts[j]))
		if s.counts[j] == 0 {
			s.lists[j] = nil
			s.liveCols--
		}
	}

	s.lists[c.col], s.counts[c.col] = nil, 0
	s.queue.remove(int(c.row))
	s.queue.remove(len(s.rows) + int(c.col))
	s.liveRows--
	s.liveCols--
	s.nonzeros -= 1 + c.across + c.down
	s.updates += c.cost()
	s.visits += lineVisits*(2+c.across+c.down) + 2*c.cost()
	s.done.finish(c.row, c.col, d, inverse, pivot.cols, pivot.vals)
}

// update removes the entry x in column col of row i, adds x times the pivot row,
// and returns x.
func (s *active[E]) update(i, col uint32, pivot *row[E]) E {
	var zero E
	r := &s.rows[i]
	x := s.match(r, col, pivot)
	sums, found := s.sums, s.found
	s.f.Axpy(sums, pivot.vals, x)

	before, cancelled := len(r.cols), 0
	for t, j := range pivot.cols {
		if at := found[t]; at >= 0 {
			r.vals[at] = sums[t]
			if sums[t] == zero {
				found[cancelled] = at
				cancelled++
				s.counts[j]--
			}
			continue
		}
		r.cols, r.vals = append(r.cols, j), append(r.vals, sums[t])
		s.lists[j] = append(s.lists[j], i)
		s.counts[j]++
	}
	if r.index != nil {
		for at := before; at < len(r.cols); at++ {
			r.index[r.cols[at]] = int32(at)
		}
	}
	s.fill += int64(len(r.cols) - before)
	if cancelled > 0 {
		slices.Sort(found[:cancelled])
		for _, at := range slices.Backward(found[:cancelled]) {
			r.remove(int(at))
		}
	}
	s.nonzeros += int64(len(r.cols) - before)
	return x
}

// match removes and returns the entry in column col of r, and sets s.sums and
// s.found from the others.
func (s *active[E]) match(r *row[E], col uint32, pivot *row[E]) E {
	sums, found := s.sums, s.found
	clear(sums)
	if len(r.cols) <= indexRatio*(len(pivot.cols)+4) {
		r.index, r.wasted = nil, 0
	} else if r.wasted++; r.wasted == indexAfter {
		r.index = make(map[uint32]int32, len(r.cols))
		for at, j := range r.cols {
			r.index[j] = int32(at)
		}
	}
	at := r.find(col)
	x := r.vals[at]
	r.remove(at)

	if r.index != nil {
		for t, j := range pivot.cols {
			at := r.find(j)
			if found[t] = int32(at); at >= 0 {
				sums[t] = r.vals[at]
			}
		}
		s.visits += lineVisits * int64(len(pivot.cols))
		return x
	}
	for t := range found {
		found[t] = -1
	}
	for at, j := range r.cols {
		if t := s.place[j]; t > 0 {
			found[t-1], sums[t-1] = int32(at), r.vals[at]
		}
	}
	s.visits += int64(len(r.cols))
	return x
}

// rest returns a copy of the matrix, with rows in no order.
func (s *active[E]) rest() lines[E] {
	l := reserve[E](len(s.rows), int(s.nonzeros))
	for i := range s.rows {
		l.push(s.rows[i].cols, s.rows[i].vals)
	}
	return l
}
