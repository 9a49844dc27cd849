package gf

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/testkit/cputest"
)

// near returns 2^bits + offset.
func near(bits uint, offset int64) *big.Int {
	x := new(big.Int).Lsh(big.NewInt(1), bits)
	return x.Add(x, big.NewInt(offset))
}

// nextPrime returns the first prime after 2^bits in the direction of step.
func nextPrime(bits uint, step int64) *big.Int {
	p := near(bits, step)
	for !p.ProbablyPrime(0) {
		p.Add(p, big.NewInt(step))
	}
	return p
}

func TestWordFields(t *testing.T) {
	primes := []*big.Int{big.NewInt(2), big.NewInt(3), big.NewInt(101), big.NewInt(1537228672809129329)}
	// Both sides of every size at which a kernel changes.
	for _, bits := range []uint{16, 26, 28, 29, 32, 52, 61, 63} {
		primes = append(primes, nextPrime(bits, -1), nextPrime(bits, 1))
	}
	conformPrimes[uint64](t, append(primes, nextPrime(64, -1))...)
}

func TestWideFields(t *testing.T) {
	conformPrimes[[2]uint64](t, big.NewInt(3), nextPrime(64, 1), nextPrime(65, 1), near(127, -1), near(128, -159))
	conformPrimes[[4]uint64](t, nextPrime(64, 1), near(128, -159), nextPrime(128, 1), nextPrime(192, -1), near(255, -19), near(256, -189))
	conformPrimes[[16]uint64](t, big.NewInt(101), nextPrime(256, 1), near(521, -1), near(1024, -105))
}

func conformPrimes[E Elem](t *testing.T, primes ...*big.Int) {
	for _, p := range primes {
		t.Run(fmt.Sprintf("%dbits", p.BitLen()), func(t *testing.T) {
			f, err := New[E](p)
			if err != nil {
				t.Fatal(err)
			}
			conform(t, f, model{p, []uint64{0}}, f.FromBig)
		})
	}
}

// suite compares one field with its model.
type suite[E Elem] struct {
	*testing.T
	f    Field[E]
	m    model
	rng  *rand.Rand
	pool []E // edge values, then random ones
	top  E   // the model's largest element
}

func conform[E Elem](t *testing.T, f Field[E], m model, lift func(*big.Int) E) {
	s := suite[E]{T: t, f: f, m: m, rng: rand.New(rand.NewPCG(1, m.p.Uint64())), top: lift(m.largest())}
	values := m.edges()
	for range 6 {
		values = append(values, m.random(s.rng))
	}
	for _, x := range values {
		s.pool = append(s.pool, lift(x))
		s.expect("Big", lift(x), x)
	}
	s.integers()
	s.packing()
	s.sampling()
	cputest.Each(t, func(t *testing.T) {
		s.T = t
		s.scalars()
		s.vectors()
		s.landings()
		s.products()
		s.longSums()
	})
}

func (s suite[E]) expect(op string, got E, want *big.Int) {
	s.Helper()
	if s.f.Big(got).Cmp(want) != 0 || got != s.f.Add(got, *new(E)) {
		s.Fatalf("%s: got %v (stored as %v), want %v", op, s.f.Big(got), got, want)
	}
}

// vector returns edge values mixed with arbitrary ones.
func (s suite[E]) vector(n int) []E {
	x := make([]E, n)
	for i := range x {
		x[i] = s.pool[s.rng.IntN(len(s.pool))]
		if i > 0 && s.rng.IntN(2) == 0 {
			x[i] = s.f.Add(x[i], x[s.rng.IntN(i)])
		}
	}
	return x
}

func (s suite[E]) integers() {
	f, p, d := s.f, s.m.p, len(s.m.modulus)
	if f.Char().Cmp(p) != 0 || f.Order().Cmp(new(big.Int).Exp(p, big.NewInt(int64(d)), nil)) != 0 || f.Bits() != d*int(s.m.width()) {
		s.Fatalf("characteristic %v, order %v, %d bits", f.Char(), f.Order(), f.Bits())
	}
	s.expect("One", f.One(), big.NewInt(1))
	for _, x := range []int64{0, 1, -1, 6, -6, math.MaxInt64, math.MinInt64} {
		s.expect("FromInt", f.FromInt(x), new(big.Int).Mod(big.NewInt(x), p))
	}
	for _, x := range []*big.Int{new(big.Int), p, near(64, -1), near(128, -1), near(256, -1), near(3000, -12345)} {
		for _, x := range []*big.Int{x, new(big.Int).Neg(x)} {
			s.expect("FromBig", f.FromBig(x), new(big.Int).Mod(x, p))
		}
	}
}

// scalars checks the operations on single elements against the model. The
// checks of vectors and blocks then rest on them.
func (s suite[E]) scalars() {
	f, m := s.f, s.m
	var zero E
	for _, a := range s.pool {
		x := f.Big(a)
		s.expect("Neg", f.Neg(a), m.neg(x))
		if inv := f.Inv(a); a == zero && inv != zero || a != zero && m.mul(x, f.Big(inv)).Cmp(big.NewInt(1)) != 0 {
			s.Fatalf("Inv(%v) = %v", x, f.Big(inv))
		}
		for _, b := range s.pool {
			y := f.Big(b)
			s.expect("Add", f.Add(a, b), m.add(x, y))
			s.expect("Sub", f.Sub(a, b), m.add(x, m.neg(y)))
			s.expect("Mul", f.Mul(a, b), m.mul(x, y))
		}
	}
}

func (s suite[E]) vectors() {
	f := s.f
	for round, n := range []int{0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 24, 31, 32, 33, 40, 64, 67, 130, 301} {
		x, y, a := s.vector(n), s.vector(n), s.pool[round%len(s.pool)]
		// Each operation writes over its first operand, which a guard follows.
		check := func(op string, run func(z []E), want func(i int) E) {
			z := append(slices.Clone(x), s.top)
			run(z[:n])
			for i := range z {
				if i < n && z[i] != want(i) || i == n && z[i] != s.top {
					s.Fatalf("%s on %d elements is wrong at %d", op, n, i)
				}
			}
		}
		check("AddVec", func(z []E) { f.AddVec(z, z, y) }, func(i int) E { return f.Add(x[i], y[i]) })
		check("SubVec", func(z []E) { f.SubVec(z, y, z) }, func(i int) E { return f.Sub(y[i], x[i]) })
		check("MulVec", func(z []E) { f.MulVec(z, z, y) }, func(i int) E { return f.Mul(x[i], y[i]) })
		check("Scale", func(z []E) { f.Scale(z, y, a) }, func(i int) E { return f.Mul(a, y[i]) })
		check("Scale in place", func(z []E) { f.Scale(z, z, a) }, func(i int) E { return f.Mul(a, x[i]) })
		check("Axpy", func(z []E) { f.Axpy(z, y, a) }, func(i int) E { return f.Add(x[i], f.Mul(a, y[i])) })
		var dot E
		for i := range x {
			dot = f.Add(dot, f.Mul(x[i], y[i]))
		}
		if f.Dot(x, y) != dot {
			s.Fatalf("Dot on %d elements is wrong", n)
		}
	}
}

// landings aims products of arbitrary elements at each edge value. Next to 0 and
// p/2 a kernel's estimate of a quotient may fall either way.
func (s suite[E]) landings() {
	f, a := s.f, s.pool[len(s.pool)-1]
	x, y, z := s.vector(16), make([]E, 16), make([]E, 16)
	inverses := make([]E, len(x))
	for i := range x {
		if x[i] == *new(E) {
			x[i] = f.One()
		}
		inverses[i] = f.Inv(x[i])
	}
	for _, target := range append(s.vector(4), s.pool...) {
		want := slices.Repeat([]E{target}, len(x))
		for i := range y {
			y[i] = f.Mul(target, inverses[i])
		}
		if f.MulVec(z, x, y); !slices.Equal(z, want) {
			s.Fatalf("MulVec misses %v", f.Big(target))
		}
		if f.Scale(z, slices.Repeat(y[:1], len(z)), x[0]); !slices.Equal(z, want) {
			s.Fatalf("Scale misses %v", f.Big(target))
		}
		// Two terms of this sum cancel.
		left := Block[E]{1, 3, []E{a, x[1], f.Neg(a)}}
		right := Block[E]{3, len(x), slices.Concat(x, slices.Repeat(y[1:2], len(x)), x)}
		s.expectProduct(Block[E]{1, len(x), want}, NewBlock[E](1, len(x)), left, right)
	}
}

func transpose[E Elem](a Block[E]) Block[E] {
	t := NewBlock[E](a.Cols, a.Rows)
	for k, x := range a.Data {
		t.Row(k % a.Cols)[k/a.Cols] = x
	}
	return t
}

// expectProduct checks that both kinds of product take c to want, and stop at its end.
func (s suite[E]) expectProduct(want, c, a, b Block[E]) {
	for op, run := range map[string]func(Block[E]){
		"MulAdd":  func(c Block[E]) { s.f.MulAdd(c, a, b) },
		"TMulAdd": func(c Block[E]) { s.f.TMulAdd(c, transpose(a), b) },
	} {
		guarded := append(slices.Clone(c.Data), s.top)
		got := Block[E]{c.Rows, c.Cols, guarded[:len(c.Data)]}
		if run(got); !got.Equal(want) || guarded[len(c.Data)] != s.top {
			s.Fatalf("%s of %dx%d and %dx%d is wrong", op, a.Rows, a.Cols, b.Rows, b.Cols)
		}
	}
}

func (s suite[E]) products() {
	shapes := [][3]int{{0, 3, 2}, {2, 0, 3}, {3, 2, 0}, {1, 1, 1}, {2, 2, 2}, {1, 70, 9}, {9, 70, 1}, {3, 300, 3}, {70, 3, 3}, {9, 1, 20}, {7, 9, 17}}
	if s.f.Bits() <= 64 && len(s.m.modulus) == 1 {
		shapes = append(shapes, [][3]int{{8, 8, 8}, {13, 600, 35}, {200, 7, 5}, {5, 17, 530}, {135, 33, 131}, {33, 330, 129}, {133, 50, 1}, {30, 40, 2}, {1, 50, 1}}...)
		for cols := 1; cols <= 33; cols++ {
			shapes = append(shapes, [3]int{1 + s.rng.IntN(14), 1 + s.rng.IntN(40), cols})
		}
	}
	for _, shape := range shapes {
		rows, inner, cols := shape[0], shape[1], shape[2]
		a := Block[E]{rows, inner, s.vector(rows * inner)}
		b := Block[E]{inner, cols, s.vector(inner * cols)}
		c := Block[E]{rows, cols, s.vector(rows * cols)}
		want := c.Clone()
		for at, x := range a.Data {
			s.f.Axpy(want.Row(at/inner), b.Row(at%inner), x)
		}
		s.expectProduct(want, c, a, b)
	}
}

// longSums adds thousands of the largest products, to overflow any accumulator that can.
func (s suite[E]) longSums() {
	f, n, sides := s.f, 17001, [][2]int{{1, 1}, {2, 3}}
	if f.Bits() > 256 || len(s.m.modulus) > 1 {
		n = 600
	} else if f.Bits() <= 64 {
		sides = append(sides, [2]int{9, 1}, [2]int{5, 9})
	}
	filled := func(rows, cols int, x E) Block[E] { return Block[E]{rows, cols, slices.Repeat([]E{x}, rows*cols)} }
	for _, x := range []E{s.top, s.pool[len(s.pool)-7]} {
		sum := f.Mul(f.FromInt(int64(n)), f.Mul(x, x))
		if v := filled(1, n, x).Data; f.Dot(v, v) != sum {
			s.Fatal("a long Dot is wrong")
		}
		for _, side := range sides {
			rows, cols := side[0], side[1]
			s.expectProduct(filled(rows, cols, f.Add(sum, s.top)), filled(rows, cols, s.top), filled(rows, n, x), filled(n, cols, x))
		}
	}
}

// littleEndian returns x in the given number of bytes.
func littleEndian(x *big.Int, size int) []byte {
	b := x.FillBytes(make([]byte, size))
	slices.Reverse(b)
	return b
}

func (s suite[E]) packing() {
	f, width := s.f, s.f.Bits()
	for _, n := range []int{0, 1, 2, 7, 8, 9, 67, 200} {
		x, stream, size := s.vector(n), new(big.Int), (n*width+7)/8
		for i, a := range x {
			stream.Or(stream, new(big.Int).Lsh(f.Big(a), uint(i*width)))
		}
		want := littleEndian(stream, size)
		if got := f.Pack([]byte{7}, x); got[0] != 7 || !bytes.Equal(got[1:], want) {
			s.Fatalf("Pack of %d elements: got %x, want 07%x", n, got, want)
		}
		y := make([]E, n)
		if err := f.Unpack(y, want); err != nil || !slices.Equal(x, y) {
			s.Fatalf("Unpack of %d elements is wrong (error %v)", n, err)
		}
		bad := map[string][]byte{"a byte too many": append(slices.Clone(want), 0)}
		if n > 0 {
			bad["a byte too few"] = want[:size-1]
		}
		if n*width%8 != 0 {
			bad["padding"] = littleEndian(new(big.Int).SetBit(stream, n*width, 1), size)
		}
		if n > 0 && s.m.p.Bit(0) == 1 {
			for name, digit := range map[string]int{"first": 0, "middle": n * len(s.m.modulus) / 2, "last": n*len(s.m.modulus) - 1} {
				bad["p as the "+name+" digit"] = littleEndian(new(big.Int).Lsh(s.m.p, uint(digit)*s.m.width()), size)
			}
		}
		for name, src := range bad {
			if f.Unpack(y, src) == nil {
				s.Fatalf("Unpack of %d elements accepts %s", n, name)
			}
		}
	}
}

func (s suite[E]) sampling() {
	x, size := make([]E, 600/len(s.m.modulus)), int(s.m.width()+7)/8
	stream := make([]byte, 2000*size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(stream) // never fails
	r := bytes.NewReader(stream)
	if err := s.f.Sample(x, r); err != nil {
		s.Fatal(err)
	}
	for _, got := range x {
		s.expect("Sample", got, s.m.element(func(int) *big.Int {
			for {
				b := slices.Clone(stream[:size])
				stream = stream[size:]
				slices.Reverse(b)
				if d := field(new(big.Int).SetBytes(b), 0, s.m.width()); d.Cmp(s.m.p) < 0 {
					return d
				}
			}
		}))
	}
	if r.Len() != len(stream) {
		s.Fatalf("Sample left %d bytes, want %d", r.Len(), len(stream))
	}
	if s.f.Sample(x, bytes.NewReader(make([]byte, size))) == nil {
		s.Fatal("Sample hides the end of its stream")
	}
}
