package determinant

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/job/fault"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

const testSeed = 7

// bySmallPrimes returns the determinant of a, and counts the general eliminations.
func bySmallPrimes(ctx context.Context, t *testing.T, a *rational.Matrix, general *atomic.Int64) (*big.Int, error) {
	t.Helper()
	factor := func(p uint64) (*sparse.Matrix[uint64], *elim.Factors[uint64]) {
		image, err := sparse.Reduce(t.Context(), crt.Field(p), a)
		if err != nil {
			panic(err)
		}
		x, err := elim.Factor(t.Context(), image, elim.Options{Mode: elim.Full})
		if err != nil {
			panic(err)
		}
		return image, x
	}
	primes := crt.NewPrimes(testSeed)
	image, x := factor(primes.Range(0, 1)[0])
	small := NewSmallPrimes(a, crt.Problem{
		Primes: primes, Bound: func(int) int { return 100_000 }, Margin: crt.Margin(0), Cost: 1e9,
		Image: func(_ context.Context, p uint64) (*crt.Image, error) {
			general.Add(1)
			_, x := factor(p)
			return &crt.Image{Values: []uint64{x.Det()}}, nil
		},
	}, testSeed)
	if !small.Offer(x.Rows, x.Cols, attempt.Options{}) {
		t.Fatal("the small primes are not the cheaper")
	}
	if order, _ := elim.DissectedOrder(ctx, image, math.Inf(1)); order != nil {
		small.Offer(order, order, attempt.Options{})
	}
	_, det, err := crt.New(small.Problem(ctx, attempt.Options{})).Finish(ctx)
	if err != nil {
		return nil, err
	}
	return det[0], nil
}

func TestSmallPrimes(t *testing.T) {
	for name, a := range map[string]*rational.Matrix{
		"symmetric": testmat.Trefethen(60), "unsymmetric": testmat.Sparse(70, 5, 1), "long": testmat.Wide(20, 9, 300, 1),
	} {
		var general atomic.Int64
		if det, err := bySmallPrimes(t.Context(), t, a, &general); err != nil || det.Cmp(testmat.Det(a).Num()) != 0 || general.Load() > 0 {
			t.Errorf("%s: got %v after %d general eliminations: %v", name, det, general.Load(), err)
		}
	}
}

// A mesh is dissected. Its value is compared modulo a prime that took no part.
func TestSmallPrimesOnAMesh(t *testing.T) {
	a, f := testmat.Grid(36), crt.TypicalField()
	det, err := bySmallPrimes(t.Context(), t, a, new(atomic.Int64))
	if err != nil {
		t.Fatal(err)
	}
	image, _ := sparse.Reduce(t.Context(), f, a)
	if x, err := elim.Factor(t.Context(), image, elim.Options{Mode: elim.Full}); err != nil || x.Det() != f.FromBig(det) {
		t.Errorf("the determinant is wrong: %v", err)
	}
}

func TestPrimesThatDivideAPivot(t *testing.T) {
	// One prime of the first batch is set aside. Most of the second are, so they are computed anew.
	primes, pivot := crt.NewSmallPrimes(testSeed, 4).Range(0, 8), big.NewRat(1, 1)
	for _, i := range []int{1, 4, 5, 7} {
		pivot.Mul(pivot, big.NewRat(int64(primes[i]), 1))
	}
	a := testmat.Map(testmat.Trefethen(40), func(i, j int, v *big.Rat) *big.Rat {
		if i == j {
			return pivot
		}
		return v
	})
	var general atomic.Int64
	if det, err := bySmallPrimes(t.Context(), t, a, &general); err != nil || det.Cmp(testmat.Det(a).Num()) != 0 || general.Load() != 3 {
		t.Errorf("got %v after %d general eliminations: %v", det, general.Load(), err)
	}
}

func TestSmallPrimesResumeSpreadAndRepair(t *testing.T) {
	a := testmat.Trefethen(90)
	want := testmat.Det(a).Num()
	solve := func(ctx context.Context) error {
		det, err := bySmallPrimes(ctx, t, a, new(atomic.Int64))
		if err == nil && det.Cmp(want) != 0 {
			t.Errorf("got %v, want %v", det, want)
		}
		return err
	}

	var store resumetest.Store
	runs := 0
	for err := context.Canceled; err != nil; runs++ {
		if !errors.Is(err, context.Canceled) || runs > 50 {
			t.Fatal(err)
		}
		err = solve(run.WithThreads(store.Interrupted(t.Context(), 1), 1+runs%3))
	}
	if saves := store.Saves(); runs < 3 || len(saves) != len(store.Names()) || !strings.HasPrefix(saves[0], "small-primes") {
		t.Errorf("%d runs saved %q", runs, saves)
	}

	if rounds, err := new(resumetest.Store).Cluster(t.Context(), 3, solve); err != nil || rounds == 0 {
		t.Errorf("a cluster took %d rounds: %v", rounds, err)
	}

	var calls atomic.Int64
	var faulty resumetest.Store
	err := solve(fault.WithHook(faulty.Context(t.Context()), func(_ string, words []uint64) {
		if n := calls.Add(1); n == 3 || n == 14 {
			words[0] ^= 1 << (4 * n)
		}
	}))
	redone := slices.DeleteFunc(faulty.Names(), func(name string) bool { return !strings.HasPrefix(name, "redo-") })
	if err != nil || len(redone) != 2 {
		t.Errorf("after two faults it redid %q: %v", redone, err)
	}
}
