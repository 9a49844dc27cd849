package formats

import (
	"bytes"
	"context"
	"errors"

	"wproof/internal/base/run"
	"wproof/internal/files/entries"
	"wproof/internal/files/scan"
)

// Large coordinate files are parsed in pieces, on several threads. A piece counts only if
// it holds nothing but good entries. From the first that does not, the file is read one
// line at a time, so every error is the one that a single thread gives.

const (
	pieceBytes = 256 << 10
	maxPieces  = 32
	// bulkAfter entries are read one by one, so that a small file starts no threads.
	bulkAfter = 4096
)

// A piece is some whole lines, and the parser that has read them.
type piece struct {
	parser
	state   scan.Parser
	builder entries.Builder
	text    []byte
	count   int64
	err     error
	_       [128]byte // keeps two threads out of one cache line
}

var errNoEntry = errors.New("the line is not an entry")

// bulk reads at most limit entries, and returns how many. It leaves the rest to its caller.
func (p *parser) bulk(limit int64, l layout, sms bool) (count int64) {
	threads := min(run.Threads(p.Ctx), maxPieces)
	if threads < 2 || !p.CanFork() {
		return 0
	}
	pieces := make([]piece, threads)
	for k := range pieces {
		pieces[k].builder.Grow(p.Rows, p.Cols)
	}
	for {
		text := p.Lines.Ahead(threads * pieceBytes)
		if len(text) == 0 {
			return count
		}
		for k := range pieces {
			end := len(text) / (threads - k)
			end += 1 + bytes.IndexByte(text[min(end, len(text)):], '\n')
			pieces[k].text, text = text[:min(end, len(text))], text[min(end, len(text)):]
		}
		err := run.Parallel(p.Ctx, threads, func(_ context.Context, k int) error {
			pieces[k].err = pieces[k].read(p, l, sms)
			return nil
		})
		for k := range pieces {
			if err != nil || pieces[k].err != nil || pieces[k].count > limit-count || !p.Join(pieces[k].Parser, len(pieces[k].text)) {
				return count
			}
			count += pieces[k].count
		}
	}
}

func (c *piece) read(p *parser, l layout, sms bool) error {
	c.state = p.Fork(&c.builder)
	c.Parser = &c.state
	c.count = 0
	for text := range bytes.Lines(c.text) {
		c.Line++
		text = text[:len(text)-1]
		switch {
		case int64(len(text)) > c.Limits.Line:
			return errNoEntry
		case c.Ignored(text):
			continue
		case sms && scan.Closing(text):
			return errNoEntry
		}
		if err := c.entry(scan.Spaced(text, p.separator), l); err != nil {
			return err
		}
		c.count++
	}
	return nil
}
