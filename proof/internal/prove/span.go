package prove

import (
	"wproof/gf"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/finite"
)

// span proves that the rank is at least w.Value if lower is set, and at most that if upper is.
// A compression that turns out to have lost rank is taken back, with its challenges.
func (p *prover[E]) span(w *finite.Rank[E], lower, upper bool) {
	if !lower && !upper {
		return
	}
	layout := tall.Layout[E]{F: p.F}
	rho, start := p.Width(2), p.out.Mark()
	draw := func(label string, rows, width int) tall.Block[E] {
		stream := p.Challenge(label)
		return layout.Build(rows, width, func(chunk gf.Block[E]) { seeded.Fill(p.F, chunk.Data, stream) })
	}
	r, err := w.Answer(p.step(), func(left, right *seeded.Compression[E]) rank.Question[E] {
		p.out.Rewind(start)
		layout.Carrier = right.Field() // the engine has chosen how its blocks are packed
		q := rank.Question[E]{Upper: upper}
		p.compression(right)
		if lower {
			p.compression(left)
			size, _ := left.Shape()
			q.W, q.Width = draw("W", size, rho+size-w.Value), rho
		}
		if size, n := right.Shape(); upper && size < n {
			q.V = draw("V", n, rho)
		}
		return q
	})
	stopIf(err)
	p.sendTall(layout, "C", r.C)
	p.sendTall(layout, "Y", r.Y)
	p.sendTall(layout, "K", r.K)
	p.sendTall(layout, "X", r.X)
}

func (p *prover[E]) compression(g *seeded.Compression[E]) {
	_, n := g.Shape()
	keep := make([]byte, (n+7)/8)
	for _, i := range g.Kept {
		keep[i/8] |= 1 << (i % 8)
	}
	p.out.Send("keep", keep)
	p.number("mixed", g.Mixed)
	p.number("layers", len(g.Layers))
	p.word("mix", g.Seed)
}

func (p *prover[E]) sendTall(l tall.Layout[E], label string, b tall.Block[E]) {
	message := make([]byte, 0, (b.Rows*b.Width*p.F.Bits()+7)/8)
	for from := 0; from < b.Rows; from += tall.Chunk {
		message = p.F.Pack(message, l.Plain(b, from, min(from+tall.Chunk, b.Rows)).Data)
	}
	p.out.Send(label, message)
}
