package numeric

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"testing"
	"time"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/quads"
	"wproof/internal/job/fault"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func lifterOf(a *rational.Matrix) *Lifter {
	order := make([]uint32, a.Rows())
	for i := range order {
		order[i] = uint32(i * 7 % a.Rows()) // no order below is a multiple of 7
	}
	bound := int(submatrix.HeightOf(a).AllRows) + 1
	return &Lifter{A: a, Bound: bound, Order: order, Bit: 1e9, Proof: 1e7, Allowed: 1e15, Seed: 1}
}

func planOf(method Method) Plan { return Plan{Method: method, Products: 300, Bits: 1000, Cost: 1e3} }

func scaled(a *rational.Matrix, by func(i, j int) *big.Int) *rational.Matrix {
	return testmat.Map(a, func(i, j int, v *big.Rat) *big.Rat { return v.Mul(v, new(big.Rat).SetInt(by(i, j))) })
}

func power(base int64, exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(base), big.NewInt(int64(exponent)), nil)
}

// dominant returns an unsymmetric matrix whose diagonal is about 3^exponent.
func dominant(n, exponent, slope int) *rational.Matrix {
	return testmat.Map(testmat.Trefethen(n), func(i, j int, v *big.Rat) *big.Rat {
		if i == j {
			return v.SetInt(new(big.Int).Add(power(3, exponent), big.NewInt(int64(slope*i))))
		}
		return v.SetInt64(int64((5*i+j*j)%7) - 3)
	})
}

func TestDivisorIsNearlyTheDeterminant(t *testing.T) {
	definite, all := []Method{ConjugateGradients, Cholesky, DenseLU}, []Method{BiCGStab, DenseLU}
	trefethen := testmat.Trefethen(40)
	for _, c := range []struct {
		name    string
		a       *rational.Matrix
		methods []Method
		short   int // the most bits that the divisor may lack
	}{
		{"trefethen", trefethen, append(definite, BiCGStab), 8},
		{"expander", testmat.Expander(60, 1), definite, 8},
		{"grid, which is nearly a square", testmat.Grid(5), definite, 8},
		{"negative definite", scaled(trefethen, func(int, int) *big.Int { return big.NewInt(-1) }), definite, 8},
		{"rows scaled", scaled(trefethen, func(i, _ int) *big.Int { return big.NewInt(int64(1 + i/37*4)) }), definite, 16},
		{"long diagonal", scaled(trefethen, func(i, j int) *big.Int { return power(3, 20*(i%5)*(1-min(i^j, 1))) }), definite, 24},
		{"dominant", dominant(45, 3, 1), all, 8},
		{"near a multiple of the identity", dominant(30, 70, 0), all, 8},
		{"columns scaled", scaled(dominant(45, 3, 1), func(_, j int) *big.Int { return power(3, j/43*60) }), all, 24},
		{"random", testmat.Sparse(53, 20, 1), all[1:], 8},
		{"long entries", testmat.Wide(20, 20, 130, 1), all[1:], 8},
		{"identity", testmat.Scalar(9, 1), append(definite, BiCGStab), 1},
	} {
		det := testmat.Det(c.a).Num()
		t.Run(c.name, func(t *testing.T) {
			cputest.Each(t, func(t *testing.T) {
				for _, method := range c.methods {
					got, err := lifterOf(c.a).Lift(run.WithThreads(t.Context(), 2), planOf(method))
					if err != nil {
						t.Errorf("method %d: %v", method, err)
						continue
					}
					q, r := new(big.Int).QuoRem(det, got.Divisor, new(big.Int))
					if r.Sign() != 0 || q.BitLen() > c.short || got.Bits < det.BitLen() {
						t.Errorf("method %d: quotient %v, remainder %v, bound %d for %d bits", method, q, r, got.Bits, det.BitLen())
					}
				}
			})
		})
	}
}

func TestUnsuitedMatricesAreRefused(t *testing.T) {
	// The second is the Hilbert matrix times a common denominator.
	common := new(big.Rat).SetInt(new(big.Int).MulRange(1, 40))
	hilbert := testmat.Map(testmat.Wide(20, 20, 1, 1), func(i, j int, v *big.Rat) *big.Rat {
		return v.Quo(common, big.NewRat(int64(i+j+1), 1))
	})
	for name, a := range map[string]*rational.Matrix{
		"singular": testmat.Singular(30, 30, 1), "hilbert": hilbert, "huge entries": testmat.Wide(10, 10, 2000, 1),
	} {
		for method := ConjugateGradients; method <= DenseLU; method++ {
			if got, err := lifterOf(a).Lift(t.Context(), planOf(method)); !errors.Is(err, ErrUnsuited) {
				t.Errorf("%s, method %d: got %v, %v", name, method, got.Divisor, err)
			}
		}
	}
}

func cheapest(ctx context.Context, l *Lifter) (best Plan, err error) {
	offers, err := l.Offers(ctx)
	for _, o := range offers {
		if best.Method == None || o.Cost < best.Cost {
			best = o.Plan
		}
	}
	return best, err
}

func TestOffers(t *testing.T) {
	// The rows of this matrix add up to zero. An iteration converges on it all the same.
	reduced, degrees := testmat.Expander(9000, 1), make([]int64, 9000)
	testmat.Map(reduced, func(i, j int, v *big.Rat) *big.Rat {
		if i != j {
			degrees[i] -= v.Num().Int64()
		}
		return v
	})
	laplacian := testmat.Map(reduced, func(i, j int, v *big.Rat) *big.Rat {
		if i == j {
			v.SetInt64(degrees[i])
		}
		return v
	})
	for _, c := range []struct {
		a       *rational.Matrix
		allowed float64
		want    Method
	}{
		{testmat.Trefethen(600), 1e12, ConjugateGradients},
		{dominant(600, 5, 1), 1e12, BiCGStab},
		{testmat.Sparse(200, 10, 1), 1e12, DenseLU},
		{testmat.Trefethen(600), 1e5, None},
		{laplacian, 1e10, None},
	} {
		l := lifterOf(c.a)
		l.Allowed, l.Order, l.Proof = c.allowed, nil, 1e9
		if p, err := cheapest(t.Context(), l); err != nil || p.Method != c.want {
			t.Errorf("got %+v, %v, want method %d", p, err, c.want)
		}
	}
}

func TestResumesWithOtherThreads(t *testing.T) {
	for method, a := range map[Method]*rational.Matrix{ConjugateGradients: testmat.Trefethen(50), DenseLU: testmat.Wide(20, 20, 60, 2)} {
		var store resumetest.Store
		got, runs, err := Result{}, 0, context.Canceled
		for ; errors.Is(err, context.Canceled) && runs < 100; runs++ {
			got, err = lifterOf(a).Lift(run.WithThreads(store.Interrupted(t.Context(), 3), 1+runs%5), planOf(method))
		}
		if err != nil || runs < 2 || len(store.Names()) > 0 {
			t.Fatalf("%d runs left %v, %v", runs, store.Names(), err)
		}
		if q, r := new(big.Int).QuoRem(testmat.Det(a).Num(), got.Divisor, new(big.Int)); r.Sign() != 0 || q.BitLen() > 8 {
			t.Errorf("quotient %v, remainder %v", q, r)
		}
	}
}

// Release ef3d20d saved this unit after five steps.
func TestUnitOfAReleaseIsUsed(t *testing.T) {
	data, err := os.ReadFile(filepath.Join("testdata", "expansion.gob"))
	var fresh, begun resumetest.Store
	if err := cmp.Or(err, begun.Save("expansion", data, true)); err != nil {
		t.Fatal(err)
	}
	a := testmat.Trefethen(20)
	for _, store := range []*resumetest.Store{&fresh, &begun} {
		got, err := lifterOf(a).Lift(store.Context(t.Context()), planOf(ConjugateGradients))
		if err != nil {
			t.Fatal(err)
		}
		if q, r := new(big.Int).QuoRem(testmat.Det(a).Num(), got.Divisor, new(big.Int)); r.Sign() != 0 || q.BitLen() > 8 {
			t.Errorf("quotient %v, remainder %v", q, r)
		}
	}
	if whole, rest := len(fresh.Saves()), len(begun.Saves())-1; rest > whole-3 {
		t.Errorf("%d steps were left of %d", rest, whole)
	}
}

func TestWrongDigitCostsOnlyTime(t *testing.T) {
	a := testmat.Trefethen(60)
	det := testmat.Det(a).Num()
	for _, at := range []int{3, 5} {
		calls := 0
		ctx := fault.WithHook(run.WithThreads(t.Context(), 1), func(_ string, words []uint64) {
			if calls++; calls == 2*at {
				words[7] ^= 1
			}
		})
		got, err := lifterOf(a).Lift(ctx, planOf(ConjugateGradients))
		if err != nil || calls < 2*at {
			t.Fatalf("%d steps, %v", calls, err)
		}
		if q, r := new(big.Int).QuoRem(det, got.Divisor, new(big.Int)); r.Sign() != 0 || q.BitLen() > 16 {
			t.Errorf("quotient %v, remainder %v", q, r)
		}
	}
}

func TestThreadsShareTheRowsOfALargeProduct(t *testing.T) {
	const n = 700
	a := newMatrix(make([]int, n+1), nil, make([]float64, n*n))
	x, y := make(block, n), make(block, n)
	for i := range n {
		a.Ptr[i+1], a.Val[i*n+(i+1)%n], x[i] = (i+1)*n, 2, lanes{1, float64(i), 0, -1}
	}
	got := a.sweep(run.WithThreads(t.Context(), 3), func(lo, hi int) sums {
		a.product(y, x, lo, hi)
		return sums{quads.Dot(y[lo:hi], x[lo:hi])}
	})
	if want := (lanes{2 * n, 2 * n * (n - 1) * (n - 2) / 3, 0, 2 * n}); got[0] != want {
		t.Errorf("got %v, want %v", got[0], want)
	}
}

func BenchmarkLift(b *testing.B) {
	for _, c := range []testmat.Named{
		{Name: "trefethen-3000", A: testmat.Trefethen(3000)},
		{Name: "expander-5000", A: testmat.Expander(5000, 1)},
		{Name: "dominant-3000", A: dominant(3000, 4, 1)},
		{Name: "dense-600", A: testmat.Wide(600, 600, 8, 1)},
	} {
		b.Run(c.Name, func(b *testing.B) {
			ctx, l := run.WithThreads(b.Context(), 1), lifterOf(c.A)
			l.Order, l.Allowed, l.Proof = nil, math.MaxFloat64, 1e9
			p, err := cheapest(ctx, l)
			for b.Loop() && err == nil {
				_, err = l.Lift(ctx, p)
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.Elapsed()/time.Duration(b.N))/p.Cost, "x-cost")
		})
	}
}
