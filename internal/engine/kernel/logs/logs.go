// Package logs multiplies blocks by sparse matrices over an extension field that is small enough
// for a table of logarithms.
//
// A block holds logarithms, so a product is a sum of two and a lookup. The table gives the product
// with its digits spread over a word, which leaves room to add a row's products as plain integers.
// Only that sum is reduced, and turned into a logarithm again.
package logs

import (
	"math/bits"
	"sync"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
)

// Width is the number of columns that a product takes at a time.
const Width = 4

// A Row is the logarithms of that many elements.
type Row = [Width]uint32

// ofZero stands for the logarithm of zero. A sum with it is past the end of every table.
const ofZero = 1 << 29

// partBits bounds the bits of a sum that one lookup reduces.
const partBits = 12

// A Field is the tables of one field. It is safe for concurrent use.
type Field struct {
	p, digit uint64   // the characteristic, and the bits of a digit in an element of package gf
	units    uint32   // q − 1
	element  []uint32 // by logarithm, and then zero
	spread   []uint64 // the same with the digits spread
	log      []uint32 // by an element's number, whose digits in base p are its own

	part   uint64                // the bits of some whole digits of a spread element
	number [1 << partBits]uint16 // of those digits, once they are reduced
	weight uint32                // p to the power of their count
	terms  int                   // how many spread elements a word can sum
}

// known holds each Field by its characteristic, its bits and the value of x^d.
var known sync.Map

// Of returns the tables of a field for which cost.HasLogs holds.
func Of(g gf.Field[uint64]) *Field {
	digit := bits.Len64(g.Neg(1))
	key := [3]uint64{g.Neg(1) + 1, uint64(g.Bits()), g.Mul(1<<(g.Bits()-digit), 1<<digit)}
	found, ok := known.Load(key)
	if !ok {
		found, _ = known.LoadOrStore(key, newField(g, key[0], uint64(digit)))
	}
	return found.(*Field)
}

func newField(g gf.Field[uint64], p, digit uint64) *Field {
	f := &Field{p: p, digit: digit, units: uint32(g.Order().Uint64() - 1), weight: 1}
	room := min(64/(uint64(g.Bits())/digit), partBits) // the bits of a spread digit
	f.part, f.terms = partBits/room*room, int((1<<room-1)/(p-1))
	for range f.part / room {
		f.weight *= uint32(p)
	}
	for x := range uint64(1) << f.part {
		f.number[x] = uint16(rebase(x, 1<<room, p, p))
	}
	// The powers of a generator reach every unit before they return to 1.
	for candidate := p; len(f.element) != int(f.units); candidate++ {
		generator := rebase(candidate, p, 1<<digit, p)
		f.element = append(f.element[:0], 1)
		for x := generator; x != 1; x = g.Mul(x, generator) {
			f.element = append(f.element, uint32(x))
		}
	}
	f.element, f.log = append(f.element, 0), make([]uint32, f.units+1)
	for k, x := range f.element {
		f.spread = append(f.spread, rebase(uint64(x), 1<<digit, 1<<room, p))
		f.log[rebase(uint64(x), 1<<digit, p, p)] = uint32(k)
	}
	f.log[0] = ofZero
	return f
}

// rebase reads the digits of x in one base, reduces them modulo p, and writes them in another.
func rebase(x, from, to, p uint64) (z uint64) {
	for weight := uint64(1); x != 0; x, weight = x/from, weight*to {
		z += x % from % p * weight
	}
	return z
}

func (f *Field) logOf(x uint64) uint32 { return f.log[rebase(x, 1<<f.digit, f.p, f.p)] }

// Get sets the first columns of a row to the elements in src.
func (f *Field) Get(row *Row, src []uint64) {
	for j, x := range src {
		row[j] = f.logOf(x)
	}
}

// Put fills dst with the first elements of a row.
func (f *Field) Put(dst []uint64, row *Row) {
	for j := range dst {
		dst[j] = uint64(f.element[min(row[j], f.units)])
	}
}

// power returns the spread element of a sum of two logarithms. Only zero takes a branch.
func power(spread []uint64, units, k uint32) uint64 {
	k -= units
	if k += units & uint32(int32(k)>>31); uint(k) < uint(len(spread)) {
		return spread[k]
	}
	return 0
}

// reduce sets a row to the logarithms of four sums.
func (f *Field) reduce(row *Row, s0, s1, s2, s3 uint64) {
	var n0, n1, n2, n3 uint32
	part, mask := f.part&63, (uint64(1)<<f.part-1)&(1<<partBits-1)
	for w := uint32(1); w <= f.units; w *= f.weight {
		n0, n1 = n0+w*uint32(f.number[s0&mask]), n1+w*uint32(f.number[s1&mask])
		n2, n3 = n2+w*uint32(f.number[s2&mask]), n3+w*uint32(f.number[s3&mask])
		s0, s1, s2, s3 = s0>>part, s1>>part, s2>>part, s3>>part
	}
	row[0], row[1], row[2], row[3] = f.log[n0], f.log[n1], f.log[n2], f.log[n3]
}

// Axpy sets z += a·x.
func (f *Field) Axpy(z, x []Row, a uint64) {
	k := f.logOf(a)
	for i := range z {
		sum := func(j int) uint64 { return power(f.spread, f.units, z[i][j]) + power(f.spread, f.units, x[i][j]+k) }
		f.reduce(&z[i], sum(0), sum(1), sum(2), sum(3))
	}
}

// A Sparse is a sparse matrix. It is safe for concurrent use.
type Sparse struct {
	f       *Field
	ptr     []int
	entries []entry
}

type entry struct{ col, log uint32 }

// Sparse returns the matrix whose row i has the values val[ptr[i]:ptr[i+1]] in the
// columns idx[ptr[i]:ptr[i+1]]. It keeps ptr.
func (f *Field) Sparse(ptr []int, idx []uint32, val []uint64) *Sparse {
	m := &Sparse{f, ptr, make([]entry, len(idx))}
	for k, j := range idx {
		m.entries[k] = entry{j, f.logOf(val[k])}
	}
	return m
}

// Mul sets the first rows of dst to the product with src, which must not overlap them.
func (m *Sparse) Mul(dst, src []Row, threads int) {
	run.Rows(min(threads, len(m.entries)/cost.TableThreadEntries), m.ptr, func(from, to int) {
		for i := from; i < to; i++ {
			var s [Width]uint64
			for rest := m.entries[m.ptr[i]:m.ptr[i+1]]; ; {
				count := min(len(rest), m.f.terms-1)
				s0, s1, s2, s3 := sums(m.f.spread, m.f.units, rest[:count], src)
				m.f.reduce(&dst[i], s[0]+s0, s[1]+s1, s[2]+s2, s[3]+s3)
				if rest = rest[count:]; len(rest) == 0 {
					break
				}
				for j, k := range dst[i] {
					s[j] = power(m.f.spread, m.f.units, k)
				}
			}
		}
	})
}

// sums is kept out of line so that its sums stay in registers.
//
//go:noinline
func sums(spread []uint64, units uint32, entries []entry, src []Row) (s0, s1, s2, s3 uint64) {
	for _, e := range entries {
		x := &src[e.col]
		s0, s1 = s0+power(spread, units, x[0]+e.log), s1+power(spread, units, x[1]+e.log)
		s2, s3 = s2+power(spread, units, x[2]+e.log), s3+power(spread, units, x[3]+e.log)
	}
	return s0, s1, s2, s3
}
