package krylov

import (
	"context"
	"math"
	"unsafe"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/job/resume"
)

// A shape is the size of the blocks U and V. It changes speed, never a result.
type shape struct {
	s1, s2 int
	each   int // columns of V in one chain, and in one saved unit
}

var scalar = shape{1, 1, 1}

// groupWidth returns the columns of one job on a cluster. Jobs must agree on
// it, so it does not depend on the CPU.
func groupWidth[E gf.Elem](f gf.Field[E]) int {
	switch {
	case f.Kind() == gf.Binary || cost.IsByteExtension(f):
		return 64
	case f.Kind() != gf.WordPrime:
		return 4
	case f.Bits() <= 32:
		return 16
	}
	return 8
}

// chooseShape returns the shape for a's sequence. A resumed run keeps the first
// run's shape, and so its units, whatever its threads and its CPU.
func chooseShape[E gf.Elem](ctx context.Context, a operator.Operator[E], opts Options) (shape, error) {
	f, n := a.Field(), operator.Rows(a)
	if s := opts.Block; s != [2]int{} {
		return shape{s[0], s[1], groupWidth(f)}, nil
	}
	if n <= cost.ScalarOrder {
		return scalar, nil
	}
	allowed := func(s shape) bool { return opts.Memory <= 0 || shapeBytes(f, n, s) <= float64(opts.Memory) }
	if tasks := resume.Tasks(ctx); tasks > 0 {
		return clusterShape(f, n, tasks).shrunk(allowed), nil
	}
	fastest := cost.FastestBlocks(f, n, explicit.Nonzeros(a), hasSmallEntries(a), run.Threads(ctx), matmul.Level())
	// Half of the system's memory is left to the matrix and the garbage collector.
	best := shape{fastest.S1, fastest.S2, fastest.Chain}.shrunk(func(s shape) bool {
		return allowed(s) && run.Reserve(ctx, "blocks", 2*shapeBytes(f, n, s)) == nil
	})
	if !resume.Saving(ctx) {
		return best, nil
	}
	data, err := resume.Once(ctx, fingerprint{}.bytes(f.Order().Bytes()).ints(n).name("blocks"), func(context.Context) ([]byte, error) {
		return newEncoder(f).int(best.s1).int(best.s2).int(best.each).data, nil
	})
	d := newDecoder(f, data)
	if s := (shape{d.int(), d.int(), d.int()}); min(s.s1, s.s2, s.each) > 0 && max(s.s1, s.s2) <= n {
		best = s.shrunk(allowed)
	}
	return best, err
}

// shrunk halves the blocks until they fit, or are single vectors.
func (s shape) shrunk(fit func(shape) bool) shape {
	for s != scalar && !fit(s) {
		if s.s1 <= s.s2 {
			s.s2 = ceilDiv(s.s2, 2)
		}
		s.s1, s.each = max(ceilDiv(s.s1, 2), s.s2), min(s.each, s.s2)
	}
	return s
}

// shapeBytes estimates the memory of a whole sequence with its generator.
func shapeBytes[E gf.Elem](f gf.Field[E], n int, s shape) float64 {
	count := ceilDiv(n, s.s1) + ceilDiv(n, s.s2)
	return sequenceBytes[E](n, s.s1, s.s2, count) + termBytes(f, n, s)*float64(count)
}

// sequenceBytes estimates the memory of count terms and of four blocks: the first
// and the last state, and the two between which a chain alternates.
func sequenceBytes[E gf.Elem](n, s1, s2, count int) float64 {
	return float64(unsafe.Sizeof(*new(E))) * float64(s2) * (float64(count)*float64(s1) + 4*float64(n))
}

// termBytes estimates the memory that a generator takes for each term. A term
// stands for s1·s2/(s1+s2) rows of the matrix.
func termBytes[E gf.Elem](f gf.Field[E], n int, s shape) float64 {
	s1, s2 := float64(s.s1), float64(s.s2)
	if f.Kind().IsExtension() && cost.ByteGeneratorPays(f.Kind(), f.Bits(), n/s.s1+n/s.s2, s.s1, s.s2) {
		return (s1 + s2) * (s1 + 8*s2) // the basis in bytes, and a few copies of the generator in words
	}
	return cost.GeneratorBytes(s1, s2) * s1 * s2 / (s1 + s2) * float64(ceilDiv(f.Bits(), 64))
}

// clusterShape gives each job a chain, as far as that pays: a job takes time n²/s,
// but then one node spends n·s² on the generator.
func clusterShape[E gf.Elem](f gf.Field[E], n, tasks int) shape {
	most, each := max(min(64, n/8), int(1.2*math.Cbrt(float64(n)))), groupWidth(f)
	if tasks*each > most {
		each /= 2
	}
	s := each * max(1, min(tasks, most/each))
	return shape{s, s, each}
}

// hasSmallEntries reports whether a sample of a's entries are mostly short integers.
func hasSmallEntries[E gf.Elem](a operator.Operator[E]) bool {
	m, ok := a.(*sparse.Matrix[E])
	if !ok {
		return false
	}
	_, _, val := m.Arrays()
	votes := 0
	for k := 0; k < len(val); k += len(val)/32 + 1 {
		if votes--; min(a.Field().Big(val[k]).BitLen(), a.Field().Big(a.Field().Neg(val[k])).BitLen()) <= 26 {
			votes += 2
		}
	}
	return votes >= 0
}
