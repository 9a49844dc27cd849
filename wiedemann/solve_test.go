package wiedemann_test

import (
	"errors"
	"math/big"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/wiedemann"
)

// productsOnly hides the entries of a matrix.
type productsOnly struct{ *sparse.Matrix[uint64] }

func (m productsOnly) Mul(dst, src gf.Block[uint64]) error  { m.Matrix.Mul(dst, src); return nil }
func (m productsOnly) MulT(dst, src gf.Block[uint64]) error { m.Matrix.MulT(dst, src); return nil }

func TestSolve(t *testing.T) {
	var fields []gf.Field[uint64]
	for _, p := range []int64{2, 3, 1<<61 - 1} {
		f, _ := gf.New[uint64](big.NewInt(p))
		fields = append(fields, f)
	}
	gf9, _ := gf.NewExtension(3, []uint64{1, 0, 1})
	gf8, _ := gf.NewExtension(2, []uint64{1, 1, 0, 1})
	square := testmat.Sparse(90, 8, 1)
	for _, f := range append(fields, gf9, gf8) {
		for k, a := range []*rational.Matrix{square, testmat.WithCopies(square, 70, 70, 1), testmat.WithCopies(square, 70, 5, 1)} {
			m, _ := sparse.Reduce(t.Context(), f, a)
			b := operator.Apply(m, seeded.Block(f, "X", 1, a.Cols(), 2))
			for _, s := range []*wiedemann.Solver[uint64]{
				wiedemann.ForMatrix(f, (*matrix.Matrix)(a), wiedemann.Options{}), wiedemann.ForOperator(f, productsOnly{m}, wiedemann.Options{}),
			} {
				if x, err := s.Solve(t.Context(), b); err != nil || !operator.Apply(m, x).Equal(b) {
					t.Fatalf("matrix %d over GF(%v): no solution, %v", k, f.Order(), err)
				}
				// A random side lies in an image of codimension 70 once in 2^70 times.
				if _, err := s.Solve(t.Context(), seeded.Block(f, "V", 1, a.Rows(), 1)); k > 0 && !errors.Is(err, wiedemann.ErrNoSolution) {
					t.Errorf("matrix %d over GF(%v): got %v", k, f.Order(), err)
				}
			}
		}
	}
	if _, err := wiedemann.Solve(t.Context(), gf9, (*matrix.Matrix)(square), gf.NewBlock[uint64](3, 1)); err == nil {
		t.Error("a right side of the wrong height was taken")
	}
}
