// Package ring computes modulo any number, prime or not, and multiplies by the core that unit
// pivots leave of an integer matrix. Section 10.4 of spec/PROOF_FORMAT.md uses both.
package ring

import (
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/simd"
	"wproof/internal/base/word"
)

// A Ring is the integers modulo some number from 2, held in elements of type T. The zero value is 0.
type Ring[T any] interface {
	// From returns the image of x, and Entry that of entry k of an integer matrix.
	From(x *big.Int) T
	Entry(a *rational.Matrix, k int) T
	// AddMul sets z += a·x. The sums may grow until Reduce shortens them.
	AddMul(z, x []T, a *T)
	Reduce(z []T)
	// Indivisible returns the place of the first element that is no multiple of m, or -1.
	// The modulus must be a multiple of m.
	Indivisible(z []T, m *big.Int) int
}

// WordBits is the most bits in the modulus of [Words].
const WordBits = 63

// Words returns the ring for a short modulus. Its elements are always reduced.
func Words(modulus uint64) Ring[uint64] {
	return &words{word.New(modulus), simd.NewPrime(word.New(modulus))}
}

type words struct {
	word.Modulus
	fast *simd.Prime // its sums and multiples take no inverse, so they serve any modulus
}

func (r *words) Reduce([]uint64) {}

func (r *words) From(x *big.Int) uint64 { return new(big.Int).Mod(x, big.NewInt(int64(r.P))).Uint64() }

func (r *words) Entry(a *rational.Matrix, k int) uint64 {
	if x, small := a.Small(k); small {
		return r.FromInt(x)
	}
	return r.From(a.Rat(k).Num())
}

func (r *words) AddMul(z, x []uint64, a *uint64) {
	switch x = x[:len(z)]; *a {
	case 0:
	case 1:
		for i := r.fast.AddVec(z, z, x); i < len(z); i++ {
			z[i] = r.Add(z[i], x[i])
		}
	case r.P - 1:
		for i := r.fast.SubVec(z, z, x); i < len(z); i++ {
			z[i] = r.Sub(z[i], x[i])
		}
	default:
		for i := r.fast.Scale(z, x, *a, true); i < len(z); i++ {
			z[i] = r.Add(z[i], r.Mul(*a, x[i]))
		}
	}
}

func (r *words) Indivisible(z []uint64, m *big.Int) int {
	divisor := word.New(m.Uint64())
	return slices.IndexFunc(z, func(x uint64) bool { return divisor.Reduce(x) != 0 })
}

// Long is the ring for a modulus of any length. An element keeps its sign, so -1 stays short.
type Long struct{ Modulus *big.Int }

func (r Long) From(x *big.Int) big.Int                 { return *new(big.Int).Rem(x, r.Modulus) }
func (r Long) Entry(a *rational.Matrix, k int) big.Int { return r.From(a.Rat(k).Num()) }

func (r Long) AddMul(z, x []big.Int, a *big.Int) {
	var term big.Int
	for i := 0; i < len(z) && a.Sign() != 0; i++ {
		z[i].Add(&z[i], term.Mul(a, &x[i]))
	}
}

func (r Long) Reduce(z []big.Int) {
	for i := range z {
		z[i].Rem(&z[i], r.Modulus)
	}
}

func (r Long) Indivisible(z []big.Int, m *big.Int) int {
	return slices.IndexFunc(z, func(x big.Int) bool { return new(big.Int).Rem(&x, m).Sign() != 0 })
}
