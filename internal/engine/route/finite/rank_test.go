package finite

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/tall"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/explain"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func reduce(p uint64, a *rational.Matrix) *sparse.Matrix[uint64] {
	return must(sparse.Reduce(context.Background(), must(gf.New[uint64](new(big.Int).SetUint64(p))), a))
}

// plainRank eliminates a dense copy.
func plainRank(a *sparse.Matrix[uint64]) int {
	dense := gf.NewBlock[uint64](a.Rows, a.Cols)
	for i := range a.Rows {
		idx, val := a.Row(i)
		for k, j := range idx {
			dense.Row(i)[j] = val[k]
		}
	}
	pivots, _ := poly.Echelon(a.F, dense, nil)
	return len(pivots)
}

// awkward matrices have many equal invariant factors, or few lines that matter. Simple
// preconditioners and compressions lose rank on them in tiny fields.
func awkward() map[string]*rational.Matrix {
	nilpotent := testmat.FromRows([]int64{1, 1, 1, 0}, []int64{-1, -1, 0, 1}, []int64{0, 0, 1, 1}, []int64{0, 0, -1, -1})
	return map[string]*rational.Matrix{
		"nilpotent blocks": testmat.Repeated(nilpotent, 130),
		"singular blocks":  testmat.Repeated(testmat.FromRows([]int64{1, 1, 1}, []int64{1, -1, 1}, []int64{2, 0, 2}), 150),
		"repeated rows":    testmat.WithCopies(testmat.Sparse(330, 14, 1), 40, 25, 2),
		"repeated units":   testmat.WithCopies(testmat.Scalar(300, 1), 20, 20, 3),
		"wide":             testmat.Rectangular(200, 900, 40, 4),
		"large nullity":    testmat.WithCopies(testmat.Sparse(150, 30, 5), 400, 400, 5),
	}
}

// hidden is a matrix as a black box, in which no pivots can be taken.
type hidden struct{ operator.Operator[uint64] }

func peel(ctx context.Context, a operator.Operator[uint64], o attempt.Options) *rank.Core[uint64] {
	return (&planner[uint64]{&Plan{Options: o}}).peel(ctx, a)
}

func find(ctx context.Context, c *rank.Core[uint64]) error {
	_, err := findRank(ctx, c, func(explain.Candidate, bool) (bool, error) { return true, nil })
	return err
}

func apply(a operator.Operator[uint64], x tall.Block[uint64]) tall.Block[uint64] {
	return tall.Block[uint64]{Block: operator.Apply(a, x.Block), Width: x.Width}
}

// answer asks both halves of the certificate, and checks the response by plain products.
func answer(ctx context.Context, t *testing.T, a operator.Operator[uint64], o attempt.Options) (*rank.Core[uint64], *rank.Response[uint64], error) {
	c := peel(ctx, a, o)
	if err := find(ctx, c); err != nil {
		return nil, nil, err
	}
	var b *rank.Compressed[uint64]
	var q rank.Question[uint64]
	r, err := c.Answer(ctx, func(chosen *rank.Compressed[uint64]) rank.Question[uint64] {
		size := operator.Rows(chosen.P)
		_, n := a.Shape()
		b, q = chosen, rank.Question[uint64]{W: c.Random("W", 1, size, 5+size-c.Rank), Width: 5, V: c.Random("V", 1, n, 4), Upper: true}
		return q
	})
	if err != nil {
		return nil, nil, err
	}
	lifted := c.Lift(ctx, a)
	aq := operator.Compose(lifted, operator.Transpose(b.QT))
	wc := gf.NewBlock[uint64](q.W.Rows, 5)
	c.F.MulAdd(wc, c.Plain(q.W, 0, q.W.Rows), c.Plain(r.C, 0, r.C.Rows))
	if !c.Plain(apply(b.P, apply(aq, r.Y)), 0, wc.Rows).Equal(wc) || !apply(aq, r.X).Equal(apply(lifted, q.V).Block) ||
		slices.Max(append(apply(aq, r.K).Data, 0)) != 0 || r.K.Width != r.K.Rows-c.Rank {
		t.Error("the response does not solve its equations")
	}
	return c, r, nil
}

func TestEveryRouteAgainstPlainElimination(t *testing.T) {
	for name, m := range awkward() {
		for _, p := range []uint64{2, 3, 251, 42013, 1<<61 - 1} {
			t.Run(fmt.Sprint(name, " mod ", p), func(t *testing.T) {
				t.Parallel()
				a := reduce(p, m)
				want := plainRank(a)
				for route, given := range []operator.Operator[uint64]{a, a, hidden{a}} {
					o := attempt.Options{Memory: int64(min(route, 1))} // one byte leaves only Wiedemann's method
					if c, _, err := answer(t.Context(), t, given, o); err != nil || c.Rank != want {
						t.Errorf("route %d: got %+v, %v; want the rank %d", route, c, err, want)
					}
				}
			})
		}
	}
}

func TestResponsesDoNotDependOnTheMachine(t *testing.T) {
	for _, p := range []uint64{2, 7, 65521, 1<<31 - 1, 1<<32 - 5, 1<<64 - 59} {
		a := reduce(p, awkward()["repeated rows"])
		var first [2][]uint64
		threads := 0
		cputest.Each(t, func(t *testing.T) {
			threads++
			for memory := range first {
				_, r, err := answer(run.WithThreads(t.Context(), threads), t, a, attempt.Options{Memory: int64(memory)})
				if err != nil {
					t.Fatal(err)
				}
				if got := slices.Concat(r.Y.Data, r.K.Data, r.X.Data); first[memory] == nil {
					first[memory] = got
				} else if !slices.Equal(got, first[memory]) {
					t.Errorf("modulo %d: another response", p)
				}
			}
		})
	}
}

func TestAWrongRankGetsNoAnswer(t *testing.T) {
	for _, p := range []uint64{2, 42013} {
		a := reduce(p, awkward()["repeated rows"])
		for _, memory := range []int64{0, 1} {
			c := peel(t.Context(), a, attempt.Options{Memory: memory})
			if c.Rank = plainRank(a) - 1; !errors.Is(c.Confirm(t.Context()), rank.ErrUnlucky) {
				t.Errorf("modulo %d: a rank that is too low was confirmed", p)
			}
		}
	}
}

func TestAKernelByWiedemann(t *testing.T) {
	for p, n := range map[uint64]int{2: 900, 42013: 200} {
		a := reduce(p, testmat.WithCopies(testmat.Sparse(n, 61, 1), 5, 3, 1))
		var record explain.Record
		lean := &Plan{Options: attempt.Options{Memory: 60e3}} // enough for the basis, but not for a dense core
		got, _, err := For[uint64](lean).Kernel(explain.With(t.Context(), &record), a, 0)
		want, _, _ := For[uint64](new(Plan)).Kernel(t.Context(), a, 0)
		if err != nil || !slices.ContainsFunc(record.Steps(), func(s explain.Step) bool { return s.Name == "sequence" }) || got.Digest() != want.Digest() || got.Cols() != a.Cols-plainRank(a) {
			t.Errorf("modulo %d: the routes are the same, or their bases differ", p)
		}
	}
}

func TestResumingAndFaults(t *testing.T) {
	for p, n := range map[uint64]int{2: 3000, 5: 700, 42013: 300} {
		a, o := reduce(p, testmat.WithCopies(testmat.Sparse(n, 31, 1), 3, 3, 1)), attempt.Options{Memory: 1}
		_, want, _ := answer(t.Context(), t, a, o)
		var store resumetest.Store
		damaged := false
		for runs := 1; ; runs++ {
			ctx := fault.WithHook(run.WithThreads(store.Interrupted(t.Context(), 2), 1), func(site string, words []uint64) {
				if site == "chain" && !damaged {
					words[0], damaged = words[0]^1, true
				}
			})
			_, got, err := answer(ctx, t, a, o)
			if errors.Is(err, context.Canceled) && runs < 50 {
				continue
			}
			if err != nil || runs == 1 || !damaged || !got.X.Equal(want.X.Block) {
				t.Errorf("modulo %d: after %d runs: %v", p, runs, err)
			}
			break
		}
	}
}

func TestAnInheritedRunKeepsAWordForEachElement(t *testing.T) {
	a := reduce(3, awkward()["repeated rows"])
	for inherited, cols := range map[bool]int{false: 2, true: 16} {
		ctx := resume.WithWork(t.Context(), resume.Work{Store: new(resumetest.Store), Inherited: inherited})
		if got := peel(ctx, a, attempt.Options{}).Cols(16); got != cols {
			t.Errorf("inherited %t: 16 columns take %d words, want %d", inherited, got, cols)
		}
	}
}

func TestPeelingLeavesLittleOfABoundaryMatrix(t *testing.T) {
	a := reduce(42013, testmat.Chessboard(6, 6, 3))
	// ch6-6.b3 has rank 1985 in Dumas's collection.
	c := peel(t.Context(), a, attempt.Options{})
	if pivots, _, _ := c.Size(); pivots < 1985*98/100 || find(t.Context(), c) != nil || c.Rank != 1985 {
		t.Errorf("%d pivots, and the rank %d", pivots, c.Rank)
	}
}

func BenchmarkRank(b *testing.B) {
	for _, p := range []uint64{2, 42013, 1<<61 - 1} {
		for name, m := range map[string]*rational.Matrix{"boundary": testmat.Chessboard(7, 7, 5), "random": testmat.WithCopies(testmat.Sparse(10000, 11, 1), 50, 50, 1)} {
			a := reduce(p, m)
			b.Run(fmt.Sprint(name, "/", p), func(b *testing.B) {
				for b.Loop() {
					if c := peel(b.Context(), a, attempt.Options{}); find(b.Context(), c) != nil || c.Confirm(b.Context()) != nil {
						b.Fatal("no rank")
					}
				}
			})
		}
	}
}
