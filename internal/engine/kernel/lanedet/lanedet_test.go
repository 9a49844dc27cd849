package lanedet

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/cputest"
)

// build returns the matrix of order n with the given entries, of which nil is zero.
func build(t testing.TB, n int, entry func(i, j int) *big.Int) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for i := range n {
		for j := range n {
			if x := entry(i, j); x != nil {
				b.AddRat(i, j, new(big.Rat).SetInt(x))
			}
		}
	}
	a, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// schoolbook returns the determinant modulo p by plain Gaussian elimination.
func schoolbook(a *rational.Matrix, p uint64) uint64 {
	n, modulus := a.Rows(), new(big.Int).SetUint64(p)
	m := make([][]uint64, n)
	for i := range m {
		m[i] = make([]uint64, n)
	}
	rows, cols := a.Pattern()
	for k := range rows {
		m[rows[k]][cols[k]] = new(big.Int).Mod(a.Rat(k).Num(), modulus).Uint64()
	}
	det := uint64(1)
	for k := range n {
		for i := k + 1; i < n && m[k][k] == 0; i++ {
			m[k], m[i], det = m[i], m[k], (p-det)%p
		}
		if det = det * m[k][k] % p; det == 0 {
			return 0
		}
		inverse := new(big.Int).ModInverse(new(big.Int).SetUint64(m[k][k]), modulus).Uint64()
		for _, row := range m[k+1:] {
			for j, x := k+1, p-row[k]*inverse%p; j < n && x != p; j++ {
				row[j] = (row[j] + x*m[k][j]) % p
			}
		}
	}
	return det
}

func randomInt(r *rand.Rand, bits int) *big.Int {
	bytes := make([]byte, bits/8+1)
	for i := range bytes {
		bytes[i] = byte(r.Uint32())
	}
	x := new(big.Int).SetBytes(bytes)
	if x.Rsh(x, uint(8-bits%8)).SetBit(x, bits-1, 1); r.IntN(2) == 0 {
		x.Neg(x)
	}
	return x
}

func permutation(r *rand.Rand, n int) (p []uint32) {
	for _, i := range r.Perm(n) {
		p = append(p, uint32(i))
	}
	return p
}

func TestDets(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 48 {
		n, symmetric := 1+r.IntN(70), trial%2 == 0
		if trial < 4 {
			n += 2 * panelWidth
		}
		density, bits := []float64{1, 2 / float64(n), 0.1}[trial%3], []int{20, shortBits + 1, 200, 3000}[trial/4%4]
		rows, cols := permutation(r, n), permutation(r, n)
		if symmetric {
			cols = rows
		}
		values := map[[2]int]*big.Int{}
		for k := range n {
			for l := range n {
				if i, j := int(rows[k]), int(cols[l]); k == l || r.Float64() < density {
					if values[[2]int{i, j}] = randomInt(r, bits>>r.IntN(2)); symmetric {
						values[[2]int{j, i}] = values[[2]int{i, j}]
					}
				}
			}
		}
		a := build(t, n, func(i, j int) *big.Int { return values[[2]int{i, j}] })
		m := New(a)
		plan := m.Plan(rows, cols, math.Inf(1))
		if symmetric && plan.sides != 1 {
			t.Errorf("trial %d: the symmetry was missed", trial)
		}
		primes := append([]uint64{1<<24 - 3}, crt.NewSmallPrimes(uint64(trial), 1).Range(0, m.Batch()-1-trial%3)...)
		var want []uint64
		for _, p := range primes {
			want = append(want, schoolbook(a, p))
		}
		cputest.Each(t, func(t *testing.T) {
			got, err := plan.Dets(t.Context(), primes)
			for i := range primes {
				if err != nil || got[i] != want[i] {
					t.Fatalf("trial %d, of order %d: got %v and error %v, want %v", trial, n, got, err, want)
				}
			}
		})
	}
}

func TestVanishedPivotSpoilsOneLane(t *testing.T) {
	primes := crt.NewSmallPrimes(1, 1).Range(0, lanes)
	p := int64(primes[2])
	a := build(t, 2, func(i, j int) *big.Int { return big.NewInt([2][2]int64{{p, 1}, {1, 1}}[i][j]) })
	cputest.Each(t, func(t *testing.T) {
		got, err := New(a).Plan([]uint32{0, 1}, []uint32{0, 1}, math.Inf(1)).Dets(t.Context(), primes)
		for i, q := range primes {
			want := uint64(p-1) % q
			if i == 2 {
				want = 0
			}
			if err != nil || got[i] != want {
				t.Errorf("modulo %d: got %v and error %v, want %d", q, got, err, want)
			}
		}
	})
}

// The matrix is L Lᵀ, where L has 1 on its diagonal and about p/2 below, so that every
// product in the elimination is as large as can be, and all have one sign.
func TestLargestSumsAreExact(t *testing.T) {
	const n, p, half = 2*panelWidth + 5, 1<<24 - 3, 1<<23 - 3
	a := build(t, n, func(i, j int) *big.Int {
		last := int64(half)
		if i == j {
			last = 1
		}
		return big.NewInt(int64(min(i, j))*half*half + last)
	})
	order := make([]uint32, n)
	for i := range order {
		order[i] = uint32(i)
	}
	cputest.Each(t, func(t *testing.T) {
		if got, err := New(a).Plan(order, order, math.Inf(1)).Dets(t.Context(), []uint64{p}); err != nil || got[0] != 1 {
			t.Errorf("got %v and error %v, want 1", got, err)
		}
	})
}

func TestLimitAndCancellation(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	m, order := New(build(t, 30, func(int, int) *big.Int { return randomInt(r, 9) })), permutation(r, 30)
	plan := m.Plan(order, order, math.Inf(1))
	if m.Plan(order, order, plan.Cost()) == nil || m.Plan(order, order, 0.99*plan.Cost()) != nil || m.Plan(order, order, 1) != nil {
		t.Error("a plan must be returned just if it is within the limit")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plan.Dets(ctx, []uint64{1<<24 - 3}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
