package guess

import (
	"bytes"

	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	fieldComment  = lazy.Regexp(`(?i)^\s*[%#]+\s*Field:\s*(?:GF|F_?)\(?\s*(\d+(?:\s*\^\s*\d+)?)`)
	graphComment  = lazy.Regexp(`(?i)^\s*(#\s*(un)?directed graph|#\s*FromNodeId|#\s*Nodes:\s*\d+\s+Edges:)`)
	arrowsComment = lazy.Regexp(`(?i)^\s*(#\s*directed graph|%\s*asym\s)`)
	konectComment = lazy.Regexp(`(?i)^\s*%\s*(a?sym|bip)\s+\w*(weighted|positive|signed|dynamic)`)
	konectCounts  = lazy.Regexp(`^\s*%\s*(\d+)\s+(\d+)\s+(\d+)\s*$`)
	networkxStamp = lazy.Regexp(`^\S+ GMT \w{3} \w{3} +\d+ \d\d:\d\d:\d\d \d+\s*$`)
	pariResult    = lazy.Regexp(`^%\d+ = *(\[|Mat\()`)
)

// graphComments is what the comments above a graph say.
type graphComments struct {
	konect, bipartite, timed bool
	counts                   []int64 // KONECT's edges, and its vertices on each side
	networkx                 bool    // NetworkX stamps its adjacency lists, and no other file, with the time
}

// comment takes note of a comment above the matrix.
func (p *Reader) comment(text []byte) error {
	if m := fieldComment().FindSubmatch(text); m != nil {
		return p.fieldLine(m[1], text)
	}
	if text = text[:min(len(text), 200)]; len(scan.TrimSpace(text)) == 0 {
		return nil
	}
	if p.Marked {
		return nil
	}
	if m := konectComment().FindSubmatch(text); m != nil {
		p.konect, p.bipartite = true, bytes.EqualFold(m[1], []byte("bip"))
	} else if m := konectCounts().FindSubmatch(text); m != nil && p.konect {
		p.counts = scan.Naturals(m[1:])
	}
	p.namesIndices = p.namesIndices || p.konect || graphComment().Match(text)
	p.SaysDirected = p.SaysDirected || arrowsComment().Match(text)
	p.networkx = p.networkx || networkxStamp().Match(text)
	return nil
}
