package formats

import (
	"cmp"
	"encoding/binary"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/scan"
)

// A face is its vertices, in increasing order.
type face = []uint32

// boundary returns the map from the faces of dimension p.Boundary to those below them, in
// the complex whose facets are the rows of an incidence matrix. The first are its columns,
// and the second its rows, both in lexicographic order. A face without its vertex number i,
// counted from 0, has the sign (-1)^i.
func (p *parser) boundary(incidence *rational.Matrix) (*rational.Matrix, error) {
	_, vertices := incidence.Pattern()
	facets := make([]face, 0, incidence.Rows())
	for first, end := range scan.RowsOf(incidence) {
		facets = append(facets, vertices[first:end])
	}
	if err := p.Begin(0, 0); err != nil {
		return nil, err
	}
	var key []byte
	keyOf := func(parts ...face) []byte {
		key = key[:0]
		for _, part := range parts {
			for _, v := range part {
				key = binary.AppendUvarint(key, uint64(v))
			}
		}
		return key
	}
	rows := map[string]int{}
	err := p.faces(facets, make(face, 0, p.Boundary), p.Boundary, func(f face) error {
		rows[string(keyOf(f))] = p.Rows
		return cmp.Or(p.Reach(int64(p.Rows)+1, 0), p.Spend(scan.VertexBytes+int64(len(key))))
	})
	if err != nil {
		return nil, err
	}
	err = p.faces(facets, make(face, 0, p.Boundary+1), p.Boundary+1, func(f face) error {
		err := p.Reach(0, int64(p.Cols)+1)
		for i := 0; i < len(f) && err == nil; i++ {
			p.X.SetInt64(int64(1 - 2*(i%2)))
			err = p.Add(rows[string(keyOf(f[:i], f[i+1:]))], p.Cols-1)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if p.Cols == 0 {
		p.Warn("no facet has %d vertices, so the complex has no faces of dimension %d and the matrix has no columns", p.Boundary+1, p.Boundary)
	}
	return p.Entries.Build()
}

// faces visits, once each and in lexicographic order, the faces that consist of start and
// then of that many more vertices from one of the tails. It holds no list of faces, so those
// that many facets share cost no memory.
func (p *parser) faces(tails []face, start face, more int, visit func(face) error) error {
	if more == 0 {
		return visit(start)
	}
	if err := p.Ctx.Err(); err != nil {
		return err
	}
	var next []face // each starts with a vertex that may come next
	for _, tail := range tails {
		for ; len(tail) >= more; tail = tail[1:] {
			next = append(next, tail)
		}
	}
	slices.SortFunc(next, func(a, b face) int { return cmp.Compare(a[0], b[0]) })
	for len(next) > 0 {
		v, n := next[0][0], 0
		for ; n < len(next) && next[n][0] == v; n++ {
			next[n] = next[n][1:]
		}
		if err := p.faces(next[:n], append(start, v), more-1, visit); err != nil {
			return err
		}
		next = next[n:]
	}
	return nil
}
