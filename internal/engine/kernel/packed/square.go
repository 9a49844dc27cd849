package packed

// A square is 64 vectors of 64 bits.
type square [64]uint64

func (a *square) transpose() {
	for by, mask := 32, uint64(1<<32-1); by > 0; by, mask = by/2, mask^mask<<(by/2) {
		for i := 0; i < 64; i = (i + by + 1) &^ by {
			t := (a[i]>>by ^ a[(i+by)&63]) & mask
			a[i] ^= t << by
			a[(i+by)&63] ^= t
		}
	}
}

// eliminate clears the lowest bit of each vector in turn from all the others. What is left
// of vector i is the sum of the originals in sums[i].
func (a *square) eliminate() (sums square) {
	for i := range sums {
		sums[i] = 1 << i
	}
	for i := range a {
		for j, pivot := 0, a[i]&-a[i]; j < len(a); j++ {
			if j != i && a[j]&pivot != 0 {
				a[j], sums[j] = a[j]^a[i], sums[j]^sums[i]
			}
		}
	}
	return sums
}

// dependencies returns a basis of the sets of a's vectors that sum to zero. It overwrites a.
func (a *square) dependencies() (sets []uint64) {
	for i, set := range a.eliminate() {
		if a[i] == 0 {
			sets = append(sets, set)
		}
	}
	return sets
}
