package ntt

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/testkit/cputest"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// largest returns the field of the largest prime of so many bits.
func largest[E gf.Elem](bits int) gf.Field[E] {
	p := power(bits)
	for !p.ProbablyPrime(0) {
		p.Sub(p, big.NewInt(1))
	}
	return must(gf.New[E](p))
}

func window[E gf.Elem](x []E, stride, length int) Window {
	return Window{word.View[uint64](x), stride, length}
}

// suite is the tests of one field, whatever its element type.
type suite interface {
	cyclic(t *testing.T, n, rows, inner, cols int)
	extreme(t *testing.T, n, inner int)
}

type fieldSuite[E gf.Elem] struct{ gf.Field[E] }

func words64(f gf.Field[uint64]) suite { return fieldSuite[uint64]{f} }

func eachField(t *testing.T, test func(*testing.T, suite)) {
	suites := map[string]suite{
		"2":            words64(must(gf.New[uint64](big.NewInt(2)))),
		"20 of 128":    fieldSuite[[2]uint64]{largest[[2]uint64](20)},
		"128 bits":     fieldSuite[[2]uint64]{largest[[2]uint64](128)},
		"127 of 256":   fieldSuite[[4]uint64]{largest[[4]uint64](127)},
		"130 of 256":   fieldSuite[[4]uint64]{largest[[4]uint64](130)},
		"256 bits":     fieldSuite[[4]uint64]{largest[[4]uint64](256)},
		"521 bits":     fieldSuite[[16]uint64]{largest[[16]uint64](521)},
		"1024 bits":    fieldSuite[[16]uint64]{largest[[16]uint64](1024)},
		"2^8":          words64(must(gf.NewExtension(2, []uint64{1, 1, 0, 1, 1, 0, 0, 0, 1}))),
		"2^64":         words64(must(gf.NewExtension(2, slices.Concat([]uint64{1, 1, 0, 1, 1}, make([]uint64, 59), []uint64{1})))),
		"13^13":        words64(must(gf.NewExtension(13, slices.Concat([]uint64{12, 12}, make([]uint64, 11), []uint64{1})))),
		"(2^32 - 5)^2": words64(must(gf.NewExtension(1<<32-5, []uint64{1, 0, 1}))),
	}
	for _, bits := range []int{2, 11, 26, 31, 32, 33, 61, 62, 63, 64} {
		suites[fmt.Sprint(bits, " bits")] = words64(largest[uint64](bits))
	}
	cputest.Each(t, func(t *testing.T) {
		for name, s := range suites {
			t.Run(name, func(t *testing.T) { test(t, s) })
		}
	})
}

func (f fieldSuite[E]) plan(t *testing.T, n, terms int) *Plan {
	field := FieldOf(f.Field)
	return field.Basis(field.Size(terms)).Plan(run.WithThreads(t.Context(), 3), n)
}

// cyclic compares twice a product with the definition. The left factor has five
// nonzero coefficients, which keeps the definition cheap.
func (f fieldSuite[E]) cyclic(t *testing.T, n, rows, inner, cols int) {
	stream := rand.NewChaCha8([32]byte{byte(n), byte(inner)})
	rng := rand.New(stream)
	la, lb := 1+rng.IntN(n), 1+rng.IntN(n)
	a, b, want := gf.NewBlock[E](la, rows*inner), gf.NewBlock[E](lb, inner*cols), gf.NewBlock[E](n, rows*cols)
	must(0, f.Sample(b.Data, stream))
	for _, i := range rng.Perm(la)[:min(la, 5)] {
		must(0, f.Sample(a.Row(i), stream))
		for j := range lb {
			f.MulAdd(gf.Block[E]{Rows: rows, Cols: cols, Data: want.Row((i + j) % n)},
				gf.Block[E]{Rows: rows, Cols: inner, Data: a.Row(i)}, gf.Block[E]{Rows: inner, Cols: cols, Data: b.Row(j)})
		}
	}
	f.AddVec(want.Data, want.Data, want.Data)

	p := f.plan(t, n, 10*inner)
	left, right := p.Transform(window(a.Data, a.Cols, la), rows, inner), p.Scaled(window(b.Data, b.Cols, lb), inner, cols)
	c := p.NewSpectrum(rows, cols)
	p.Mul(c, left, right, false)
	p.Mul(c, left, right, true)
	for _, from := range []int{0, rng.IntN(n)} {
		got := gf.NewBlock[E](n-from, rows*cols)
		p.Inverse(window(got.Data, got.Cols, got.Rows), c, from)
		if !slices.Equal(got.Data, want.Data[from*got.Cols:]) {
			t.Fatalf("%d points, %dx%dx%d, from %d: wrong product", n, rows, inner, cols, from)
		}
	}
	p.Free(left, right, c)
}

func TestCyclicProduct(t *testing.T) {
	eachField(t, func(t *testing.T, s suite) {
		for _, c := range [][4]int{{32, 1, 1, 1}, {32, 3, 17, 3}, {32, 7, 8, 6}, {64, 2, 9, 1}, {128, 1, 3, 4}, {1024, 1, 2, 1}} {
			s.cyclic(t, c[0], c[1], c[2], c[3])
		}
	})
}

func TestLongTransforms(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		s := words64(largest[uint64](61))
		s.cyclic(t, 1<<16, 1, 1, 1)
		s.cyclic(t, 1<<13, 2, 2, 2)
		s.cyclic(t, 1<<11, 3, 5, 4)
	})
}

// extreme squares the element that stands for the greatest integer, in every term.
func (f fieldSuite[E]) extreme(t *testing.T, n, inner int) {
	x := make([]E, 1)
	top := f.Char()
	width := top.Sub(top, big.NewInt(1)).BitLen()
	for at := 0; at < f.Bits(); at += width {
		for i := range width {
			word.View[uint64](x)[(at+i)/64] |= uint64(top.Bit(i)) << ((at + i) % 64)
		}
	}
	p, w := f.plan(t, n, n*inner), window(slices.Repeat(x, n*inner), inner, n)
	c, got := p.NewSpectrum(1, 1), make([]E, n)
	p.Mul(c, p.Transform(w, 1, inner), p.Scaled(w, inner, 1), false)
	p.Inverse(window(got, 1, n), c, 0)
	if want := f.Mul(f.Mul(x[0], x[0]), f.FromInt(int64(n*inner))); !slices.Equal(got, slices.Repeat([]E{want}, n)) {
		t.Fatalf("%d terms: wrong sum", n*inner)
	}
}

func TestGreatestSums(t *testing.T) {
	eachField(t, func(t *testing.T, s suite) {
		for _, inner := range []int{1, 2, 3, 4, 7, 8, 15, 16, 33} {
			s.extreme(t, MinPoints, inner)
		}
	})
	// Here the sums pass through every margin that a basis can have.
	for bits := 2; bits <= 64; bits++ {
		for inner := 1; inner < 17; inner++ {
			words64(largest[uint64](bits)).extreme(t, MinPoints, inner)
		}
	}
}

func TestPrimes(t *testing.T) {
	seen := map[uint32]bool{}
	for _, q := range primes() {
		if !big.NewInt(int64(q.p)).ProbablyPrime(0) || seen[q.p] || q.p>>29 != 1 || int(q.p)%q.longest != 1 {
			t.Errorf("%d does not belong in the list", q.p)
		}
		seen[q.p] = true
	}
	// The greatest needs, of a 1,024-bit prime and of GF(2^64), must be met.
	for _, s := range []Field{{log: 1024, degree: 1, digits: 38}, {degree: 64, digits: 64}, {log: 1, degree: 32, digits: 32}} {
		if z := s.Size(MaxTerms); z.primes >= 1<<(64-point) {
			t.Errorf("%v needs %d primes", s, z.primes)
		}
	}
}
