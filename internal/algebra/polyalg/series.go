package polyalg

import (
	"math"
	"slices"

	"wproof/gf"
	"wproof/internal/base/ntt"
	"wproof/internal/base/poly"
)

// invert returns the first n coefficients of the power series 1/g, by Newton's
// iteration. g is square and g(0) is nonsingular.
func invert[E gf.Elem](r *poly.Ring[E], g poly.Matrix[E], n int) poly.Matrix[E] {
	if n <= 1 {
		return poly.Matrix[E]{Rows: g.Rows, Cols: g.Cols, Data: Inverse(r.F, g.Coeff(0)).Data}
	}
	half := poly.CeilPow2(n) / 2
	low := invert(r, g, half)
	high := r.Middle(r.Middle(low, g, half, n), low, 0, n-half)
	z := poly.Matrix[E]{Rows: g.Rows, Cols: g.Cols, Data: poly.Resized(low.Data, len(low.Data)+len(high.Data))}
	tail := z.Data[len(low.Data):]
	r.F.SubVec(tail, tail, high.Data)
	return z
}

// series is the first n coefficients of the row x for which x g = a from degree
// 0 on. The coefficients of x just below degree 0 are past, and zeros precede
// them. g is square and g(0) is nonsingular. With no past, x is a/g.
type series[E gf.Elem] struct {
	a, past, g poly.Matrix[E]
	n          int
}

// minStretch is how many coefficients are emitted together when they are found
// one at a time.
const minStretch = 1024

// expand passes the series to emit a stretch at a time, so that its memory does
// not grow with n. emit must not keep a stretch.
func expand[E gf.Elem](r *poly.Ring[E], x series[E], emit func(poly.Matrix[E])) {
	if x.n == 0 {
		return
	}
	x.g = x.g.Slice(0, x.past.Len()+x.n).Trimmed()
	s, d := x.g.Cols, x.g.Len()-1
	if r.F.Kind() == gf.Binary && d < 200*s && (s >= 8 || d >= 32) {
		expandBinary(cast[series[uint64]](x), cast[gf.Block[uint64]](Inverse(r.F, x.g.Coeff(0))), cast[func(poly.Matrix[uint64])](emit))
		return
	}
	step := 0
	if d > 0 && d*s*s*x.n > 1<<12 {
		step = bestStep(r, r.Size(min((2*d+128)*s, ntt.MaxTerms)), s, d, x.n)
	}
	if step == 0 {
		expandByTerms(r, x, emit)
		return
	}
	expandByStretches(r, x, r.Plan(r.Size(min((d+step)*s, ntt.MaxTerms)), 2*step), step, emit)
}

// bestStep returns the cheapest length of a stretch, or 0 if single terms are cheaper.
func bestStep[E gf.Elem](r *poly.Ring[E], size ntt.Size, s, d, n int) (best int) {
	least := float64(n) * (float64(s*s)*float64(d)*poly.TermCost(r.F) + 60)
	for step := ntt.MinPoints / 2; step <= min(size.MaxPoints()/4, 2*max(d, 64)); step *= 2 {
		parts := (d + step - 1) / step
		// Products of a row by a matrix wait for memory, so they count double.
		cost := size.Cost(2*step, (7+parts)*s*s, 2*s*s*s) +
			math.Ceil(float64(n)/float64(step))*size.Cost(2*step, 4*s, 2*(parts+1)*s*s)
		if cost < least {
			best, least = step, cost
		}
	}
	return best
}

// expandByTerms is expand by the recurrence itself.
func expandByTerms[E gf.Elem](r *poly.Ring[E], x series[E], emit func(poly.Matrix[E])) {
	s, d := x.g.Cols, x.g.Len()-1
	unit, back := Inverse(r.F, x.g.Coeff(0)), gf.NewBlock[E](d*s, s)
	for k := range d {
		copy(back.Data[k*s*s:], x.g.Coeff(d-k).Data)
	}
	r.F.Scale(back.Data, back.Data, r.F.Neg(r.F.One()))
	step := min(x.n, max(minStretch, d))
	terms, sum := make([]E, (d+step)*s), gf.NewBlock[E](1, s) // d old terms, then new ones
	past := x.past.Slice(max(x.past.Len()-d, 0), x.past.Len()).Data
	copy(terms[d*s-len(past):], past)
	for done := 0; done < x.n; done += step {
		next := poly.Matrix[E]{Rows: 1, Cols: s, Data: terms[d*s:][:min(step, x.n-done)*s]}
		clear(next.Data[copy(next.Data, x.a.Slice(done, x.n).Data):])
		for at := 0; at < len(next.Data); at += s {
			term, old := next.Data[at:][:s], terms[at:][:d*s]
			if s == 1 {
				term[0] = r.F.Mul(r.F.Add(term[0], r.F.Dot(old, back.Data)), unit.Data[0])
				continue
			}
			copy(sum.Data, term)
			clear(term)
			r.F.MulAdd(sum, gf.Block[E]{Rows: 1, Cols: d * s, Data: old}, back)
			r.F.MulAdd(gf.Block[E]{Rows: 1, Cols: s, Data: term}, sum, unit)
		}
		emit(next)
		copy(terms, terms[step*s:])
	}
}

// expandByStretches is expand with stretches of step terms for the terms of a
// recurrence. All transforms have 2 step points, and those of g are made once.
func expandByStretches[E gf.Elem](r *poly.Ring[E], x series[E], p *ntt.Plan, step int, emit func(poly.Matrix[E])) {
	s := x.g.Cols
	unit := p.Scaled(invert(r, x.g, min(step, x.n)).Window(0), s, s)
	// The upper half of history[j] parts[j] is what the stretch that lies j+1
	// back adds to the present stretch of x g.
	var parts, history []ntt.Spectrum
	for at := 0; at+1 < x.g.Len(); at += step {
		parts = append(parts, p.Scaled(x.g.Slice(at, at+2*step).Window(0), s, s))
	}
	next, carry, product := poly.NewMatrix[E](1, s, step), poly.NewMatrix[E](1, s, step), p.NewSpectrum(1, s)
	for end := x.past.Len(); end > 0 && len(history) < len(parts); end -= step {
		old := x.past.Slice(max(end-step, 0), end).Data
		clear(next.Data)
		copy(next.Data[len(next.Data)-len(old):], old)
		history = append(history, p.Transform(next.Window(0), 1, s))
	}
	for done := 0; done < x.n; done += step {
		next, carry = next.Slice(0, x.n-done), carry.Slice(0, x.n-done)
		clear(next.Data[copy(next.Data, x.a.Slice(done, x.n).Data):])
		for j, old := range history {
			p.Mul(product, old, parts[j], j > 0)
		}
		if len(history) > 0 {
			p.Inverse(carry.Window(0), product, step)
			r.F.SubVec(next.Data, next.Data, carry.Data)
		}
		rest := p.Transform(next.Window(0), 1, s)
		p.Mul(product, rest, unit, false)
		p.Free(rest)
		p.Inverse(next.Window(0), product, 0)
		emit(next)
		if done+step < x.n {
			history = slices.Insert(history, 0, p.Transform(next.Window(0), 1, s))
		}
		if last := len(parts); len(history) > last {
			p.Free(history[last])
			history = history[:last]
		}
	}
	p.Free(append(append(parts, history...), unit, product)...)
}

// quotient returns the first n coefficients of the power series a/g, untrimmed.
// g(0) is not zero.
func quotient[E gf.Elem](r *poly.Ring[E], a, g []E, n int) []E {
	z := make([]E, 0, n)
	expand(r, series[E]{poly.Scalar(a), poly.Scalar[E](nil), poly.Scalar(g), n}, func(m poly.Matrix[E]) { z = append(z, m.Data...) })
	return z
}
