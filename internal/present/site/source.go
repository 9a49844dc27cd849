package site

import (
	"bytes"
	"path/filepath"

	"wproof/internal/files/lazy"
	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/matrix"
)

// A Source is the file from which a matrix was derived, such as a list of edges.
type Source struct {
	Data    []byte
	Options matrix.ReadOptions // with the file's name
}

var (
	unsafeInName = lazy.Regexp(`[^\w.-]+|^[.-]+`)
	// takenName matches the names that the folder uses, or that a web server would act on.
	takenName = lazy.Regexp(`(?i)^((matrix|left|right|kernel|value|index|page|worker|wproof|wasm_exec|readme|licenses|sha256sums|cname|_)(\..*)?|_.*|check\.py|.*\.proof)$`)
)

// addSource lists the source under its own name, as far as that is safe, and lets the
// folder's limits cover it. It returns the arguments with which the command reads it.
func (p *page) addSource(s *Source) string {
	reading := report.ReadingOf(s.Options)
	name := unsafeInName().ReplaceAllString(filepath.Base(s.Options.Name), "_")
	if name == "_" {
		name = "source"
	} else if takenName().MatchString(name) {
		name = "source-" + name
	}
	reading.Name = "" // the author's path is not published
	p.Files = append(p.Files, file{name, "the file that gives the matrix, when read with" + reading.Flags(), folder.Source, reading, bytes.NewReader(s.Data)})
	l, given := &p.folder.Limits, s.Options.Limits
	l.Dimension, l.Entries, l.Digits = max(l.Dimension, given.Dimension), max(l.Entries, given.Entries), max(l.Digits, given.Digits)
	l.Exponent, l.Line, l.Bytes = max(l.Exponent, given.Exponent), max(l.Line, given.Line), max(l.Bytes, given.Bytes)
	return name + reading.Flags()
}
