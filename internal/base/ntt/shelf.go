package ntt

import (
	"slices"
	"sync"
	"weak"
)

// A Shelf recycles buffers. Fresh memory costs more in page faults and cache
// misses than a transform does in arithmetic. The zero value is empty and ready,
// and it is safe for concurrent use.
type Shelf[T any] struct {
	mu   sync.Mutex
	free [][]T // by capacity
}

// find returns the place of the first free buffer that holds n elements.
func (s *Shelf[T]) find(n int) int {
	i, _ := slices.BinarySearchFunc(s.free, n, func(b []T, n int) int { return cap(b) - n })
	return i
}

// Get returns n elements of any value.
func (s *Shelf[T]) Get(n int) []T {
	s.mu.Lock()
	i := s.find(n)
	if i < len(s.free) && cap(s.free[i]) <= 64*n {
		b := s.free[i]
		s.free = slices.Delete(s.free, i, i+1)
		s.mu.Unlock()
		return b[:n]
	}
	if i > 0 && cap(s.free[i-1]) >= n/4 { // outgrown
		s.free = slices.Delete(s.free, i-1, i)
	}
	s.mu.Unlock()
	// Whole cache lines, with a little to spare for a slightly longer request.
	return make([]T, n, (n+n/16+255)&^255)
}

// Put takes a buffer that nothing else will use.
func (s *Shelf[T]) Put(b []T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.free = slices.Insert(s.free, s.find(cap(b)), b); len(s.free) > 64 {
		s.free = slices.Delete(s.free, 0, 1)
	}
}

// store is the buffers of all bases. It goes once none of them is in use.
type store struct {
	points Shelf[uint32]
	words  Shelf[uint64]
}

var shared struct {
	sync.Mutex
	weak.Pointer[store]
}

// sharedStore returns the store that is in use, or a new one if the collector has taken it.
func sharedStore() *store {
	shared.Lock()
	defer shared.Unlock()
	s := shared.Value()
	if s == nil {
		s = new(store)
		shared.Pointer = weak.Make(s)
	}
	return s
}
