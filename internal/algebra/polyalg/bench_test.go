package polyalg

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/testkit/polytest"
)

func sample[E gf.Elem](f gf.Field[E], n int) []E {
	z := make([]E, n)
	must(0, f.Sample(z, rand.NewChaCha8([32]byte{byte(n)})))
	return z
}

// BenchmarkProof times each polynomial step of a block-Wiedemann proof for n rows.
func BenchmarkProof(b *testing.B) {
	proofSteps(b, "26bits", polytest.Word(67108859), 2000, 8, 8)
	proofSteps(b, "61bits", polytest.Word(1<<61-1), 20000, 8, 8)
	proofSteps(b, "61bits", polytest.Word(1<<61-1), 20000, 16, 8)
	proofSteps(b, "ternary", polytest.Word(3), 2000, 32, 16)
	proofSteps(b, "2^64", must(gf.NewExtension(2, extension.Choose(2, 2000))), 2000, 8, 4)
	proofSteps(b, "3^32", must(gf.NewExtension(3, extension.Choose(3, 2000))), 2000, 8, 4)
	proofSteps(b, "127bits", polytest.Wide[[2]uint64](127, 1), 2000, 8, 4)
	proofSteps(b, "binary", polytest.Word(2), 20000, 128, 64)
	proofSteps(b, "large", polytest.Word(1<<61-1), 253008, 16, 8)
}

func proofSteps[E gf.Elem](b *testing.B, name string, f gf.Field[E], n, s1, s int) {
	b.Run(fmt.Sprintf("%s/n=%d,%dx%d", name, n, s1, s), func(b *testing.B) {
		ctx, terms := run.WithThreads(b.Context(), 1), sample(f, (n/s1+n/s+4)*s1*s)
		g := must(BlockGenerator(ctx, f, terms, s1, s))
		u, sequence := sample(f, s), sample(f, 2*n)
		degree := 150/f.Bits() + 1
		m, stream := append(make([]E, degree), f.One()), rand.NewChaCha8([32]byte{})
		draw := func() {
			for must(0, f.Sample(m[:degree], stream)); !poly.Irreducible(f, m); {
				must(0, f.Sample(m[:degree], stream))
			}
		}
		draw()
		for _, step := range []struct {
			name string
			do   func()
		}{
			{"BlockGenerator", func() { must(BlockGenerator(ctx, f, terms, s1, s)) }},
			{"Det", func() { g.Det() }},
			{"Extend", func() { g.Extend(sequence[:s1], u, 2*n) }},
			{"Rational", func() { Rational(f, sequence) }},
			{"Response", func() { g.Response(m, u, packed.Respond) }},
			{"Mod", func() { Mod(f, sequence[:n], m) }},
			{"Irreducible", draw},
		} {
			b.Run(step.name, func(b *testing.B) {
				for b.Loop() {
					step.do()
				}
			})
		}
	})
}
