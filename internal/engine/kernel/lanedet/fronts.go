package lanedet

import "context"

// panelWidth is how many pivots update the rest of a front together. It is a multiple
// of tileCols, and at most maxTerms.
const panelWidth = maxTerms / 2

// A front is a dense square part of the matrix, whose first rows and columns hold pivots.
// It is stored as a lower triangle, and unless the matrix is symmetric, as a second one
// for the transpose. Each has a margin, so that a tile may reach past the diagonal and
// the last row. What is computed there is never used.
type front struct {
	pivots, size int
	at           int  // where it lies in the workspace
	parent       int  // a later front, or none
	leaf, eldest bool // it has no child; it is the first child of its parent

	places []uint32 // in the parent, of the rows after the pivots
	short  []shortEntry
	long   []longEntry
}

// The entries that a front takes from the matrix, with their offsets from its start.
type (
	shortEntry struct {
		at    int
		value float64
	}
	longEntry = [2]uint32 // the offset, and its number among the long entries
)

// The stride is odd, which spreads a column over the sets of the cache.
func (f *front) stride() int   { return (f.size + tileCols - 1) | 1 }
func (f *front) triangle() int { return (f.size + tileRows - 1) * f.stride() }

// An elimination follows a schedule modulo four primes.
type elimination struct {
	*schedule
	*moduli
	space  []vec     // the fronts
	scaled []vec     // the panel's rows of U, transposed
	long   []halfVec // the residues of the long entries
	det    [1]vec
	taken  []vec // the pivots so far, front by front, unless it is nil
}

// run sets det to the product of the pivots. It is zero in a lane where any of them is.
func (e *elimination) run(ctx context.Context) error {
	e.det[0] = vec{1, 1, 1, 1}
	for v := range e.fronts {
		f := &e.fronts[v]
		if f.leaf {
			e.open(f)
		}
		for from := 0; from < f.pivots; from += panelWidth {
			if (v%64 == 0 || f.size > panelWidth) && ctx.Err() != nil {
				return ctx.Err()
			}
			e.panel(f, from, min(panelWidth, f.pivots-from))
		}
		if f.parent == none {
			continue
		}
		// A child is added to its parent at once, while it is in the cache. There are
		// fewer than 2^24 children, so their reduced entries add up to less than 2^47.
		parent := &e.fronts[f.parent]
		if f.eldest {
			e.open(parent)
		}
		for side := range e.sides {
			extend(e.side(parent, side), e.side(f, side).from(f.pivots, f.pivots), f.places)
		}
	}
	return nil
}

// side returns the lower triangle of f for 0, and that of its transpose for 1.
func (e *elimination) side(f *front, side int) grid {
	return grid{e.space[f.at+side*f.triangle():][:f.triangle()], f.stride()}
}

// open sets f to its entries of the matrix.
func (e *elimination) open(f *front) {
	full := len(f.short)+len(f.long) == f.size+e.sides*f.size*(f.size-1)/2
	for side := 0; side < e.sides && !full; side++ {
		g := e.side(f, side)
		if f.size <= 16 {
			clear(g.data[:f.size*g.stride])
			continue
		}
		for i := range f.size {
			clear(g.data[i*g.stride:][:i+1])
		}
	}
	data := e.space[f.at:]
	for _, x := range f.short {
		z := &data[x.at]
		z[0], z[1], z[2], z[3] = x.value, x.value, x.value, x.value
	}
	scatter(data, e.long, f.long)
}

// panel takes k pivots, from the given one on, and updates the rest of f. Within the panel
// it is Crout's method: a column is brought up to date just before its pivot is taken.
func (e *elimination) panel(f *front, from, k int) {
	n, both := f.size-from, e.sides == 2
	lower, upper := e.side(f, 0).from(from, from), e.side(f, e.sides-1).from(from, from)
	scaled := grid{e.scaled, k | 1}
	update := func(left, right, depth int) {
		e.update(lower, lower, scaled, n, left, right, depth)
		if both {
			e.update(upper, scaled, lower, n, left, right, depth)
		}
	}
	det := grid{e.det[:], 1}
	var inverse vec
	for j, done := 0, 0; j < k; j++ {
		// Column j has had the pivots before done. Tiles serve three columns at a time.
		if j%tileCols == 0 && j > 0 {
			if done = 0; j+tileCols <= k {
				update(j, j+tileCols, j)
				done = j
			}
		}
		pivot := lower.from(j, j)
		e.column(pivot, lower.from(j, done), scaled.from(j, 0).data[done:j], n-j)
		e.scale(det, det, &pivot.data[0], 1)
		if e.taken != nil {
			e.taken = append(e.taken, pivot.data[0])
		}
		if j+1 == n {
			return
		}
		e.invert(&inverse, &pivot.data[0])
		if both {
			e.column(upper.from(j+1, j), scaled.from(j+1, done), lower.from(j, 0).data[done:j], n-j-1)
		}
		e.scale(scaled.from(j+1, j), upper.from(j+1, j), &inverse, n-j-1)
	}
	update(k, n, k)
}

// update subtracts x yᵀ, over their first depth columns, from the columns left..right of
// a triangle c of n rows. It goes by blocks of y that fit the second cache.
func (e *elimination) update(c, x, y grid, n, left, right, depth int) {
	const block = 10 * tileRows * tileCols
	for j := left; j < right; j += block {
		for i := j; i < n; i += tileRows {
			cols := min(right, j+block, i+tileRows) - j
			e.tiles(c.from(i, j), x.from(i, 0), y.from(j, 0), depth, (cols+tileCols-1)/tileCols)
		}
	}
}
