package route

import (
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/testkit/testmat"
)

func benchmarkTask(b *testing.B, fn task, name string, a *rational.Matrix) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			must(fn(run.WithThreads(b.Context(), 1), a, attempt.Options{}))
		}
	})
}

func BenchmarkExactDet(b *testing.B) {
	benchmarkTask(b, exactDet, "sparse3-2000", testmat.Sparse(2000, 3, 1))
	benchmarkTask(b, exactDet, "grid-40", testmat.Grid(40))
	benchmarkTask(b, exactDet, "expander-2000", testmat.Expander(2000, 1))
	benchmarkTask(b, exactDet, "trefethen-2000", testmat.Trefethen(2000))
}

func BenchmarkExactCharPoly(b *testing.B) {
	benchmarkTask(b, exactCharPoly, "sparse3-300", testmat.Sparse(300, 3, 1))
	benchmarkTask(b, exactCharPoly, "grid-20", testmat.Grid(20))
	benchmarkTask(b, exactCharPoly, "hypercube-12", testmat.Hypercube(12))
}
