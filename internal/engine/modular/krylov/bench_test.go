package krylov

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func seconds(fn func()) float64 {
	start := time.Now()
	fn()
	return time.Since(start).Seconds()
}

// prove is the prover's share of a certificate with a challenge of degree 3.
func prove[E gf.Elem](ctx context.Context, a *sparse.Matrix[E]) {
	if w := must(Certify(ctx, a, Options{})); w.Kernel == nil {
		must(w.Respond(ctx, append(seeded.Block(a.F, "m", 1, 3, 1).Data, a.F.One())))
	}
}

// BenchmarkProof reports Certify and Respond on one thread: their time, its ratio
// to that of Det, and its ratio to what Cost says.
func BenchmarkProof(b *testing.B) {
	benchProof(b, "sparse10", field[uint64](mersenne61), testmat.Sparse(20000, 10, 1), true)
	benchProof(b, "sparse10", field[uint64]("67108859"), testmat.Sparse(20000, 10, 1), true)
	benchProof(b, "sparse10", field[uint64]("67108859"), testmat.Sparse(2000, 10, 1), true)
	benchProof(b, "wide3", field[uint64](mersenne61), testmat.Wide(20000, 3, 60, 1), false)
	benchProof(b, "wide14", field[uint64](mersenne61), testmat.Wide(10000, 14, 60, 1), false)
	benchProof(b, "trefethen", field[uint64]("67108859"), testmat.Trefethen(20000), true)
	benchProof(b, "sparse10", field[[2]uint64]("0x7fffffffffffffffffffffffffffffff"), testmat.Sparse(2000, 10, 1), true)
}

func benchProof[E gf.Elem](b *testing.B, name string, f gf.Field[E], m *rational.Matrix, small bool) {
	b.Run(fmt.Sprintf("%s,n=%d,bits=%d", name, m.Rows(), f.Bits()), func(b *testing.B) {
		cputest.Bench(b, func(b *testing.B) {
			ctx := run.WithThreads(b.Context(), 1)
			a := must(sparse.Reduce(ctx, f, m))
			var det, proof float64
			for b.Loop() {
				det += seconds(func() { must(Det(ctx, a, Options{})) })
				proof += seconds(func() { prove(ctx, a) })
			}
			b.ReportMetric(proof/float64(b.N)*1e9, "ns/op")
			b.ReportMetric(proof/det, "x-det")
			b.ReportMetric(proof/float64(b.N)*1e9/cost.Wiedemann(f, a.Rows, a.Nonzeros(), small), "x-cost")
		})
	})
}

// BenchmarkSequence reports nanoseconds a row and term for the thin blocks of the
// paper's schemes.
func BenchmarkSequence(b *testing.B) {
	const n, count = 253008, 500
	ctx, f := run.WithThreads(b.Context(), 1), field[uint64](mersenne61)
	op := operator.Compose(seeded.NewGamma(f, n, 1, 1), must(sparse.Reduce(ctx, f, testmat.Sparse(n, 3, 1))))
	for _, cols := range []int{1, 3} {
		b.Run(fmt.Sprint("columns=", cols), func(b *testing.B) {
			u, v := seeded.Block(f, "U", 0, n, 1), seeded.Block(f, "V", 1, n, cols)
			for b.Loop() {
				if _, _, err := Sequence(ctx, op, u, v, count, 1, nil); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/n/count, "ns/row")
		})
	}
}

// BenchmarkSaving reports how many times longer a chain takes when it is checked
// for faults, and saved once a minute.
func BenchmarkSaving(b *testing.B) {
	const n, count = 5000, 60000
	ctx, f := run.WithThreads(b.Context(), 1), field[uint64](mersenne61)
	op := must(sparse.Reduce(ctx, f, testmat.Sparse(n, 10, 1)))
	u, v := seeded.Block(f, "U", 0, n, 1), seeded.Block(f, "V", 1, n, 8)
	var total [2]float64
	for b.Loop() {
		for i, ctx := range []context.Context{ctx, resume.WithWork(ctx, resume.Work{Store: &resumetest.Store{}, Every: time.Minute})} {
			total[i] += seconds(func() {
				if _, _, err := Sequence(ctx, op, u, v, count, 1, nil); err != nil {
					b.Fatal(err)
				}
			})
		}
	}
	b.ReportMetric(total[1]/total[0], "times")
}

// BenchmarkStep reports the least nanoseconds a row for one term of a determinant's
// sequence: A, Γ and the projection.
func BenchmarkStep(b *testing.B) {
	f := field[uint64](mersenne61)
	for _, c := range []struct {
		n, perRow int
		wide      bool
	}{{2000, 10, false}, {20000, 10, false}, {20000, 3, true}, {40000, 14, true}, {253008, 3, false}} {
		b.Run(fmt.Sprint(c), func(b *testing.B) {
			m := testmat.Sparse(c.n, c.perRow, 1)
			if c.wide {
				m = testmat.Wide(c.n, c.perRow, 60, 1)
			}
			op := operator.Compose(seeded.NewGamma(f, c.n, 1, 1), reduce(f, m))
			cputest.Bench(b, func(b *testing.B) {
				k := newScalarSequence(b.Context(), systemOf(b.Context(), op), ones(f, c.n), ones(f, c.n), shape{16, 8, 8})
				least, most := lanesOf(f)
				for _, cols := range slices.Compact([]int{1, least, most}) {
					chain, term, best := compile(k.sys, cols).chain(1), make([]uint64, 16*cols), math.Inf(1)
					chain.Load(seeded.Block(f, "V", 1, c.n, cols))
					for range b.N {
						best = min(best, seconds(func() { chain.Project(term); chain.Step(nil) }))
					}
					b.ReportMetric(best*1e9/float64(c.n), fmt.Sprint("ns/row-of-", cols))
				}
				b.ReportMetric(0, "ns/op")
			})
		})
	}
}
