package poly

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/ntt"
	"wproof/internal/base/run"
)

// A Ring multiplies polynomial matrices over one field, by the schoolbook method
// or by transforms, whichever costs less. It serves one call, on one goroutine.
type Ring[E gf.Elem] struct {
	F   gf.Field[E]
	ctx context.Context // gives the threads; once it is cancelled, products may be left unfinished

	spare *ntt.Shelf[E] // nil unless products are freed
	field *ntt.Field
	bases map[ntt.Size]*ntt.Basis
	term  float64 // see TermCost
}

var oneThread = run.WithThreads(context.Background(), 1)

// NewRing returns a ring that uses the threads of ctx.
func NewRing[E gf.Elem](ctx context.Context, f gf.Field[E]) *Ring[E] { return &Ring[E]{F: f, ctx: ctx} }

func newRing[E gf.Elem](f gf.Field[E]) *Ring[E] { return NewRing(oneThread, f) }

// zeros is NewMatrix, in memory that was freed if there is any.
func (r *Ring[E]) zeros(rows, cols, length int) Matrix[E] {
	if r.spare == nil {
		return NewMatrix[E](rows, cols, length)
	}
	z := Matrix[E]{rows, cols, r.spare.Get(rows * cols * length)}
	clear(z.Data)
	return z
}

// free gives up matrices, which must not be parts of others.
func (r *Ring[E]) free(matrices ...Matrix[E]) {
	for _, m := range matrices {
		if cap(m.Data) <= 1<<20 { // larger ones are too rare to be worth their room
			r.spare.Put(m.Data)
		}
	}
}

// CeilPow2 returns the least power of two that is at least n.
func CeilPow2(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// Size returns the size of transforms that can sum so many products.
func (r *Ring[E]) Size(terms int) ntt.Size {
	if r.field == nil {
		r.field, r.bases, r.term = ntt.FieldOf(r.F), map[ntt.Size]*ntt.Basis{}, TermCost(r.F)
	}
	return r.field.Size(terms)
}

// TermCost returns the rough number of cycles for one term of a dot product.
func TermCost[E gf.Elem](f gf.Field[E]) float64 {
	switch limbs := float64((f.Bits() + 63) / 64); {
	case limbs > 1:
		return 2 * limbs * limbs
	case f.Kind() == gf.BinaryExtension:
		return 6
	case f.Kind() == gf.OddExtension:
		return 6 * float64(f.Bits()/f.Char().BitLen())
	case !cpu.AVX2:
		return 4
	case f.Bits() <= 32:
		return 0.5
	case !cpu.AVX512:
		return 2
	}
	return 1.5
}

// Plan returns the transforms of a size that r.Size gave, on n points.
func (r *Ring[E]) Plan(size ntt.Size, n int) *ntt.Plan {
	if r.bases[size] == nil {
		r.bases[size] = r.field.Basis(size)
	}
	return r.bases[size].Plan(r.ctx, n)
}

// Mul returns a b, untrimmed.
func (r *Ring[E]) Mul(a, b Matrix[E]) Matrix[E] {
	if a.Len() == 0 || b.Len() == 0 {
		return Matrix[E]{Rows: a.Rows, Cols: b.Cols}
	}
	return r.Middle(a, b, 0, a.Len()+b.Len()-1)
}

// Middle returns the coefficients from..to-1 of a b. Unless both are scalars,
// it is fastest when a is the shorter.
func (r *Ring[E]) Middle(a, b Matrix[E], from, to int) Matrix[E] {
	z := r.zeros(a.Rows, b.Cols, to-from)
	a, b = a.Slice(0, to), b.Slice(0, to)
	if isScalar(a) && isScalar(b) && a.Len() > b.Len() {
		a, b = b, a
	}
	if w := (overlap{a.Len(), b.Len(), from, min(to, a.Len()+b.Len()-1)}); w.la > 0 && w.lb > 0 && w.from < w.to {
		r.fill(z, a, b, w)
	}
	return z
}

// overlap is the coefficients from..to-1 of a product of lengths la and lb.
type overlap struct{ la, lb, from, to int }

// next returns the end of the longest stretch from w.from on that a cyclic
// product of length n >= la gives, and the first coefficient of b that it needs.
//
// A product modulo x^n - 1 adds coefficient k + n to coefficient k. The stretch ends before any
// coefficient that this would spoil.
func (w overlap) next(n int) (end, start int) {
	start = max(w.from-w.la+1, 0)
	if end = min(w.to, start+n); w.la+min(w.lb, end)-1-w.from > n {
		end = w.from + n - w.la + 1
	}
	return end, start
}

// fill sets the zero matrix z to a stretch of a b.
//
// It prices each length of transform, and takes the cheapest of those and the schoolbook method.
// All give the same result, so a wrong price costs only time.
func (r *Ring[E]) fill(z, a, b Matrix[E], w overlap) {
	products := a.Rows * a.Cols * b.Cols
	pairs := float64(min(w.la, w.lb)) * min(float64(max(w.la, w.lb)), float64(w.to-w.from))
	if min(w.la, w.lb) <= 2 || pairs*float64(products) <= 1024 {
		r.schoolbook(z, a, b, w)
		return
	}
	size := r.Size(min(a.Cols*min(w.la, w.lb), ntt.MaxTerms))
	if longest := min(size.MaxPoints()/2, ntt.MaxTerms/a.Cols); w.la > longest {
		r.inPieces(z, a, b, w.from, longest)
		return
	}
	best, least := 0, math.Inf(1)
	for n := max(CeilPow2(w.la), ntt.MinPoints); n <= size.MaxPoints(); n *= 2 {
		end, _ := w.next(n)
		windows := 1 + (w.to-end+n-w.la)/(n-w.la+1)
		cost := size.Cost(n, a.Rows*a.Cols, 0) + float64(windows)*size.Cost(n, (a.Rows+a.Cols)*b.Cols, products)
		if cost < least {
			best, least = n, cost
		}
		if windows == 1 {
			break
		}
	}
	switch {
	case r.schoolbookCost(a, b, pairs, w.to-w.from) <= least:
		r.schoolbook(z, a, b, w)
	case b.Cols > 1 && best*size.Bytes()*b.Rows*b.Cols > windowBytes:
		r.inHalves(z, a, b, w)
	default:
		r.transformed(z, a, b, w, size, best)
	}
}

// schoolbookCost returns the rough number of cycles for so many pairs of coefficients.
func (r *Ring[E]) schoolbookCost(a, b Matrix[E], pairs float64, length int) float64 {
	if isScalar(a) && isScalar(b) {
		return pairs*r.term + 30*float64(length)
	}
	// Narrow blocks leave vector lanes idle, and each pair has its sums reduced.
	cols := b.Cols
	if r.F.Bits() <= 64 {
		cols = max(cols, 8)
	}
	return pairs * float64(a.Rows*(a.Cols+3)*cols) * r.term
}

// inHalves is fill for half the columns of b at a time, which takes less memory.
func (r *Ring[E]) inHalves(z, a, b Matrix[E], w overlap) {
	for _, cols := range [][2]int{{0, b.Cols / 2}, {b.Cols / 2, b.Cols}} {
		width := cols[1] - cols[0]
		part, product := NewMatrix[E](b.Rows, width, b.Len()), NewMatrix[E](z.Rows, width, z.Len())
		for i := range b.Rows * b.Len() {
			copy(part.Data[i*width:][:width], b.Data[i*b.Cols+cols[0]:])
		}
		r.fill(product, a, part, w)
		for i := range z.Rows * z.Len() {
			copy(z.Data[i*z.Cols+cols[0]:], product.Data[i*width:][:width])
		}
	}
}

// inPieces is fill for an a that is longer than any transform.
func (r *Ring[E]) inPieces(z, a, b Matrix[E], from, length int) {
	for at := 0; at < a.Len(); at += length {
		lo, hi := max(from-at, 0), min(from+z.Len()-at, length+b.Len())
		if lo < hi {
			to := z.Slice(lo+at-from, hi+at-from).Data
			r.F.AddVec(to, to, r.Middle(a.Slice(at, at+length), b, lo, hi).Data)
		}
	}
}

// The most bytes for the spectra of some rows of a left factor, and for those of
// a right factor, unless one row or one column alone takes more.
const (
	panelBytes  = 16 << 20
	windowBytes = 64 << 20
)

// transformed is fill by cyclic products of length n, each with a window of b.
func (r *Ring[E]) transformed(z, a, b Matrix[E], w overlap, size ntt.Size, n int) {
	type window struct {
		ntt.Spectrum
		from, to, start int
	}
	p, entry, first := r.Plan(size, n), n*size.Bytes(), w.from
	panel := min(a.Rows, CeilPow2(panelBytes/entry/(a.Cols+b.Cols)))
	var windows []window
	for w.from < w.to {
		windows = windows[:0]
		for held := 0; w.from < w.to && (held == 0 || held+entry*b.Rows*b.Cols <= windowBytes); held += entry * b.Rows * b.Cols {
			end, start := w.next(n)
			windows = append(windows, window{p.Scaled(b.Slice(start, end).Window(0), b.Rows, b.Cols), w.from, end, start})
			w.from = end
		}
		for i := 0; i < a.Rows && r.ctx.Err() == nil; i += panel {
			rows := min(panel, a.Rows-i)
			left, c := p.Transform(a.Window(i), rows, a.Cols), p.NewSpectrum(rows, b.Cols)
			for _, right := range windows {
				p.Mul(c, left, right.Spectrum, false)
				p.Inverse(z.Slice(right.from-first, right.to-first).Window(i), c, right.from-right.start)
			}
			p.Free(left, c)
		}
		for _, right := range windows {
			p.Free(right.Spectrum)
		}
	}
}

// schoolbook is fill by the definition.
func (r *Ring[E]) schoolbook(z, a, b Matrix[E], w overlap) {
	switch {
	case !isScalar(a) || !isScalar(b):
		// The coefficients of a, stacked, are one tall block.
		for j := range w.lb {
			if lo, hi := max(w.from-j, 0), min(w.to-j, w.la); lo < hi {
				r.F.MulAdd(stacked(z.Slice(lo+j-w.from, hi+j-w.from)), stacked(a.Slice(lo, hi)), b.Coeff(j))
			}
		}
	case w.la < 12:
		for i, x := range a.Data {
			if lo, hi := max(w.from-i, 0), min(w.to-i, w.lb); lo < hi {
				r.F.Axpy(z.Data[i+lo-w.from:i+hi-w.from], b.Data[lo:hi], x)
			}
		}
	default:
		back := slices.Clone(a.Data)
		slices.Reverse(back)
		for k := w.from; k < w.to; k++ {
			lo, hi := max(k-w.la+1, 0), min(k+1, w.lb)
			z.Data[k-w.from] = r.F.Dot(back[w.la-1-k+lo:][:hi-lo], b.Data[lo:hi])
		}
	}
}
