package poly

import "wproof/gf"

// invert returns the first n coefficients of the power series 1/g, by Newton's
// iteration. g is square and g(0) is nonsingular.
func (r *ring[E]) invert(g Matrix[E], n int) Matrix[E] {
	if n <= 1 {
		return Matrix[E]{g.Rows, g.Cols, inverse(r.f, g.Coeff(0)).Data}
	}
	half := ceilPow2(n) / 2
	low := r.invert(g, half)
	high := r.middle(low, r.middle(g, low, half, n), 0, n-half)
	z := Matrix[E]{g.Rows, g.Cols, resized(low.Data, len(low.Data)+len(high.Data))}
	tail := z.Data[len(low.Data):]
	r.f.SubVec(tail, tail, high.Data)
	return z
}

// expand passes the first n coefficients of the power series a/g to emit, a
// stretch at a time, so that its memory does not grow with n. g is square and
// g(0) is nonsingular.
func (r *ring[E]) expand(a, g Matrix[E], n int, emit func(Matrix[E])) {
	g = g.slice(0, max(n, 1))
	step := min(n, max(ceilPow2(g.Len()), minStretch))
	inv := r.invert(g, step)
	var carry Matrix[E] // the part of (what was emitted) g that lies ahead
	for done := 0; done < n; done += step {
		rest := Matrix[E]{a.Rows, a.Cols, resized(a.slice(done, done+step).Data, step*a.Rows*a.Cols)}
		head := rest.Data[:len(carry.Data)]
		r.f.SubVec(head, head, carry.Data)
		next := r.middle(rest, inv, 0, min(step, n-done))
		if done+step < n {
			carry = r.middle(next, g, step, step+g.Len()-1)
		}
		emit(next)
	}
}

// minStretch keeps the stretches of expand long enough for transforms to pay.
const minStretch = 256

// quotient returns the first n coefficients of the power series a/g, untrimmed.
// g(0) is not zero.
func quotient[E gf.Elem](f gf.Field[E], a, g []E, n int) []E {
	z := make([]E, 0, n)
	newRing(f).expand(scalar(a), scalar(g), n, func(m Matrix[E]) { z = append(z, m.Data...) })
	return z
}
