package elim

import (
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/word"
	"wproof/internal/product/csr"
)

// kernels are the operations on scattered elements that gf does not have.
// Only combine is safe for concurrent use.
type kernels[E gf.Elem] interface {
	// combine sets z to the sum of val[t] times row idx[t] of x, whose rows are
	// as long as z.
	combine(z []E, idx []uint32, val, x []E)
	// scatter adds a val[t] to z[idx[t]], and reports whether any sum is zero.
	scatter(z []E, idx []uint32, val []E, a E) bool
	// extend adds val[t] to z[idx[t]].
	extend(z []E, idx []uint32, val []E)
}

func newKernels[E gf.Elem](f gf.Field[E]) kernels[E] {
	if w, ok := any(f).(gf.Field[uint64]); ok && !f.Kind().IsExtension() {
		return any(&wordKernels{plainKernels[uint64]{f: w}, word.New(f.Char().Uint64())}).(kernels[E])
	}
	return &plainKernels[E]{f: f}
}

// plainKernels work in any field.
type plainKernels[E gf.Elem] struct {
	f    gf.Field[E]
	sums []E
}

func (k *plainKernels[E]) combine(z []E, idx []uint32, val, x []E) {
	clear(z)
	for t, i := range idx {
		k.f.Axpy(z, x[int(i)*len(z):][:len(z)], val[t])
	}
}

func (k *plainKernels[E]) scatter(z []E, idx []uint32, val []E, a E) bool {
	var zero E
	k.sums = csr.Gather(k.sums, z, idx)
	k.f.Axpy(k.sums, val[:len(idx)], a)
	for t, j := range idx {
		z[j] = k.sums[t]
	}
	return slices.Contains(k.sums, zero)
}

func (k *plainKernels[E]) extend(z []E, idx []uint32, val []E) {
	k.sums = csr.Gather(k.sums, z, idx)
	k.f.AddVec(k.sums, k.sums, val[:len(idx)])
	for t, j := range idx {
		z[j] = k.sums[t]
	}
}

// wordKernels work modulo a prime below 2^64, with no call for each element.
type wordKernels struct {
	plainKernels[uint64]
	m word.Modulus
}

func (k *wordKernels) combine(z []uint64, idx []uint32, val, x []uint64) {
	const vectorWidth = 12 // from here gf's vector code makes up for a reduction per entry
	w := len(z)
	if w >= vectorWidth {
		k.plainKernels.combine(z, idx, val, x)
		return
	}
	val = val[:len(idx)]
	for c := range z {
		var sum word.Sum
		for t, i := range idx {
			sum = sum.Add(val[t], x[int(i)*w+c])
		}
		z[c] = k.m.Total(sum)
	}
}

func (k *wordKernels) scatter(z []uint64, idx []uint32, val []uint64, a uint64) bool {
	p, least := k.m.P, uint64(1)
	val = val[:len(idx)]
	if len(idx) < 3 || p >= 1<<63 {
		for t, j := range idx {
			sum := word.Add(z[j], k.m.Mul(a, val[t]), p)
			z[j], least = sum, min(least, sum)
		}
		return least == 0
	}
	// Shoup's estimate q is at most 1 below the true quotient, so the remainder
	// is below 2p, which fits in a word as p < 2^63.
	shoup := k.m.Shoup(a)
	for t, j := range idx {
		q, _ := bits.Mul64(val[t], shoup)
		sum := word.Add(z[j], word.Sub(val[t]*a-q*p, p, p), p)
		if z[j] = sum; sum == 0 {
			least = 0
		}
	}
	return least == 0
}

func (k *wordKernels) extend(z []uint64, idx []uint32, val []uint64) {
	p := k.m.P
	val = val[:len(idx)]
	for t, j := range idx {
		z[j] = word.Add(z[j], val[t], p)
	}
}
