package scan

import (
	"cmp"
	"iter"
	"sort"

	"wproof/internal/base/rational"
)

// Rebuild begins a rows x cols matrix, to which visit adds when it is called at the
// position of each entry of m with p.X set to that entry.
func (p *Parser) Rebuild(m *rational.Matrix, rows, cols int, visit func(i, j int) error) error {
	p.Bytes, p.reserved = 16*int64(m.Nonzeros()), 0 // m itself stays until the end
	if err := p.Begin(int64(rows), int64(cols)); err != nil {
		return err
	}
	is, js := m.Pattern()
	for k := range is {
		p.X.SetEntry(m, k)
		if err := visit(int(is[k]), int(js[k])); err != nil {
			return err
		}
	}
	return nil
}

func (p *Parser) Transposed(m *rational.Matrix) (*rational.Matrix, error) {
	if err := p.Rebuild(m, m.Cols(), m.Rows(), func(i, j int) error { return p.Add(j, i) }); err != nil {
		return nil, err
	}
	return p.Entries.Build()
}

// Asymmetry returns the first entry of m that differs from its mirror image, or -1.
func Asymmetry(m *rational.Matrix) int {
	rows, cols := m.Pattern()
	for k := range rows {
		t, found := sort.Find(len(rows), func(t int) int { return cmp.Or(cmp.Compare(cols[k], rows[t]), cmp.Compare(rows[k], cols[t])) })
		if !found {
			return k
		}
		x, smallX := m.Small(k)
		y, smallY := m.Small(t)
		if smallX != smallY || x != y || !smallX && m.Rat(k).Cmp(m.Rat(t)) != 0 {
			return k
		}
	}
	return -1
}

// RowsOf yields the range of the entries in each row of m, empty rows too.
func RowsOf(m *rational.Matrix) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		rows, _ := m.Pattern()
		for i, end := 0, 0; i < m.Rows(); i++ {
			first := end
			for end < len(rows) && int(rows[end]) == i {
				end++
			}
			if !yield(first, end) {
				return
			}
		}
	}
}
