package elim

import (
	"iter"

	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/etree"
	"wproof/internal/product/csr"
)

// A tree is the plan of a multifrontal elimination. Each row and column has a
// home: the first front in which it is complete, and so may hold a pivot.
type tree struct {
	nodes            []node  // every subtree is a range that ends with its root
	rowHome, colHome []int32 // none for those that are empty
	cost             float64
}

// A node is a front as it would be if no pivot were delayed.
type node struct {
	pivots, rows, cols int32
	first              int32 // node of its subtree
	root               bool
	cost               float64 // of its subtree
}

// children yields the children of node v, last to first.
func (t *tree) children(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for c := v - 1; c >= int(t.nodes[v].first) && yield(c); {
			c = int(t.nodes[c].first) - 1
		}
	}
}

func (n *node) ownCost(p *cost.Prices) float64 {
	return p.Front(float64(n.pivots), float64(n.rows), float64(n.cols))
}

// oneFront returns the tree that treats a matrix of n columns as dense.
func oneFront(a *csr.Pattern, n int, p *cost.Prices) *tree {
	t := &tree{rowHome: make([]int32, a.Count()), colHome: make([]int32, n)}
	only := node{root: true}
	for i := range t.rowHome {
		if len(a.At(i)) == 0 {
			t.rowHome[i] = none
		} else {
			only.rows++
		}
	}
	for j := range t.colHome {
		t.colHome[j] = none
	}
	for _, j := range a.Idx {
		only.cols -= t.colHome[j]
		t.colHome[j] = 0
	}
	only.pivots = min(only.rows, only.cols)
	t.nodes = []node{only}
	t.measure(p)
	return t
}

// newTree makes fronts of the elements, and moves the homes of o to them.
func newTree(o *ordering, p *cost.Prices) *tree {
	elements := make([]etree.Node, len(o.elements))
	for i, e := range o.elements {
		elements[i] = etree.Node{Pivots: e.pivots, Outer: e.outer, Parent: e.parent}
	}
	fronts, number := etree.Fronts(elements, func(pivots, outer int32) float64 {
		return p.Front(float64(pivots), float64(pivots+outer), float64(pivots+outer))
	}, false)
	t := &tree{nodes: make([]node, len(fronts))}
	for v, f := range fronts {
		t.nodes[v] = node{pivots: f.Pivots, rows: f.Pivots + f.Outer, cols: f.Pivots + f.Outer, first: f.First, root: f.Parent == etree.None}
	}
	for i, e := range o.home {
		if e != none {
			o.home[i] = number[e]
		}
	}
	t.rowHome, t.colHome = o.home, o.home
	return t
}

// takeWholeRows makes a tree of the columns of a into one where each row is at
// home with its first column, and is handed up until it holds a pivot.
func (t *tree) takeWholeRows(a *csr.Pattern) {
	t.rowHome = make([]int32, a.Count())
	for v := range t.nodes {
		t.nodes[v].rows = 0
	}
	for i := range t.rowHome {
		home := int32(none)
		for _, j := range a.At(i) {
			if home == none || t.colHome[j] < home {
				home = t.colHome[j]
			}
		}
		if t.rowHome[i] = home; home != none {
			t.nodes[home].rows++
		}
	}
	for v := range t.nodes {
		n := &t.nodes[v]
		for c := range t.children(v) {
			n.rows += t.nodes[c].rows - t.nodes[c].pivots
		}
		n.pivots = min(n.pivots, n.rows)
	}
}

// measure sets the costs.
func (t *tree) measure(p *cost.Prices) {
	for v := range t.nodes {
		n := &t.nodes[v]
		n.cost = n.ownCost(p)
		t.cost += n.cost
		for c := range t.children(v) {
			n.cost += t.nodes[c].cost
		}
	}
}

// entries counts the elements of the factors.
func (t *tree) entries() (sum float64) {
	for _, n := range t.nodes {
		sum += n.entries()
	}
	return sum
}

func (n *node) entries() float64 {
	return cost.Mul(float64(n.pivots), float64(n.rows-n.pivots)+float64(n.cols))
}

// factorBytes returns the memory of the factors.
func (t *tree) factorBytes(p *cost.Prices) float64 {
	var inRoots float64
	for _, n := range t.nodes {
		if n.root {
			inRoots += n.entries()
		}
	}
	return cost.Mul(t.entries()-inRoots, p.Bytes) + cost.Mul(inRoots, p.RootBytes)
}

// bytes estimates the memory for the factors and the fronts in use.
func (t *tree) bytes(p *cost.Prices) float64 {
	var names, largest float64
	for _, n := range t.nodes {
		names += float64(n.rows) + float64(n.cols)
		if !n.root { // a root's factors take the place of its front
			largest = max(largest, float64(n.rows)*float64(n.cols))
		}
	}
	return t.factorBytes(p) + cost.Mul(3*largest, p.Bytes) + cost.Mul(4, names) + float64(cost.FrontBytes*len(t.nodes))
}
