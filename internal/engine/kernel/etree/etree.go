// Package etree works out the shape of an elimination from a symmetric pattern alone:
// which pivot depends on which, how many entries the factor has, and which pivots are
// best taken together in one dense front.
package etree

import (
	"slices"

	"wproof/internal/product/csr"
)

// None is the parent of a root.
const None = -1

// A Node is some pivots that are eliminated together. Their Outer neighbours at that
// time all belong to the node's ancestors.
type Node struct {
	Pivots, Outer int32
	Parent        int32 // a later node, or None
}

// A Tree is the elimination tree of a matrix L·Lᵀ, with a node for each pivot.
type Tree struct {
	Nodes []Node
	// Entries counts those below the diagonal of L. Products counts the multiplications
	// that find them and the pivots.
	Entries, Products float64

	lower       csr.Pattern
	seen, stack []int32 // seen holds the last row to reach each pivot
}

// New returns the tree of a matrix whose row k has entries in the columns lower.At(k).
// Columns from k on are ignored. It gives up, and returns nil, once either count of the
// tree is past its limit.
func New(lower csr.Pattern, mostEntries, mostProducts float64) *Tree {
	n := lower.Count()
	t := &Tree{Nodes: slices.Repeat([]Node{{Pivots: 1, Parent: None}}, n), lower: lower, seen: make([]int32, n), stack: make([]int32, n)}
	for k := range n {
		row, products := t.Row(k), 0
		for _, j := range row {
			t.Nodes[j].Outer++
			products += int(t.Nodes[j].Outer)
		}
		t.Entries, t.Products = t.Entries+float64(len(row)), t.Products+float64(products)
		if t.Entries > mostEntries || t.Products > mostProducts {
			return nil
		}
	}
	return t
}

// Row lists the earlier columns in which row k of L has entries, each before its ancestors.
// As Liu showed, they are the paths from the entries of the matrix's row up to k. Rows must
// be asked for in order, from 0, and a list lasts until the next call.
func (t *Tree) Row(k int) []int32 {
	row, top := int32(k), len(t.stack)
	t.seen[k] = row
	for _, start := range t.lower.At(k) {
		length := 0
		for j := int32(start); j < row && t.seen[j] != row; j = t.Nodes[j].Parent {
			if t.Nodes[j].Parent == None {
				t.Nodes[j].Parent = row
			}
			t.seen[j], t.stack[length] = row, j
			length++
		}
		top -= length
		copy(t.stack[top:], t.stack[:length])
	}
	return t.stack[top:]
}

// A Front is a node of a tree in which every subtree is a range that ends with its root.
type Front struct {
	Node
	First int32 // of its subtree
}

// Fronts merges nodes into fronts, and returns the front of each node too. A child joins its
// parent where the zeros that this brings cost less, by price, than a front of its own. That
// only changes the order of pivots that do not depend on each other, so their values stay.
//
// Siblings keep their order, unless largestFirst puts larger subtrees before smaller ones.
// Then no more than log n fronts are ever open. The nodes are modified.
func Fronts(nodes []Node, price func(pivots, outer int32) float64, largestFirst bool) (fronts []Front, home []int32) {
	n := len(nodes)
	joined, sizes := make([]bool, n), make([]int32, n) // sizes count the fronts in each subtree
	for j, node := range nodes {
		if node.Parent != None {
			up := &nodes[node.Parent]
			if price(node.Pivots+up.Pivots, up.Outer) <= price(node.Pivots, node.Outer)+price(up.Pivots, up.Outer) {
				joined[j], up.Pivots = true, up.Pivots+node.Pivots
			}
		}
		if !joined[j] {
			sizes[j]++
		}
		if node.Parent != None {
			sizes[node.Parent] += sizes[j]
		}
	}

	// A front is named by its last node, until it has a number. The roots are children of n.
	last := make([]int32, n)
	for j := n - 1; j >= 0; j-- {
		if last[j] = int32(j); joined[j] {
			last[j] = last[nodes[j].Parent]
		}
	}
	children := csr.Group(n+1, n, func(j int) int {
		switch {
		case joined[j]:
			return None
		case nodes[j].Parent == None:
			return n
		}
		return int(last[nodes[j].Parent])
	})

	// From the roots down, each subtree takes the end of what is free of its parent's range.
	fronts, home = make([]Front, len(children.Idx)), make([]int32, n)
	number := func(siblings []uint32, parent, end int32) {
		if largestFirst {
			slices.SortStableFunc(siblings, func(x, y uint32) int { return int(sizes[x] - sizes[y]) })
		} else {
			slices.Reverse(siblings)
		}
		for _, c := range siblings {
			home[c], end = end-1, end-sizes[c]
			fronts[home[c]] = Front{Node{nodes[c].Pivots, nodes[c].Outer, parent}, end}
		}
	}
	number(children.At(n), None, int32(len(fronts)))
	for j := n - 1; j >= 0; j-- {
		home[j] = home[last[j]]
		number(children.At(j), home[j], home[j])
	}
	return fronts, home
}
