package crt

import (
	"fmt"
	"io"
	"math/big"
	"sync"

	"wproof/gf"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
)

// PrimeBits is the length of the primes of [NewPrimes].
const PrimeBits = 62

// Primes is a list of distinct primes. It is safe for concurrent use.
//
// They are random, so if the seed comes from a hash of the input, no input can
// be built to make them unlucky or to look settled too soon.
type Primes struct {
	name      string // of the units that save their residues
	bits, top int    // the length of each prime, and how many of its first bits are set
	batch     int    // how many are drawn together

	mu     sync.Mutex
	stream io.Reader
	list   []uint64
	seen   map[uint64]bool
}

// NewPrimes returns the endless list that belongs to a seed. They are drawn one at a time.
func NewPrimes(seed uint64) *Primes {
	return &Primes{name: "primes", bits: PrimeBits, top: 5, batch: 1, stream: seeded.Stream("primes", seed), seen: map[uint64]bool{}}
}

// The small primes lie between 3·2^22 and 2^24. There are some 254,000, of 6 million bits in
// all, so they suffice for integers of SmallPrimesReach bits even if half are of no use.
const (
	SmallPrimeBits   = 24
	SmallPrimesReach = 2_500_000
)

// NewSmallPrimes returns a seed's list of small primes, which are drawn in batches.
func NewSmallPrimes(seed uint64, batch int) *Primes {
	return &Primes{
		name: fmt.Sprintf("small-primes-by-%d", batch), bits: SmallPrimeBits, top: 2, batch: batch,
		stream: seeded.Stream("small primes", seed), seen: map[uint64]bool{},
	}
}

// DrawBits returns about how many bits one draw adds to the product of the primes, on
// the low side.
func (p *Primes) DrawBits() float64 {
	if p.bits == SmallPrimeBits {
		return float64(p.batch) * (SmallPrimeBits - 0.25)
	}
	return PrimeBits - 0.1
}

// has reports whether the list is sure to reach that many primes.
func (p *Primes) has(count int) bool { return p.bits == PrimeBits || count <= 240_000 }

// Range returns count primes from the first-th on. They must not be modified.
func (p *Primes) Range(first, count int) []uint64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.list) < first+count {
		// The top bits are set, so a prime is worth nearly all its bits.
		x := seeded.Uint64(p.stream)>>(64-p.bits) | (1<<p.top-1)<<(p.bits-p.top) | 1
		if !p.seen[x] && word.IsPrime(x) {
			p.list, p.seen[x] = append(p.list, x), true
		}
	}
	return p.list[first : first+count]
}

// Field returns GF(p). It panics unless p is a prime.
func Field(p uint64) gf.Field[uint64] {
	f, err := gf.New[uint64](new(big.Int).SetUint64(p))
	if err != nil {
		panic(err)
	}
	return f
}

// TypicalField returns a field that costs what those of the primes do.
var TypicalField = sync.OnceValue(func() gf.Field[uint64] { return Field(1<<PrimeBits - 57) })

// Margin returns the [Problem.Margin] for a value that has failed its proof so many times.
func Margin(failures int) int { return 40 + 2*PrimeBits*failures }
