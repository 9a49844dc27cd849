package crt

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/testkit/resumetest"
)

func randomInts(bits ...int) []*big.Int {
	r := rand.New(rand.NewPCG(1, 2))
	var out []*big.Int
	for i, size := range bits {
		x := new(big.Int)
		for k := range size {
			x.SetBit(x, k, r.UintN(2))
		}
		if i%2 == 0 {
			x.Neg(x)
		}
		out = append(out, x)
	}
	return out
}

// A bench serves the residues of known integers, and counts the calls for each prime.
type bench struct {
	want  []*big.Int
	spoil func(index, call int, image *Image) *Image

	mu    sync.Mutex
	calls map[int]int
}

const testBound = 10000

var primes = NewPrimes(7)

func (b *bench) solver() *Solver {
	list := primes.Range(0, 1000)
	if b.calls == nil {
		b.calls = map[int]int{}
	}
	return New(Problem{Primes: primes, Bound: func(int) int { return testBound }, Margin: 40, Cost: cost.PrimesUnit,
		Image: func(_ context.Context, p uint64) (*Image, error) {
			b.mu.Lock()
			defer b.mu.Unlock()
			index, image := slices.Index(list, p), &Image{Shape: []uint64{5}}
			b.calls[index]++
			for _, x := range b.want {
				image.Values = append(image.Values, new(big.Int).Mod(x, new(big.Int).SetUint64(p)).Uint64())
			}
			if b.spoil != nil {
				image = b.spoil(index, b.calls[index], image)
			}
			return image, nil
		}})
}

func (b *bench) finish(t *testing.T, ctx context.Context, s *Solver) {
	t.Helper()
	shape, got, err := s.Finish(ctx)
	if err != nil || !slices.Equal(shape, []uint64{5}) || !slices.EqualFunc(got, b.want, func(x, y *big.Int) bool { return x.Cmp(y) == 0 }) {
		t.Fatalf("got shape %v and %d values, %v; want the %d known ones", shape, len(got), err, len(b.want))
	}
}

func TestResidue(t *testing.T) {
	for _, p := range []uint64{2, 65521, 1<<64 - 59} {
		for _, x := range randomInts(0, 1, 64, 65, 2047, 2048, 2049, 9000) {
			if got, want := NewReducer(p).Residue(x), new(big.Int).Mod(x, new(big.Int).SetUint64(p)); got != want.Uint64() {
				t.Errorf("%d bits modulo %d: got %d, want %v", x.BitLen(), p, got, want)
			}
		}
	}
}

func TestStopsEarly(t *testing.T) {
	for _, bits := range []int{0, 1, 61, 62, 500, testBound} {
		b := &bench{want: randomInts(bits, bits/2, 0)}
		s := b.solver()
		b.finish(t, run.WithThreads(t.Context(), 1), s)
		if most := (bits+40)/PrimeBits*17/16 + 2; s.Taken() > most {
			t.Errorf("%d bits took %d primes, want at most %d", bits, s.Taken(), most)
		}
	}
}

func TestDivisorSparesPrimes(t *testing.T) {
	parts := randomInts(100, 3000)
	b := &bench{want: []*big.Int{new(big.Int).Mul(parts[0], parts[1])}}
	s := b.solver()
	if err := s.Take(t.Context(), 3); err != nil {
		t.Fatal(err)
	}
	s.Divide(parts[1])
	if b.finish(t, t.Context(), s); s.Taken() != 3 {
		t.Errorf("took %d primes, want 3", s.Taken())
	}
}

func TestOnlyWrongResiduesAreRedone(t *testing.T) {
	for _, bad := range [][]int{{0}, {17}, {3, 4}, {0, 5, 9, 11, 20, 21, 22, 30}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}} {
		for _, bits := range []int{2000, testBound} {
			b := &bench{want: randomInts(10, bits, 900), spoil: func(index, call int, image *Image) *Image {
				if slices.Contains(bad, index) && call == 1 {
					image.Values[1+index/21] ^= 1 << (63 - index)
				}
				return image
			}}
			var store resumetest.Store
			b.finish(t, store.Context(t.Context()), b.solver())
			// A second run finds everything saved, the repairs too.
			b.finish(t, store.Context(t.Context()), b.solver())
			for index, calls := range b.calls {
				if (calls == 2) != slices.Contains(bad, index) || calls > 2 {
					t.Errorf("faults at %v: prime %d was computed %d times", bad, index, calls)
				}
			}
		}
	}
}

func TestPrimesThatStayWrongAreLeftOut(t *testing.T) {
	b := &bench{want: randomInts(700, 800), spoil: func(index, _ int, image *Image) *Image {
		switch index {
		case 0:
			image.Values = append(image.Values, 1<<60)
		case 1:
			image.Values = image.Values[:1]
		case 2:
			image.Shape = nil
		case 3:
			return nil
		case 4:
			image.Values[0]++
		}
		return image
	}}
	b.finish(t, t.Context(), b.solver())
}

func TestGivesUp(t *testing.T) {
	for name, b := range map[string]*bench{
		"past the bound": {want: randomInts(3 * testBound)},
		"no prime helps": {spoil: func(int, int, *Image) *Image { return nil }},
	} {
		if _, _, err := b.solver().Finish(t.Context()); !errors.Is(err, ErrInconsistent) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestStaysWithinMemory(t *testing.T) {
	s := (&bench{want: slices.Repeat(randomInts(testBound), 1000)}).solver()
	s.Memory = 1 << 20
	if _, _, err := s.Finish(t.Context()); err == nil || s.Taken() > 60 {
		t.Errorf("%d primes, error %v", s.Taken(), err)
	}
}

func TestClusterTakesFewRounds(t *testing.T) {
	b := &bench{want: randomInts(testBound)}
	rounds, err := new(resumetest.Store).Cluster(t.Context(), 32, func(ctx context.Context) error {
		_, got, err := b.solver().Finish(ctx)
		if err == nil && got[0].Cmp(b.want[0]) != 0 {
			t.Error("wrong value")
		}
		return err
	})
	if err != nil || rounds > 4 {
		t.Errorf("%d rounds, %v", rounds, err)
	}
}
