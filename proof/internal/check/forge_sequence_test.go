package check_test

import (
	"math/bits"

	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
)

func (g forger) vectorClaim(a block) ([]uint64, func()) {
	v, d := g.dense(g.s.Right), int(g.s.Count)
	if g.s.Claim == claim.Sequence {
		s, play := g.sequence(a, g.dense(g.s.Left), v, d)
		return s.Data, play
	}
	z := g.power(a, v, d)
	if g.lies("a wrong power") || g.lies("a wrong power, defended") {
		z = g.spoil(z, 0)
	}
	switch {
	case g.s.Scheme != claim.Log && g.s.Scheme != claim.LogSingle:
		return z.Data, func() {
			s, play := g.sequence(a, g.Draw("U", a.Rows, g.Width(1)), v, d+1)
			g.send("S", s.Data)
			play()
		}
	case g.lie == "a wrong power, defended":
		return z.Data, func() { g.certifyPower(a, v, z, d) }
	case g.lie == "a wrong half power":
		h := d / 2
		if g.s.Scheme == claim.LogSingle {
			h = 1 << (bits.Len(uint(d-1)) - 1)
		}
		z = g.power(a, g.spoil(g.power(a, v, h), 0), d-h)
		return z.Data, func() { g.certifyPower(a, v, z, d) }
	}
	return z.Data, func() { g.certifyPower(a, v, g.power(a, v, d), d) }
}

// certifyPower claims that Z is B^d·V.
func (g forger) certifyPower(b, v, z block, d int) {
	if g.s.Scheme == claim.Log {
		g.halving(b, v, z, d)
		return
	}
	for e := bits.Len(uint(max(d, 1) - 1)); e > 0; e-- {
		h := 1 << (e - 1)
		half := g.power(b, v, h)
		if g.lies("a wrong half power") {
			half = g.spoil(half, 0)
		}
		top := g.power(b, half, h)
		if g.lies("a wrong top power") {
			top = g.spoil(top, 0)
		}
		for _, x := range []block{half, z, top} {
			g.send("Z", x.Data)
		}
		if d > h {
			d -= h
		}
		b, v = tr(b), g.Draw("W", v.Rows, g.Width(1))
		z = g.power(b, v, d)
	}
}

// halving hands an error in Z down from round to round, by a Y that passes both
// checks. It is rid of it if any challenge misses it.
func (g forger) halving(b, v, z block, d int) {
	for ; d > 1; d /= 2 {
		half := g.power(b, v, d/2)
		if g.lies("a wrong half power") {
			half = g.spoil(half, 0)
		}
		g.send("Z", half.Data)
		g.send("Z", z.Data)
		w := g.Draw("W", v.Rows, g.Width(1))
		miss := g.dot(g.minus(z, g.power(b, half, d-d/2)), w)
		bend := g.solve(stack(tr(v), tr(g.power(b, half, d%2))), stack(zeros(v.Cols, w.Cols), miss))
		b, v = tr(b), w
		z = g.plus(g.power(b, v, d/2), 1, bend)
	}
}

// sequence returns count terms, and what plays their certificate.
func (g forger) sequence(b, u, v block, count int) (block, func()) {
	height := u.Cols
	// The honest chain, in runs of k steps from each of the checkpoints w.
	chain := func(runs, k, extra int) (s block, w []block) {
		s, w = zeros(0, v.Cols), []block{v}
		for j := range runs {
			s, w = stack(s, g.terms(b, u, w[j], k)), append(w, g.power(b, w[j], k))
			if g.lies("a wrong checkpoint") { // by an error that the next term does not show
				w[1] = g.plus(w[1], 1, g.mul(g.orthogonal(tr(u)), tr(g.spoil(zeros(v.Cols, 1), 0))))
			}
		}
		s = stack(s, g.terms(b, u, w[runs], extra))
		if g.lies("a wrong first term") {
			s = g.spoil(s, 0)
		} else if g.lies("a wrong last term") || g.lies("a wrong last term, defended") {
			s = g.spoil(s, count*height*v.Cols-1)
		}
		return s, w
	}

	switch g.s.Scheme {
	case claim.Compact:
		s, w := chain(1, count, 0)
		return s, func() { g.compact(b, u, v, s, w[1]) }
	case claim.Log, claim.LogSingle:
		h := count / 2
		if count <= 3 {
			s, _ := chain(1, count, 0)
			return s, func() {}
		}
		s, w := chain(2, h, 1)
		return blocks.Slice(s, height, 0, count), func() {
			g.send("S", blocks.Slice(s, height, count, 2*h+1).Data)
			g.send("W", w[1].Data)
			x := g.Draw("X", v.Rows, g.Width(1))
			g.certifyPower(tr(b), x, g.power(tr(b), x, h), h)
			r := g.Draw("R", (h+1)*height, x.Cols)
			psi := g.delegate(b, u, r, w[:2], []block{blocks.Slice(s, height, 0, h+1), blocks.Slice(s, height, h, 2*h+1)})
			gamma, play := g.sequence(b, u, psi, h+1)
			g.send("S", gamma.Data)
			play()
		}
	}

	strides, k := make([]int, max(g.s.Levels, 1)), 1
	for i := range strides {
		strides[i] = min(2, count/k)
		k *= strides[i]
	}
	runs := (count + k - 1) / k
	s, w := chain(runs, k, 0)
	return blocks.Slice(s, height, 0, count), func() {
		for _, stride := range strides {
			g.word("stride", stride)
		}
		g.send("S", blocks.Slice(s, height, count, runs*k).Data)
		g.runs(b, u, s, w, strides, k)
	}
}

func (g forger) compact(b, u, v, s, z block) {
	count := s.Rows / u.Cols
	g.send("Z", z.Data)
	m := g.SequenceModulus(b.Rows, count)
	q, _ := polyalg.DivMod(g.f, append(make([]uint64, count), 1), m)
	y := g.at(q, b, v)
	if g.lie == "a wrong last term, defended" { // which adds to coefficient 0 of S(x) mod m
		bend := zeros((len(m)-1)*u.Cols, v.Cols)
		copy(bend.Data, blocks.Slice(g.minus(s, g.terms(b, u, v, count)), u.Cols, count-1, count).Data)
		y = g.plus(y, 1, g.solve(g.hornerPart(m, b, u, identity(b.Rows)), bend))
	}
	g.send("Y", y.Data)
}

func (g forger) runs(b, u, s block, w []block, strides []int, k int) {
	var pieces []block
	for j, at := range w[1:] {
		g.send("W", at.Data)
		pieces = append(pieces, blocks.Slice(s, k*u.Cols, j, j+1))
	}
	w = w[:len(w)-1]
	x, r := g.Draw("X", b.Rows, g.Width(1)), g.Draw("R", k*u.Cols, g.Width(1))
	inner := func(b, u, v block) {
		w := []block{v}
		for j := range strides[0] {
			w = append(w, g.power(b, w[j], k/strides[0]))
		}
		s := g.terms(b, u, v, k)
		g.send("S", s.Data)
		g.runs(b, u, s, w, strides[1:], k/strides[0])
	}
	switch {
	case g.s.Scheme == claim.Checkpoint:
	case len(strides) > 1:
		if inner(tr(b), zeros(b.Rows, 0), x); u.Cols > 0 {
			inner(b, u, g.delegate(b, u, r, w, pieces))
		}
	default:
		if g.space(tr(b), x, g.power(tr(b), x, k), k); u.Cols == 0 {
			return
		}
		last := g.power(tr(b), u, k-1)
		if g.lie == "a wrong last term, defended" { // by a last block that gives each run's last term
			var want []block
			for _, piece := range pieces {
				want = append(want, blocks.Slice(piece, u.Cols, k-1, k))
			}
			last = g.bend(last, w, want)
		}
		g.space(tr(b), u, last, k-1)
	}
}

// bend returns a T, unchanged if it can be, with Tᵀ·w[j] = want[j] for each j.
func (g forger) bend(t block, w, want []block) block {
	var rows, misses []block
	for j := range w {
		rows, misses = append(rows, tr(w[j])), append(misses, tr(g.minus(want[j], g.dot(t, w[j]))))
	}
	return g.plus(t, 1, g.solve(stack(rows...), stack(misses...)))
}

func (g forger) space(b, v, last block, d int) {
	for i := 1; i <= d; i++ {
		if v = g.mul(b, v); i == d {
			v = last
		}
		g.send("space", v.Data)
	}
	g.Challenge("Y")
}

// delegate sends T, and returns Ψ.
func (g forger) delegate(b, u, r block, w, pieces []block) block {
	t := tr(g.dot(r, g.terms(b, u, identity(b.Rows), r.Rows/u.Cols)))
	if g.lie == "a wrong last term, defended" {
		var want []block
		for _, piece := range pieces {
			want = append(want, g.dot(r, piece))
		}
		t = g.bend(t, w, want)
	}
	g.send("T", t.Data)
	return g.Draw("Psi", t.Rows, t.Cols)
}
