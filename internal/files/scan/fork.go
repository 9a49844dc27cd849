package scan

import (
	"wproof/internal/base/run"
	"wproof/internal/files/entries"
)

// CanFork reports whether the next lines may be taken straight from Lines.
func (p *Parser) CanFork() bool { return len(p.ahead) == 0 && p.fences < 2 && p.Extension == nil }

// Fork returns a parser with which another thread adds some of the next lines to b.
func (p *Parser) Fork(b *entries.Builder) Parser {
	return Parser{
		Options: p.Options, Ctx: p.Ctx, Marked: p.Marked, Rows: p.Rows, Cols: p.Cols, Symmetry: p.Symmetry,
		Integers: p.Integers, Bytes: p.Bytes, forkedAt: p.Bytes, reserved: p.reserved, Entries: b,
	}
}

// Join adds what a fork has read from the next size bytes, if reading them here would have done the same.
func (p *Parser) Join(c *Parser, size int) bool {
	total := p.Bytes + c.Bytes - c.forkedAt
	if p.triangle*c.triangle < 0 || run.Reserve(p.Ctx, "", float64(total)) != nil {
		return false
	}
	before := p.Lines.Number()
	if p.triangle == 0 {
		p.triangle, p.firstOff = c.triangle, before+c.firstOff
	}
	if p.Decimal == "" {
		p.Decimal, p.decimalLine = c.Decimal, before+c.decimalLine
	}
	if p.rounded == "" {
		p.rounded, p.roundedLine = c.rounded, before+c.roundedLine
	}
	p.Bytes = total
	p.Entries.Append(c.Entries)
	p.Lines.Skip(size, c.Line)
	return true
}
