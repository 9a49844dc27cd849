// Package gf implements finite fields: GF(p) for every prime of up to 1,024
// bits, and the extensions GF(p^d) that fit in one word.
//
// A [Field] works on whole slices and blocks, so that a call through the
// interface costs nothing per element. Fields are immutable and safe for
// concurrent use. Nothing here runs in constant time: it is not for secrets.
package gf

import (
	"errors"
	"fmt"
	"io"
	"math/big"

	"wproof/internal/base/word"
)

// MaxBits is the size of the largest supported prime.
const MaxBits = 1024

// Errors from [New] and [NewExtension].
var (
	ErrComposite = errors.New("the modulus is not a prime")
	ErrTooLarge  = errors.New("the modulus is too large")
)

// Elem is the storage of a field element. The zero value is 0, and elements are
// always canonical, so == compares them. In a prime field a uint64 is the plain
// residue. The arrays hold Montgomery forms: use [Field.Big] to read one.
type Elem interface {
	uint64 | [2]uint64 | [4]uint64 | [16]uint64
}

// A Kind says how a field's elements are built, and so which kernels serve it.
type Kind int

// The kinds of field. All but WidePrime have elements of type uint64.
const (
	Binary          Kind = iota // GF(2)
	WordPrime                   // GF(p) for an odd prime, in one word
	WidePrime                   // GF(p), in an array of words
	BinaryExtension             // GF(2^d) for d ≥ 2
	OddExtension                // GF(p^d) for an odd prime and d ≥ 2
)

// IsExtension reports whether the field is larger than its prime field.
func (k Kind) IsExtension() bool { return k == BinaryExtension || k == OddExtension }

// Field is a finite field with elements of type E.
//
// The slices given to one vector operation have equal lengths, and z may be the
// same slice as x or y but must not overlap them otherwise. Operands must be
// elements of this field. Mismatched shapes are a bug in the caller, and panic.
type Field[E Elem] interface {
	// Kind returns what kind of field this is.
	Kind() Kind
	// Order returns the number of elements, q.
	Order() *big.Int
	// Char returns the characteristic, p.
	Char() *big.Int
	// Bits returns the packed size of an element: the degree times the bit length of p-1.
	Bits() int

	// One returns 1.
	One() E
	// FromInt returns the image of an integer.
	FromInt(x int64) E
	// FromBig returns the image of an integer of any size and sign.
	FromBig(x *big.Int) E
	// Big returns the residue in 0..p-1, or in an extension the packed digits.
	Big(a E) *big.Int

	// Add returns a + b.
	Add(a, b E) E
	// Sub returns a - b.
	Sub(a, b E) E
	// Mul returns a * b.
	Mul(a, b E) E
	// Neg returns -a.
	Neg(a E) E
	// Inv returns 1/a, or 0 for a = 0.
	Inv(a E) E

	// AddVec sets z = x + y.
	AddVec(z, x, y []E)
	// SubVec sets z = x - y.
	SubVec(z, x, y []E)
	// MulVec sets z[i] = x[i] * y[i].
	MulVec(z, x, y []E)
	// Scale sets z = a x.
	Scale(z, x []E, a E)
	// Axpy sets z += a x.
	Axpy(z, x []E, a E)
	// Dot returns the sum of x[i] * y[i].
	Dot(x, y []E) E

	// MulAdd sets c += a b. The block c must not overlap a or b.
	MulAdd(c, a, b Block[E])
	// TMulAdd sets c += aᵀ b. The block c must not overlap a or b.
	TMulAdd(c, a, b Block[E])

	// Pack appends x to dst as one little-endian stream of Bits bits an
	// element, padded with zero bits to a whole byte.
	Pack(dst []byte, x []E) []byte
	// Unpack fills x from what Pack wrote. It rejects a wrong length, an
	// unreduced element and nonzero padding.
	Unpack(x []E, src []byte) error
	// Sample fills x with uniform elements. For each one (each digit in an
	// extension, lowest first) it reads the fewest bytes that hold p-1, as a
	// little-endian number, keeps as many low bits as p-1 has, and tries again
	// unless that is below p. It reads no byte that it does not use.
	Sample(x []E, r io.Reader) error

	sealed()
}

// New returns GF(p). The error wraps [ErrTooLarge] if p does not fit in E, and
// [ErrComposite] if it fails [IsPrime]. The smallest E that holds p is the
// fastest, and the array types take only odd primes.
func New[E Elem](p *big.Int) (Field[E], error) {
	f, err := newField(p, word.Size[E]())
	if err != nil {
		return nil, err
	}
	return f.(Field[E]), nil
}

// newField is New for elements of so many words. It is not generic, so that the
// fields are compiled here, and not again in each package that calls New.
func newField(p *big.Int, size int) (any, error) {
	switch {
	case p.Sign() > 0 && p.BitLen() > 64*size:
		return nil, fmt.Errorf("%w: it has %d bits, and the limit is %d", ErrTooLarge, p.BitLen(), 64*size)
	case !IsPrime(p):
		return nil, ErrComposite
	case size == 1:
		return newPrime(p.Uint64()), nil
	case p.Bit(0) == 0:
		return nil, errors.New("GF(2) needs elements of type uint64")
	case size == 2:
		return newWide[[2]uint64](p), nil
	case size == 4:
		return newWide[[4]uint64](p), nil
	}
	return newWide[[16]uint64](p), nil
}
