// Package smith finds the Smith normal form of an integer matrix, with the generators and the
// minors that prove it. Section 10.4 of spec/PROOF_FORMAT.md says what those are.
//
// Pivots of 1 and -1 leave a core, which is never eliminated over Z, where its entries explode.
// A minor of full rank bounds the torsion. The part of the group at each prime of that bound
// then comes from an elimination modulo a power of the prime. Nothing large is factored: a
// composite number serves as a prime until an inverse fails, and that splits it.
//
// The core of a boundary matrix is huge but has a low rank. So each elimination is of a window,
// a few of its rows and columns, which grows until the result holds for the whole core.
package smith

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/product/csr"
)

// ErrUnlucky says that the results contradict each other, as they do if the prime that
// gave the rank divides the torsion. An attempt with another seed should succeed.
var ErrUnlucky = fmt.Errorf("the minors do not fit the rank: %w", rank.ErrUnlucky)

// A Finder holds one matrix, which has no empty row or column. It is safe for concurrent use.
type Finder struct {
	Core *ring.Core

	options attempt.Options
	seed    uint64
	all     Selection // the core's rows and columns
	blocks  blocks
}

// A Selection is some rows and columns of the core.
type Selection struct{ Rows, Cols []uint32 }

// New takes the unit pivots of a.
func New(ctx context.Context, a *rational.Matrix, o attempt.Options, seed uint64) *Finder {
	defer run.Phase(ctx, "peeling", 0).Done()
	pattern := csr.PatternOf(a)
	isUnit := func(i, j uint32) bool {
		at, _ := slices.BinarySearch(pattern.At(int(i)), j)
		x, small := a.Small(pattern.Ptr[i] + at)
		return small && (x == 1 || x == -1)
	}
	if a.Weight() == int64(a.Nonzeros()) { // every entry has one bit
		isUnit = nil
	}
	rows, cols := rank.Pivots(ctx, pattern, a.Cols(), isUnit)
	core := ring.NewCore(a, rows, cols)
	return &Finder{core, o, seed, Selection{core.Rest, sparse.Others(cols, a.Cols())}, blocksOf(a, core.Rest)}
}

// Whole returns all the rows and columns of the core.
func (f *Finder) Whole() Selection { return f.all }

// random returns the source of one task's choices.
func (f *Finder) random(task uint64) *rand.Rand { return rand.New(rand.NewPCG(f.seed, task)) }

// sample returns so many members of a list, or all of them, in a random order.
func sample(random *rand.Rand, list []uint32, count int) []uint32 {
	list, count = slices.Clone(list), min(count, len(list))
	for i := range count {
		j := i + random.IntN(len(list)-i)
		list[i], list[j] = list[j], list[i]
	}
	return list[:count:count]
}

// without returns the members of a list that are not in another.
func without(list, other []uint32) []uint32 {
	sorted := slices.Sorted(slices.Values(other))
	return slices.DeleteFunc(slices.Clone(list), func(i uint32) bool {
		_, found := slices.BinarySearch(sorted, i)
		return found
	})
}
