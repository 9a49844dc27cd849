package elim

import "math/bits"

// A queue holds numbered items by cost, and finds a cheapest in about constant
// time. Costs above 64 are compared by their leading five bits.
type queue struct {
	// Each bucket is a ring through its head, which is link number items+bucket.
	links  []link
	items  int
	lowest int // no bucket below this holds anything
}

// A link outside any ring points to itself.
type link struct{ prev, next uint32 }

// There is a bucket for each cost below 64, and 16 for each length from 7 to 63 bits.
const buckets = 64 + 16*57

func bucketOf(cost int64) int {
	if cost < 64 {
		return int(cost)
	}
	n := bits.Len64(uint64(cost))
	return 64 + 16*(n-7) + int(cost>>(n-5))&15
}

func newQueue(items int) queue {
	q := queue{links: make([]link, items+buckets), items: items}
	for i := range q.links {
		q.links[i] = link{uint32(i), uint32(i)}
	}
	return q
}

func (q *queue) remove(item int) {
	l := q.links[item]
	q.links[l.prev].next, q.links[l.next].prev = l.next, l.prev
	q.links[item] = link{uint32(item), uint32(item)}
}

// put moves an item to the back of a bucket.
func (q *queue) put(item, bucket int) {
	q.remove(item)
	head := q.items + bucket
	last := q.links[head].prev
	q.links[item] = link{last, uint32(head)}
	q.links[last].next, q.links[head].prev = uint32(item), uint32(item)
	q.lowest = min(q.lowest, bucket)
}

// first returns the front of the lowest bucket, or -1 if the queue is empty.
func (q *queue) first() (item, bucket int) {
	for ; q.lowest < buckets; q.lowest++ {
		if item := int(q.links[q.items+q.lowest].next); item < q.items {
			return item, q.lowest
		}
	}
	return -1, 0
}
