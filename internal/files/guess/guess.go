// Package guess reads the texts that have no definition: tables, prints and lists, as people
// save them or copy them from a screen.
package guess

import (
	"bytes"

	"wproof/internal/files/scan"
)

// A Reader adds to a parser what the text around a matrix says about it.
type Reader struct {
	*scan.Parser
	separator    byte // of a table's cells
	hinted       byte // the separator that a first line names
	titled       bool
	above        []byte  // the last title, which may be a table's headings
	stated       []int64 // the rows and columns that a title or a size line gives
	root         int64   // the least primitive root of that prime, once it is needed
	flipped      bool    // a mark after the matrix transposes it
	namesIndices bool    // a comment or the headings call the columns vertices or indices
	bipartite    bool
	skippedPrint bool // a command that holds a matrix was skipped for its output
}

// Readers has the reader of each format of this package.
var Readers = map[string]func(*Reader) error{
	scan.Table:    (*Reader).table,
	scan.Coo:      (*Reader).coo,
	scan.RowLists: (*Reader).rowLists,
	scan.Digits:   (*Reader).digitTable,
	scan.Printed:  (*Reader).printed,
	scan.Edges:    (*Reader).edges,
}

// Preface looks at a line above the first line of data. It returns the line's data, or
// nil if it has none.
func (p *Reader) Preface(text []byte) ([]byte, error) {
	if !p.Marked && pariResult().Match(text) { // its label is no comment
		_, text, _ = bytes.Cut(text, []byte("="))
	}
	if p.Ignored(text) {
		return nil, p.comment(text)
	}
	if p.Fenced(text) {
		return nil, nil
	}
	if hint := separatorHint().FindSubmatch(text); hint != nil && !p.Marked {
		p.hinted = hint[1][0]
		return nil, nil
	}
	return text, nil
}
