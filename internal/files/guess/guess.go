// Package guess reads the texts that have no definition: tables, prints and lists, as people
// save them or copy them from a screen.
//
// Its readers keep one rule: they skip nothing that could be data or could change the data.
// A line of numbers, a type, an option or a trailing integer is understood, or the file is
// refused. What remains is names and comments. Those go through [scan.Parser.Skip], so that a
// notice quotes any that holds a number.
package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/scan"
)

// A Reader adds to a parser what the text around a matrix says about it.
type Reader struct {
	*scan.Parser
	separator    byte // of a table's cells
	hinted       byte // the separator that a first line names
	titled       bool
	above        []byte  // the last title, which may be a table's headings
	name         string  // to which the matrix is assigned
	stated       []int64 // the rows, and perhaps the columns, that a title or a size line gives
	root         uint64  // the least primitive root of the field, once it is needed
	NamesField   bool    // a comment does
	namesIndices bool    // a comment or the headings call the columns vertices or indices
	skippedPrint bool    // a command that holds a matrix was skipped for its output
	start        []byte  // the first lines, by which ExportAdvice knows a program
	graphComments
}

var readers = map[string]func(*Reader) error{
	scan.Table:    (*Reader).table,
	scan.Coo:      (*Reader).coo,
	scan.RowLists: (*Reader).rowLists,
	scan.Digits:   (*Reader).digitTable,
	scan.Printed:  (*Reader).printed,
	scan.Adjlist:  (*Reader).adjlist,
	scan.Facets:   (*Reader).facets,
	scan.Edges:    (*Reader).edges,
}

// Reads reports whether a format that a user names is one of this package.
func Reads(format string) bool { return readers[format] != nil && format != scan.Facets }

// Read reads the rest of the text in the format p.Reading.
func (p *Reader) Read() error { return readers[p.Reading](p) }

// Preface looks at a line above the first line of data. It returns the line's data, or
// nil if it has none.
func (p *Reader) Preface(text []byte) ([]byte, error) {
	if !p.Marked && pariResult().Match(text) { // its label is no comment
		var label []byte
		label, text, _ = bytes.Cut(text, []byte("="))
		p.Skip(p.Line, label)
	}
	if p.Ignored(text) || p.Fenced(text) {
		p.Skip(p.Line, text)
		return nil, p.comment(text)
	}
	if hint := separatorHint().FindSubmatch(text); hint != nil && !p.Marked {
		p.hinted = hint[1][0]
		return nil, nil
	}
	p.Skip(p.Line, text[len(scan.Uncommented(text)):])
	return text, nil
}

// Interpret compares a matrix with what the text around it says, and looks for signs
// that its numbers mean something else.
func (p *Reader) Interpret(m *rational.Matrix) (_ *rational.Matrix, err error) {
	if p.Reading == scan.Facets {
		return m, nil
	}
	if err := checkSize(p.stated, m); err != nil {
		return nil, err
	}
	if p.Format == "" && (!p.Strict || p.Reading == scan.Dense || p.Reading == scan.Triplets) {
		p.WarnRounded()
	}
	if p.skippedPrint {
		if m.Rows() == 1 {
			return nil, errors.New("the file holds a command with a matrix, and then some output: give one matrix alone")
		}
		p.Warn("the matrix is taken from the output, and not from the command above it")
	}
	listsAll := p.Reading == scan.Table || p.Reading == scan.Printed || p.Reading == scan.Npy
	switch {
	case !listsAll || p.Format != "":
	case p.Graph == "":
		err = p.suspect(m, p.Reading)
	case m.Rows() > m.Cols() && (m.Cols() == 2 || m.Cols() == 3):
		var graph *rational.Matrix
		if graph, err = p.edgesOf(m); graph != nil {
			p.Notice("the %d rows are taken as edges", m.Rows())
			p.Doubt, p.Decimal, p.Inexact = "", "", ""
			p.NoticeEntries()
		}
		m = cmp.Or(graph, m)
	}
	return m, err
}

// checkSize compares m with the rows, and perhaps the columns, that the text gives.
func checkSize(stated []int64, m *rational.Matrix) error {
	if slices.Equal(stated, []int64{int64(m.Rows()), int64(m.Cols())}[:len(stated)]) {
		return nil
	}
	size := scan.Amount(stated[0]) + " rows"
	if len(stated) == 2 {
		size = scan.Amount(stated[0]) + " x " + scan.Amount(stated[1])
	}
	return fmt.Errorf("the file gives the size as %s, but holds a %d x %d matrix: it may be cut off", size, m.Rows(), m.Cols())
}
