package ntt

import (
	"math/bits"
	"sync"
)

// pool recycles buffers, in four sizes for each power of two.
type pool[T any] [4 * bits.UintSize]sync.Pool

var (
	points pool[uint32]
	words  pool[uint64]
)

// class rounds n up to three significant bits.
func class(n int) (index, size int) {
	n = max(n, 64) - 1
	shift := bits.Len(uint(n)) - 3
	return 4*shift + n>>shift, (n>>shift + 1) << shift
}

// get returns at least n elements of any value.
func (p *pool[T]) get(n int) *[]T {
	index, size := class(n)
	if b, ok := p[index].Get().(*[]T); ok {
		return b
	}
	b := make([]T, size)
	return &b
}

func (p *pool[T]) put(b *[]T) {
	index, _ := class(len(*b))
	p[index].Put(b)
}
