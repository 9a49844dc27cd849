// Package lanes multiplies blocks by sparse matrices modulo an odd prime below
// 2^64, with the columns of the block in vector lanes. A lone column has four
// rows of the matrix in the lanes instead.
//
// A row of a block is 32 or 64 bytes, so one scattered load fills a register.
// Sums are reduced once a row, by a step of Montgomery's method. So a kernel
// computes its product divided by 2^32, and the callers keep track of the scale.
//
// An element is held as a signed integer of at most p in size. Below 2^32 it may
// be an int32. Otherwise it is lo + 2^32·hi for two int32 halves of a word, which
// a signed multiplication takes as they are. The plain kernels raise each half by 2^31.
package lanes

import (
	"math/bits"

	"wproof/internal/base/word"
)

// maxOrder bounds the rows and columns of a matrix. An offset is the number of a row
// of a block times at most 8 words, so 32 bits reach 2^29 rows. That leaves a factor
// of 8 for the pieces of long rows, and for the three blocks of a Horner.
const maxOrder = 1 << 26

// MaxTerms is the most entries that a kernel sums. Longer rows are cut up.
//
// It keeps the signed sums of the full kernels within a word. Each term is half of
// an element, at most 2^31 in size, times a limb of an entry:
//
//   - In the coding halves a limb is below 2^16, so a sum is below 2^(8+31+16) = 2^55.
//   - In the coding thirds a limb is below 2^22, and an entry gives a term for each
//     half, so a sum is below 2^(9+31+22) = 2^62.
//
// The coding whole is unsigned. Its 256 products of two words, and its first residue,
// sum to less than 2^137, which three words hold.
const MaxTerms = 256

// A kernel computes count consecutive rows of dst, or groups of rows, each from
// terms entries of data. An entry starts with the offset of a row of src, in words.
// The assembly kernels check no bounds.
type kernel func(dst, src []uint64, data []uint32, count, terms int, k *constants)

// A unitKernel is a small kernel for rows that begin with plus entries of 1, and then
// minus entries of -1. Those are summed in 32 bits, with no multiplication. At least one
// more entry follows them.
type unitKernel func(dst, src []uint64, data []uint32, count, plus, minus, terms int, k *constants)

// A coding is how a kernel for entries of any size wants them.
type coding int

const (
	// halves is a's two 16-bit halves, for a narrow form.
	halves coding = iota
	// thirds is three 22-bit limbs of a, and three of a·2^32.
	thirds
	// whole is a's two 32-bit halves. The kernel reads an element as an unsigned
	// word, which adds offset to it, so a row starts with a residue that undoes that.
	whole
)

const (
	low    = 1 << 31
	offset = 1<<63 | low
)

// A form is a layout of blocks, and the kernels for it.
type form struct {
	width  int  // columns
	narrow bool // elements take 32 bits
	group  int  // rows of the matrix that share a register

	small  kernel     // an entry is an int32, and a row's entries sum to less than limit in size
	units  unitKernel // nil if the form has none
	full   kernel     // divides by 2^radix
	coding coding
	radix  uint64

	// raise is offset for the plain kernels, and otherwise 0. Each word of a block is held
	// exclusive-or raise, which adds 2^31 to each of its signed halves.
	raise uint64

	*constants
}

// Widths returns the fewest columns that fill the lanes modulo p, and the most
// that they hold.
func Widths(p uint64) (least, most int) {
	return newForm(p, 2).width, newForm(p, 64).width
}

// newForm returns the best form for about cols columns.
func newForm(p uint64, cols int) *form {
	f := &form{width: 1, group: 1, raise: offset, narrow: p < 1<<32 && cols > 1}
	switch {
	case f.narrow:
		f.width, f.small, f.full, f.coding, f.radix = 8, smallNarrow, fullNarrow, halves, 32
	case cols > 1:
		f.width, f.small, f.full, f.coding, f.radix = 4, smallWide, fullWide, whole, 128
	default:
		f.small, f.full, f.coding, f.radix = smallColumn, fullColumn, whole, 128
	}
	f.constants = newConstants(p, f.narrow)
	f.vectorize(cols)
	return f
}

// stride returns the words in a row of a block.
func (f *form) stride() int {
	if f.narrow {
		return f.width / 2
	}
	return f.width
}

// limit bounds the sum L of the sizes of a row's entries in the small kernel.
//
// Let the elements be at most p in size. The row's sum t then has |t| ≤ L·p. The
// kernel returns (t - m·p)/2^32 for a signed m with |m| ≤ 2^31, which is at most
// (L/2^32 + 1/2)·p in size. For L < 2^31 that is below p again, with no last
// subtraction. Each half of an element is at most 2^31 in size, so its sum is below
// 2^62. A wide form takes half that limit, because lazyStep adds to such a sum a
// product of up to 2^62, a carry and the offset of split, and must stay below 2^63.
func (f *form) limit() uint64 {
	if f.narrow {
		return 1 << 31
	}
	return 1 << 30
}

// mostUnits returns how many entries of ±1 the unit kernel may sum. Each adds an
// element of at most p in size, and the sum must fit in an int32.
func (f *form) mostUnits() int {
	if f.units == nil {
		return 0
	}
	return int(min((1<<31-1)/f.P, MaxTerms))
}

// constants are what the kernels need of the prime.
type constants struct {
	table vectors // first, where the assembly expects it
	word.Modulus

	inv uint64 // 1/p modulo 2^64
	// Fully reduced results lie in -half..p-half-1. The small kernels reduce fully
	// only if exact is set. Otherwise their results may be up to p in size.
	half  uint64
	exact bool
	up    uint64 // 2^32
	down  uint64 // 2^-32
}

func newConstants(p uint64, narrow bool) *constants {
	k := &constants{Modulus: word.New(p), inv: word.Inverse64(p), half: p / 2}
	// An int32 holds sizes below 2^31, and two signed halves hold numbers below
	// 2^63 - 2^31. A larger p leaves no room for results of size p.
	k.exact = p >= 1<<63-low || narrow && p >= low
	if p > 1<<63 { // move the range down, until its top is below 2^63 - 2^31
		k.half = max(k.half, p-(1<<63-low))
	}
	k.up = k.Reduce(1 << 32)
	k.down = k.Inv(k.up)
	return k
}

// signed returns the integer near zero that stands for a residue.
func (k *constants) signed(r uint64) int64 {
	return int64(word.Add(r, k.half, k.P) - k.half)
}

// split returns x as two signed halves, lo + 2^32·hi. Those range from -2^63 - 2^31 to
// 2^63 - 2^31 - 1, so the lowest 2^31 values are passed as the int64 that they wrap to.
func split(x int64) uint64 { return uint64(x+low) ^ low }

// residue returns what two signed halves stand for, as a number in 0..p.
func (k *constants) residue(w uint64) uint64 {
	raised := int64(w ^ low)
	x := raised - low
	return uint64(x) + k.P&uint64((raised|x)>>63)
}

// times returns x·c/2^64 modulo p, for a reduced c. As x < 2^64 and c < p, the
// product is below p·2^64, which Montgomery's reduction needs.
func (k *constants) times(x, c uint64) uint64 {
	hi, lo := bits.Mul64(x, c)
	return word.Redc(hi, lo, k.P, k.inv)
}

// put sets the first columns of a row of block to the residues x.
func (f *form) put(block []uint64, row int, x []uint64) {
	w := block[row*f.stride():]
	if f.narrow {
		z := word.View[int32](w)[:len(x)]
		for j, r := range x {
			z[j] = int32(f.signed(r)) ^ int32(f.raise)
		}
		return
	}
	for j, r := range x {
		w[j] = split(f.signed(r)) ^ f.raise
	}
}

// factor prepares a scale for get.
func (k *constants) factor(c uint64) uint64 { return k.Reduce2(c, 0) }

// get sets x to the first columns of a row of block, times a factor.
func (f *form) get(x, block []uint64, row int, factor uint64) {
	w := block[row*f.stride():]
	if f.narrow {
		for j, z := range word.View[int32](w)[:len(x)] {
			z ^= int32(f.raise)
			x[j] = f.times(uint64(z)+f.P&uint64(z>>31), factor)
		}
		return
	}
	for j := range x {
		x[j] = f.times(f.residue(w[j]^f.raise), factor)
	}
}
