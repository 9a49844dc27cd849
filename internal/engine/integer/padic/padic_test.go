package padic

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

const prime = 1<<61 - 1

func random(r *rand.Rand, bits int) *big.Int {
	x := new(big.Int).SetBit(new(big.Int), bits, 1)
	for k := range bits {
		x.SetBit(x, k, r.UintN(2))
	}
	return x
}

// solver returns a counted solve modulo the prime.
func solver(t *testing.T, a *rational.Matrix, calls *int) func(y, r []uint64) {
	t.Helper()
	f, _ := gf.New[uint64](big.NewInt(prime))
	m, _ := sparse.Reduce(t.Context(), f, a)
	x, err := elim.Factor(t.Context(), m, elim.Options{Mode: elim.Full})
	if err != nil {
		t.Fatal(err)
	}
	return func(y, r []uint64) {
		*calls += len(y) / a.Rows()
		x.Solve(y, r)
	}
}

func TestDivisorIsMostOfACyclicDeterminant(t *testing.T) {
	for name, a := range map[string]*rational.Matrix{
		"short rows":       testmat.Sparse(30, 10, 1),
		"nearly long rows": testmat.Wide(14, 4, 60, 2),
		"mixed rows":       testmat.Wide(14, 3, 61, 3),
		"long rows":        testmat.Wide(10, 5, 130, 4),
		"symmetric":        testmat.Trefethen(40),
		"symmetric and long": testmat.Map(testmat.Trefethen(20), func(i, j int, v *big.Rat) *big.Rat {
			if i == j && i%2 == 0 {
				v.Mul(v, big.NewRat(-1<<63, 1))
			}
			return v
		}),
	} {
		det, calls := testmat.Det(a).Num(), 0
		d, err := BlockDivisor(t.Context(), a, prime, solver(t, a, &calls), Steps(a, 2*det.BitLen(), 61), 1, 1)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if rest, r := new(big.Int).QuoRem(det, d, new(big.Int)); r.Sign() != 0 || rest.BitLen() > det.BitLen()/8 {
			t.Errorf("%s: a divisor of %d bits leaves %v, remainder %v", name, d.BitLen(), rest, r)
		}
		if most := Steps(a, det.BitLen(), 61)*7/6 + 3; calls > most {
			t.Errorf("%s: %d solves, want at most %d", name, calls, most)
		}
	}
}

func TestResumes(t *testing.T) {
	for _, a := range []*rational.Matrix{testmat.Trefethen(60), testmat.Wide(14, 3, 61, 3)} {
		var whole, pieces int
		want, _ := BlockDivisor(t.Context(), a, prime, solver(t, a, &whole), 100, 1, 1)
		var store resumetest.Store
		got, err := new(big.Int), context.Canceled
		for errors.Is(err, context.Canceled) {
			got, err = BlockDivisor(store.Interrupted(t.Context(), 3), a, prime, solver(t, a, &pieces), 100, 1, 1)
		}
		if err != nil || got.Cmp(want) != 0 || pieces > whole+2 {
			t.Errorf("resumed in %d solves against %d, %v", pieces, whole, err)
		}
	}
}

func TestWrongSolverIsCaught(t *testing.T) {
	var calls int
	solve := solver(t, testmat.Trefethen(20), &calls)
	for _, a := range []*rational.Matrix{testmat.Sparse(20, 3, 1), testmat.Wide(20, 3, 100, 1)} {
		if _, err := BlockDivisor(t.Context(), a, prime, solve, 100, 1, 1); !errors.Is(err, ErrFault) {
			t.Errorf("got %v, want ErrFault", err)
		}
	}
}

func TestBlocksShareTheSteps(t *testing.T) {
	// The inverse of this matrix is about as long as its determinant, far beyond the guess.
	steep := testmat.Map(testmat.Wide(12, 12, 1, 1), func(i, j int, v *big.Rat) *big.Rat {
		if j == i+1 && i < 6 {
			return v.SetInt(random(rand.New(rand.NewPCG(1, uint64(i))), 400))
		}
		if i == j && i > 6 {
			return v.SetInt(random(rand.New(rand.NewPCG(2, uint64(i))), 400))
		}
		if i != j {
			v.SetInt64(0)
		}
		return v
	})
	for _, c := range []struct {
		a      *rational.Matrix
		shared bool
	}{{testmat.Wide(20, 20, 200, 1), true}, {testmat.Trefethen(50), false}, {testmat.Grid(6), false}, {steep, false}} {
		det := testmat.Det(c.a).Num()
		steps := Steps(c.a, int(submatrix.HeightOf(c.a).AllRows)+1, 61)
		var (
			store resumetest.Store
			mu    sync.Mutex
			calls int
		)
		counted := solver(t, c.a, &calls)
		solve := func(y, r []uint64) {
			mu.Lock()
			defer mu.Unlock()
			counted(y, r)
		}
		d, err := new(big.Int), context.Canceled
		for columns := 3; errors.Is(err, context.Canceled); columns = 1 {
			d, err = BlockDivisor(store.Interrupted(t.Context(), 9), c.a, prime, solve, steps, columns, 1)
		}
		if err != nil {
			t.Fatal(err)
		}
		if rest, r := new(big.Int).QuoRem(det, d, new(big.Int)); r.Sign() != 0 || rest.BitLen() > 24 {
			t.Errorf("a divisor of %d bits leaves %v, remainder %v", d.BitLen(), rest, r)
		}
		if c.shared && calls/3 > steps/2 {
			t.Errorf("%d solves in each column, where one alone takes %d", calls/3, steps)
		}
	}
}

// Release ef3d20d saved these units, each after six steps.
func TestUnitsOfAReleaseAreUsed(t *testing.T) {
	a := testmat.Wide(8, 3, 70, 3)
	for name, columns := range map[string]int{"expansion": 1, "block-expansion": 2} {
		data, err := os.ReadFile(filepath.Join("testdata", name+".gob"))
		var store resumetest.Store
		if err := cmp.Or(err, store.Save(name, data, true)); err != nil {
			t.Fatal(err)
		}
		var whole, rest int
		ctx := run.WithThreads(t.Context(), 1)
		want, _ := BlockDivisor(ctx, a, prime, solver(t, a, &whole), 100, columns, 1)
		got, err := BlockDivisor(store.Context(ctx), a, prime, solver(t, a, &rest), 100, 3, 1)
		if err != nil || got.Cmp(want) != 0 || rest > whole-5*columns {
			t.Errorf("%s: %d solves were left of %d, %v", name, rest, whole, err)
		}
	}
}
