package blockform

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/product/csr"
	"wproof/internal/testkit/testmat"
)

// randomMatrix returns entries so varied that only the pattern can make a minor zero.
func randomMatrix(r *rand.Rand, n int) ([][]int64, csr.Pattern) {
	m, p, density := make([][]int64, n), csr.Pattern{Ptr: []int{0}}, 1+r.IntN(3)
	for i := range m {
		m[i] = make([]int64, n)
		for j := range n {
			if r.IntN(n) < density {
				m[i][j], p.Idx = 1+r.Int64N(1<<40), append(p.Idx, uint32(j))
			}
		}
		p.Ptr = append(p.Ptr, len(p.Idx))
	}
	return m, p
}

func TestBlocksMultiplyToTheDeterminant(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 600 {
		m, p := randomMatrix(r, trial%12)
		blocks, sign, err := Split(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		got := big.NewRat(int64(sign), 1)
		for _, b := range blocks {
			rows := make([][]int64, len(b.Rows))
			for k, i := range b.Rows {
				for _, j := range b.Cols {
					rows[k] = append(rows[k], m[i][j])
				}
			}
			got.Mul(got, testmat.Det(testmat.FromRows(rows...)))
		}
		if want := testmat.Det(testmat.FromRows(m...)); got.Cmp(want) != 0 || (sign == 0) != (want.Sign() == 0) {
			t.Fatalf("%v: the blocks %v with sign %d give %v, want %v", m, blocks, sign, got, want)
		}
	}
}

func TestComponentsAreMutuallyReachable(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for trial := range 300 {
		n := trial % 20
		reach, p := randomMatrix(r, n)
		for k := range n {
			for i := range n {
				for j := range n {
					reach[i][j] |= min(reach[i][k], reach[k][j], 1)
				}
			}
		}
		blocks := Components(p)
		for i := range uint32(n) {
			block := blocks[slices.IndexFunc(blocks, func(b []uint32) bool { return slices.Contains(b, i) })]
			for j := range uint32(n) {
				if want := i == j || reach[i][j] != 0 && reach[j][i] != 0; slices.Contains(block, j) != want {
					t.Fatalf("%v: %d and %d together: want %t", p, i, j, want)
				}
			}
		}
	}
}
