package protocol

import (
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/proof/internal/bundle"
)

// A Part is the part of a matrix that a claim's certificate is about. It has at
// most two rows for each nonzero entry in hand, and one more, so a huge and
// almost empty matrix costs no more than its file.
type Part struct {
	A *rational.Matrix
	// Indices are the columns that were kept. Except for det, rank, kernel and solve, they are the rows too.
	Indices []uint32
	// Rows are the rows that were kept, for the claim solve.
	Rows []uint32
	// Singular says, for det, rank and kernel, that the matrix has an empty row or column.
	Singular bool
}

// Restrict leaves out the empty rows and columns, as section 6 of the spec says.
func Restrict(s *bundle.Statement, a *rational.Matrix) Part {
	if a.IsExpression() {
		return Part{A: a, Rows: sparse.Others[uint32](nil, a.Rows()), Indices: sparse.Others[uint32](nil, a.Cols())}
	}
	if s.Claim == claim.Solve {
		return restrictSystem(s, a)
	}
	rows, cols := a.Pattern()
	if s.Claim == claim.Det || claim.Named(s.Claim).Rectangular {
		rows, cols = distinct(a.Rows(), rows), distinct(a.Cols(), cols)
		if len(rows) == a.Rows() && len(cols) == a.Cols() {
			return Part{A: a, Indices: cols}
		}
		return Part{A: a.Select(rows, cols), Indices: cols, Singular: true}
	}
	lists := [][]uint32{rows, cols}
	for _, v := range []*rational.Matrix{s.Left, s.Right} {
		if v != nil {
			used, _ := v.Pattern()
			lists = append(lists, used)
		}
	}
	kept := distinct(a.Rows(), lists...)
	if len(kept) < a.Rows() {
		// One empty index stays, and with it the minimal polynomial's factor x.
		i := 0
		for i < len(kept) && int(kept[i]) == i {
			i++
		}
		kept = slices.Insert(kept, i, uint32(i))
	}
	return Part{A: a.Select(kept, kept), Indices: kept}
}

// distinct returns the sorted members of the lists, which are all below n.
func distinct(n int, lists ...[]uint32) []uint32 {
	count := 0
	for _, list := range lists {
		count += len(list)
	}
	if n > count { // a table of n flags would outweigh the input
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
	}
	return sparse.Others(sparse.Others(slices.Concat(lists...), n), n)
}

// Vectors returns the kept rows of the user's vectors v, in the field.
func Vectors[E gf.Elem](f gf.Field[E], p Part, v *rational.Matrix) (gf.Block[E], error) {
	b := gf.NewBlock[E](len(p.Indices), v.Cols())
	rows, cols := v.Pattern()
	for k := range rows {
		x, ok := Residue(f, v.Rat(k))
		if !ok {
			return b, &sparse.DenominatorError{Row: int(rows[k]), Col: int(cols[k])}
		}
		i, _ := slices.BinarySearch(p.Indices, rows[k])
		b.Row(i)[cols[k]] = x
	}
	return b, nil
}
