package lattice

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand"
	"testing"
)

// expand feeds f the digits of num/den, a few at a time, up to a limit.
func expand(t testing.TB, f *Fraction, num Matrix, den *big.Int, chunk, limit int) (*big.Int, error) {
	for known := 0; known < limit; known += chunk {
		digits := NewMatrix(len(num), len(num))
		for i, row := range num {
			for j, x := range row {
				digits[i][j].DivMod(new(big.Int).Lsh(x, uint(chunk)), den, x)
			}
		}
		if d, err := f.Extend(t.Context(), digits, chunk); d != nil || err != nil {
			return d, err
		}
	}
	return nil, nil
}

// ofRank returns a matrix that has the given rank modulo den. Its factors are below limit.
func ofRank(rng *rand.Rand, s, rank int, den, limit *big.Int) Matrix {
	num := NewMatrix(s, s)
	for range rank {
		var u, v []*big.Int
		for range s {
			u, v = append(u, new(big.Int).Rand(rng, limit)), append(v, new(big.Int).Rand(rng, limit))
		}
		for i, row := range num {
			for j, x := range row {
				x.Add(x, new(big.Int).Mul(u[i], v[j])).Mod(x, den)
			}
		}
	}
	return num
}

func mersenne(exponent uint) *big.Int {
	x := new(big.Int).Lsh(big.NewInt(1), exponent)
	return x.Sub(x, big.NewInt(1))
}

func TestDenominatorIsThePrimeToTheRank(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for _, c := range []struct {
		s, rank, chunk int
		prime, limit   *big.Int
	}{
		{1, 1, 50, mersenne(521), mersenne(521)},
		{4, 0, 7, mersenne(61), mersenne(61)},
		{4, 1, 300, mersenne(4423), mersenne(4423)},
		{4, 3, 33, mersenne(607), mersenne(607)},
		{8, 6, 5000, mersenne(1279), mersenne(1279)},
		{16, 2, 100, mersenne(521), mersenne(521)},
		{4, 2, 20, mersenne(127), big.NewInt(100)}, // tiny entries, and a very skewed lattice
	} {
		want := new(big.Int).Exp(c.prime, big.NewInt(int64(c.rank)), nil)
		f := NewFraction(c.s, 1, 200, rng)
		got, err := expand(t, f, ofRank(rng, c.s, c.rank, c.prime, c.limit), c.prime, c.chunk, f.Needs(want.BitLen()))
		if err != nil || got == nil || got.Cmp(want) != 0 {
			t.Errorf("order %d, rank %d, %d bits: got %.20v, %v", c.s, c.rank, c.prime.BitLen(), got, err)
		}
	}
}

func TestTooFewDigitsSettleNothing(t *testing.T) {
	rng, p := rand.New(rand.NewSource(2)), mersenne(2203)
	if d, err := expand(t, NewFraction(4, 1, 0, rng), ofRank(rng, 4, 1, p, p), p, 100, 1000); d != nil || err != nil {
		t.Errorf("got %v, %v", d, err)
	}
}

func TestSkewBeyondThePromiseIsAnError(t *testing.T) {
	rng, p := rand.New(rand.NewSource(3)), mersenne(2203)
	num := NewMatrix(4, 4) // three short rows are exact long before the fourth is found
	num[0][0].Rand(rng, p)
	if _, err := expand(t, NewFraction(4, 1, 0, rng), num, p, 100, 9000); !errors.Is(err, ErrStuck) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFraction(b *testing.B) {
	for _, s := range []int{4, 8, 16} {
		b.Run(fmt.Sprint(s), func(b *testing.B) {
			rng, p := rand.New(rand.NewSource(1)), mersenne(44497)
			for b.Loop() {
				if d, err := expand(b, NewFraction(s, 1, 0, rng), ofRank(rng, s, 1, p, p), p, 4000/s, 1e5); d == nil {
					b.Fatal(err)
				}
			}
		})
	}
}
