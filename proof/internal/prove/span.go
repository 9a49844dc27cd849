package prove

import (
	"errors"

	"wproof/gf"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/modular/rank"
)

// span proves that the rank is at least c.Rank if lower is set, and at most that if upper is.
// A compression that turns out to have lost rank is taken back, with its challenges.
func (p *prover[E]) span(c *rank.Core[E], lower, upper bool) {
	if !lower && !upper {
		return
	}
	rho, start := p.Width(2), p.out.Mark()
	draw := func(label string, rows, width int) tall.Block[E] {
		stream := p.Challenge(label)
		return c.Build(rows, width, func(chunk gf.Block[E]) { seeded.Fill(p.F, chunk.Data, stream) })
	}
	r, err := c.Answer(p.step(), func(b *rank.Compressed[E]) rank.Question[E] {
		p.out.Rewind(start)
		q := rank.Question[E]{Upper: upper}
		p.compression(b.QT)
		if lower {
			p.compression(b.P)
			size, _ := b.P.Shape()
			q.W, q.Width = draw("W", size, rho+size-c.Rank), rho
		}
		if size, n := b.QT.Shape(); upper && size < n {
			q.V = draw("V", n, rho)
		}
		return q
	})
	expect(!errors.Is(err, rank.ErrUnlucky))
	stopIf(err)
	p.sendTall(c.Layout, "C", r.C)
	p.sendTall(c.Layout, "Y", r.Y)
	p.sendTall(c.Layout, "K", r.K)
	p.sendTall(c.Layout, "X", r.X)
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
