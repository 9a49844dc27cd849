package elim

import (
	"context"
	"math"
	"slices"

	"wproof/internal/engine/cost"
)

// An element is a set of vertices that are eliminated together. Its outer
// vertices, their neighbours at that time, all belong to its ancestors.
type element struct {
	pivots, outer int32
	parent        int32 // a later element, or none
}

const none = -1

// An ordering is a forest of elements, in the order of their elimination.
type ordering struct {
	elements []element
	home     []int32 // the element of each vertex, or none if it is not in the graph
}

// A forecast is what an elimination in the order found so far would take.
type forecast struct {
	pivots, left     int
	nonzeros         int64   // in the Schur complement, on the high side
	entries, updates float64 // in the factors, and to compute them
}

// A vertex of the quotient graph is a variable until it is chosen, and then
// stands for its element.
type vertex struct {
	start          int   // of its list in adjacent: elements, then variables
	elements, size int32 // of that list

	// How many vertices a variable stands for: 0 once it is gone, and negated
	// while it is in the newest element.
	weight int32
	degree int32 // a variable's, from above; the weight of an element's members

	// While an element is measured against the newest, its weight outside that,
	// plus the stamp. It is 0 for an element that has been absorbed.
	mark int64

	next, prev int32 // in its list by degree, or next and hash while it is in none
	into       int32 // the variable that it joined, or none
	element    int32 // its number once chosen, or none
	stage      int32 // it is not chosen while a variable of an earlier stage is left
}

// A quotient graph represents the fill by cliques, in the space of the matrix.
type quotient struct {
	ordering
	forecast
	v        []vertex
	adjacent []uint32
	members  [][]uint32 // of each element; some may have gone
	space    []uint32   // for the next members
	newest   []uint32

	byDegree, byHash []int32
	least, stage     int32
	stamp            int64
	aside            int32 // vertices left out for their high degree
}

// minimumDegree orders a graph by the approximate minimum degree method of
// Amestoy, Davis and Duff. It gives up, and returns nil, once watch says false.
// The stages of the vertices may be nil.
func minimumDegree(ctx context.Context, g graph, stages []int32, watch func(*forecast) bool) (*ordering, forecast, error) {
	q := newQuotient(g, stages)
	for step := 0; q.left > 0; step++ {
		if step%256 == 0 && ctx.Err() != nil {
			return nil, q.forecast, ctx.Err()
		}
		q.eliminate(q.choose())
		if !watch(&q.forecast) {
			return nil, q.forecast, nil
		}
	}
	q.close(g)
	return &q.ordering, q.forecast, nil
}

// choose returns a variable of least degree in the earliest stage.
func (q *quotient) choose() int32 {
	for ; ; q.least++ {
		first := q.byDegree[q.least]
		if first == none {
			continue
		}
		if q.v[first].stage <= q.stage {
			return first
		}
		// The next stage begins.
		q.byDegree[q.least], q.stage = none, q.v[first].stage
		for i := first; i != none; {
			v := &q.v[i]
			next := v.next
			q.nonzeros -= int64(v.weight) * int64(v.degree+v.weight)
			q.link(i)
			i = next
		}
		q.least--
	}
}

// list returns which list by degree a variable belongs in. Each later stage has one
// list, after those of all degrees.
func (q *quotient) list(v *vertex) int32 {
	if v.stage > q.stage {
		return int32(len(q.v)) + v.stage
	}
	return v.degree
}

// crowded returns the degree above which one of n vertices is left for last.
func crowded(n int) int32 { return 16 + 10*int32(math.Sqrt(float64(n))) }

func newQuotient(g graph, stages []int32) *quotient {
	n := g.Count()
	q := &quotient{v: make([]vertex, n), adjacent: g.Idx, stamp: 2}
	q.byDegree, q.byHash = slices.Repeat([]int32{none}, n+1+cost.DissectionDepth), slices.Repeat([]int32{none}, n)
	q.elements, q.members = make([]element, 0, n), make([][]uint32, 0, n)
	for i := range q.v {
		size := int32(len(g.At(i)))
		q.v[i] = vertex{start: g.Ptr[i], size: size, degree: size, mark: 1, into: none, element: none}
		if stages != nil {
			q.v[i].stage = stages[i]
		}
		switch {
		case size > crowded(n):
			q.aside++
		case g.present[i]:
			q.v[i].weight = 1
			q.left++
			q.link(int32(i))
		}
	}
	return q
}

func (q *quotient) link(i int32) {
	v := &q.v[i]
	list := q.list(v)
	v.prev, v.next = none, q.byDegree[list]
	if v.next != none {
		q.v[v.next].prev = i
	}
	q.byDegree[list], q.least = i, min(q.least, list)
	q.nonzeros += int64(v.weight) * int64(v.degree+v.weight)
}

func (q *quotient) unlink(v *vertex) {
	if v.next != none {
		q.v[v.next].prev = v.prev
	}
	if v.prev != none {
		q.v[v.prev].next = v.next
	} else {
		q.byDegree[q.list(v)] = v.next
	}
	q.nonzeros -= int64(v.weight) * int64(v.degree+v.weight)
}

func (q *quotient) lists(v *vertex) (elements, variables []uint32) {
	list := q.adjacent[v.start:][:v.size]
	return list[:v.elements], list[v.elements:]
}

// eliminate turns the variable p into an element.
func (q *quotient) eliminate(p int32) {
	pivot := &q.v[p]
	q.unlink(pivot)
	e := element{pivots: pivot.weight, parent: none}
	pivot.weight, pivot.element = 0, int32(len(q.elements))

	q.newest = q.newest[:0]
	elements, variables := q.lists(pivot)
	for _, old := range elements {
		if v := &q.v[old]; v.mark != 0 {
			e.outer += q.enlist(q.members[v.element])
			q.absorb(v)
		}
	}
	e.outer += q.enlist(variables)

	q.measure()
	for _, i := range q.newest {
		if v := &q.v[i]; !q.prune(i, p) {
			// It has no neighbour outside the element, so it costs no more fill.
			e.pivots, e.outer = e.pivots-v.weight, e.outer+v.weight
			v.weight, v.into = 0, p
		}
	}
	q.stamp += int64(len(q.v)) + 1
	q.mergeTwins()

	q.pivots, q.left = q.pivots+int(e.pivots), q.left-int(e.pivots)
	if len(q.space) < len(q.newest) {
		q.space = make([]uint32, max(len(q.newest), min(len(q.v), 1<<14)))
	}
	members := q.space[:0]
	for _, i := range q.newest {
		if v := &q.v[i]; v.weight != 0 {
			v.weight = -v.weight
			v.degree = min(v.degree+e.outer, int32(q.left)) - v.weight
			q.link(int32(i))
			members = append(members, i)
		}
	}
	q.space, pivot.degree = q.space[len(members):], e.outer
	q.members = append(q.members, members)
	e.outer += q.aside
	q.add(e)
}

func (q *quotient) add(e element) {
	k, n := float64(e.pivots), float64(e.pivots+e.outer)
	q.entries += cost.Mul(k, n+n-k)
	q.updates += cost.Multiplications(k, n, n)
	q.elements = append(q.elements, e)
}

// enlist adds variables to the newest element, and returns the weight gained.
func (q *quotient) enlist(variables []uint32) (weight int32) {
	for _, i := range variables {
		if v := &q.v[i]; v.weight > 0 {
			q.unlink(v)
			weight += v.weight
			v.weight = -v.weight
			q.newest = append(q.newest, i)
		}
	}
	return weight
}

// absorb makes an element a child of the newest.
func (q *quotient) absorb(v *vertex) {
	v.mark, q.members[v.element] = 0, nil
	q.elements[v.element].parent = int32(len(q.elements))
}

// measure sets the mark of each element that meets the newest.
func (q *quotient) measure() {
	for _, i := range q.newest {
		weight := int64(-q.v[i].weight)
		elements, _ := q.lists(&q.v[i])
		for _, e := range elements {
			if v := &q.v[e]; v.mark >= q.stamp {
				v.mark -= weight
			} else if v.mark != 0 {
				v.mark = q.stamp + int64(v.degree) - weight
			}
		}
	}
}

// prune brings the list of variable i up to date with the new element p, and
// bounds its degree outside p. It reports whether that is above zero.
func (q *quotient) prune(i uint32, p int32) bool {
	v := &q.v[i]
	elements, variables := q.lists(v)
	list := elements[:0]
	var degree int64
	var hash uint32
	for _, e := range elements {
		switch old := &q.v[e]; {
		case old.mark > q.stamp:
			degree, hash, list = degree+old.mark-q.stamp, hash+e, append(list, e)
		case old.mark != 0:
			q.absorb(old)
		}
	}
	kept := len(list)
	for _, j := range variables {
		if weight := q.v[j].weight; weight > 0 {
			degree, hash, list = degree+int64(weight), hash+j, append(list, j)
		}
	}
	if degree == 0 {
		return false
	}
	// There is room, as the list has lost p or an element that p absorbed.
	list = append(list, uint32(p))
	list[kept], list[len(list)-1] = list[len(list)-1], list[kept]
	v.elements, v.size, v.degree = int32(kept+1), int32(len(list)), int32(min(int64(v.degree), degree))
	v.prev = int32(hash % uint32(len(q.byHash)))
	v.next, q.byHash[v.prev] = q.byHash[v.prev], int32(i)
	return true
}

// mergeTwins joins the variables of the newest element that have equal lists.
func (q *quotient) mergeTwins() {
	for _, first := range q.newest {
		if q.v[first].weight == 0 {
			continue
		}
		hash := q.v[first].prev
		for i := q.byHash[hash]; i != none && q.v[i].next != none; i = q.v[i].next {
			q.mergeInto(i)
		}
		q.byHash[hash] = none
	}
}

// mergeInto joins to variable i its twins that follow it in its list by hash.
func (q *quotient) mergeInto(i int32) {
	v := &q.v[i]
	for _, j := range q.adjacent[v.start:][:v.size] {
		q.v[j].mark = q.stamp
	}
	for link := &v.next; *link != none; {
		twin := &q.v[*link]
		same := twin.size == v.size && twin.elements == v.elements && twin.stage == v.stage
		for at := int32(0); same && at < twin.size; at++ {
			same = q.v[q.adjacent[twin.start+int(at)]].mark == q.stamp
		}
		if same {
			v.weight, twin.weight, twin.into = v.weight+twin.weight, 0, i
			*link = twin.next
		} else {
			link = &twin.next
		}
	}
	q.stamp++
}

// close puts the vertices that were set aside in one last element, and finds
// every vertex's home.
func (q *quotient) close(g graph) {
	last := int32(len(q.elements))
	if q.aside > 0 {
		for e := range q.elements {
			if q.elements[e].parent == none {
				q.elements[e].parent = last
			}
		}
		q.add(element{pivots: q.aside, parent: none})
	}
	q.home = make([]int32, len(q.v))
	for i := range q.v {
		root := &q.v[i]
		for root.into != none {
			root = &q.v[root.into]
		}
		for v := &q.v[i]; v.into != none; {
			v.element, v.into, v = root.element, none, &q.v[v.into]
		}
		if q.home[i] = root.element; root.element == none && g.present[i] {
			q.home[i] = last
		}
	}
}
