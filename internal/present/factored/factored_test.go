package factored

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
)

func monic(low ...*big.Rat) []*big.Rat { return append(low, big.NewRat(1, 1)) }

func expand(powers []Power, prime *big.Int) []*big.Rat {
	product := monic()
	for _, g := range powers {
		for range g.Exponent {
			next := make([]*big.Rat, len(product)+len(g.Base)-1)
			for k := range next {
				next[k] = new(big.Rat)
				for i := max(k-len(product)+1, 0); i <= min(k, len(g.Base)-1); i++ {
					next[k].Add(next[k], new(big.Rat).Mul(g.Base[i], product[k-i]))
				}
				if prime != nil {
					next[k].SetInt(new(big.Int).Mod(next[k].Num(), prime))
				}
			}
			product = next
		}
	}
	return product
}

func expectFactors(t *testing.T, want []Power, prime *big.Int) {
	t.Helper()
	slices.SortFunc(want, compare)
	want = slices.CompactFunc(want, func(f, g Power) bool { return compare(f, g) == 0 })
	got, err := Of(expand(want, prime), prime, &Budget{Limit: math.Inf(1)})
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("modulo %v: got %v, %v, want %v", prime, got, err, want)
	}
}

func TestRationalFactorsAreFoundAgain(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		number := func() *big.Rat {
			size := int64(1) << (3 + 19*(seed%4))
			return big.NewRat(random.Int64N(2*size)-size, 1+random.Int64N([]int64{1, 3, 1000}[seed%3]))
		}
		var want []Power
		for range random.IntN(5) {
			want = append(want, Power{Base: monic(number()), Exponent: 1 + random.IntN(4)})
		}
		for range random.IntN(6) { // (x + r)² - d, for a d that is no square
			r, d := number(), big.NewRat([]int64{2, 3, 5, 6, 7, -1, -3}[random.IntN(7)], 1)
			want = append(want, Power{Base: monic(d.Sub(new(big.Rat).Mul(r, r), d), new(big.Rat).Add(r, r)), Exponent: 1 + random.IntN(3)})
		}
		// These have no factor of degree 1 or 2, though the first has such factors modulo every prime.
		zero := new(big.Rat)
		want = append(want, Power{Base: monic(big.NewRat(1, 1), zero, big.NewRat(-10, 1), zero), Exponent: 1}, Power{Base: monic(big.NewRat(-2, 27), zero, zero), Exponent: 2})
		expectFactors(t, want[:len(want)-int(seed%5%3)], nil)
	}
}

func TestRootsThatMeetAtTheFirstPrime(t *testing.T) {
	const first = 1<<primeBits - 57
	expectFactors(t, []Power{{Base: monic(big.NewRat(1, 1)), Exponent: 2}, {Base: monic(big.NewRat(1+first, 1)), Exponent: 2}}, nil)
	expectFactors(t, []Power{{Base: monic(big.NewRat(1, first)), Exponent: 3}, {Base: monic(big.NewRat(2, 1)), Exponent: 1}}, nil)
}

func TestFactorsOverAFieldAreFoundAgain(t *testing.T) {
	for _, text := range []string{"2", "3", "101", "2305843009213693951", "170141183460469231731687303715884105727"} {
		prime, _ := new(big.Int).SetString(text, 10)
		f, _ := gf.New[[16]uint64](prime)
		small, _ := gf.New[uint64](prime)
		for seed := range uint64(8) {
			random := rand.New(rand.NewPCG(seed, 2))
			var want []Power
			for len(want) < 1+int(seed) {
				base, wide, narrow := monic(), [][16]uint64{}, []uint64{}
				for range 1 + random.IntN(9) {
					base = slices.Insert(base, 0, new(big.Rat).SetInt(new(big.Int).Mod(big.NewInt(random.Int64()), prime)))
				}
				for _, x := range base {
					if prime.IsUint64() {
						narrow = append(narrow, small.FromBig(x.Num()))
					} else {
						wide = append(wide, f.FromBig(x.Num()))
					}
				}
				if prime.IsUint64() && poly.Irreducible(small, narrow) || !prime.IsUint64() && poly.Irreducible(f, wide) {
					want = append(want, Power{Base: base, Exponent: max(random.IntN(14)-6, 1)})
				}
			}
			expectFactors(t, want, prime)
		}
	}
}

func TestTheBudgetStopsOrLeavesAPartWhole(t *testing.T) {
	part := monic(big.NewRat(2, 1), big.NewRat(3, 1))
	for _, prime := range []*big.Int{nil, big.NewInt(101)} {
		c := expand([]Power{{Base: part, Exponent: 5}}, prime)
		if _, err := Of(c, prime, &Budget{Limit: 100}); !errors.Is(err, ErrBudget) {
			t.Errorf("got %v", err)
		}
		if got, err := Of(c, prime, &Budget{Limit: 1e9, Splitting: 100}); err != nil || fmt.Sprint(got) != fmt.Sprint([]Power{{Base: part, Exponent: 5}}) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}
