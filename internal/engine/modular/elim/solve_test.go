package elim

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/testkit/testmat"
)

// factored returns a modulo a prime of 62 bits, and its factors.
func factored(t testing.TB, a *rational.Matrix) (*sparse.Matrix[uint64], *Factors[uint64]) {
	t.Helper()
	f, _ := gf.New[uint64](big.NewInt(1<<62 - 57))
	m, _ := sparse.Reduce(t.Context(), f, a)
	x, err := Factor(t.Context(), m, Options{Mode: Full})
	if err != nil {
		t.Fatal(err)
	}
	return m, x
}

func TestSolvesBlocks(t *testing.T) {
	for _, a := range []*rational.Matrix{testmat.Grid(20), testmat.Sparse(300, 4, 1), testmat.Scalar(3, 2)} {
		m, x := factored(t, a)
		for _, width := range []int{1, 2, 5, 16} {
			want, b := seeded.Block(m.F, "solution", 1, m.Rows, width), gf.NewBlock[uint64](m.Rows, width)
			m.Mul(b, want)
			if x.Solve(b.Data, b.Data); !slices.Equal(b.Data, want.Data) {
				t.Errorf("order %d: wrong solution of %d columns", m.Rows, width)
			}
		}
	}
}

func BenchmarkSolveBlocks(b *testing.B) {
	for _, c := range []testmat.Named{{Name: "grid-110", A: testmat.Grid(110)}, {Name: "trefethen-2000", A: testmat.Trefethen(2000)}} {
		m, x := factored(b, c.A)
		for _, width := range []int{1, 4, 8} {
			y := seeded.Block(m.F, "solution", 1, m.Rows, width).Data
			x.Solve(y, y)
			b.Run(fmt.Sprint(c.Name, "/", width), func(b *testing.B) {
				for b.Loop() {
					x.Solve(y, y)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*width)/x.Plan().Entries(), "ns/entry")
			})
		}
	}
}
