package lanedet

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
)

const none = -1

// A schedule is an elimination with fixed pivots, worked out down to the place of
// every entry. It follows the pattern of B + Bᵀ, where B is the matrix with its pivots
// moved to the diagonal.
type schedule struct {
	fronts []front // each after its children
	sides  int     // 1 if B is symmetric, or else 2
	sign   int     // det B over the matrix's determinant

	spaceSize, scaledSize int     // in vecs
	cost                  float64 // nominal nanoseconds for four primes
}

// lists holds a list of numbers for each of 0, 1, 2 and so on.
type lists struct {
	ptr   []int
	items []int
}

// group returns the numbers below count by their keys, which are below n. It leaves out
// those whose key is none.
func group(n, count int, key func(int) int) lists {
	next := make([]int, n+2)
	for k := range count {
		if i := key(k); i != none {
			next[i+2]++
		}
	}
	for i := range n {
		next[i+2] += next[i+1]
	}
	items := make([]int, next[n+1])
	for k := range count {
		if i := key(k); i != none {
			items[next[i+1]] = k
			next[i+1]++
		}
	}
	return lists{next[:n+1], items}
}

func (l lists) at(i int) []int { return l.items[l.ptr[i]:l.ptr[i+1]] }

// permuted is the pattern of B.
type permuted struct {
	a                  *rational.Matrix
	rows, cols         []uint32 // of the entries in a
	rowPivot, colPivot []int    // the number of the pivot in each row and column of a
}

func permute(a *rational.Matrix, pivotRows, pivotCols []uint32) *permuted {
	b := &permuted{a: a, rowPivot: make([]int, a.Rows()), colPivot: make([]int, a.Rows())}
	b.rows, b.cols = a.Pattern()
	for k := range pivotRows {
		b.rowPivot[pivotRows[k]], b.colPivot[pivotCols[k]] = k, k
	}
	return b
}

// entry returns where entry k is in B.
func (b *permuted) entry(k int) (i, j int) { return b.rowPivot[b.rows[k]], b.colPivot[b.cols[k]] }

// earlier and later return the two pivots that entry k joins.
func (b *permuted) earlier(k int) int { return min(b.rowPivot[b.rows[k]], b.colPivot[b.cols[k]]) }
func (b *permuted) later(k int) int   { return max(b.rowPivot[b.rows[k]], b.colPivot[b.cols[k]]) }

// isSymmetric reports whether a is.
func isSymmetric(a *rational.Matrix) bool {
	rows, cols := a.Pattern()
	var x, y, den big.Int
	for k, mirror := range group(a.Rows(), len(cols), func(k int) int { return int(cols[k]) }).items {
		if rows[k] != cols[mirror] || cols[k] != rows[mirror] {
			return false
		}
		a.Fraction(k, &x, &den)
		if a.Fraction(mirror, &y, &den); x.Cmp(&y) != 0 {
			return false
		}
	}
	return true
}

// tree returns each pivot's parent in the elimination tree, and how many entries lie below
// it in L. Row i of L is the union of the paths from the entries of row i up to i, as Liu
// showed. It gives up, and returns nil, once that takes more than limit multiplications.
func (b *permuted) tree(limit float64) (parent, below []int) {
	n := len(b.rowPivot)
	byLater := group(n, len(b.rows), b.later)
	parent, below = slices.Repeat([]int{none}, n), make([]int, n)
	seen := make([]int, n) // the last row to reach each pivot
	for i, work := 0, 0; i < n; i++ {
		seen[i] = i
		for _, k := range byLater.at(i) {
			for j := b.earlier(k); seen[j] != i; j = parent[j] {
				if seen[j] = i; parent[j] == none {
					parent[j] = i
				}
				below[j]++
				work += below[j]
			}
		}
		if float64(work) > limit {
			return nil, nil
		}
	}
	return parent, below
}

// newSchedule returns the schedule for the given pivots, or nil if it would cost more than limit.
func newSchedule(a *rational.Matrix, long *longEntries, symmetric bool, pivotRows, pivotCols []uint32, limit float64) *schedule {
	s := &schedule{sides: 2, sign: blockform.Sign(slices.Clone(pivotRows)) * blockform.Sign(slices.Clone(pivotCols))}
	if symmetric && slices.Equal(pivotRows, pivotCols) {
		s.sides = 1
	}
	b := permute(a, pivotRows, pivotCols)
	parent, below := b.tree(limit / cost.LaneProduct)
	if parent == nil {
		return nil
	}
	home := s.makeFronts(parent, below)
	if s.allocate(); s.cost > limit || s.spaceSize > math.MaxUint32 {
		return nil
	}
	s.place(b, long, home)
	return s
}

// makeFronts gathers the pivots into fronts, and returns the front of each. A child joins
// its parent where the zeros that this brings cost less than a front of its own. That only
// changes the order of pivots that do not depend on each other, so their values stay.
func (s *schedule) makeFronts(parent, below []int) (home []int) {
	n := len(parent)
	pivots, joined := slices.Repeat([]int{1}, n), make([]bool, n)
	price := func(k, outer int) float64 { return cost.LaneFront(k, k+outer, s.sides) }
	count := make([]int, n) // of the fronts in each subtree
	for j, up := range parent {
		if up != none && price(pivots[j]+pivots[up], below[up]) <= price(pivots[j], below[j])+price(pivots[up], below[up]) {
			joined[j], pivots[up] = true, pivots[up]+pivots[j]
		} else {
			count[j]++
		}
		if up != none {
			count[up] += count[j]
		}
	}

	// A front is named by its last pivot, until it has a number. The roots are children of n.
	last := make([]int, n)
	for j := n - 1; j >= 0; j-- {
		if last[j] = j; joined[j] {
			last[j] = last[parent[j]]
		}
	}
	children := group(n+1, n, func(j int) int {
		switch {
		case joined[j]:
			return none
		case parent[j] == none:
			return n
		}
		return last[parent[j]]
	})
	total := len(children.items)
	s.fronts, home = make([]front, total), make([]int, n+1)
	home[n] = total
	for j := n; j >= 0; j-- {
		if j < n && joined[j] {
			home[j] = home[last[j]]
			continue
		}
		// The largest subtree goes first, so no more than log n fronts are ever open.
		kids, end := children.at(j), home[j]
		slices.SortStableFunc(kids, func(x, y int) int { return count[x] - count[y] })
		for t, c := range kids {
			home[c], end = end-1, end-count[c]
			f := &s.fronts[home[c]]
			*f = front{pivots: pivots[c], size: pivots[c] + below[c], parent: home[j], leaf: count[c] == 1, eldest: t == len(kids)-1}
			if j == n {
				f.parent = none
			}
			s.cost += price(pivots[c], below[c])
		}
	}
	return home[:n]
}

// allocate lays the fronts out on two stacks. A front is open from the end of its eldest
// child to its own end, and lies on the other stack than its parent.
func (s *schedule) allocate() {
	stack := make([]int, len(s.fronts))
	for v, f := range slices.Backward(s.fronts) {
		if f.parent != none {
			stack[v] = 1 - stack[f.parent]
		}
	}
	var top, peak [2]int
	push := func(v int) {
		f, t := &s.fronts[v], stack[v]
		f.at, top[t] = top[t], top[t]+s.sides*f.triangle()
		peak[t] = max(peak[t], top[t])
		s.scaledSize = max(s.scaledSize, (f.size+tileRows-1)*(min(f.pivots, panelWidth)|1))
	}
	for v := range s.fronts {
		f := &s.fronts[v]
		if f.leaf {
			push(v)
		}
		if f.parent != none && f.eldest {
			push(f.parent)
		}
		top[stack[v]] = f.at
	}
	for v := range s.fronts {
		s.fronts[v].at += stack[v] * peak[0]
	}
	s.spaceSize = peak[0] + peak[1]
}

// place finds the rows of each front, and from them where its entries and its children go.
func (s *schedule) place(b *permuted, long *longEntries, home []int) {
	count := len(s.fronts)
	pivots := group(count, len(home), func(j int) int { return home[j] })
	children := group(count, count, func(v int) int { return s.fronts[v].parent })
	entries := group(count, len(b.rows), func(k int) int {
		if i, j := b.entry(k); i >= j || s.sides == 2 {
			return home[min(i, j)]
		}
		return none
	})
	// Each front has its rows in the order in which they are eliminated, so places ascend.
	rank := make([]uint32, len(home))
	for t, j := range pivots.items {
		rank[j] = uint32(t)
	}
	var rows []uint32
	seen, place := make([]int, len(home)), make([]uint32, len(home)) // by rank
	for v := range s.fronts {
		f := &s.fronts[v]
		rows = rows[:0]
		add := func(i uint32) {
			if seen[i] != v+1 {
				seen[i], rows = v+1, append(rows, i)
			}
		}
		for _, j := range pivots.at(v) {
			add(rank[j])
		}
		for _, k := range entries.at(v) {
			add(rank[b.later(k)])
		}
		for _, c := range children.at(v) {
			for _, i := range s.fronts[c].places {
				add(i)
			}
		}
		slices.Sort(rows)
		for t, i := range rows {
			place[i] = uint32(t)
		}
		f.places = slices.Clone(rows[f.pivots:f.size]) // ranks, until the parent's turn
		for _, c := range children.at(v) {
			for t, i := range s.fronts[c].places {
				s.fronts[c].places[t] = place[i]
			}
		}
		for _, k := range entries.at(v) {
			i, j := b.entry(k)
			i, j = int(place[rank[i]]), int(place[rank[j]])
			at := max(i, j)*f.stride() + min(i, j)
			if i < j {
				at += f.triangle()
			}
			if x, ok := shortValue(b.a, k); ok {
				f.short = append(f.short, shortEntry{at, x})
			} else {
				f.long = append(f.long, longEntry{uint32(at), uint32(long.index[k])})
			}
		}
		slices.SortFunc(f.long, func(x, y longEntry) int { return cmp.Compare(x[0], y[0]) })
	}
}
