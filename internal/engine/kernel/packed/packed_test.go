package packed

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/internal/base/bitvec"
	"wproof/internal/testkit/cputest"
)

// The reference polynomial is a big.Int whose bits are the coefficients.

func toBig(p bitvec.Vec) *big.Int {
	z := new(big.Int)
	for _, w := range slices.Backward(p) {
		z.Lsh(z, 64).Or(z, new(big.Int).SetUint64(w))
	}
	return z
}

func product(a, b *big.Int) *big.Int {
	z := new(big.Int)
	for i := range a.BitLen() {
		if a.Bit(i) != 0 {
			z.Xor(z, new(big.Int).Lsh(b, uint(i)))
		}
	}
	return z
}

func quoRem(a, m *big.Int) (q, r *big.Int) {
	q, r = new(big.Int), new(big.Int).Set(a)
	for r.BitLen() >= m.BitLen() {
		shift := r.BitLen() - m.BitLen()
		q.SetBit(q, shift, 1)
		r.Xor(r, new(big.Int).Lsh(m, uint(shift)))
	}
	return q, r
}

func random(rng *rand.Rand, size int) bitvec.Vec {
	p := make(bitvec.Vec, size)
	for i := range p {
		p[i] = []uint64{rng.Uint64(), rng.Uint64(), ^uint64(0)}[rng.IntN(3)]
	}
	return p
}

// monic returns a random polynomial of that degree.
func monic(rng *rand.Rand, degree int) bitvec.Vec {
	p := random(rng, degree/64+1)
	p[degree/64] = p[degree/64]&(1<<(degree%64)-1) | 1<<(degree%64)
	return p
}

func TestArithmetic(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for size := range 20 {
			a, b, sum := random(rng, size), random(rng, size), new(big.Int)
			z := make(bitvec.Vec, 2*size)
			if addProduct(z, a, b); toBig(z).Cmp(product(toBig(a), toBig(b))) != 0 {
				t.Errorf("wrong product of %d words", size)
			}
			for i := range a {
				sum.Xor(sum, product(toBig(a[i:i+1]), toBig(b[i:i+1])))
			}
			if hi, lo := bitvec.Dot(a, b); toBig(bitvec.Vec{lo, hi}).Cmp(sum) != 0 {
				t.Errorf("wrong dot product of %d words", size)
			}
			for _, degree := range []int{1, 63, 64, 65, 128, 146} {
				m, r, q := monic(rng, degree), slices.Clone(a), make(bitvec.Vec, size)
				wantQ, wantR := quoRem(toBig(a), toBig(m))
				if newDivisor(m).divide(r, q); toBig(q).Cmp(wantQ) != 0 || toBig(r).Cmp(wantR) != 0 {
					t.Errorf("wrong division of %d words by degree %d", size, degree)
				}
			}
		}
	})
}

// TestRational expands h/H, for an H that is irreducible or a power of x, so
// that the fraction is in lowest terms.
func TestRational(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for _, terms := range [][]int{{1, 0}, {7, 1, 0}, {64, 4, 3, 1, 0}, {127, 1, 0}, {521, 32, 0}, {200}} {
			d, den := terms[0], new(big.Int)
			for _, i := range terms {
				den.SetBit(den, i, 1)
			}
			for _, num := range []*big.Int{big.NewInt(1), new(big.Int).SetBit(toBig(monic(rng, d-1)), 0, 1)} {
				for _, count := range []int{2 * d, 2*d + 131} {
					series, _ := quoRem(new(big.Int).Lsh(num, uint(count)), den)
					s := make([]uint64, count)
					for i := range s {
						s[i] = uint64(series.Bit(count - 1 - i))
					}
					H, Phi, Psi, err := Rational(t.Context(), bitvec.Pack(s), count)
					h, phi, psi := bitvec.Pack(H), bitvec.Pack(Phi), bitvec.Pack(Psi)
					one := product(toBig(phi), num)
					if one.Xor(one, product(toBig(psi), den)); err != nil || toBig(h).Cmp(den) != 0 || one.BitLen() != 1 || phi.Degree() >= d {
						t.Errorf("wrong fraction of degree %d from %d terms (error %v)", d, count, err)
					}
					if got, _ := Complexity(t.Context(), bitvec.Pack(s), count); got != d {
						t.Errorf("complexity %d, want %d", got, d)
					}
				}
			}
		}
	})
}

// TestGenerator takes random projections of Bⁱ V as terms, where B is the
// companion matrix of the irreducible x^4423 + x^271 + 1.
func TestGenerator(t *testing.T) {
	const n, tap, length, more = 4423, 271, 150, 400
	rng := rand.New(rand.NewPCG(5, 6))
	w, u := make([]uint64, n), make([]uint16, 4*n)
	for i := range u {
		w[i%n], u[i] = rng.Uint64(), uint16(rng.Uint32())
	}
	var terms []uint64
	for range more {
		for part := range 4 {
			sums := Marked(w, u[part*n:][:n])
			terms = append(terms, sums[:]...)
		}
		w = append(w[1:], w[0]^w[tap])
	}
	cputest.Each(t, func(t *testing.T) {
		f, err := NewGenerator(t.Context(), terms[:64*length])
		if err != nil || !f.Separated || f.Rank != n || f.NullityAtOne() != 0 || f.KernelRelations(1) != nil {
			t.Fatalf("rank %d, separated %v, error %v", f.Rank, f.Separated, err)
		}
		for j, column := range f.columns {
			var sum uint64
			for k, c := range column {
				sum ^= terms[64*(300+k)+j] & c
			}
			if bits.OnesCount64(sum)%2 != 0 {
				t.Errorf("column %d is no relation of later terms", j)
			}
		}
		s, err := f.Extender().Extend(t.Context(), terms[:64*length], 9, more)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 64 * more {
			if bit(s[i%64], i/64) != terms[i/64*64+9]>>(i%64)&1 {
				t.Fatalf("term %d of column %d is wrong", i/64, i%64)
			}
		}
		if short, _ := NewGenerator(t.Context(), terms[:64*100]); short.Separated && short.Rank == n {
			t.Error("too few terms gave the whole generator")
		}
	})
}

// TestSparse is large enough for threads.
func TestSparse(t *testing.T) {
	const rows, cols = 40001, 5000
	rng := rand.New(rand.NewPCG(7, 8))
	x, place := random(rng, cols), make([]uint32, cols)
	ptr, idx, want := []int{0}, []uint32{}, make([]uint64, rows)
	for i := range want {
		for range rng.IntN(45) {
			j := rng.Uint32N(cols)
			idx, want[i] = append(idx, j), want[i]^x[j]
		}
		ptr = append(ptr, len(idx))
	}
	src := make([]uint64, Room(cols))
	for j, at := range rng.Perm(cols) {
		place[j], src[at] = uint32(at), x[j]
	}
	m := Arrange(ptr, idx, cols)
	m.Connect(place)
	for _, threads := range []int{1, 3} {
		dst := make([]uint64, Room(rows))
		m.Mul(dst, src, threads)
		for i, at := range m.Place {
			if dst[at] != want[i] {
				t.Fatalf("row %d is wrong on %d threads", i, threads)
			}
		}
	}
}
