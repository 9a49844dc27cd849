//go:build unix

package slurm

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"syscall"
	"testing"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/engine/modular/krylov"
)

// These benchmarks give the unit costs of the estimate in docs/long-runs.md, in
// CPU time on one thread, modulo 2^61-1.

const prime = 1<<61 - 1

func field(b *testing.B) gf.Field[uint64] {
	f, err := gf.New[uint64](big.NewInt(prime))
	check(b, err)
	return f
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// cpuNow returns the seconds of CPU time that the process has used.
func cpuNow(b *testing.B) float64 {
	var usage syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// BenchmarkUnitJoin times the polynomial work between the sequence and the
// response. The widest block is that of 64 tasks.
func BenchmarkUnitJoin(b *testing.B) {
	ctx, f := run.WithThreads(b.Context(), 1), field(b)
	for _, c := range []struct{ n, s int }{{1 << 14, 64}, {1 << 16, 64}, {1 << 14, 256}} {
		b.Run(fmt.Sprintf("n=%d,columns=%d", c.n, c.s), func(b *testing.B) {
			terms := seeded.Block(f, "terms", 1, (2*c.n/c.s+4)*c.s*c.s, 1).Data
			u, m := seeded.Block(f, "u", 1, c.s, 1).Data, append(seeded.Block(f, "m", 1, 3, 1).Data, f.One())
			var generator, rest float64
			for b.Loop() {
				start := cpuNow(b)
				g, err := polyalg.BlockGenerator(ctx, f, terms, c.s, c.s)
				check(b, err)
				middle := cpuNow(b)
				g.Det0()
				polyalg.Rational(f, g.Extend(u, u, 2*c.n))
				g.Response(m, u, packed.Respond)
				generator, rest = generator+middle-start, rest+cpuNow(b)-middle
			}
			b.ReportMetric(1e3*generator/float64(b.N*c.n), "generator-cpu-ms/row")
			b.ReportMetric(1e3*rest/float64(b.N*c.n), "rest-cpu-ms/row")
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapSys)/1e3/float64(c.n), "peak-kB/row") // of the cases so far
		})
	}
}

// BenchmarkUnitStep times a step of a chain at full size, which needs about 5 GB.
func BenchmarkUnitStep(b *testing.B) {
	const n, perRow, steps = 10_000_000, 10, 20
	ctx, f, random := run.WithThreads(b.Context(), 1), field(b), rand.New(rand.NewPCG(1, 1))
	ptr, idx, val := make([]int, n+1), make([]uint32, n*perRow), make([]uint64, n*perRow)
	for k := range idx {
		ptr[k/perRow+1], idx[k], val[k] = k+1, uint32(k%perRow*(n/perRow)+random.IntN(n/perRow)), 1+random.Uint64N(9)
	}
	op := operator.Compose(seeded.NewGamma(f, n, 1, 1), sparse.New(ctx, f, n, n, ptr, idx, val))
	for _, cols := range []int{4, 1} {
		b.Run(fmt.Sprint("columns=", cols), func(b *testing.B) {
			u, v := seeded.Block(f, "U", 0, n, 1), seeded.Block(f, "V", 1, n, cols)
			// From the first visit to the second, which leaves out laying out the matrix.
			var seconds float64
			for b.Loop() {
				var start float64
				_, _, err := krylov.Sequence(ctx, op, u, v, 2*steps, steps, func(j int, _ gf.Block[uint64]) error {
					if j == 1 {
						start = cpuNow(b)
					} else {
						seconds += cpuNow(b) - start
					}
					return nil
				})
				check(b, err)
			}
			b.ReportMetric(seconds/float64(b.N*steps), "cpu-s/step")
		})
	}
}
