//go:build unix

package check

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"syscall"
	"testing"
	"time"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/files/entries"
	"wproof/internal/files/field"
	"wproof/internal/testkit/testmat"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// BenchmarkCharges prints the CPU time of a charged step, for each kind of field
// and each operation, and the growth of the heap for each charged byte. The prices
// are right while neither is much above 1.
//
//	go test ./proof/internal/check -run '^$' -bench Charges -benchtime 1x
func BenchmarkCharges(b *testing.B) {
	for _, bits := range []uint{0, 1, 8, 31, 63} {
		charges(b, fmt.Sprintf("prime-%d-bits", bits+1), primeAbove[uint64](bits))
	}
	charges(b, "prime-65-bits", primeAbove[[4]uint64](64))
	charges(b, "prime-256-bits", primeAbove[[4]uint64](255))
	charges(b, "prime-257-bits", primeAbove[[16]uint64](256))
	charges(b, "prime-1024-bits", primeAbove[[16]uint64](1023))
	for _, e := range [][2]int{{2, 2}, {2, 8}, {2, 16}, {2, 64}, {3, 2}, {3, 10}, {3, 32}, {7, 2}, {5, 21}, {131, 8}, {1<<31 + 11, 2}} {
		charges(b, fmt.Sprintf("extension-%d^%d", e[0], e[1]), denseExtension(uint64(e[0]), e[1]))
	}
	for _, p := range []uint64{3, 7} { // as the prover chooses them
		f, err := gf.NewExtension(p, extension.Choose(p, 1000))
		stopIf(err)
		charges(b, fmt.Sprintf("extension-%d-sparse", p), f)
	}
}

// primeAbove returns the first prime field past 2^bits, where sampling refuses the most.
func primeAbove[E gf.Elem](bits uint) gf.Field[E] {
	for p := new(big.Int).Lsh(big.NewInt(1), bits); ; {
		if f, err := gf.New[E](p.Add(p, big.NewInt(1))); err == nil {
			return f
		}
	}
}

func denseExtension(p uint64, degree int) gf.Field[uint64] {
	random, modulus := rand.New(rand.NewPCG(1, 2)), make([]uint64, degree+1)
	for {
		for i := range degree {
			modulus[i] = p - 1 - random.Uint64N(max(p-1, 2))
		}
		modulus[degree] = 1
		if f, err := gf.NewExtension(p, modulus); err == nil {
			return f
		}
	}
}

// unlimited returns a checker on one thread, whose only messages choose a Γ of 8 layers.
func unlimited[E gf.Elem](f gf.Field[E]) *checker[E] {
	b := &bundle.Bundle{Statement: bundle.Statement{Security: bundle.MaxSecurity}, Sections: []bundle.Section{
		{Label: "layers", Data: []byte{8, 0, 0, 0, 0, 0, 0, 0}}, {Label: "Gamma", Data: make([]byte, 8)},
	}}
	ctx := run.WithThreads(context.Background(), 1)
	return newChecker(&dialogue{ctx: ctx, in: b.NewReader(), s: &b.Statement, budget: newBudget(0, math.Inf(1))}, f)
}

// scattered has three entries in each row, at random places and of about 62 bits.
func scattered(n int) *rational.Matrix {
	random, b := rand.New(rand.NewPCG(3, 4)), entries.NewBuilder(n, n)
	for k := range 3 * n {
		b.AddInt(k/3, random.IntN(n), random.Int64N(1<<60)|1)
	}
	a, err := b.Build()
	stopIf(err)
	return a
}

// repeatedly multiplies until about 30 ms are charged.
func repeatedly[E gf.Elem](c *checker[E], b operator.Operator[E], x gf.Block[E]) {
	for stop := c.used.Steps + 3e7; c.used.Steps < stop; {
		c.apply(b, x)
	}
}

// smallNodes returns trees of many nodes, each of which does almost nothing.
func smallNodes() map[string]*rational.Matrix {
	node := func(kind rational.Kind, parts ...*rational.Matrix) *rational.Matrix {
		a, err := rational.NewExpression(kind, 1, 1, parts...)
		stopIf(err)
		return a
	}
	tree := func(kind rational.Kind, a *rational.Matrix) *rational.Matrix {
		for range 8 {
			a = node(kind, a, a)
		}
		return a
	}
	return map[string]*rational.Matrix{
		"lists": tree(rational.Kronecker, scattered(1)), "ones": tree(rational.Sum, node(rational.Ones)),
		"transforms": tree(rational.Product, node(rational.Hankel, scattered(1))),
	}
}

func charges[E gf.Elem](b *testing.B, field string, f gf.Field[E]) {
	price := pricesIn(f)
	// measure runs prepare, and then times what it returns.
	measure := func(name string, prepare func(c *checker[E]) func()) {
		b.Run(field+"/"+name, func(b *testing.B) {
			var spent time.Duration
			var steps, heap float64
			for range b.N {
				c := unlimited(f)
				work := prepare(c)
				before, held := c.used.Steps, c.held
				c.used.Memory = held
				took, grown := observe(work)
				spent, steps = spent+took, steps+c.used.Steps-before
				heap = max(heap, grown/(c.used.Memory-held+4e6)) // the collector lets a few megabytes lie
			}
			b.ReportMetric(float64(spent)/steps, "ns/step")
			b.ReportMetric(heap, "heap/charged")
			b.ReportMetric(0, "ns/op")
		})
	}
	// fit returns how many items of that price make about 30 ms of work.
	fit := func(steps float64) int { return int(3e7/steps) + 1 }
	block := func(rows, cols int) gf.Block[E] { // filled by repetition, which is quicker than the hash
		x, pool := gf.NewBlock[E](rows, cols), seeded.Block(f, "pool", uint64(cols), 4099, 1)
		for at := 0; at < len(x.Data); at += copy(x.Data[at:], pool.Data) {
		}
		return x
	}
	rho := unlimited(f).Width(1)

	measure("draw", func(c *checker[E]) func() { return func() { c.draw("X", fit(price.sample), 1) } })
	measure("gamma", func(c *checker[E]) func() { return func() { c.preconditioner(fit(8 * (150 + price.sample))) } })
	measure("modulus", func(c *checker[E]) func() {
		return func() {
			for c.used.Steps < 3e7 {
				c.SequenceModulus(100, 100)
			}
		}
	})
	for name, cols := range map[string]int{"column": 1, "block": rho} {
		n := fit(price.sparseProduct(8, cols))
		measure("apply-gamma-"+name, func(c *checker[E]) func() {
			gamma, x := c.preconditioner(n), block(n, cols)
			return func() { c.apply(gamma, x) }
		})
		measure("apply-matrix-"+name, func(c *checker[E]) func() {
			a, x := image(c, scattered(n)), block(n, cols)
			c.apply(a, x)
			return func() { c.apply(a, x); c.apply(operator.Shift(a, x.Data[0]), x) }
		})
	}
	if words, ok := any(f).(gf.Field[uint64]); ok && f.Kind().IsExtension() {
		measureElements(words, any(measure).(func(string, func(*checker[uint64]) func())))
	}
	for name, a := range smallNodes() {
		for _, cols := range []int{1, rho} {
			measure(fmt.Sprintf("nodes-%s-%d", name, cols), func(c *checker[E]) func() {
				b, x := image(c, a), block(a.Cols(), cols)
				c.apply(b, x)
				return func() { repeatedly(c, b, x) }
			})
		}
	}
	measure("hankel", func(c *checker[E]) func() {
		const n = 3000
		list := entries.NewBuilder(2*n-1, 1)
		list.AddInt(n, 0, 1)
		t, err := list.Build()
		stopIf(err)
		a, err := rational.NewExpression(rational.Hankel, n, n, t)
		stopIf(err)
		b, x := image(c, a), block(n, 1)
		c.apply(b, x)
		return func() { repeatedly(c, b, x) }
	})
	for _, shape := range [][2]int{{1, 1}, {1, rho}, {rho, 1}, {3, 5}, {31, 31}, {129, 129}} {
		rows, cols := shape[0], shape[1]
		n := min(fit(price.denseProduct(rows, 1000, cols)/1000), 1<<20)
		measure(fmt.Sprintf("dot-%dx%d", rows, cols), func(c *checker[E]) func() {
			x, y := block(n, rows), block(n, cols)
			return func() { c.dot(x, y) }
		})
		measure(fmt.Sprintf("add-product-%dx%d", rows, cols), func(c *checker[E]) func() {
			n := fit(price.denseProduct(1000, rows, cols) / 1000)
			t, x, y := block(n, cols), block(n, rows), block(rows, cols)
			return func() { c.addProduct(t, x, y) }
		})
	}
	for _, s := range [][2]int{{1, 1}, {8, 8}, {1, 32}, {32, 1}} {
		measure(fmt.Sprintf("generator-%dx%d", s[0], s[1]), func(c *checker[E]) func() {
			length := 2
			for steps := 0.0; steps < 1e9; steps, _ = price.generator(length, s[0], s[1]) {
				length += length / 2
			}
			terms := seeded.Block(f, "S", 1, length, s[0]*s[1])
			return func() {
				c.affordGenerator(length, s[0], s[1])
				g, err := poly.BlockGenerator(c.ctx, f, terms.Data, s[0], s[1])
				stopIf(err)
				g.Det0()
			}
		})
	}
}

// measureElements measures what only a statement over an extension does.
func measureElements(f gf.Field[uint64], measure func(string, func(*checker[uint64]) func())) {
	a := testmat.Extension{P: f.Char().Uint64(), Polynomial: field.Polynomial(f)}.Fill(scattered(5000), 1)
	elements := func(c *checker[uint64]) operator.Operator[uint64] {
		c.s.Field, c.s.Polynomial = f, field.Polynomial(f)
		_, image := reduce[uint64](c.dialogue, f.Char(), a)
		return image.A
	}
	measure("elements-reduce", func(c *checker[uint64]) func() { return func() { elements(c) } })
	measure("elements-embed", func(c *checker[uint64]) func() { // in its own field, where x is a root
		b, root := elements(c), f.Pack(nil, []uint64{field.X(f)})
		c.in = (&bundle.Bundle{Sections: []bundle.Section{{Label: "root", Data: root}}}).NewReader()
		return func() { embed(c, b.(*sparse.Matrix[uint64]), nil) }
	})
	for name, cols := range map[string]int{"column": 1, "block": unlimited(f).Width(1)} {
		measure("elements-apply-"+name, func(c *checker[uint64]) func() {
			b, x := elements(c), seeded.Block(f, "X", 1, a.Cols(), cols)
			return func() { repeatedly(c, b, x) }
		})
	}
}

// observe returns the process's CPU time for some work, and the most by which the heap grew.
func observe(work func()) (took time.Duration, grown float64) {
	cpu := func() time.Duration {
		var usage syscall.Rusage
		stopIf(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	heap := func() float64 {
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	}

	runtime.GC()
	before, start, done := heap(), cpu(), make(chan struct{})
	go func() { work(); close(done) }()
	for {
		select {
		case <-done:
			return cpu() - start, max(grown, heap()-before)
		case <-time.After(5 * time.Millisecond):
			grown = max(grown, heap()-before)
		}
	}
}

// image reduces a matrix over the prime field, and takes it into the checker's.
func image[E gf.Elem](c *checker[E], a *rational.Matrix) operator.Operator[E] {
	_, reduced := reduce[E](c.dialogue, c.F.Char(), a)
	if c.F.Kind().IsExtension() {
		return any(protocol.Extend(c.ctx, reduced.A, any(c.F).(gf.Field[uint64]))).(operator.Operator[E])
	}
	return reduced.A
}

// Earlier releases held such a prime in two words, and their proofs must cost no more than they did.
func TestPricesFollowTheFieldAndNotItsType(t *testing.T) {
	two, four := pricesIn(primeAbove[[2]uint64](100)), pricesIn(primeAbove[[4]uint64](100))
	if two != four || four.element != 16 {
		t.Errorf("%+v in two words, and %+v in four", two, four)
	}
}
