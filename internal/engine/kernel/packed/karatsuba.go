package packed

import (
	"context"
	"crypto/subtle"
	"slices"

	"wproof/internal/base/bitvec"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
)

// A polyMatrix lists the coefficients of a matrix of polynomials from degree 0. Each is its rows end to end.
type polyMatrix [][]uint64

// newPolyMatrix returns so many coefficients of zeros, each of so many words.
func newPolyMatrix(length, size int) polyMatrix {
	return slices.Collect(slices.Chunk(make([]uint64, length*size), size))
}

// add adds x to the first coefficients of z.
func (z polyMatrix) add(x polyMatrix) {
	for k, c := range x {
		subtle.XORBytes(word.View[byte](z[k]), word.View[byte](z[k]), word.View[byte](c))
	}
}

// sum returns x + y, which have one length.
func sum(x, y polyMatrix) polyMatrix {
	z := newPolyMatrix(len(x), len(x[0]))
	for k := range z {
		subtle.XORBytes(word.View[byte](z[k]), word.View[byte](x[k]), word.View[byte](y[k]))
	}
	return z
}

// A multiplier multiplies matrices of polynomials whose left factor has rows of inner words,
// and whose right one has rows of cols words. It does nothing once ctx is cancelled.
type multiplier struct {
	ctx         context.Context
	inner, cols int
}

// term sets z += a·b for single coefficients.
func (m multiplier) term(z, a, b []uint64) {
	rowsOf := func(x []uint64, words int) Row { return func(i int) bitvec.Vec { return x[i*words:][:words] } }
	if m.ctx.Err() == nil {
		MulAdd(rowsOf(z, m.cols), rowsOf(a, m.inner), rowsOf(b, m.cols), len(a)/m.inner, 64*m.inner, m.cols)
	}
}

// shared returns so many coefficients of a product of a and b. The threads share the rows.
func (m multiplier) shared(length int, a, b polyMatrix, product func(z, a, b polyMatrix)) polyMatrix {
	const fewest = 128 // rows, so that they pay for the tables
	rows := len(a[0]) / m.inner
	z, parts := newPolyMatrix(length, rows*m.cols), max(min(run.Threads(m.ctx), rows/fewest), 1)
	run.Each(m.ctx, parts, func(i int) {
		part := func(x polyMatrix, words int) (p polyMatrix) {
			for _, c := range x {
				p = append(p, c[rows*i/parts*words:rows*(i+1)/parts*words])
			}
			return p
		}
		product(part(z, m.cols), part(a, m.inner), b)
	})
	return z
}

// product returns a·b, without leading zeros.
func (m multiplier) product(a, b polyMatrix) polyMatrix {
	z := m.shared(len(a)+len(b)-1, a, b, m.whole)
	for len(z) > 1 && bitvec.Vec(z[len(z)-1]).Degree() < 0 {
		z = z[:len(z)-1]
	}
	return z
}

// whole adds a·b to z, by Karatsuba's method.
func (m multiplier) whole(z, a, b polyMatrix) {
	h := min(len(a), len(b)) / 2
	if h == 0 {
		for i := range a {
			for j := range b {
				m.term(z[i+j], a[i], b[j])
			}
		}
		return
	}
	m.whole(z[2*h:], a[2*h:], b)
	m.whole(z[2*h:], a[:2*h], b[2*h:])
	m.whole(z[h:], sum(a[:h], a[h:2*h]), sum(b[:h], b[h:2*h]))
	for at := 0; at <= h; at += h {
		t := newPolyMatrix(2*h-1, len(z[0]))
		m.whole(t, a[at:][:h], b[at:][:h])
		z[at:].add(t)
		z[at+h:].add(t)
	}
}

// middle adds to z the coefficients of a·b from len(a)−1 on, by the transpose of that method.
// b has at least len(z) + len(a) − 1 coefficients.
func (m multiplier) middle(z, a, b polyMatrix) {
	h := min(len(z), len(a)) / 2
	if h == 0 {
		for i := range z {
			for j := range a {
				m.term(z[i], a[j], b[i+len(a)-1-j])
			}
		}
		return
	}
	m.middle(z[2*h:], a, b[2*h:])
	m.middle(z[:2*h], a[2*h:], b)
	window := func(i int) polyMatrix { return b[len(a)-2*h+i*h:][:2*h-1] }
	m.middle(z[:h], a[h:2*h], sum(window(0), window(1)))
	m.middle(z[h:2*h], a[:h], sum(window(1), window(2)))
	t := newPolyMatrix(h, len(z[0]))
	m.middle(t, sum(a[:h], a[h:2*h]), window(1))
	z.add(t)
	z[h:].add(t)
}
