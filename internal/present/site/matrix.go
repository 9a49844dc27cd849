package site

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/gzip"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/matrix"
)

// A measure takes the text of a matrix, and keeps what decides how it must be read.
type measure struct {
	first                   byte
	size, line, longestLine int64
}

func (m *measure) Write(text []byte) (int, error) {
	if m.size == 0 && len(text) > 0 {
		m.first = text[0]
	}
	m.size += int64(len(text))
	for line := range bytes.Lines(text) {
		m.line += int64(len(line))
		m.longestLine = max(m.longestLine, m.line)
		if line[len(line)-1] == '\n' {
			m.line = 0
		}
	}
	return len(text), nil
}

// matrixFile names a matrix's file after its format, and raises limits to what a
// reader of that file needs.
func matrixFile(stem string, a *matrix.Matrix, compress bool, limits *matrix.Limits) (string, io.WriterTo) {
	var text measure
	_, _ = a.WriteTo(&text) // a measure never fails
	// No written exponent has more than three digits, so that limit can stay.
	limits.Dimension = max(limits.Dimension, int64(expression.LongestSide((*rational.Matrix)(a))))
	limits.Entries = max(limits.Entries, int64(a.Nonzeros()))
	limits.Digits = max(limits.Digits, text.longestLine)
	limits.Line = max(limits.Line, text.longestLine)
	limits.Bytes = max(limits.Bytes, text.size)
	name := stem + ".sms"
	if a.Expression() != "" {
		name = stem + ".expr"
	} else if text.first == '%' {
		name = stem + ".mtx"
	}
	if compress {
		return name + ".gz", gzipped{a}
	}
	return name, a
}

type gzipped struct{ content io.WriterTo }

// WriteTo returns the size before compression.
func (g gzipped) WriteTo(w io.Writer) (int64, error) {
	z := gzip.NewWriter(w)
	n, err := g.content.WriteTo(z)
	if err != nil {
		return n, err
	}
	return n, z.Close()
}
