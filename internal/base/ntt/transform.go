package ntt

import (
	"wproof/gf"
	"wproof/internal/base/word"
)

// piece is the number of elements that pass through a codec at a time.
const piece = 1024

// transform evaluates each entry of w at the n-th roots of unity, modulo each prime. An entry's
// coefficients are cut into digits once. For each prime, the weights then combine the digits into
// residues, which are transformed.
func (p *Plan) transform(w Window, rows, cols int, weights [][]uint32) Spectrum {
	s := p.NewSpectrum(rows, cols)
	// The first level merely copies a polynomial that fills half the points.
	width, twin := p.n, 0
	if 2*w.Len <= p.n {
		width, twin = p.n/2, p.n/2
	}
	p.groups(s, func(first, count int) {
		stride, depth := p.stride(), len(weights[0])
		apart := count*(width+tile) + tile
		buffer := p.points.Get(count*stride + depth*apart)
		defer p.points.Put(buffer)
		work, digits := batch{buffer, count, stride}, batch{buffer[count*stride:], count, width + tile}
		p.gather(digits, apart, Window{w.Data[first*p.size:], w.Stride, w.Len})
		for j := range depth {
			for e := range count {
				clear(digits.data[j*apart+e*digits.stride:][w.Len:width])
			}
		}
		for i, q := range p.primes {
			residues(work.data, stride, twin, mix{digits, apart, width, weights[i]}, q)
			t := transformer{p.part(s, i)[first*tile:], rows * cols * tile, p.tables[i], q.p}
			t.forward(work, 0, p.n/width, width)
		}
	})
	return s
}

// gather writes the digits of the first entries of w to planes that are apart
// points from each other, with a run for each entry.
func (p *Plan) gather(digits batch, apart int, w Window) {
	step := piece / digits.count
	runs := p.words.Get(piece * p.size)
	defer p.words.Put(runs)
	for k := 0; k < w.Len; k += step {
		n := min(step, w.Len-k)
		p.transpose(runs, n, w.Data[k*w.Stride*p.size:], w.Stride, n, digits.count)
		for e := range digits.count {
			p.codec.split(digits.data[e*digits.stride+k:], apart, runs[e*n*p.size:][:n*p.size])
		}
	}
}

// A transposer is transpose for one type of element.
type transposer func(dst []uint64, down int, src []uint64, across, rows, cols int)

// transpose sets dst[j*down+i] = src[i*across+j] for i < rows and j < cols, where the
// slices hold the words of elements. It goes by squares, which use up the cache lines of both at once.
func transpose[E gf.Elem](dstWords []uint64, down int, srcWords []uint64, across, rows, cols int) {
	const side = 4
	dst, src := word.View[E](dstWords), word.View[E](srcWords)
	i := 0
	for ; i+side <= rows && cols > 1; i += side {
		a, b, c, d := src[i*across:][:cols], src[(i+1)*across:][:cols], src[(i+2)*across:][:cols], src[(i+3)*across:][:cols]
		for j := range a {
			to := dst[j*down+i : j*down+i+side]
			to[0], to[1], to[2], to[3] = a[j], b[j], c[j], d[j]
		}
	}
	if cols == 1 && across == 1 {
		copy(dst[:rows], src)
		return
	}
	for ; i < rows; i++ {
		for j, x := range src[i*across:][:cols] {
			dst[j*down+i] = x
		}
	}
}

// Inverse writes to z the coefficients of the product c from x^from on.
// They must end at or before x^n.
//
// It interpolates modulo each prime, which gives the y_i of [Basis]. From those it finds k by
// rounding, and sums the columns of x. The codec turns the columns into elements.
func (p *Plan) Inverse(z Window, c Spectrum, from int) {
	p.groups(c, func(first, count int) {
		stride, last := p.stride(), len(p.primes)
		apart := count*stride + tile
		buffer := p.points.Get((last + 1) * apart)
		defer p.points.Put(buffer)
		for i, q := range p.primes {
			work := batch{buffer[i*apart:], count, stride}
			t := transformer{p.part(c, i)[first*tile:], c.rows * c.cols * tile, p.tables[i], q.p}
			t.inverse(work, 0, p.n, true)
			finish(work, p.n/2, q.p)
			for e := range count {
				clear(work.data[e*stride+p.n:][:tile])
			}
		}
		// The last vector may run into the padding, whose sums are dropped.
		step := max(piece/count/len(p.columns)/lanes, 1) * lanes
		totals := p.words.Get((len(p.columns) + p.size) * count * step)
		defer p.words.Put(totals)
		runs := totals[len(p.columns)*count*step:]
		for k := 0; k < z.Len; k += step {
			n := min(step, z.Len-k)
			m := mix{batch{buffer[from+k:], count, stride}, apart, (n + lanes - 1) / lanes * lanes, p.fractions}
			round(m.data[last*apart:], stride, m)
			for j, weights := range p.columns {
				m.weights = weights
				sums(totals[j*count*m.width:], m)
			}
			p.codec.join(runs[:count*m.width*p.size], totals, count*m.width)
			p.transpose(z.Data[(k*z.Stride+first)*p.size:], z.Stride, runs, m.width, count, n)
		}
	})
}

// transformer takes runs to their places in a spectrum, and back, modulo one
// prime. It goes depth first until a block of every run fits in the cache.
type transformer struct {
	spectrum []uint32
	step     int // from one tile of the spectrum to the next
	*tables
	p uint32
}

// fits reports whether blocks of that size, one from each run, fit in the cache together.
func fits(b batch, size int) bool { return size*b.count <= cached || size <= 4*tile }

// forward transforms some blocks of size points, numbered from first.
func (t transformer) forward(b batch, first, blocks, size int) {
	if !fits(b, blocks*size) {
		if blocks == 1 {
			forward(b, first, 1, size/2, t.tables.forward, t.p)
			first, size = 2*first, size/2
		}
		t.forward(b, first, 1, size)
		t.forward(b.from(size), first+1, 1, size)
		return
	}
	for ; size > tile; first, blocks, size = 2*first, 2*blocks, size/2 {
		forward(b, first, blocks, size/2, t.tables.forward, t.p)
	}
	forwardTail(t.spectrum[first*t.step:], t.step, b, first, blocks, t.tables.forward, t.p)
}

// inverse undoes forward for one block, but for the last level if top is set.
func (t transformer) inverse(b batch, block, size int, top bool) {
	if fits(b, size) {
		tiles := size / tile
		inverseTail(t.spectrum[block*tiles*t.step:], t.step, b, block*tiles, tiles, t.tables.inverse, t.p)
		for blocks := tiles / 2; blocks > 1; blocks /= 2 {
			inverse(b, block*blocks, blocks, size/blocks/2, t.tables.inverse, t.p)
		}
	} else {
		t.inverse(b, 2*block, size/2, false)
		t.inverse(b.from(size/2), 2*block+1, size/2, false)
	}
	if !top {
		inverse(b, block, 1, size/2, t.tables.inverse, t.p)
	}
}
