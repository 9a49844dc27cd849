package lift_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/integer/padic"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func boundOf(a *rational.Matrix) int { return int(submatrix.HeightOf(a).AllRows) + 1 }

func numericLifter(a *rational.Matrix) *numeric.Lifter {
	return &numeric.Lifter{A: a, Bound: boundOf(a), Order: sparse.Others[uint32](nil, a.Rows()), Bit: 1e9, Proof: 1e9, Allowed: 1e15, Seed: 1}
}

func padicLifter(ctx context.Context, a *rational.Matrix, p uint64, columns int) padic.Lifter {
	x := must(elim.Factor(ctx, must(sparse.Reduce(ctx, crt.Field(p), a)), elim.Options{Mode: elim.Full}))
	return padic.Lifter{Prime: p, Solve: x.Solve, Bound: boundOf(a), Columns: columns, Seed: 1}
}

func operatorOf(ctx context.Context, a *rational.Matrix) padic.Operator {
	n := a.Rows()
	return padic.Operator{
		Order: n, RowBits: int(submatrix.HeightOf(a).LongestRow+math.Log2(float64(n))/2) + 1, Symmetric: csr.SymmetricRational(a),
		Modulo: func(q uint64) func(dst, x []uint64) {
			if q%3 == 1 {
				return nil
			}
			image := must(sparse.Reduce(ctx, crt.Field(q), a))
			return func(dst, x []uint64) {
				image.Mul(gf.Block[uint64]{Rows: n, Cols: len(x) / n, Data: dst}, gf.Block[uint64]{Rows: n, Cols: len(x) / n, Data: x})
			}
		},
	}
}

// solvers returns every kind of solver modulo a prime, and those in floating point that are listed.
func solvers(ctx context.Context, a *rational.Matrix, methods ...numeric.Method) map[string]*lift.Solver {
	all := map[string]*lift.Solver{
		"one column":  padicLifter(ctx, a, 1<<61-1, 1).Matrix(a),
		"four":        padicLifter(ctx, a, 1<<63-25, 4).Matrix(a),
		"small prime": padicLifter(ctx, a, 65521, 2).Matrix(a),
		"operator":    padicLifter(ctx, a, 1<<61-1, 3).Operator(operatorOf(ctx, a)),
	}
	for _, m := range methods {
		all[m.String()] = must(numericLifter(a).Solver(ctx, numeric.Plan{Method: m, Products: 300, Bits: 1000, Cost: 1e3}))
	}
	return all
}

func randomBlock(r *rand.Rand, n, columns, bits int) lift.Block {
	b := lift.NewBlock(n, columns)
	for _, x := range slices.Concat(b...) {
		for k := range bits {
			x.SetBit(x, k, r.UintN(2))
		}
		if r.IntN(2) == 0 {
			x.Neg(x)
		}
	}
	return b
}

func units(n int, rows ...int) lift.Block {
	b := lift.NewBlock(n, len(rows))
	for j, i := range rows {
		b[j][i].SetInt64(1)
	}
	return b
}

func times(a *rational.Matrix, x lift.Block) lift.Block {
	b := lift.NewBlock(a.Rows(), len(x))
	rows, cols := a.Pattern()
	for j := range x {
		for k, i := range rows {
			b[j][i].Add(b[j][i], new(big.Int).Mul(a.Rat(k).Num(), x[j][cols[k]]))
		}
	}
	return b
}

// solves reports whether A·X = V, with X in lowest terms.
func solves(a *rational.Matrix, x *lift.Fractions, v lift.Block) bool {
	common := new(big.Int).Set(x.Den)
	for _, y := range slices.Concat(x.Num...) {
		common.GCD(nil, nil, common, y)
	}
	return x.Den.Sign() > 0 && common.BitLen() == 1 && slices.EqualFunc(slices.Concat(times(a, x.Num)...), slices.Concat(v...), func(got, want *big.Int) bool {
		return got.Cmp(new(big.Int).Mul(want, x.Den)) == 0
	})
}

// projects reports whether got is UᵀX.
func projects(got *lift.Fractions, u lift.Block, x *lift.Fractions) bool {
	for j, column := range x.Num {
		for i, left := range u {
			sum := new(big.Int)
			for k, y := range column {
				sum.Add(sum, new(big.Int).Mul(left[k], y))
			}
			if sum.Mul(sum, got.Den).Cmp(new(big.Int).Mul(got.Num[j][i], x.Den)) != 0 {
				return false
			}
		}
	}
	return len(got.Num) == len(x.Num) && len(got.Num[0]) == len(u)
}

func scaled(a *rational.Matrix, by func(i, j int) int64) *rational.Matrix {
	return testmat.Map(a, func(i, j int, v *big.Rat) *big.Rat { return v.Mul(v, big.NewRat(by(i, j), 1)) })
}

// band returns a tridiagonal matrix. The far entries of its inverse are tiny.
func band(n int, below, diagonal, above int64) *rational.Matrix {
	rows := make([][]int64, n)
	for i := range rows {
		row := make([]int64, n+2)
		row[i], row[i+1], row[i+2] = below, diagonal, above
		rows[i] = row[1 : n+1]
	}
	return testmat.FromRows(rows...)
}

func TestSolutionsAndCorners(t *testing.T) {
	definite, general := []numeric.Method{numeric.ConjugateGradients, numeric.Cholesky}, []numeric.Method{numeric.DenseLU}
	trefethen := testmat.Trefethen(30)
	for name, c := range map[string]struct {
		a       *rational.Matrix
		methods []numeric.Method
	}{
		"trefethen":       {testmat.Trefethen(50), append(definite, numeric.BiCGStab)},
		"grid":            {testmat.Grid(5), definite},
		"copies":          {testmat.Repeated(testmat.Trefethen(6), 7), definite},
		"one entry":       {testmat.Scalar(1, -6), general},
		"negative":        {scaled(trefethen, func(int, int) int64 { return -1 }), definite},
		"rows scaled":     {scaled(trefethen, func(i, _ int) int64 { return int64(1 + i%3*1000) }), definite},
		"columns scaled":  {scaled(testmat.Wide(15, 15, 5, 1), func(_, j int) int64 { return 1 << (j % 3 * 25) }), general},
		"random":          {testmat.Sparse(25, 10, 1), general},
		"long entries":    {testmat.Wide(10, 10, 130, 1), general},
		"near a series":   {band(24, 1, 1<<60, 1), definite},
		"dominant":        {band(36, 1, 1<<30, -3), []numeric.Method{numeric.BiCGStab}},
		"ill-conditioned": {band(20, 0, 3, 1<<50), nil},
	} {
		n, r := c.a.Rows(), rand.New(rand.NewPCG(1, 2))
		integral := times(c.a, randomBlock(r, n, 1, 9))
		for method, s := range solvers(t.Context(), c.a, c.methods...) {
			t.Run(name+"/"+method, func(t *testing.T) {
				for k, sides := range [][2]lift.Block{
					{units(n, 0), units(n, 0)},
					{units(n, 0), units(n, n-1)},
					{randomBlock(r, n, 2, 20), randomBlock(r, n, 1, 45)},
					{randomBlock(r, n, 1, 100), randomBlock(r, n, 6, 3)},
					{units(n, n/2), randomBlock(r, n, 1, 2100)},
					{units(n, 0), integral},
					{units(n, 0), slices.Concat(units(n, 0), integral)},
					{lift.NewBlock(n, 1), lift.NewBlock(n, 2)},
				} {
					ctx, u, v := run.WithThreads(t.Context(), 1+k%3), sides[0], sides[1]
					x, err := s.Solve(ctx, nil, v)
					if err != nil || !solves(c.a, x, v) {
						t.Fatalf("case %d: wrong solution, %v", k, err)
					}
					if corner, err := s.Solve(ctx, u, v); err != nil || !projects(corner, u, x) {
						t.Fatalf("case %d: wrong corner, %v", k, err)
					}
				}
			})
		}
	}
}

func TestTimeFollowsTheSolution(t *testing.T) {
	a, columns := testmat.Wide(30, 30, 200, 1), 0
	l := padicLifter(t.Context(), a, 1<<61-1, 1)
	solve := l.Solve
	l.Solve = func(y, r []uint64) {
		columns += len(y) / a.Rows()
		solve(y, r)
	}
	ctx, digits := run.WithThreads(t.Context(), 1), l.Bound/60
	for _, c := range []struct {
		u, v lift.Block
		most int
	}{
		{nil, times(a, units(30, 3)), 5},
		{units(30, 3), times(a, units(30, 3)), 15},
		{nil, units(30, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10), 16 * digits}, // reconstruction would take 20
	} {
		columns = 0
		if _, err := l.Matrix(a).Solve(ctx, c.u, c.v); err != nil || columns > c.most {
			t.Errorf("%d columns were solved, want at most %d; %v", columns, c.most, err)
		}
	}
}

func TestResumes(t *testing.T) {
	a := testmat.Wide(20, 20, 130, 2)
	u, v := units(20, 4), randomBlock(rand.New(rand.NewPCG(3, 4)), 20, 1, 8)
	for name, s := range solvers(t.Context(), a, numeric.DenseLU) {
		var results []*lift.Fractions
		for _, left := range []lift.Block{nil, u} {
			var store resumetest.Store
			x, runs, err := new(lift.Fractions), 0, context.Canceled
			for ; errors.Is(err, context.Canceled) && runs < 500; runs++ {
				x, err = s.Solve(run.WithThreads(store.Interrupted(t.Context(), 2), 1+runs%3), left, v)
			}
			if results = append(results, x); err != nil || runs < 5 {
				t.Fatalf("%s: %d runs, %v", name, runs, err)
			}
		}
		if !solves(a, results[0], v) || !projects(results[1], u, results[0]) {
			t.Errorf("%s: wrong after resuming", name)
		}
	}
}

func TestWrongSolvesAreCaught(t *testing.T) {
	a, l := testmat.Sparse(20, 3, 1), padicLifter(t.Context(), testmat.Trefethen(20), 1<<61-1, 1)
	for _, s := range []*lift.Solver{l.Matrix(a), l.Operator(operatorOf(t.Context(), a))} {
		if _, err := s.Solve(t.Context(), nil, units(20, 0)); !errors.Is(err, padic.ErrFault) {
			t.Errorf("got %v, want ErrFault", err)
		}
	}
}

// BenchmarkSolve times one entry of an inverse and a whole solution beside a divisor of the determinant.
func BenchmarkSolve(b *testing.B) {
	for _, c := range []testmat.Named{{Name: "trefethen-2000", A: testmat.Trefethen(2000)}, {Name: "dense-1000", A: testmat.Wide(1000, 1000, 8, 1)}} {
		ctx, l, first := run.WithThreads(b.Context(), 1), numericLifter(c.A), units(c.A.Rows(), 0)
		l.Order = nil
		plan := slices.MinFunc(must(l.Offers(ctx)), func(x, y numeric.Offer) int { return cmp.Compare(x.Cost, y.Cost) }).Plan
		for name, job := range map[string]func(){
			"divisor": func() { must(l.Lift(ctx, plan)) },
			"entry":   func() { must(must(l.Solver(ctx, plan)).Solve(ctx, first, first)) },
			"whole":   func() { must(must(l.Solver(ctx, plan)).Solve(ctx, nil, first)) },
		} {
			b.Run(fmt.Sprint(c.Name, "/", name), func(b *testing.B) {
				for b.Loop() {
					job()
				}
			})
		}
	}
}
