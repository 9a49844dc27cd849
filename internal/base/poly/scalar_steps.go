package poly

// scalarSteps is steps for s1 = s2 = 1: Berlekamp and Massey's algorithm, in
// Burton's form without divisions. A row is its two entries, interleaved.
func (o *orderBasis[E]) scalarSteps(e Matrix[E], cols int, last bool) Matrix[E] {
	var zero E
	n := e.Len()
	room := o.ring.zeros(1, 1, 10*n+4)
	defer o.ring.free(room)
	back, store := room.Data[:2*n], [2][]E{room.Data[2*n : 6*n+2], room.Data[6*n+2:]}
	for k := range n {
		copy(back[2*(n-1-k):], e.Data[2*k:2*k+2])
	}
	// Row i is store[i][start[i]:], and zero beyond length[i]. Moving its start
	// down multiplies it by x. Its degree is at most k, so there is room above.
	for i := range store {
		store[i][2*n+i] = o.f.One()
	}
	start, length := [2]int{2 * n, 2 * n}, [2]int{2, 2}
	row := func(i int) []E { return store[i][start[i]:][:length[i]] }
	var errs [2]E // the terms of the residual at x^k
	pivot := -1
	for k := range n {
		for i := range errs {
			if i != pivot {
				errs[i] = o.f.Dot(row(i), back[2*(n-1-k):][:length[i]])
			}
		}
		pivot = 0
		if errs[0] == zero || errs[1] != zero && o.degrees[1] < o.degrees[0] {
			pivot = 1
		}
		other := 1 - pivot
		if errs[other] != zero {
			o.f.Scale(row(other), row(other), errs[pivot])
			length[other] = max(length[0], length[1])
			o.f.Axpy(row(other)[:length[pivot]], row(pivot), o.f.Neg(errs[other]))
		}
		start[pivot] -= 2
		length[pivot] += 2
		o.degrees[pivot]++
		o.others[0] = other
	}
	return o.collect([]basisRow[E]{{basis: row(0)}, {basis: row(1)}}, cols, last)
}
