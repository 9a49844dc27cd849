package lanedet

import (
	"cmp"
	"math"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/product/csr"
)

const none = etree.None

// A schedule is an elimination with fixed pivots, worked out down to the place of
// every entry. It follows the pattern of B + Bᵀ, where B is the matrix with its pivots
// moved to the diagonal.
type schedule struct {
	fronts []front  // each after its children
	sides  int      // 1 if B is symmetric, or else 2
	order  []uint32 // the pivots, front by front
	sign   int      // det B over the matrix's determinant

	spaceSize, scaledSize int     // in vecs
	cost                  float64 // nominal nanoseconds for four primes
}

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

// lower returns the pattern of B + Bᵀ up to its diagonal.
func (b *permuted) lower() csr.Pattern {
	p := csr.Group(len(b.rowPivot), len(b.rows), b.later)
	for t, k := range p.Idx {
		p.Idx[t] = uint32(b.earlier(int(k)))
	}
	return p
}

// newSchedule returns the schedule for the given pivots, or nil if it would cost more than limit.
func newSchedule(a *rational.Matrix, long *longEntries, symmetric bool, pivotRows, pivotCols []uint32, limit float64) *schedule {
	if uint64(a.Nonzeros()) > math.MaxUint32 {
		return nil
	}
	s := &schedule{sides: 2, sign: blockform.Sign(slices.Clone(pivotRows)) * blockform.Sign(slices.Clone(pivotCols))}
	if symmetric && slices.Equal(pivotRows, pivotCols) {
		s.sides = 1
	}
	b := permute(a, pivotRows, pivotCols)
	tree := etree.New(b.lower(), math.Inf(1), limit/cost.LaneProduct)
	if tree == nil {
		return nil
	}
	home := s.makeFronts(tree)
	if s.allocate(); s.cost > limit || s.spaceSize > math.MaxUint32 {
		return nil
	}
	s.place(b, long, home)
	return s
}

// makeFronts gathers the pivots into fronts, and returns the front of each.
func (s *schedule) makeFronts(tree *etree.Tree) []int32 {
	price := func(pivots, outer int32) float64 { return cost.LaneFront(int(pivots), int(pivots+outer), s.sides) }
	fronts, home := etree.Fronts(tree.Nodes, price, true)
	s.fronts = make([]front, len(fronts))
	for v, f := range fronts {
		s.fronts[v] = front{
			pivots: int(f.Pivots), size: int(f.Pivots + f.Outer), parent: int(f.Parent),
			leaf: int(f.First) == v, eldest: f.Parent != none && f.First == fronts[f.Parent].First,
		}
		s.cost += price(f.Pivots, f.Outer)
	}
	return home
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
func (s *schedule) place(b *permuted, long *longEntries, home []int32) {
	count := len(s.fronts)
	pivots := csr.Group(count, len(home), func(j int) int { return int(home[j]) })
	children := csr.Group(count, count, func(v int) int { return s.fronts[v].parent })
	entries := csr.Group(count, len(b.rows), func(k int) int {
		if i, j := b.entry(k); i >= j || s.sides == 2 {
			return int(home[min(i, j)])
		}
		return none
	})
	// Each front has its rows in the order in which they are eliminated, so places ascend.
	s.order = pivots.Idx
	rank := make([]uint32, len(home))
	for t, j := range pivots.Idx {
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
		for _, j := range pivots.At(v) {
			add(rank[j])
		}
		for _, k := range entries.At(v) {
			add(rank[b.later(int(k))])
		}
		for _, c := range children.At(v) {
			for _, i := range s.fronts[c].places {
				add(i)
			}
		}
		slices.Sort(rows)
		for t, i := range rows {
			place[i] = uint32(t)
		}
		f.places = slices.Clone(rows[f.pivots:f.size]) // ranks, until the parent's turn
		for _, c := range children.At(v) {
			for t, i := range s.fronts[c].places {
				s.fronts[c].places[t] = place[i]
			}
		}
		for _, entry := range entries.At(v) {
			k := int(entry)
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
