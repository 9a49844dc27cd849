// Package csr holds the rows, or the columns, of a sparse matrix in compressed form.
// Unlike a sparse.Matrix they can grow, and their entries may be in any order.
package csr

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
)

// A Pattern says where the entries of some lines are: those of line i at Idx[Ptr[i]:Ptr[i+1]].
type Pattern struct {
	Ptr []int
	Idx []uint32
}

// NewPattern returns no lines, with room for that many and their entries.
func NewPattern(count, entries int) Pattern {
	return Pattern{make([]int, 1, count+1), make([]uint32, 0, entries)}
}

// PatternOf returns the rows of a matrix of entries, which must not be modified.
func PatternOf(a *rational.Matrix) Pattern {
	rows, cols := a.Pattern()
	return Pattern{Starts(rows, a.Rows())[1:], cols}
}

// Group returns the numbers below count by their keys: line i lists those with the key i < n,
// in order. It leaves out those with a negative key.
func Group(n, count int, key func(int) int) Pattern {
	next := make([]int, n+2)
	for k := range count {
		if i := key(k); i >= 0 {
			next[i+2]++
		}
	}
	for i := range n {
		next[i+2] += next[i+1]
	}
	idx := make([]uint32, next[n+1])
	for k := range count {
		if i := key(k); i >= 0 {
			idx[next[i+1]] = uint32(k)
			next[i+1]++
		}
	}
	return Pattern{next[:n+1], idx}
}

// Count returns the number of lines.
func (p *Pattern) Count() int { return len(p.Ptr) - 1 }

// At returns the indices of line i.
func (p *Pattern) At(i int) []uint32 { return p.Idx[p.Ptr[i]:p.Ptr[i+1]] }

// End closes a line whose entries have been appended.
func (p *Pattern) End() { p.Ptr = append(Grow(p.Ptr, 1), len(p.Idx)) }

// Transpose returns the pattern by its n indices, each line in order.
func (p *Pattern) Transpose(n int) Pattern {
	next, idx := Starts(p.Idx, n), make([]uint32, len(p.Idx))
	for i := range p.Count() {
		for _, j := range p.At(i) {
			idx[next[j+1]] = uint32(i)
			next[j+1]++
		}
	}
	return Pattern{next[:n+1], idx}
}

// Sources returns the position in p of each entry of its transpose.
func (p *Pattern) Sources(n int) []int {
	next, source := Starts(p.Idx, n), make([]int, len(p.Idx))
	for at, j := range p.Idx {
		source[next[j+1]] = at
		next[j+1]++
	}
	return source
}

// Starts begins a counting sort of keys below n. Key j starts at the place that it holds at index j+1.
func Starts(keys []uint32, n int) []int {
	starts := make([]int, n+2)
	for _, j := range keys {
		starts[j+2]++
	}
	for j := range n {
		starts[j+2] += starts[j+1]
	}
	return starts
}

// Lines are a pattern and its values.
type Lines[T comparable] struct {
	Pattern
	Val []T
}

// New returns no lines, with room for that many and their entries.
func New[T comparable](count, entries int) Lines[T] {
	return Lines[T]{NewPattern(count, entries), make([]T, 0, entries)}
}

// From returns the lines with a pattern and its values.
func From[T comparable](p Pattern, val []T) Lines[T] { return Lines[T]{p, val} }

// Of returns the rows of a, which must not be modified.
func Of[E gf.Elem](a *sparse.Matrix[E]) Lines[E] {
	ptr, idx, val := a.Arrays()
	return Lines[E]{Pattern{ptr, idx}, val}
}

// Matrix returns the matrix of these rows. Their columns must ascend.
func Matrix[E gf.Elem](ctx context.Context, f gf.Field[E], rows Lines[E], cols int) *sparse.Matrix[E] {
	return sparse.New(ctx, f, rows.Count(), cols, rows.Ptr, rows.Idx, rows.Val)
}

// Line returns the indices and the values of line i.
func (l *Lines[T]) Line(i int) ([]uint32, []T) {
	from, to := l.Ptr[i], l.Ptr[i+1]
	return l.Idx[from:to], l.Val[from:to]
}

// Put appends an entry to the open line, unless it is zero.
func (l *Lines[T]) Put(j int, x T) {
	if x != *new(T) {
		l.Idx, l.Val = append(Grow(l.Idx, 1), uint32(j)), append(Grow(l.Val, 1), x)
	}
}

// Push appends entries to the open line, and closes it.
func (l *Lines[T]) Push(idx []uint32, val []T) {
	l.Idx, l.Val = append(Grow(l.Idx, len(idx)), idx...), append(Grow(l.Val, len(val)), val...)
	l.End()
}

// Transposed returns the same matrix by its n indices, each line in order.
func (l *Lines[T]) Transposed(n int) Lines[T] {
	return Lines[T]{l.Transpose(n), Gather(nil, l.Val, l.Sources(n))}
}

// Beside returns [a b], where a has n columns.
func Beside(a, b Lines[uint64], n int) Lines[uint64] {
	m := New[uint64](a.Count(), len(a.Idx)+len(b.Idx))
	for i := range a.Count() {
		idx, val := a.Line(i)
		m.Idx, m.Val = append(m.Idx, idx...), append(m.Val, val...)
		for k := b.Ptr[i]; k < b.Ptr[i+1]; k++ {
			m.Put(int(b.Idx[k])+n, b.Val[k])
		}
		m.End()
	}
	return m
}
