package finite

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/charpoly"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
)

// graphProduct returns a⊗I + I⊗b, or a⊗b. Both repeat many eigenvalues.
func graphProduct(a, b *rational.Matrix, tensor bool) *rational.Matrix {
	n := b.Rows()
	out := entries.NewBuilder(a.Rows()*n, a.Rows()*n)
	add := func(a, b *rational.Matrix) {
		aRows, aCols := a.Pattern()
		bRows, bCols := b.Pattern()
		for s := range aRows {
			for t := range bRows {
				v := a.Rat(s)
				out.AddRat(int(aRows[s])*n+int(bRows[t]), int(aCols[s])*n+int(bCols[t]), v.Mul(v, b.Rat(t)))
			}
		}
	}
	if tensor {
		add(a, b)
	} else {
		add(a, testmat.Scalar(n, 1))
		add(testmat.Scalar(a.Rows(), 1), b)
	}
	return must(out.Build())
}

// The dense method, which other tests hold to math/big, is the reference here.
func TestSparseMethodsAgreeWithTheDenseOne(t *testing.T) {
	trials := 12
	if os.Getenv("WPROOF_TEST_ALL") == "1" {
		trials = 240
	}
	r := rand.New(rand.NewPCG(9, 10))
	for trial := range uint64(trials) {
		var a *rational.Matrix
		switch small := testmat.Sparse(2+r.IntN(5), 2, trial); trial % 6 {
		case 0:
			a = testmat.Derogatory(20+r.IntN(30), trial).A
		case 1:
			a = testmat.Sparse(100+r.IntN(200), 2+r.IntN(3), trial)
		case 2:
			a = graphProduct(small, testmat.Hypercube(5+r.IntN(2)), false)
		case 3:
			a = graphProduct(small, testmat.Derogatory(15, trial).A, true)
		case 4:
			a = graphProduct(testmat.Permutation(12, trial), testmat.Grid(4), r.IntN(2) == 0)
		case 5:
			a = graphProduct(graphProduct(small, small, false), graphProduct(small, testmat.Hypercube(1), true), false)
		}
		for _, p := range []uint64{2, 3, 5, 13, 101, 65521, 1<<64 - 59} {
			m := image(wordField(p), a)
			o := attempt.Options{Memory: int64(r.IntN(2)), Number: r.IntN(2)}
			got, err := charPoly[uint64](t.Context(), m, must(krylov.MinPoly(t.Context(), m, krylov.Options{})), o)
			if err != nil || !slices.Equal(got, must(charpoly.OfBlocks(t.Context(), m, [][]uint32{sparse.Others[uint32](nil, m.Rows)}))[0]) {
				t.Errorf("trial %d, order %d, mod %d, %+v: wrong polynomial, %v", trial, m.Rows, p, o, err)
			}
		}
	}
}
