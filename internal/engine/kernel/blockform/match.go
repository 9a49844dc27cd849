package blockform

import (
	"context"
	"slices"

	"wproof/internal/product/csr"
)

// match returns a largest matching of rows to columns, by Hopcroft and Karp's
// algorithm. A row or column without a partner has none.
func match(ctx context.Context, p csr.Pattern) (colOf, rowOf []uint32, err error) {
	n := p.Count()
	m := matcher{
		Pattern: p, colOf: slices.Repeat([]uint32{none}, n), rowOf: slices.Repeat([]uint32{none}, n),
		depth: make([]uint32, n), next: make([]int, n),
	}
	for i := range uint32(n) {
		if slices.Contains(p.At(int(i)), i) {
			m.colOf[i], m.rowOf[i] = i, i
		}
	}
	for grew := true; grew; {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		grew = false
		for _, i := range m.layer() {
			grew = m.augment(i) || grew
		}
	}
	return m.colOf, m.rowOf, nil
}

type matcher struct {
	csr.Pattern
	colOf, rowOf []uint32
	depth        []uint32 // a row's distance from the free rows, by alternating paths
	next         []int    // a row's first entry that this phase has not tried
	queue, path  []uint32
}

// layer starts a phase, and returns the free rows.
func (m *matcher) layer() []uint32 {
	copy(m.next, m.Ptr)
	m.queue = m.queue[:0]
	for i, j := range m.colOf {
		m.depth[i] = none
		if j == none {
			m.depth[i], m.queue = 0, append(m.queue, uint32(i))
		}
	}
	free := len(m.queue)
	for at := 0; at < len(m.queue); at++ {
		i := m.queue[at]
		for _, j := range m.At(int(i)) {
			if r := m.rowOf[j]; r != none && m.depth[r] == none {
				m.depth[r], m.queue = m.depth[i]+1, append(m.queue, r)
			}
		}
	}
	return m.queue[:free]
}

// augment looks down the layers for a path from a free row to a free column,
// and flips it.
func (m *matcher) augment(root uint32) bool {
	m.path = append(m.path[:0], root)
	for len(m.path) > 0 {
		i := m.path[len(m.path)-1]
		if m.next[i] == m.Ptr[i+1] {
			m.path = m.path[:len(m.path)-1]
			continue
		}
		j := m.Idx[m.next[i]]
		m.next[i]++
		switch r := m.rowOf[j]; {
		case r == none:
			for _, i := range slices.Backward(m.path) {
				m.rowOf[j] = i
				m.colOf[i], j = j, m.colOf[i]
			}
			return true
		case m.depth[r] == m.depth[i]+1:
			m.path = append(m.path, r)
		}
	}
	return false
}
