// Package bytewise computes over the fields whose elements fit in a byte: the primes below
// 256, GF(2^d) up to d = 8, and GF(9). A cache line holds 64 elements.
//
// A product with a fixed element is linear, so it is the sum of the products with the two
// nibbles of a byte. Each of those is a lookup in a table of 16 bytes, and one instruction
// makes 32 lookups, as in the Galois arithmetic of Plank, Greenan and Miller. The products
// are summed in one of three ways:
//
//   - In characteristic 2, by exclusive or.
//   - Modulo a prime up to 13 and in GF(9), as plain bytes that are reduced late.
//     A sum in GF(9) has a nibble for each digit.
//   - Modulo a larger prime exactly, by subtracting the negated product.
package bytewise

//go:generate go run -C ../../../_asm ./bytewise

import (
	"math/bits"
	"sync"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
)

// Width is the number of elements that the kernels take at a time.
const Width = 64

// A Line is that many elements.
type Line = [Width]byte

// Padded returns the elements in the whole lines that hold so many.
func Padded(count int) int { return (count + Width - 1) / Width * Width }

// tables are what the assembly reads. Its generator has their offsets.
type tables struct {
	open        [16]byte    // an element as a late sum
	fold, close [2][16]byte // the nibbles of a late sum, as a smaller one and as an element below 2p
	p, nibble   [16]byte
	chunk, _    int64 // how many terms a late sum can take after a fold; even

	times [256][2][16]byte // of an element with each low and each high nibble
	pairs [0x304][16]byte  // at a + 256·b, the sums a·x + b·y for the nibbles x + 4·y
}

// A Field is the tables and the kernels of one field. It is safe for concurrent use.
type Field struct {
	tables
	gf       gf.Field[uint64]
	prime    uint64 // 0 in an extension
	negative [256]byte
	nibbles  int // of an element
	together int // the rows of a right factor that share a nibble

	axpy  func(z, x *byte, a, lines int, t *tables)
	sums  func(dst, src *byte, ptr *int, idx *uint32, val *byte, count int, t *tables)
	tiles func(c, a *[]byte, column, first, count, groups int, panel *byte, t *tables)
}

// known holds each Field by its characteristic, its bits and the value of x^d.
var known sync.Map

// Of returns the Field for a gf.Field, or nil unless its elements fit in a byte.
func Of(field any) *Field {
	f, ok := field.(gf.Field[uint64])
	if !ok || !cost.FitsByte(f.Kind(), f.Bits()) {
		return nil
	}
	key := [3]uint64{f.Neg(1) + 1, uint64(f.Bits())}
	if digit := bits.Len64(f.Neg(1)); f.Kind().IsExtension() {
		key[2] = f.Mul(1<<(f.Bits()-digit), 1<<digit)
	}
	found, ok := known.Load(key)
	if !ok {
		found, _ = known.LoadOrStore(key, newField(f, key[0]))
	}
	return found.(*Field)
}

func newField(g gf.Field[uint64], p uint64) *Field {
	f := &Field{gf: g, nibbles: (g.Bits() + 3) / 4, together: 1}
	// element reduces any byte, and term returns a product as the kernels sum it.
	element, term := func(x int) uint64 { return uint64(x) & (1<<g.Bits() - 1) }, func(x uint64) uint64 { return x }
	if !g.Kind().IsExtension() {
		f.prime, element = p, func(x int) uint64 { return uint64(x) % p }
	}
	pairs := pairsLate
	switch {
	case p == 2 && f.nibbles == 1:
		f.axpy, f.sums, f.tiles, pairs = axpyXor, sumsXor, tilesXor, pairsXor
	case p == 2:
		f.axpy, f.sums, f.tiles = axpyXor2, sumsXor2, tilesXor2
	case f.nibbles == 2:
		f.axpy, f.sums, f.tiles, term = axpyExact, sumsExact, tilesExact, g.Neg
	case f.prime != 0:
		f.axpy, f.sums, f.tiles, f.chunk = axpyLate, sumsLate, tilesLate, int64(255/(p-1)-2)&^1
		for x := range 16 {
			f.fold[0][x], f.fold[1][x] = byte(element(x)), byte(element(16*x))
		}
		f.close = f.fold
	default: // GF(9)
		f.axpy, f.sums, f.tiles, f.chunk = axpyLate, sumsLate, tilesLate, 6
		element, term = func(x int) uint64 { return uint64(x&3%3 | x>>2&3%3<<2) }, func(x uint64) uint64 { return x&3 | x>>2<<4 }
		for x := range byte(16) {
			f.fold[0][x], f.fold[1][x], f.close[0][x], f.close[1][x] = x%3, x%3<<4, x%3, x%3<<2
		}
	}
	for x := range 16 {
		f.open[x], f.p[x], f.nibble[x] = byte(term(element(x))), byte(f.prime), 15
		for a := range 1 << g.Bits() {
			f.negative[a] = byte(g.Neg(element(a)))
			for n := range f.nibbles {
				f.times[a][n][x] = byte(term(g.Mul(element(a), element(x<<(4*n)))))
			}
		}
		for ab := 0; ab < 16 && g.Bits() <= 2; ab++ {
			sum := g.Add(g.Mul(element(ab&3), element(x&3)), g.Mul(element(ab>>2), element(x>>2)))
			f.pairs[ab&3|ab>>2<<8][x], f.together, f.tiles = byte(sum), 2, pairs
		}
	}
	return f
}

// Axpy sets z += a·x, for whole lines. z may be x.
func (f *Field) Axpy(z, x []byte, a byte) {
	if x = x[:len(z)]; a == 0 || len(z) == 0 {
		return
	}
	if cpu.AVX2 {
		f.axpy(&z[0], &x[0], int(a), len(z)/Width, &f.tables)
		return
	}
	for at := 0; at < len(z); at += Width {
		var sum plainSum
		sum.add(f, (*Line)(z[at:]), 1)
		sum.add(f, (*Line)(x[at:]), a)
		sum.store(f, (*Line)(z[at:]))
	}
}

// A plainSum is a sum of multiples of lines without the vector kernels. Modulo a prime,
// word 4·w + j has bytes j and j+4 of the lines' word w in its halves, unreduced, and
// takes plainTerms terms. In an extension the first words are a line.
type plainSum [Width / 2]uint64

// plainTerms times 250² is below 2^32.
const plainTerms = 1 << 16

func (s *plainSum) add(f *Field, x *Line, a byte) {
	if f.prime == 0 {
		z, products := (*Line)(word.View[byte](s[:])), &f.times[a]
		for j, b := range x {
			if product := products[0][b&15] ^ products[1][b>>4]; f.chunk == 0 {
				z[j] ^= product
			} else {
				late := z[j] + product
				z[j] = f.fold[0][late&15] + f.fold[1][late>>4]
			}
		}
		return
	}
	const halves = 255<<32 | 255
	for w := range Width / 8 {
		v, z, a := order.Uint64(x[8*w:]), s[4*w:][:4], uint64(a)
		z[0], z[1], z[2], z[3] = z[0]+v&halves*a, z[1]+v>>8&halves*a, z[2]+v>>16&halves*a, z[3]+v>>24&halves*a
	}
}

func (s *plainSum) store(f *Field, z *Line) {
	if f.prime == 0 {
		*z = Line(word.View[byte](s[:]))
		for j := 0; j < Width && f.chunk != 0; j++ {
			z[j] = f.close[0][z[j]&15] + f.close[1][z[j]>>4]
		}
		return
	}
	// The remainder by a fraction's digits, after Lemire, Kaser and Kurz.
	inverse := ^uint64(0)/f.prime + 1
	for k, x := range s {
		low, _ := bits.Mul64(x&(1<<32-1)*inverse, f.prime)
		high, _ := bits.Mul64(x>>32*inverse, f.prime)
		z[k/4*8+k%4], z[k/4*8+k%4+4] = byte(low), byte(high)
	}
}
