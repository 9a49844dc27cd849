package rank

import (
	"context"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/product/csr"
)

// A Triangle is a list of pivots that cause no fill. Of the pivots' columns, row rows[k]
// has entries only in cols[0] to cols[k], so the pivots form a triangular submatrix.
type Triangle struct{ rows, cols []uint32 }

// suits reports whether t, which may be nil, is a triangle of a pattern with so many columns.
func (t *Triangle) suits(rows csr.Pattern, width int) bool {
	if t == nil {
		return false
	}
	place := make([]int, width) // of each pivot's column, from 1
	for k, j := range t.cols {
		place[j] = k + 1
	}
	for k, i := range t.rows {
		last := 0
		for _, j := range rows.At(int(i)) {
			last = max(last, place[j])
		}
		if last != k+1 {
			return false
		}
	}
	return true
}

// Pivots returns the rows and columns of a triangle whose pivots are entries that pass a test. A nil test passes all.
func Pivots(ctx context.Context, pattern csr.Pattern, width int, fit func(i, j uint32) bool) (rows, cols []uint32) {
	t := findTriangle(ctx, pattern, width, fit)
	return t.rows, t.cols
}

// findTriangle peels a matrix by its rows and by its columns, each in two ways, and
// returns the largest result. No one way is the best on every boundary matrix.
func findTriangle(ctx context.Context, rows csr.Pattern, width int, fit func(i, j uint32) bool) Triangle {
	cols, mirrored := rows.Transpose(width), fit
	if fit != nil {
		mirrored = func(j, i uint32) bool { return fit(i, j) }
	}
	found := [4]Triangle{peel(rows, cols, false, fit)}
	if len(found[0].rows) == min(rows.Count(), width) {
		return found[0]
	}
	run.Each(ctx, 3, func(way int) {
		if way == 0 {
			found[1] = peel(rows, cols, true, fit)
			return
		}
		t := peel(cols, rows, way == 2, mirrored)
		slices.Reverse(t.rows)
		slices.Reverse(t.cols)
		found[1+way] = Triangle{t.cols, t.rows}
	})
	return slices.MaxFunc(found[:], func(a, b Triangle) int { return len(a.rows) - len(b.rows) })
}

// peel removes one column at a time, always from a row that has the fewest left. If
// that is the row's last column, the two are a pivot. This is the greedy triangulation
// of Richardson and Urbanke, and takes time linear in the entries.
//
// Among rows of one length, the one that has had it longest goes first. The pivots
// then spread outward from a start, like the pairs of a discrete Morse matching, in
// whatever order a complex lists its faces. On boundary matrices that leaves about 1% of
// the rank. With depthFirst set, a column that is no pivot comes from the newest row instead.
//
// With a test, a row loses first the columns in which it is not fit for a pivot, and drops out if it has no other.
func peel(rows, cols csr.Pattern, depthFirst bool, fit func(i, j uint32) bool) (t Triangle) {
	q, removed := newQueues(rows), make([]bool, cols.Count())
	// A row's columns are removed in order, so each row is searched once in all.
	searched := slices.Clone(rows.Ptr)
	for length := 1; length < q.count; {
		i, ok := q.end(length, depthFirst && length > 1)
		if !ok {
			length++
			continue
		}
		for removed[rows.Idx[searched[i]]] {
			searched[i]++
		}
		j := rows.Idx[searched[i]]
		if fit != nil {
			left := rows.Idx[searched[i]:rows.Ptr[i+1]]
			if !slices.ContainsFunc(left, func(j uint32) bool { return !removed[j] && fit(i, j) }) {
				q.move(i, 0)
				continue
			}
			j = left[max(slices.IndexFunc(left, func(j uint32) bool { return !removed[j] && !fit(i, j) }), 0)]
		}
		if removed[j] = true; length == 1 {
			t.rows, t.cols = append(t.rows, i), append(t.cols, j)
		}
		for _, other := range cols.At(int(j)) {
			if n := q.nodes[other].length; n > 0 {
				q.move(other, n-1)
			}
		}
		length = max(length-1, 1)
	}
	return t
}

// queues keeps the rows of each length in a ring, oldest first. The ring of length d
// starts at the extra node rows+d.
type queues struct {
	nodes       []node
	rows, count int
}

type node struct{ before, after, length uint32 }

func newQueues(rows csr.Pattern) queues {
	q := queues{rows: rows.Count()}
	for i := range uint32(q.rows) {
		q.count = max(q.count, len(rows.At(int(i)))+1)
	}
	q.nodes = make([]node, q.rows+q.count)
	for head := uint32(q.rows); int(head) < len(q.nodes); head++ {
		q.nodes[head] = node{before: head, after: head}
	}
	for i := range uint32(q.rows) {
		q.push(i, uint32(len(rows.At(int(i)))))
	}
	return q
}

// end returns the oldest or the newest row of a length, if there is one.
func (q *queues) end(length int, newest bool) (row uint32, ok bool) {
	if row = q.nodes[q.rows+length].after; newest {
		row = q.nodes[q.rows+length].before
	}
	return row, int(row) < q.rows
}

func (q *queues) push(i, length uint32) {
	head := uint32(q.rows) + length
	last := q.nodes[head].before
	q.nodes[i] = node{last, head, length}
	q.nodes[last].after, q.nodes[head].before = i, i
}

// move puts row i at the end of the queue for another length.
func (q *queues) move(i, length uint32) {
	n := q.nodes[i]
	q.nodes[n.before].after, q.nodes[n.after].before = n.after, n.before
	q.push(i, length)
}
